//! The k-d trees with many types of point, metric and rule.

#[path = "../../kd/built.rs"]
mod built;
mod framework;
#[path = "../../kd/leaves.rs"]
mod leaves;
mod matrix;
mod numbers;
mod options;
#[path = "../../kd/oracle.rs"]
mod oracle;
#[path = "../../kd/oracle_of_sets.rs"]
mod oracle_of_sets;
mod wide;
mod wrapping;
