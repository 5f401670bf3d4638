//! The value of a study (EVSI): each draw's gains are regressed on what a trial simulated from that draw would find.

use super::trial::Sample;
use crate::analysis::uncertainty::draws::Draws;
use crate::analysis::uncertainty::estimate::Estimate;
use crate::analysis::uncertainty::gains::{Gains, Seen};
use crate::analysis::uncertainty::information::Evppi;
use crate::analysis::uncertainty::sampling::Sampler;
use crate::analysis::uncertainty::{information, psa};
use crate::base::format::fixed;
use crate::base::limits::{self, MAGNITUDE};
use crate::messages::payer::{Design, Refusal, Slot, StudyPlan};
use crate::messages::request::Population;
use crate::model::{Context, key};
use crate::{Result, text};
use serde::Serialize;

/// The curve runs on until a study gives this share of the most that any could.
const NEARLY_ALL: f64 = 0.9;
const CURVE_POINTS: usize = 24;
/// A chance is drawn outside 0 to 1 no more often than this.
const STRAY_DRAWS: f64 = 0.01;
const RIVALS: usize = 3;
const TRIAL_DRAWS: usize = 1_000;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct StudyValue {
    pub design: Design,
    pub parameters: Vec<String>,
    /// The valid draws that were used.
    pub draws: usize,
    pub seed: u64,
    pub wtp: f64,
    pub evpi: f64,
    /// The most that a study of these inputs could be worth, for one person.
    pub evppi: f64,
    /// The discounted number of people whom the decision affects.
    pub population: Option<f64>,
    /// Those asked for, or else those of the curve.
    pub sizes: Vec<AtSize>,
    pub curve: Vec<AtSize>,
    /// The size with the highest net benefit, where the costs are given. That may be below 0.
    pub best: Option<AtSize>,
    /// The first few inputs that it would be worth more to know.
    pub more_valuable: Vec<Evppi>,
    #[serde(skip)]
    pub asked: StudyPlan,
    #[serde(skip)]
    pub asked_population: Population,
    /// Of the first input's draws.
    #[serde(skip)]
    pub prior_sd: f64,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct AtSize {
    /// Patients in each arm.
    pub n: usize,
    /// For one person.
    pub evsi: f64,
    /// The standard error of the simulation.
    pub error: f64,
    pub cost: Option<f64>,
    /// The population's EVSI, less the cost.
    pub net_benefit: Option<f64>,
}

impl StudyValue {
    /// The size that its answer is about: the best, or the first asked for, or the middle of the curve.
    pub fn quoted(&self) -> AtSize {
        let asked = self.sizes.first().filter(|_| !self.asked.sizes.is_empty());
        self.best.or(asked.copied()).unwrap_or(self.curve[self.curve.len() / 2])
    }
}

/// Gives the parameters that the study measures.
pub fn check(context: &Context, plan: &StudyPlan, population: &Population) -> Result<Vec<usize>, Refusal> {
    // A model that cannot run says so itself.
    let sampler = Sampler::new(context, 1).unwrap_or_else(|_| Sampler::of_every_input(context, 1));
    let mut parameters = vec![measured(context, &sampler, plan.design, Slot::Input, &plan.input)?];
    if plan.design == Design::BinaryTwoArms {
        parameters.push(measured(context, &sampler, plan.design, Slot::SecondInput, &plan.second_input)?);
        if parameters[0] == parameters[1] {
            let message = text!("Each arm needs an input of its own.", "2つの群には別々の入力を選んでください。");
            return Err(Slot::SecondInput.impossible(message));
        }
    }
    if !plan.design.is_binary() && !plan.sd.is_some_and(|sd| sd > 0.0 && sd <= MAGNITUDE) {
        let message = text!(
            "Give the standard deviation of one patient's measurement, in the input's unit. It is above 0.",
            "患者1人の測定値の標準偏差(0 より大きい値)を、入力と同じ単位で入力してください。"
        );
        return Err(Refusal { slot: Slot::Sd, is_missing: plan.sd.is_none(), message });
    }
    let (most, largest) = (limits::STUDY_SIZES, fixed(limits::STUDY_PATIENTS as f64, 0));
    if plan.sizes.len() > most || plan.sizes.iter().any(|size| !(1..=limits::STUDY_PATIENTS).contains(size)) {
        return Err(Slot::Sizes.impossible(text!(
            "Give up to {most} sizes, each from 1 to {largest} patients.",
            "症例数は 1〜{largest} の範囲で、{most}個まで指定できます。"
        )));
    }
    check_costs(context, plan, population).map(|()| parameters)
}

fn measured(
    context: &Context,
    sampler: &Sampler,
    design: Design,
    slot: Slot,
    name: &Option<String>,
) -> Result<usize, Refusal> {
    let Some(name) = name else {
        return Err(
            slot.missing(text!("Choose the input that the study measures.", "研究で測定する入力を選んでください。"))
        );
    };
    let parameter = context.model.parameter(name).map_err(|error| slot.impossible(error.text()))?;
    let label = &context.model.parameters[parameter].label;
    let Some(column) = sampler.column_of(parameter) else {
        return Err(slot.impossible(text!(
            "“{}” is not drawn in this PSA. Choose an input that has a distribution and that the results use.",
            "「{}」はこの PSA で抽出されていません。分布があり、結果に使われる入力を選んでください。",
            label
        )));
    };
    let numbers: Vec<usize> = (0..context.model.own_draws().unwrap_or(TRIAL_DRAWS).min(TRIAL_DRAWS)).collect();
    let mut drawn = sampler.drawn(sampler.source_of(column), &numbers);
    drawn.retain(|(drawn, _)| *drawn == column);
    context.adjust(parameter, &mut drawn[0].1);
    let strays = drawn[0].1.iter().filter(|value| !(0.0..=1.0).contains(*value)).count();
    if design.is_binary() && strays as f64 > STRAY_DRAWS * numbers.len() as f64 {
        return Err(slot.impossible(text!(
            "“{}” is drawn outside 0 to 1, so it is not the chance of a yes or no. Take a study of a mean for it.",
            "「{}」は 0〜1 の外の値をとるため、あり・なしの確率ではありません。平均値を測る研究を選んでください。",
            label
        )));
    }
    Ok(parameter)
}

fn check_costs(context: &Context, plan: &StudyPlan, population: &Population) -> Result<(), Refusal> {
    let people = information::people(context, population).map_err(|error| Slot::People.impossible(error.text()))?;
    if plan.fixed_cost.is_some_and(|cost| !(0.0..=MAGNITUDE).contains(&cost)) {
        let message = text!("The fixed cost cannot be negative.", "固定費は負の値にはできません。");
        return Err(Slot::FixedCost.impossible(message));
    }
    let needs_cost = text!(
        "Give the cost for each patient, above 0, to find the best size.",
        "最適な症例数を求めるには、患者1人あたりの費用(0 より大きい金額)を入力してください。"
    );
    match (plan.fixed_cost, plan.patient_cost, people) {
        (Some(_), None, _) => Err(Slot::PatientCost.missing(needs_cost)),
        (_, Some(cost), _) if !(cost > 0.0 && cost <= MAGNITUDE) => Err(Slot::PatientCost.impossible(needs_cost)),
        (_, Some(_), None) => Err(Slot::People.missing(text!(
            "Give the number of people whom the decision affects in a year, to set the study's value against its cost.",
            "研究の価値を費用と比べるには、この判断の対象となる年間の人数を入力してください。"
        ))),
        _ => Ok(()),
    }
}

pub fn value(context: &Context, draws: &Draws, plan: &StudyPlan, population: &Population) -> Result<StudyValue> {
    let parameters = check(context, plan, population)?;
    information::check_enough(draws)?;
    let (wtp, sampler) = (context.wtp()?, Sampler::new(context, draws.seed)?);
    let decision = psa::decision(draws, wtp);
    let columns: Vec<usize> = parameters.iter().filter_map(|&parameter| sampler.column_of(parameter)).collect();
    let mut steps = context.meter.steps(5);
    steps.begin();
    let gains = Gains::new(&sampler, draws, decision.optimal, wtp, &context.meter);
    let seen = gains.seen_by_columns(&columns);
    // A difference between two arms has the variance of both.
    let sd = plan.sd.filter(|_| !plan.design.is_binary()).map(|sd| sd * (plan.design.arms() as f64).sqrt());
    let sample = |(arm, (&column, &parameter)): (usize, (&usize, &usize))| {
        let mut truths = seen.input(column).to_vec();
        context.adjust(parameter, &mut truths);
        Sample::new(truths, sd, draws.seed, arm as u64)
    };
    let study = Study {
        plan,
        samples: columns.iter().zip(&parameters).enumerate().map(sample).collect(),
        evppi: seen.evppi(&columns, 0..gains.count()).min(decision.evpi),
        people: information::people(context, population)?,
        seen: &seen,
    };
    steps.begin();
    let best = plan.patient_cost.map(|_| study.best());
    steps.begin();
    let asked: Vec<AtSize> = context.meter.over(&plan.sizes).map(|&size| study.at(size)).collect();
    steps.begin();
    let curve: Vec<AtSize> = context.meter.over(study.curve_sizes(best)).map(|size| study.at(size)).collect();
    steps.begin();
    let is_rival =
        |(column, evppi): &(usize, f64)| !columns.contains(column) && *evppi > study.evppi.max(decision.evpi / 100.0);
    let (rivals, truths) = (gains.ranked(&context.meter).into_iter().filter(is_rival), &study.samples[0].truths);
    let name = |parameter: usize| key(&context.model.parameters, parameter).to_owned();
    let named = |(column, evppi): (usize, f64)| Evppi {
        parameters: vec![name(sampler.parameters[column])],
        evppi: evppi.min(decision.evpi),
    };
    Ok(StudyValue {
        design: plan.design,
        parameters: parameters.into_iter().map(name).collect(),
        draws: gains.count(),
        seed: draws.seed,
        wtp,
        evpi: decision.evpi,
        evppi: study.evppi,
        population: study.people,
        sizes: if asked.is_empty() { curve.clone() } else { asked },
        curve,
        best,
        more_valuable: rivals.take(RIVALS).map(named).collect(),
        asked: plan.clone(),
        asked_population: Population { people: population.people.or(context.population()?), ..population.clone() },
        prior_sd: Estimate::of(truths.iter().copied()).error * (truths.len() as f64).sqrt(),
    })
}

struct Study<'a> {
    plan: &'a StudyPlan,
    samples: Vec<Sample>,
    seen: &'a Seen,
    evppi: f64,
    people: Option<f64>,
}

