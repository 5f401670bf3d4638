//! Results on standard output, and problems on standard error.

use kanen::{Error, Language};
use serde::Serialize;
use std::io::Write;

pub struct Printer {
    pub json: bool,
    pub language: Language,
}

impl Printer {
    pub fn answer(&self, data: &impl Serialize) {
        self.plain(&serde_json::to_string_pretty(data).unwrap_or_default());
    }

    /// A reader that has closed the pipe is no error.
    pub fn plain(&self, text: &str) {
        _ = writeln!(std::io::stdout().lock(), "{}", text.trim_end_matches('\n'));
    }

    pub fn error(&self, error: &Error) {
        for problem in &error.problems {
            eprintln!("{}: {}", self.language.pick("error", "エラー"), problem.describe(self.language));
        }
    }
}
