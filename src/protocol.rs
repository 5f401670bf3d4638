//! Messages between the page and its workers.

use crate::Problem;
use serde::{Deserialize, Serialize};

/// The draws that failed at one place in the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invalid {
    pub place: String,
    pub count: usize,
    /// Counted from 1.
    pub first_draw: usize,
    pub example: Problem,
}
