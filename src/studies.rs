//! The model files that ship with Kanen.

/// The ids stand apart from the texts, which the page fetches one at a time rather than carries.
macro_rules! shipped {
    ($ids:ident, $texts:ident, $folder:literal: $($id:literal),* $(,)?) => {
        pub const $ids: &[&str] = &[$($id),*];
        pub const $texts: &[(&str, &str)] = &[$(($id, include_str!(concat!("../models/", $folder, $id, ".toml")))),*];
    };
}

// In the order of the study picker.
shipped!(STUDY_IDS, STUDIES, "":
    "suenaga-2021",
    "hayashida-2002",
    "hayashida-2002-cohort",
    "kaishima-2018",
    "hasegawa-2014",
    "ishida-2014",
);

shipped!(EXAMPLE_IDS, EXAMPLES, "examples/":
    "treat-or-wait",
    "hiv",
    "sick-sicker",
    "blank",
);

pub fn ids() -> impl Iterator<Item = &'static str> {
    STUDY_IDS.iter().chain(EXAMPLE_IDS).copied()
}

/// Each id with its text.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    STUDIES.iter().chain(EXAMPLES).copied()
}

#[cfg(feature = "engine")]
pub fn unknown(id: &str) -> crate::Error {
    crate::model::unknown(crate::text!("study", "研究"), id, ids()).into()
}

/// The text of a model that ships with Kanen, by its id.
#[cfg(feature = "engine")]
pub fn source(id: &str) -> crate::Result<&'static str> {
    all().find(|shipped| shipped.0 == id).map(|shipped| shipped.1).ok_or_else(|| unknown(id))
}

#[cfg(feature = "engine")]
pub fn load(id: &str) -> crate::Result<crate::Model> {
    crate::Model::load(source(id)?)
}
