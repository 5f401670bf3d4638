//! Findings in words, tables and charts, in either language.
//!
//! A [`Viewer`] turns each finding into blocks. The folders are those of `analysis`, and `words` holds what they share.

mod caption;
mod checks;
mod clinic;
mod comparison;
mod course;
mod outline;
mod paper;
mod payer;
mod provenance;
mod sensitivity;
mod survival;
mod uncertainty;
mod words;

pub use course::Sketch;
pub use outline::{outline, studies};
pub use survival::fit_tables;

use crate::analysis::comparison::pair::Pair;
use crate::analysis::finding::{Finding, ask};
use crate::analysis::uncertainty::draws::Draws;
use crate::base::money::Money;
use crate::chart::{self, Frame};
use crate::messages::block::{Block, Figure, Table};
use crate::messages::request::{Metric, Question};
use crate::model::{Context, Model};
use crate::{Language, Result};

/// A model with its inputs, and how its results are to be shown.
#[derive(Clone)]
pub struct Viewer<'a> {
    pub context: &'a Context<'a>,
    model: &'a Model,
    pub pair: Pair,
    pub language: Language,
    pub yen: bool,
    money: Money,
    /// Of a chart, in pixels.
    pub width: f64,
}

impl<'a> Viewer<'a> {
    /// `yen` converts money at the model's own rate, where it has one.
    pub fn new(context: &'a Context<'a>, pair: Pair, language: Language, yen: bool, width: f64) -> Viewer<'a> {
        let model = context.model;
        Viewer { context, model, pair, language, yen, money: model.money(yen, language), width }
    }

    pub fn at_width(self, width: f64) -> Viewer<'a> {
        Viewer { width: width.clamp(260.0, 900.0), ..self }
    }

    pub fn answer(&self, question: &Question, draws: Option<&Draws>) -> Result<Vec<Block>> {
        self.show(question, &ask(self.context, self.pair, question, draws, self.yen)?, draws)
    }

    /// The finding, with the cautions that concern it alone after its first sentence.
    pub fn show(&self, question: &Question, finding: &Finding, draws: Option<&Draws>) -> Result<Vec<Block>> {
        let mut blocks = self.blocks(question, finding, draws)?;
        let place = usize::from(matches!(blocks.first(), Some(Block::Sentence(_))));
        blocks.splice(place..place, self.worded(finding.own_cautions(self.context)).into_iter().map(Block::Warning));
        use Finding::{Appraisal, Elasticities, OneWay, Tornado};
        if matches!(finding, Tornado(_) | OneWay(_) | Elasticities(_) | Appraisal(_)) {
            blocks.splice(place..place, self.other_pair_decides().map(Block::Note));
        }
        Ok(blocks)
    }

    /// A copy that gives these amounts of money enough digits to tell them apart.
    fn telling_apart(&self, amounts: &[f64]) -> Viewer<'a> {
        Viewer { money: self.money.telling_apart(amounts), ..self.clone() }
    }

    fn blocks(&self, question: &Question, finding: &Finding, draws: Option<&Draws>) -> Result<Vec<Block>> {
        Ok(match (finding, question) {
            (Finding::Compare(found), _) => self.compare(&found.run)?,
            (Finding::Cohort(found), Question::Cohort { strategy: Some(name) }) => {
                self.cohort(found, self.model.strategy(name)?)?
            }
            (Finding::Cohort(found), _) if !self.model.is_a_choice() => self.cohort(found, self.pair.comparator)?,
            (Finding::Cohort(found), _) => self.cohort(found, self.pair.strategy)?,
            (Finding::Matrix(found), _) => self.matrix(found),
            (Finding::Tornado(found), _) => self.tornado(found),
            (Finding::Elasticities(found), _) => self.elasticities(found),
            (Finding::OneWay(found), Question::OneWay { metric, .. }) => self.one_way(found, *metric),
            (Finding::OneWay(found), _) => self.one_way(found, Metric::Icer),
            (Finding::Thresholds(found), _) => self.thresholds(found),
            (Finding::Price(found), _) => self.price(found),
            (Finding::TwoWay(found), Question::TwoWay { metric, .. }) => self.two_way(found, *metric),
            (Finding::TwoWay(found), _) => self.two_way(found, None),
            (Finding::SideBySide(found), _) => self.side_by_side(found),
            (Finding::Uncertainty(found), _) => self.uncertainty(found, question, draws.ok_or_else(Draws::missing)?),
            (Finding::Information(found), _) => self.information(found),
            (Finding::Curves(found), _) => self.curves(found),
            (Finding::PaperCheck(found), _) => self.paper_check(found),
            (Finding::Extras(found), _) => self.extras(found),
            (Finding::Calibration(found), _) => self.calibration(found),
            (Finding::Appraisal(found), _) => self.appraisal(found),
            (Finding::Budget(found), _) => self.budget(found),
            (Finding::Study(found), _) => self.study(found),
            (Finding::Audit { warnings, audit }, _) => self.audit(warnings, audit),
        })
    }

    fn figure(&self, table: Table, help: &str, draw: impl FnOnce(Frame) -> String) -> Block {
        let svg = draw(Frame { title: &table.title, width: self.width });
        let caption = [vec![help.to_owned()], self.caption()].concat();
        let surround = chart::surround(&svg, &table.title, &caption);
        Block::Figure(Figure { svg, help: help.to_owned(), table, surround })
    }
}
