//! One printable sheet for one kind of patient.
//!
//! `form` says what to ask, `entries` repeats what was given, `risks` shows what lies ahead, and `costs` is the doctor's part.

mod costs;
mod entries;
mod form;
mod risks;

pub use form::form;

use super::Viewer;
use crate::analysis::clinic::intake::{Intake, intake};
use crate::analysis::clinic::outlook::{Outlook, outlook};
use crate::messages::block::Block;
use crate::messages::clinic::{Awaited, Visit};
use crate::model::Context;
use crate::model::clinic::Clinic;
use crate::{Error, Result, Text, say, text};

pub struct ClinicSheet {
    pub blocks: Vec<Block>,
    pub awaited: Option<Awaited>,
}

/// A patient's results, and how they are shown.
struct Sheet<'a> {
    /// It sees the model with the patient's entries.
    viewer: Viewer<'a>,
    clinic: &'a Clinic,
    intake: &'a Intake<'a>,
    cases: Vec<Case<'a>>,
}

struct Case<'a> {
    /// The option that it stands for. It is empty where no score was needed.
    label: &'a str,
    outlook: Outlook,
}

impl<'a> Viewer<'a> {
    pub fn clinic(&self, visit: &Visit) -> Result<ClinicSheet> {
        let clinic = self.model.clinic.as_ref().ok_or_else(|| {
            Error::new(
                text!("This model has no clinic view.", "このモデルには診療用の表示がありません。"),
                text!("Add a [clinic] section.", "[clinic] を追加してください。"),
            )
        })?;
        let intake = intake(self.context, clinic, &visit.patient)?;
        let mut sheet = Sheet { viewer: self.seeing(&intake.context), clinic, intake: &intake, cases: Vec::new() };
        if !intake.missing.is_empty() {
            return Ok(ClinicSheet { blocks: sheet.what_is_missing(), awaited: Some(Awaited::Entries) });
        }
        if let Some(question) = sheet.doubtful_unit().filter(|_| !visit.patient.is_confirmed) {
            return Ok(ClinicSheet { blocks: vec![Block::Warning(question)], awaited: Some(Awaited::Confirmation) });
        }
        let options = intake.scored.as_ref().map(|scored| &self.model.choices[scored.score.choice].options);
        for (option, context) in self.context.meter.over(intake.cases()?) {
            let label = options.zip(option).map_or("", |(options, option)| self.read(&options[option].label));
            sheet.cases.push(Case { label, outlook: outlook(&context, clinic)? });
        }
        let mut blocks = vec![Block::Sheet(sheet.words_or(&clinic.title, self.read(&self.model.title)).to_owned())];
        blocks.extend(sheet.entries(visit.date)?);
        blocks.extend(sheet.risks());
        blocks.extend(sheet.small_print());
        blocks.extend(visit.shows_costs.then(|| sheet.costs()).into_iter().flatten());
        Ok(ClinicSheet { blocks, awaited: None })
    }

    fn seeing(&self, context: &'a Context<'a>) -> Viewer<'a> {
        Viewer { context, ..self.clone() }
    }
}

impl<'a> Sheet<'a> {
    fn words_or(&self, own: &'a Text, otherwise: &'a str) -> &'a str {
        if own.is_empty() { otherwise } else { self.viewer.read(own) }
    }

    fn small_print(&self) -> Vec<Block> {
        let viewer = &self.viewer;
        let mut blocks = Vec::new();
        for (heading, texts) in [
            (viewer.pick("Good to know", "知っておきたいこと"), &self.clinic.notes),
            (viewer.pick("What the figures assume", "計算の主な前提"), &self.clinic.assumptions),
        ] {
            if !texts.is_empty() {
                let items = texts.iter().map(|words| viewer.filled_in(words, None)).collect();
                blocks.extend([Block::Heading(heading.to_owned()), Block::List(items)]);
            }
        }
        let (title, version) = (viewer.read(&viewer.model.title), env!("CARGO_PKG_VERSION"));
        blocks.push(Block::Note(say!(
            viewer.language,
            "These are averages for people with these details, from a model. They do not say what will happen to one \
             person, and are not medical advice. Computed by Kanen {version} from “{title}”.",
            "同じ条件の方の平均をモデルで計算したものです。一人ひとりの経過を予測するものではなく、医学的な助言でもありません。\
             計算：Kanen {version}「{title}」"
        )));
        blocks
    }
}
