//! Jobs.

use crate::support::meter::Row;

pub const ROWS: &[Row] = &[];
