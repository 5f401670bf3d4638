//! Names that Excel accepts, for cells and for sheets.

use rustc_hash::FxHashSet;

/// A longer name would crowd a trace's formulas past Excel's limit.
const NAME_CHARACTERS: usize = 36;
const SHEET_NAME_UNITS: usize = 31;

#[derive(Default)]
pub struct Names {
    /// In lower case, since Excel ignores it.
    taken: FxHashSet<String>,
    defined: Vec<(String, String)>,
}

impl Names {
    /// What formulas are to call `target`: a name close to `wanted`, or failing that its address.
    pub fn define(&mut self, wanted: &str, target: String) -> String {
        let is_portable = wanted.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') && !wanted.starts_with('_');
        if !is_portable || wanted.len() > NAME_CHARACTERS {
            return target;
        }
        let stem = if is_reserved(&wanted.to_ascii_lowercase()) { format!("_{wanted}") } else { wanted.to_owned() };
        let mut name = stem.clone();
        for copy in 2.. {
            if self.taken.insert(name.to_ascii_lowercase()) {
                break;
            }
            name = format!("{stem}_v{copy}");
        }
        self.defined.push((name.clone(), format!("={target}")));
        name
    }

    pub fn defined(&self) -> &[(String, String)] {
        &self.defined
    }
}

/// Whether Excel would read it as an address, in either notation, or as a truth value.
fn is_reserved(name: &str) -> bool {
    let (letters, rest) = name.split_at(name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len()));
    let is_address = letters.len() <= 3 && !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit());
    is_address || ["r", "c", "rc"].contains(&letters) && !rest.starts_with('_') || ["true", "false"].contains(&name)
}

/// The number makes it unique, and unlike any other sheet's name.
pub fn trace_sheet(number: usize, label: &str) -> String {
    let words: Vec<&str> =
        label.split(|c: char| !c.is_alphanumeric() && !"-+%.,・".contains(c)).filter(|word| !word.is_empty()).collect();
    let mut units = 0;
    let fits = |c: &char| {
        units += c.len_utf16();
        units <= SHEET_NAME_UNITS
    };
    format!("{number} {}", words.join(" ")).chars().take_while(fits).collect::<String>().trim_end().to_owned()
}
