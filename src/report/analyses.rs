//! The views that a report holds, by topic.

use super::Section;
use crate::analysis::payer;
use crate::analysis::uncertainty::draws::Draws;
use crate::messages::block::Block;
use crate::messages::payer::Plans;
use crate::messages::protocol::Part;
use crate::messages::request::{AxisChoice, Lens, Metric, Population, Question};
use crate::model::{Role, key};
use crate::view::Viewer;

#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    Comparison,
    /// The view from which the report was exported.
    Exported,
    Payer,
    Sensitivity,
    Uncertainty,
    Course,
    Methods,
    Checks,
    Paper,
}

impl Topic {
    pub fn heading(self, viewer: &Viewer) -> &'static str {
        match self {
            Topic::Comparison => viewer.pick("Results", "結果"),
            Topic::Exported => viewer.pick("Selected analysis", "選択した分析"),
            Topic::Payer => viewer.pick("Price, budget and further evidence", "価格・予算・追加の研究"),
            Topic::Sensitivity => viewer.pick("Sensitivity", "感度分析"),
            Topic::Uncertainty => viewer.pick("Uncertainty", "不確実性"),
            Topic::Course => viewer.pick("Course and costs", "経過と費用"),
            Topic::Methods => viewer.pick("Methods", "方法"),
            Topic::Checks => viewer.pick("Checks", "検査"),
            Topic::Paper => viewer.pick("Paper check", "論文との照合"),
        }
    }
}

struct Analysis {
    topic: Topic,
    part: Part,
    blocks: Vec<Block>,
}

impl Analysis {
    /// A payer's answers are each looked for by name.
    fn heading(&self, viewer: &Viewer) -> Option<Block> {
        let heading = match &self.part {
            _ if self.topic != Topic::Payer => return None,
            Part::Answer(Question::Appraise(_)) => viewer.pick("The adjusted price", "調整後の薬価"),
            Part::Answer(Question::Budget(_)) => viewer.pick("Budget impact", "財政影響"),
            Part::Answer(Question::Evsi { .. }) => viewer.pick("The value of a study", "研究の価値"),
            _ => viewer.pick("The price worth paying", "価値に見合う価格"),
        };
        Some(Block::Heading(heading.to_owned()))
    }
}

pub struct Analyses {
    list: Vec<Analysis>,
    is_varied: bool,
}

/// What every report of this model holds.
fn usual(viewer: &Viewer, draws: &Draws) -> Vec<(Topic, Part)> {
    let model = viewer.context.model;
    let is_choice = model.is_a_choice();
    let has_inputs = is_choice && !model.parameters.is_empty();
    let information = Question::Information { population: Population::default(), groups: Vec::new() };
    let questions = [
        (Topic::Comparison, Question::Compare, true),
        (Topic::Sensitivity, Question::Tornado { metric: Metric::Icer }, has_inputs),
        (Topic::Sensitivity, Question::Thresholds { axis: AxisChoice::default() }, has_inputs),
        (Topic::Sensitivity, Question::Scenarios { saved: Vec::new() }, !model.scenarios.is_empty()),
        (Topic::Sensitivity, Question::Subgroups { choice: None }, !model.groups.is_empty()),
        (Topic::Uncertainty, Question::Psa, draws.is_varied),
        (Topic::Uncertainty, Question::Acceptability, draws.is_varied && is_choice),
        (Topic::Uncertainty, information, draws.is_varied && is_choice),
        (Topic::Course, Question::Cohort { strategy: None }, true),
        (Topic::Course, Question::Curves, !model.curves_read().is_empty()),
        (Topic::Checks, Question::Audit, true),
        (Topic::Paper, Question::PaperCheck, !model.paper.published.is_empty()),
    ];
    let wanted = questions.into_iter().filter(|(_, _, is_wanted)| *is_wanted);
    let answers = wanted.map(|(topic, question, _)| (topic, Part::Answer(question)));
    let matrix = |strategy: usize| {
        let lens = Lens { strategy: Some(key(&model.strategies, strategy).to_owned()), ..Lens::default() };
        (Topic::Methods, Part::Answer(Question::Matrix(lens)))
    };
    let matrices = [viewer.pair.strategy, viewer.pair.comparator].map(matrix).into_iter().filter(|_| model.has_moves());
    // A tall diagram floats to a page of its own, and would split a table that came after it.
    answers.chain(matrices).chain([(Topic::Methods, Part::Structure(Lens::default()))]).collect()
}

