//! From a question to its answer. The page, the report, the command line and the npm package all come through here.

use super::checks::audit;
use super::checks::cautions::{self, Caution};
use super::comparison::base_case::{self, Run};
use super::comparison::frontier;
use super::comparison::pair::{Pair, PairIds};
use super::comparison::side_by_side::{self, SideBySide};
use super::course::{matrix, trace};
use super::paper::{calibration, extras, paper_check};
use super::payer::{appraisal, budget, study};
use super::sensitivity::sweep::Axis;
use super::sensitivity::{curves, elasticity, price, threshold, tornado};
use super::survival;
use super::uncertainty::draws::Draws;
use super::uncertainty::information;
use super::uncertainty::psa::{self, Decision, DrawnInput, PairUncertainty, Psa, Running};
use crate::Result;
use crate::messages::protocol::Digest;
use crate::messages::request::{Metric, Question};
use crate::model::{Context, Role};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Finding {
    Compare(Comparison),
    Cohort(trace::Cohort),
    Matrix(matrix::Matrix),
    Tornado(tornado::Tornado),
    Elasticities(elasticity::Elasticities),
    OneWay(curves::OneWay),
    Thresholds(threshold::Thresholds),
    Price(price::ValueBasedPrice),
    TwoWay(curves::TwoWay),
    SideBySide(SideBySide),
    Uncertainty(Box<Uncertainty>),
    Information(information::Information),
    Curves(survival::curves::Curves),
    PaperCheck(paper_check::PaperCheck),
    Extras(extras::Extras),
    Calibration(calibration::Fit),
    Appraisal(Box<appraisal::Appraisal>),
    Budget(Box<budget::Budget>),
    Study(Box<study::StudyValue>),
    Audit { warnings: Vec<crate::Problem>, audit: Vec<audit::AuditTest> },
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Comparison {
    #[serde(flatten)]
    pub run: Run,
    pub pair: PairResult,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PairResult {
    #[serde(flatten)]
    pub ids: PairIds,
    #[serde(flatten)]
    pub increment: frontier::Increment,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Psa"))]
pub struct Uncertainty {
    #[serde(flatten)]
    pub psa: Psa,
    pub pair: PairUncertainty,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub curves: Vec<Decision>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub convergence: Vec<Running>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub inputs: Vec<DrawnInput>,
}

impl Finding {
    /// The parameters that were varied along axes.
    pub fn axes(&self) -> Vec<&String> {
        match self {
            Finding::OneWay(found) => vec![&found.parameter],
            Finding::Thresholds(found) => vec![&found.parameter],
            Finding::Price(found) => [&found.parameter].into_iter().chain(&found.against).collect(),
            Finding::TwoWay(found) => vec![&found.x, &found.y],
            Finding::Appraisal(found) => found.product.parameter.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The cautions that concern it alone, rather than the model or its PSA.
    pub fn own_cautions(&self, context: &Context) -> Vec<Caution> {
        match self {
            Finding::Calibration(fit) => cautions::of_fit(context, fit),
            Finding::Information(found) => cautions::of_information(context, found),
            Finding::Appraisal(found) => cautions::of_appraisal(context, found),
            Finding::Budget(found) => cautions::of_budget(context, found),
            Finding::Study(found) => cautions::of_study(context, found),
            _ => cautions::of_axes(context, &self.axes()),
        }
    }

    /// Whether it is drawn on net benefit, whichever metric was asked for.
    pub fn lacks_icer(&self) -> bool {
        match self {
            Finding::Tornado(found) => found.base.icer.is_none(),
            Finding::OneWay(found) => !curves::has_icer_curve(found.points.iter().map(|at| at.probe.increment)),
            _ => false,
        }
    }
}

/// A finding with its cautions, as the JSON has it.
#[derive(Clone, Debug, Serialize)]
pub struct Answer {
    #[serde(flatten)]
    pub finding: Finding,
    pub cautions: Vec<Caution>,
}

impl Answer {
    /// `yen` words the cautions' amounts in yen.
    pub fn of(finding: Finding, context: &Context, draws: Option<&Draws>, yen: bool) -> Answer {
        let mut cautions = cautions::of_model(context, yen);
        // A base case that cannot run, as at the edge of a distribution, leaves its PSA standing.
        if let Some(draws) = draws
            && let Ok(run) = base_case::run(context)
        {
            cautions.extend(cautions::of_draws(context, yen, &run, &Digest::of(draws, run.wtp)));
        }
        cautions.extend(finding.own_cautions(context));
        Answer { finding, cautions }
    }
}

/// `draws` must be there for a question that [needs them](Question::needs_draws). `yen` words the audit's amounts in yen.
pub fn ask(context: &Context, pair: Pair, question: &Question, draws: Option<&Draws>, yen: bool) -> Result<Finding> {
    let given = draws;
    let draws = || draws.ok_or_else(Draws::missing);
    let axis = |asked, roles: &[Role], besides: Option<&Axis>| {
        Axis::chosen(context, asked, roles, besides.map(|axis| axis.parameter))
    };
    Ok(match question {
        Question::Compare => {
            let run = base_case::run(context)?;
            Finding::Compare(Comparison {
                pair: PairResult { ids: pair.ids(context), increment: run.increment(pair) },
                run,
            })
        }
        Question::Cohort { .. } => Finding::Cohort(trace::cohort(context, pair)?),
        Question::Matrix(lens) => Finding::Matrix(matrix::matrix(context, pair, lens)?),
        Question::Tornado { metric } => {
            // Around a base case that has no ratio, most bars would have no length.
            let has_ratio = !context.model.compare.cost_benefit && pair.of(&base_case::totals(context)?).icer.is_some();
            Finding::Tornado(tornado::tornado(context, pair, if has_ratio { *metric } else { Metric::NetBenefit })?)
        }
        Question::Elasticities => Finding::Elasticities(elasticity::elasticities(context, pair)?),
        Question::OneWay { axis: asked, .. } => {
            Finding::OneWay(curves::one_way(context, pair, &axis(asked, &[Role::Age], None)?)?)
        }
        Question::Thresholds { axis: asked } => {
            Finding::Thresholds(threshold::thresholds(context, pair, &axis(asked, &[Role::Age], None)?)?)
        }
        Question::Price { price, against } => {
            let price = axis(price, &[Role::Price], None)?;
            let against = against.as_ref().map(|asked| axis(asked, &[Role::Age], Some(&price))).transpose()?;
            Finding::Price(price::value_based_price(context, pair, &price, against.as_ref())?)
        }
        Question::TwoWay { x, y, .. } => {
            let x = axis(x, &[Role::Age], None)?;
            Finding::TwoWay(curves::two_way(context, pair, &x, &axis(y, &[Role::Price, Role::Horizon], Some(&x))?)?)
        }
        Question::Scenarios { saved } => Finding::SideBySide(side_by_side::scenarios(context, pair, saved)),
        Question::Subgroups { choice } => {
            Finding::SideBySide(side_by_side::subgroups(context, pair, choice.as_deref())?)
        }
        Question::Psa | Question::Acceptability | Question::Convergence | Question::DrawnInputs => {
            Finding::Uncertainty(Box::new(uncertainty(context, pair, question, draws()?)?))
        }
        Question::Information { population, groups } => {
            Finding::Information(information::information(context, draws()?, context.wtp()?, population, groups)?)
        }
        Question::Curves => Finding::Curves(survival::curves::curves(context, draws()?)?),
        Question::PaperCheck => Finding::PaperCheck(paper_check::paper_check(context.model, &context.meter)),
        Question::Extras => Finding::Extras(extras::extras(context)?),
        Question::Calibration { plan } => {
            Finding::Calibration(calibration::calibrate(context, &calibration::planned(context, plan)?)?)
        }
        Question::Appraise(plan) => Finding::Appraisal(appraisal::appraise(context, pair, plan, given)?.into()),
        Question::Budget(plan) => Finding::Budget(budget::budget(context, pair, plan, given)?.into()),
        Question::Evsi { study, population } => {
            Finding::Study(study::value(context, draws()?, study, population)?.into())
        }
        Question::Audit => {
            base_case::totals(context)?;
            Finding::Audit { warnings: context.model.warnings.clone(), audit: audit::audit(context, yen) }
        }
    })
}

fn uncertainty(context: &Context, pair: Pair, question: &Question, draws: &Draws) -> Result<Uncertainty> {
    let wtp = context.wtp()?;
    let psa = psa::summary(context, draws, wtp)?;
    let pair_figures = psa::pair_uncertainty(context, draws, pair, wtp);
    let mut found =
        Uncertainty { psa, pair: pair_figures, curves: Vec::new(), convergence: Vec::new(), inputs: Vec::new() };
    match question {
        Question::Acceptability => found.curves = psa::curves(draws, wtp),
        Question::Convergence => found.convergence = psa::convergence(draws, pair, wtp),
        Question::DrawnInputs => found.inputs = psa::drawn_inputs(context, draws)?,
        _ => {}
    }
    Ok(found)
}
