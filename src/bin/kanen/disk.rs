//! Reading models and data from files, and writing results to them.

use crate::arguments::{Inputs, ModelFile, Reading, TypedAxis};
use crate::importing;
use crate::print::Printer;
use kanen::base::currency;
use kanen::base::limits;
use kanen::messages::files::{DecimalMark, Edit, ImportOptions, TableForm};
use kanen::messages::quantity::Quantity;
use kanen::messages::request::AxisChoice;
use kanen::model::shipped;
use kanen::{Error, Language, Model, Result, Settings, Text, convert, edit, import, text};
use std::cell::RefCell;
use std::io::Read;
use std::path::Path;

pub fn failure(path: &Path, cause: impl std::fmt::Display) -> Error {
    let path = path.display();
    Error::new(
        text!("Cannot use `{path}`: {cause}.", "`{path}` を使えません({cause})。"),
        text!("Check the path and its permissions.", "パスと権限を確認してください。"),
    )
}

/// Reads one byte past the limit, so that a huge file is refused without being read.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = limits::IMPORT_BYTES as u64 + 1;
    std::fs::File::open(path)
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(|cause| failure(path, cause))?;
    Ok(bytes)
}

/// Names the file in each of its problems.
pub fn within<T>(path: &Path, result: Result<T>) -> Result<T> {
    result.map_err(|mut error| {
        let path = Text::plain(path.display().to_string());
        error
            .problems
            .iter_mut()
            .for_each(|problem| problem.message = text!("{}: {}", "{}: {}", path, problem.message));
        error
    })
}

impl Reading {
    pub fn options(&self) -> ImportOptions {
        let decimal =
            self.decimal.as_deref().map(|mark| if mark == "comma" { DecimalMark::Comma } else { DecimalMark::Point });
        ImportOptions {
            decimal,
            encoding: self.encoding.clone(),
            sheet: self.sheet.clone(),
            form: match self.kind.as_deref() {
                Some("table") => Some(TableForm::Plain),
                Some("life") => Some(TableForm::Life),
                _ => None,
            },
            header: self.header,
            key: self.key.clone(),
            columns: self.columns.clone(),
            rows: self.rows.clone(),
            answers: self.keep.iter().cloned().collect(),
            matches: self.matches.iter().cloned().collect(),
            skip_unknown: self.skip_unknown,
        }
    }
}

/// The text of a model file, of another tool's model, or of a built-in study. `notes` gains what a conversion assumed.
pub fn model_text(model: &str, notes: &mut Vec<Text>) -> Result<String> {
    let path = Path::new(model);
    if !path.is_file() && !model.contains(['.', '/', '\\']) {
        return Ok(shipped::source(model)?.to_owned());
    }
    let text = import::decode_text(&read(path)?)?;
    if !convert::is_foreign(&text) {
        return Ok(text);
    }
    let converted = within(path, convert::convert(&text))?;
    notes.extend(converted.notes);
    Ok(converted.source)
}

impl ModelFile {
    fn beside(&self, name: &str) -> std::path::PathBuf {
        Path::new(&self.model).with_file_name("").join(name)
    }

    /// `source` with the tables and parameters given on the command line written in.
    fn with_imports(&self, mut source: String, notes: &mut Vec<Text>) -> Result<String> {
        let options = self.reading.options();
        for (name, file) in &self.table {
            let table = importing::table(file.as_ref(), &edit::columns_read(&source, name), &options, notes)?;
            let put = Edit::PutTable { name: name.clone(), columns: table.columns, rows: table.rows };
            source = edit::apply(&source, &put, Language::En)?;
        }
        if let Some(file) = &self.parameters {
            let parameters = importing::parameters(file, &edit::known_parameters(&source)?, &options)?;
            notes.extend(importing::about(file, &parameters.notes));
            source = edit::apply(&source, &Edit::PutParameters { rows: parameters.rows }, Language::En)?;
        }
        if let Some(file) = &self.from {
            let draws = within(file, import::draws(&read(file)?, &options, &edit::known_parameters(&source)?))?;
            notes.extend(draws.notes);
            source = edit::apply(&source, &Edit::PutDraws { columns: draws.columns, rows: draws.rows }, Language::En)?;
        }
        Ok(source)
    }

    /// The model's text, with the files that it names written in too, so that it can travel alone.
    pub fn whole_source(&self) -> Result<String> {
        let notes = &mut Vec::new();
        let source = self.with_imports(model_text(&self.model, notes)?, notes)?;
        edit::inline_table_files(&source, &|name| read(&self.beside(name)))
    }

    /// Says how each file was read.
    pub fn load(&self, printer: &Printer) -> Result<Model> {
        let mut notes = Vec::new();
        let own = model_text(&self.model, &mut notes)?;
        let source = self.with_imports(own.clone(), &mut notes)?;
        let notes = RefCell::new(notes);
        let table = |name: &str| {
            let file = Some(self.beside(name)).filter(|file| file.is_file())?;
            let users = edit::tables(&source).into_iter().filter(|(_, file)| file.as_deref() == Some(name));
            let wanted: Vec<String> = users.flat_map(|(table, _)| edit::columns_read(&source, &table)).collect();
            let table = importing::table_beside(&file, &wanted, &self.reading.options(), &mut notes.borrow_mut());
            Some(table.map(|table| (table.columns, table.rows)))
        };
        let model = Model::load_with_tables(&source, &table);
        for note in notes.take() {
            printer.remark(&note);
        }
        model.map_err(|mut error| {
            // The lines would be those of a text that the user has not seen.
            if source != own && Model::load_with_tables(&own, &table).is_ok() {
                error.problems.iter_mut().for_each(|problem| problem.position = None);
            }
            error
        })
    }
}

impl Inputs {
    pub fn settings(&self, model: &Model) -> Result<Settings> {
        let mut settings =
            self.scenario.as_ref().map(|name| model.scenario(name).cloned()).transpose()?.unwrap_or_default();
        settings.choose.extend(self.choose.iter().cloned());
        if self.yen
            && model.threshold_quantity().yen_rate.is_none()
            && currency::code(&model.threshold_quantity().currency) != "JPY"
        {
            let hint = text!("Add `yen_rate` to its file.", "モデルファイルに `yen_rate` を追加してください。");
            return Err(Error::new(
                text!("This model has no rate for yen.", "このモデルには円への換算レートがありません。"),
                hint,
            ));
        }
        for (name, value) in &self.set {
            settings.set.insert(name.clone(), self.read(&format!("--set {name}"), &model.quantity(name), value)?);
        }
        if let Some(wtp) = &self.wtp {
            settings.wtp = Some(self.read("--wtp", &model.threshold_quantity(), wtp)?);
        }
        Ok(settings)
    }

    pub fn axis(&self, model: &Model, typed: Option<&TypedAxis>) -> Result<AxisChoice> {
        let Some(TypedAxis { parameter, ends, points }) = typed else { return Ok(AxisChoice::default()) };
        let quantity = model.quantity(parameter);
        let end = |side: usize| ends.as_ref().map(|ends| self.read(parameter, &quantity, &ends[side])).transpose();
        Ok(AxisChoice { parameter: Some(parameter.clone()), low: end(0)?, high: end(1)?, points: *points })
    }

    /// An impossible value runs with a caution, as it would from a link.
    pub fn read(&self, flag: &str, quantity: &Quantity, words: &str) -> Result<f64> {
        within(flag.as_ref(), quantity.in_yen(self.yen).read(words).map_err(Error::from))
    }
}
