//! DAG tracing (section 3.1).
