//! Results as files for other programs and people: CSV, and the supplement. The report and the workbook have their own folders.

#[cfg(feature = "engine")]
pub mod draws;
pub mod spreadsheet;
pub mod supplement;
