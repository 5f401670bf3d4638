//! Look-up tables.

use super::Lanes;

/// Rows in rising order of their first column, which is the key.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub name: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<f64>>,
    pub interpolate: bool,
    pub label: crate::Text,
    pub source: crate::Text,
    /// What a study had in its place, where it was imported over that.
    pub was: String,
}

impl Table {
    /// NaN, which is an error, for a key before the first row.
    pub fn look_up(&self, column: usize, key: f64) -> f64 {
        // Twelve months of 1/12 must reach the next year's row, whichever way the sum was rounded.
        let reach = key + key.abs() * Table::KEY_SLACK;
        let next = self.rows.partition_point(|row| row[0] <= reach);
        let Some(row) = next.checked_sub(1).map(|index| &self.rows[index]) else { return f64::NAN };
        match self.rows.get(next) {
            Some(after) if self.interpolate => {
                row[column] + (after[column] - row[column]) * (key - row[0]) / (after[0] - row[0])
            }
            _ => row[column],
        }
    }

    #[inline(never)]
    pub fn look_up_lanes(&self, column: usize, keys: Lanes) -> Lanes {
        Lanes(keys.0.map(|key| self.look_up(column, key)))
    }

    /// A key this close below a row, relative to its size, counts as on it.
    pub const KEY_SLACK: f64 = 1e-13;
}
