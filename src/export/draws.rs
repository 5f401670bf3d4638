//! A PSA's draws as CSV.

use super::spreadsheet::CsvWriter;
use crate::analysis::uncertainty::draws::Draws;
use crate::messages::protocol::DrawsTable;
use crate::model::Context;
use crate::{Error, Result};
use std::io::Write;

/// `failure` words what goes wrong with `out`.
pub fn write<W: Write>(
    (context, draws): (&Context, &Draws),
    table: DrawsTable,
    yen: bool,
    out: W,
    failure: impl Fn(std::io::Error) -> Error,
) -> Result<W> {
    let mut sheet = match table {
        DrawsTable::Whole => CsvWriter::new(out).map_err(&failure)?,
        _ => CsvWriter::unmarked(out),
    };
    draws.each_row(context, table, yen, |row| sheet.row(row).map_err(&failure))?;
    sheet.finish().map_err(failure)
}
