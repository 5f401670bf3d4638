//! Doubts about what is earned over the run: utilities above 1, amounts while dead, and odd discounting.

use super::doubt::Doubt;
use super::inputs::HIGH_DISCOUNT;
use crate::base::format::{percent, short};
use crate::cohort::{Evaluator, Lowering, Moment, Varied};
use crate::formula::{Binary, Id, LANES, Lanes, Tape};
use crate::model::{Context, OutcomeKind, key};
use crate::{Result, text};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Watched {
    Utility {
        state: usize,
    },
    WhileDead {
        state: usize,
        outcome: usize,
    },
    /// The factor at the next boundary over that at this one.
    Discounting {
        outcome: usize,
    },
}

pub fn doubts(context: &Context) -> Result<Vec<Doubt>> {
    let model = context.model;
    let horizons = Evaluator::new(context, Varied::none())?.horizons(&[])?;
    let cycles = horizons.into_iter().max().unwrap_or(0);
    let mut lowering = Lowering::new(context, &Varied::none());
    let watched = watch(&mut lowering)?;
    let (cycle_years, graph) = (context.value("cycle_years")?, &lowering.graph);
    let tape = Tape::new(graph, graph.live(watched.iter().map(|(_, node)| *node)));
    let mut registers = vec![Lanes::default(); graph.size()];
    let (mut doubts, mut raised) = (Vec::new(), FxHashSet::default());
    for first in (0..cycles).step_by(LANES) {
        registers[Id::CYCLE.index()] = Lanes(std::array::from_fn(|lane| (first + lane) as f64));
        tape.run(&model.tables, &[], &mut registers);
        for &(what, node) in &watched {
            for (cycle, value) in (first..cycles).zip(registers[node.index()].0) {
                if !raised.contains(&what)
                    && let Some(doubt) = judge(context, what, value, cycle_years, cycle)
                {
                    raised.insert(what);
                    doubts.push(doubt);
                }
            }
        }
    }
    Ok(doubts)
}

fn watch(lowering: &mut Lowering) -> Result<Vec<(Watched, Id)>> {
    let (context, model) = (lowering.context, lowering.context.model);
    // Other outcomes, such as years of life lost, may rightly be counted among the dead.
    let compared = model.names_behind([&model.compare.cost]);
    let is_of_the_living = |outcome: usize| {
        let name = key(&model.outcomes, outcome);
        let is_cost = compared.contains(name) && model.outcomes[outcome].kind == OutcomeKind::Money;
        is_cost
            || model.is_quality_adjusted(outcome)
            || name == "ly"
            || model.compare.effect.expr.as_name() == Some(name)
    };
    let (mut watched, mut known) = (Vec::new(), FxHashSet::default());
    let next = lowering.graph.add(Id::CYCLE, Id::ONE);
    for (strategy, group) in context.arms() {
        lowering.enter(Some(strategy), group);
        let mut add = |what: Watched, node: Id| watched.extend(known.insert((what, node)).then_some((what, node)));
        for (index, state) in model.states.values().enumerate() {
            for &(outcome, ref amount) in state.yearly.iter().chain(state.each_cycle.iter().filter(|_| state.dead)) {
                let what = match state.dead {
                    true if is_of_the_living(outcome) => Watched::WhileDead { state: index, outcome },
                    false if model.is_quality_adjusted(outcome) => Watched::Utility { state: index },
                    _ => continue,
                };
                add(what, lowering.formula(amount, Moment::entering(Id::CYCLE))?);
            }
        }
        for (index, outcome) in model.outcomes.values().enumerate() {
            let (now, later) =
                (lowering.discount_factor(outcome, Id::CYCLE)?, lowering.discount_factor(outcome, next)?);
            add(Watched::Discounting { outcome: index }, lowering.graph.binary(Binary::Divide, later, now));
        }
    }
    // Outcomes that are discounted alike need one doubt between them.
    let mut discounts = FxHashSet::default();
    watched.retain(|(what, node)| !matches!(what, Watched::Discounting { .. }) || discounts.insert(*node));
    Ok(watched)
}

fn judge(context: &Context, what: Watched, value: f64, cycle_years: f64, cycle: usize) -> Option<Doubt> {
    let model = context.model;
    match what {
        Watched::Utility { state } if value > 1.0 + 1e-9 => {
            let value = short(value, 4);
            let message = text!(
                "The utility in “{}” is {value}, above the 1 of full health.",
                "「{}」の効用値が {value} で、完全な健康を表す 1 を超えています。",
                model.states[state].label
            );
            Some(Doubt::new("utility-above-one", message))
        }
        Watched::WhileDead { state, outcome } if value.abs() > 0.0 => {
            let message = text!(
                "Those in the dead state “{}” go on adding to “{}” every year. An amount at death belongs under `once`.",
                "死亡状態「{}」で「{}」が毎年加算されています。死亡時の1回限りの額は `once` に書きます。",
                model.states[state].label,
                model.outcomes[outcome].label
            );
            Some(Doubt::new("earned-while-dead", message))
        }
        Watched::Discounting { outcome } if value > 1.0 + 1e-12 => {
            let (rise, year) = (short(100.0 * (value - 1.0), 2), short((cycle + 1) as f64 * cycle_years, 4));
            let message = text!(
                "The discount factor of “{}” rises by {rise}% at year {year}, so later amounts count for more than earlier ones. For a rate that changes, write discount = {{ steps = [[0, 0.035], [30, 0.03]] }}.",
                "「{}」の割引係数が{year}年目に{rise}%上昇し、後の金額ほど重く数えられています。途中で変わる割引率は discount = {{ steps = [[0, 0.035], [30, 0.03]] }} のように書きます。",
                model.outcomes[outcome].label
            );
            Some(Doubt::new("discount-rises", message))
        }
        Watched::Discounting { outcome } if cycle == 0 && value > 0.0 => {
            let (outcome, rate) = (&model.outcomes[outcome], libm::pow(value, -1.0 / cycle_years) - 1.0);
            // A parameter's rate is doubted as that parameter.
            let is_input =
                outcome.discount.as_ref()?.expr.as_name().is_some_and(|name| model.parameters.contains_key(name));
            (rate > HIGH_DISCOUNT && !is_input).then(|| {
                let rate = percent(rate, 0);
                let message = text!(
                    "“{}” is discounted at {rate} a year. For 3%, write 0.03.",
                    "「{}」の割引率が年{rate}です。3% なら 0.03 と書きます。",
                    outcome.label
                );
                Doubt::new("high-discount", message)
            })
        }
        _ => None,
    }
}
