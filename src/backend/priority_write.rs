//! The priority-write cell.