impl Study<'_> {
    fn at(&self, n: usize) -> AtSize {
        // A trial and its mirror image cancel much of each other's luck.
        let [lucky, unlucky] = [1.0, -1.0].map(|side| {
            let summaries: Vec<Vec<f64>> = self.samples.iter().map(|sample| sample.summaries(n, side)).collect();
            self.seen.worth_of(&summaries.iter().map(Vec::as_slice).collect::<Vec<_>>(), 0..summaries[0].len())
        });
        let worth = lucky.averaged(unlucky);
        let (evsi, patients) = (worth.mean.min(self.evppi), (n * self.plan.design.arms()) as f64);
        let cost = self.plan.patient_cost.map(|each| self.plan.fixed_cost.unwrap_or(0.0) + each * patients);
        let net_benefit = self.people.zip(cost).map(|(people, cost)| people * evsi - cost);
        AtSize { n, evsi, error: worth.error(), cost, net_benefit }
    }

    /// Net benefit can dip before it climbs, so every doubling is tried before closing in on the best of them.
    fn best(&self) -> AtSize {
        let better = |a: AtSize, b: AtSize| if b.net_benefit > a.net_benefit { b } else { a };
        let ceiling = self.people.unwrap_or(0.0) * self.evppi;
        let mut best = self.at(1);
        for size in doublings(2) {
            let tried = self.at(size);
            best = better(best, tried);
            if tried.cost.map(|cost| ceiling - cost) < best.net_benefit {
                break;
            }
        }
        let mut ratio = 2.0_f64;
        while ratio > 1.0 + 0.5 / best.n as f64 && ratio > 1.01 {
            ratio = ratio.sqrt();
            let neighbours = [best.n as f64 / ratio, best.n as f64 * ratio];
            let sizes = neighbours.map(|size| (size.round() as usize).clamp(1, limits::STUDY_PATIENTS));
            best = sizes.into_iter().map(|size| self.at(size)).fold(best, better);
        }
        best
    }

    /// Closer together at the start, where the value climbs fastest.
    fn curve_sizes(&self, best: Option<AtSize>) -> Vec<usize> {
        let wanted = self.plan.sizes.iter().copied().chain(best.filter(|best| best.n > 1).map(|best| 3 * best.n)).max();
        let nearly_all = || doublings(25).find(|&size| self.at(size).evsi >= NEARLY_ALL * self.evppi);
        let largest = wanted.or_else(nearly_all).unwrap_or(usize::MAX).clamp(CURVE_POINTS, limits::STUDY_PATIENTS);
        let size =
            |point: usize| (largest as f64 * (point * point) as f64 / CURVE_POINTS.pow(2) as f64).ceil() as usize;
        let mut sizes: Vec<usize> = (1..=CURVE_POINTS).map(size).chain(best.map(|best| best.n)).collect();
        sizes.sort_unstable();
        sizes.dedup();
        sizes
    }
}

fn doublings(first: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(first), |size| Some(2 * size)).take_while(|size| *size <= limits::STUDY_PATIENTS)
}
