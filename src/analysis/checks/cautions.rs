//! The doubts that stand beside an answer.

use super::doubt::{Doubt, Wording};
use super::{amounts, conversion, curves, draws, inputs, payer, timing};
use crate::analysis::comparison::base_case::Run;
use crate::analysis::paper::calibration::Fit;
use crate::analysis::payer::{appraisal::Appraisal, budget::Budget, study::StudyValue};
use crate::analysis::sensitivity::sweep::read_inputs;
use crate::analysis::uncertainty::information::Information;
use crate::base::format::fixed;
use crate::messages::protocol::Digest;
use crate::model::{Context, Origin};
use crate::{Text, text};
use serde::Serialize;

/// More of one kind would bury the others.
const MOST_OF_A_KIND: usize = 5;
/// In standard deviations. Among many targets, chance alone leaves some past two.
const MISSED_TARGET: f64 = 3.0;

/// A reason to doubt an answer.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Caution {
    /// Its kind, such as `outside-range`.
    pub id: &'static str,
    pub message: Text,
}

/// About the model and its inputs. `yen` words their amounts in yen.
pub fn of_model(context: &Context, yen: bool) -> Vec<Caution> {
    let mut doubts = model_doubts(Wording { context, yen });
    doubts.splice(..0, conversion::doubt(context.model));
    doubts.retain(|doubt| doubt.explanation(context).is_none());
    inputs::sift_by_use(context, &mut doubts);
    unexplained(context, doubts)
}

pub(super) fn model_doubts(wording: Wording) -> Vec<Doubt> {
    let mut doubts = inputs::doubts(wording);
    doubts.extend(timing::doubts(wording.context));
    doubts.extend(curves::of_base_case(wording.context));
    // A model that cannot run says so itself.
    doubts.extend(amounts::doubts(wording.context).unwrap_or_default());
    doubts
}

/// About a PSA against its base case.
pub fn of_draws(context: &Context, yen: bool, run: &Run, digest: &Digest) -> Vec<Caution> {
    let mut doubts = draws::doubts(Wording { context, yen }, run, digest);
    doubts.extend(curves::of_draws(context, digest));
    // However well the file explains why, a reader must be told that the answer could go the other way.
    let disagreement = doubts.iter().position(|doubt| doubt.id == "psa-disagrees").map(|place| doubts.remove(place));
    let with_its_reason = |doubt: Doubt| {
        let usual = text!(
            "The distributions are not centred on the base values, or the model is not linear in them.",
            "分布の中心が基本値とずれているか、モデルが非線形です。"
        );
        let reason = doubt.explanation(context).unwrap_or(&usual);
        Caution { id: doubt.id, message: text!("{} {}", "{}{}", doubt.message, reason) }
    };
    disagreement.map(with_its_reason).into_iter().chain(unexplained(context, doubts)).collect()
}

/// About the parameters along a view's axes.
pub fn of_axes(context: &Context, axes: &[&String]) -> Vec<Caution> {
    let axes = axes.iter().filter(|name| !context.settings.set.contains_key(**name));
    let axes: Vec<usize> = axes.filter_map(|name| context.model.parameters.get_index_of(*name)).collect();
    let Ok(read) = read_inputs(context, axes.iter().copied()) else { return Vec::new() };
    let is_unused =
        |&axis: &usize| !read.contains(&axis) && !matches!(context.input(axis).origin, Origin::Option { .. });
    unexplained(context, axes.into_iter().filter(is_unused).map(|axis| inputs::unused(context, axis)).collect())
}

pub fn of_fit(context: &Context, fit: &Fit) -> Vec<Caution> {
    let worst = fit.targets.iter().max_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()));
    let message = match worst.filter(|target| target.residual.abs() > MISSED_TARGET) {
        Some(target) => {
            let distance = fixed(target.residual.abs(), 1);
            text!(
                "The calibration did not reach its targets: “{}” is missed by {distance} standard deviations.",
                "較正は目標に達していません。「{}」は標準偏差の{distance}倍ずれています。",
                target.label
            )
        }
        None if fit.converged => return Vec::new(),
        None => text!(
            "The calibration stopped before it settled. Try other bounds, or add priors.",
            "較正が収束する前に終了しました。範囲を変えるか、事前分布を追加してください。"
        ),
    };
    unexplained(context, vec![Doubt::new("calibration-missed", message)])
}

pub fn of_information(context: &Context, found: &Information) -> Vec<Caution> {
    let message = text!(
        "The values of single inputs and groups are rough, and may be too high: half the draws give other values. Run more draws, up to 50,000.",
        "入力ごと・組ごとの価値は粗い推定で、過大な可能性があります(試行を半分にすると値が変わります)。試行回数を 50,000 回まで増やしてください。"
    );
    unexplained(context, found.needs_more_draws.then(|| Doubt::new("few-draws", message)).into_iter().collect())
}

pub fn of_appraisal(context: &Context, found: &Appraisal) -> Vec<Caution> {
    unexplained(context, payer::of_appraisal(context, found))
}

pub fn of_budget(context: &Context, found: &Budget) -> Vec<Caution> {
    unexplained(context, payer::of_budget(context, found))
}

pub fn of_study(context: &Context, found: &StudyValue) -> Vec<Caution> {
    unexplained(context, payer::of_study(found))
}

fn unexplained(context: &Context, mut doubts: Vec<Doubt>) -> Vec<Caution> {
    doubts.retain(|doubt| doubt.explanation(context).is_none());
    let mut cautions: Vec<Caution> = Vec::new();
    for Doubt { id, message, .. } in &doubts {
        match cautions.iter().filter(|caution| caution.id == *id).count() {
            ..MOST_OF_A_KIND => cautions.push(Caution { id, message: message.clone() }),
            MOST_OF_A_KIND => {
                let more = doubts.iter().filter(|doubt| doubt.id == *id).count() - MOST_OF_A_KIND;
                let message = text!(
                    "The audit lists {more} more of this kind.",
                    "同じ種類の注意がほかに{more}件あります(モデルの検査を参照)。"
                );
                cautions.push(Caution { id, message });
            }
            _ => {}
        }
    }
    cautions
}
