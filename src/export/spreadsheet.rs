//! Rows of text as CSV that Excel opens in any language, or as tab-separated text for the clipboard.

use std::borrow::Cow;
use std::io::{Result, Write};

pub struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    /// Starts with a byte-order mark, without which Japanese Excel takes UTF-8 for Shift-JIS.
    pub fn new(mut out: W) -> Result<CsvWriter<W>> {
        out.write_all("\u{feff}".as_bytes())?;
        Ok(CsvWriter::unmarked(out))
    }

    /// For R, which would take the mark as a part of the first heading.
    pub fn unmarked(out: W) -> CsvWriter<W> {
        CsvWriter(csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).flexible(true).from_writer(out))
    }

    pub fn row(&mut self, cells: &[String]) -> Result<()> {
        cells.iter().try_for_each(|cell| self.0.write_field(inert(cell).as_bytes()))?;
        Ok(self.0.write_record(None::<&[u8]>)?)
    }

    pub fn finish(self) -> Result<W> {
        self.0.into_inner().map_err(|error| error.into_error())
    }
}

pub fn csv(rows: &[Vec<String>]) -> Vec<u8> {
    let write = || {
        let mut sheet = CsvWriter::new(Vec::new())?;
        rows.iter().try_for_each(|row| sheet.row(row))?;
        sheet.finish()
    };
    // Writing to memory cannot fail.
    write().unwrap_or_default()
}

pub fn tab_separated(rows: &[Vec<String>]) -> String {
    let cell = |cell: &String| inert(&cell.replace(['\t', '\n', '\r'], " ").replace('"', "”")).into_owned();
    rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join("\t") + "\n").collect()
}

/// An apostrophe keeps a spreadsheet from running text as a formula. Numbers need none.
fn inert(cell: &str) -> Cow<'_, str> {
    let could_run =
        cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) || cell.starts_with(['\t', '\r']);
    if could_run && !cell.parse::<f64>().is_ok_and(f64::is_finite) { format!("'{cell}").into() } else { cell.into() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text_and_numbers_stay_numbers() {
        let rows = [["=cmd|'/c calc'!A1", "-1.5", "肝炎, \"C\"", " @x"].map(String::from).to_vec()];
        assert_eq!(super::csv(&rows), "\u{feff}'=cmd|'/c calc'!A1,-1.5,\"肝炎, \"\"C\"\"\",' @x\r\n".as_bytes());
        assert!(super::tab_separated(&rows).starts_with("'=cmd|'/c calc'!A1\t-1.5\t"));
    }
}
