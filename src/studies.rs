//! The model files that ship with Kanen.

use crate::model::unknown;
use crate::{Model, Result, text};

macro_rules! shipped {
    ($folder:literal: $($id:literal),* $(,)?) => {
        &[$(($id, include_str!(concat!("../models/", $folder, $id, ".toml")))),*]
    };
}

/// Ids and texts, in the order of the study picker.
pub const STUDIES: &[(&str, &str)] = shipped!("":
    "suenaga-2021",
    "hayashida-2002",
    "hayashida-2002-cohort",
    "kaishima-2018",
    "hasegawa-2014",
    "ishida-2014",
);

pub const EXAMPLES: &[(&str, &str)] = shipped!("examples/":
    "treat-or-wait",
    "hiv",
    "sick-sicker",
    "blank",
);

pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    STUDIES.iter().chain(EXAMPLES).copied()
}

/// The text of a model that ships with Kanen, by its id.
pub fn source(id: &str) -> Result<&'static str> {
    let found = all().find(|shipped| shipped.0 == id).map(|shipped| shipped.1);
    Ok(found.ok_or_else(|| unknown(text!("study", "研究"), id, all().map(|shipped| shipped.0)))?)
}

pub fn load(id: &str) -> Result<Model> {
    Model::load(source(id)?)
}