/// Those of a payer's questions that the reader has begun to answer, or that the model answers for them. The price that is
/// worth paying comes with any of them.
fn of_payer(viewer: &Viewer, plans: &Plans) -> Vec<Part> {
    let Plans { price, price_against, appraisal, budget, study, population } = plans.clone();
    let model = viewer.context.model;
    let begun = [
        (appraisal != Default::default(), Question::Appraise(appraisal)),
        (budget != Default::default(), Question::Budget(budget)),
        (study != Default::default(), Question::Evsi { study, population }),
    ];
    let is_whole = |question: &Question| payer::refusal(viewer.context, viewer.pair, question).is_none();
    let wanted = begun.into_iter().filter(|(is_begun, question)| *is_begun || is_whole(question));
    let mut questions: Vec<Question> = wanted.map(|(_, question)| question).filter(|_| model.is_a_choice()).collect();
    let has_price = model.parameters.values().any(|input| input.role == Some(Role::Price));
    if price.parameter.is_some() || (has_price && !questions.is_empty()) {
        let against = Some(price_against).filter(|_| model.parameters.len() > 1);
        questions.insert(0, Question::Price { price, against });
    }
    questions.into_iter().map(Part::Answer).collect()
}

impl Analyses {
    pub fn new(viewer: &Viewer, draws: &Draws, exported: &[Part], plans: &Plans) -> Analyses {
        let mut wanted = usual(viewer, draws);
        let of_payer = of_payer(viewer, plans);
        wanted.extend(of_payer.iter().map(|part| (Topic::Payer, part.clone())));
        // The comparison comes first in any case, and a payer's answers stay together.
        for part in exported.iter().filter(|part| **part != Part::Answer(Question::Compare) && !of_payer.contains(part))
        {
            wanted.retain(|(_, usual)| usual != part);
            wanted.push((Topic::Exported, part.clone()));
        }
        let analysis = |(topic, part): (Topic, Part)| {
            let blocks = match &part {
                Part::Answer(question) => viewer.answer(question, Some(draws)),
                Part::Structure(lens) => viewer.structure(lens).map(|figure| vec![figure]),
                Part::Clinic(visit) => viewer.clinic(visit).map(|sheet| sheet.blocks),
            };
            // One analysis that cannot be made must not cost the reader the others.
            let blocks = blocks.unwrap_or_else(|error| vec![Block::Warning(error.describe(viewer.language))]);
            Analysis { topic, part, blocks }
        };
        Analyses { list: viewer.context.meter.over(wanted).map(analysis).collect(), is_varied: draws.is_varied }
    }

    /// The opening sentence of the exported view, and the words with which each of a payer's opens.
    pub fn answers(&self, viewer: &Viewer) -> Vec<Block> {
        let of_topic = |topic| self.list.iter().filter(move |analysis: &&Analysis| analysis.topic == topic);
        let exported = of_topic(Topic::Exported).next().and_then(|analysis| analysis.blocks.first());
        let mut answers: Vec<Block> =
            exported.filter(|block| matches!(block, Block::Sentence(_))).cloned().into_iter().collect();
        for analysis in of_topic(Topic::Payer) {
            let is_words = |block: &&Block| matches!(block, Block::Sentence(_) | Block::Warning(_) | Block::Note(_));
            answers.extend(
                analysis.heading(viewer).into_iter().chain(analysis.blocks.iter().take_while(is_words).cloned()),
            );
        }
        answers
    }

    pub fn section(&self, viewer: &Viewer, topic: Topic) -> Section {
        let mut blocks = Vec::new();
        for analysis in self.list.iter().filter(|analysis| analysis.topic == topic) {
            blocks.extend(analysis.heading(viewer));
            for block in &analysis.blocks {
                // Views of the same draws open with the same words.
                if !blocks.contains(block) {
                    blocks.push(block.clone());
                }
            }
        }
        Section { heading: topic.heading(viewer), blocks }
    }

    /// Where a question of this kind is answered with a chart, not with a reason why it cannot be.
    fn place_of(&self, is_kind: impl Fn(&Question) -> bool) -> Option<Topic> {
        let is_answered = |analysis: &&Analysis| {
            matches!(&analysis.part, Part::Answer(question) if is_kind(question))
                && analysis.blocks.iter().any(|block| matches!(block, Block::Figure(_)))
        };
        self.list.iter().find(is_answered).map(|analysis| analysis.topic)
    }

    pub fn tornado(&self) -> Option<Topic> {
        self.place_of(|question| matches!(question, Question::Tornado { .. }))
    }

    pub fn psa(&self) -> Option<Topic> {
        self.place_of(|question| *question == Question::Psa).filter(|_| self.is_varied)
    }

    pub fn information(&self) -> Option<Topic> {
        self.place_of(|question| matches!(question, Question::Information { .. })).filter(|_| self.is_varied)
    }
}
