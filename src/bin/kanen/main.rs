//! The `kanen` command.

mod arguments;
mod bundle;
mod commands;
mod disk;
mod importing;
mod payer;
mod print;
mod progress;
mod threads;

use arguments::{Arguments, Lang};
use clap::Parser;
use kanen::Language;
use std::process::ExitCode;

fn main() -> ExitCode {
    let Arguments { command, json, lang } = Arguments::parse();
    let printer = print::Printer { json, language: if lang == Lang::Ja { Language::Ja } else { Language::En } };
    match commands::run(&command, &printer) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            printer.error(&error);
            ExitCode::FAILURE
        }
    }
}
