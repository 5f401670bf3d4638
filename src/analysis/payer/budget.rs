//! Budget impact: what an open population costs in each year, with and without the strategy.

use crate::analysis::comparison::base_case;
use crate::analysis::comparison::frontier::TIE;
use crate::analysis::comparison::pair::{Pair, PairIds};
use crate::analysis::uncertainty::draws::Draws;
use crate::analysis::uncertainty::estimate::Estimate;
use crate::analysis::uncertainty::sampling::Sampler;
use crate::base::limits;
use crate::cohort::{Columns, Ledger, Years};
use crate::messages::payer::{BudgetPlan, Refusal, Slot, in_year};
use crate::model::{Context, Model, Named, OutcomeKind};
use crate::{Result, text};
use serde::Serialize;

/// How far one entrant is followed, to find when the strategy has paid for itself.
const LIFETIME_YEARS: usize = 120;

/// Nothing in it is discounted.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Budget {
    #[serde(flatten)]
    pub pair: PairIds,
    /// Over all the years.
    #[serde(flatten)]
    pub total: Period,
    pub years: Vec<BudgetYear>,
    /// The first of the years, counted from 1, from which the impact so far is no longer above 0.
    pub payback_year: Option<usize>,
    /// The same for one entrant, over the model's horizon.
    pub entrant_payback_year: Option<usize>,
    /// For how long the model follows an entrant.
    pub horizon_years: f64,
    /// The valid draws behind each `impact_interval`.
    pub draws: usize,
    /// Whether the entrants are the model's own, and whether the uptake is.
    #[serde(skip)]
    pub defaults: [bool; 2],
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct BudgetYear {
    pub entrants: f64,
    pub uptake: f64,
    #[serde(flatten)]
    pub period: Period,
    pub impact_so_far: f64,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Period {
    #[serde(flatten)]
    pub spending: Spending,
    /// The middle 95% of the PSA's impacts.
    pub impact_interval: Option<(f64, f64)>,
    /// By the state or chance node in which it is spent.
    #[cfg_attr(test, ts(type = "Record<string, Spending>"))]
    pub components: Named<Spending>,
    pub deaths_averted: f64,
    pub deaths_averted_interval: Option<(f64, f64)>,
    /// For each outcome that is a risk.
    #[cfg_attr(test, ts(type = "Record<string, number>"))]
    pub events_averted: Named<f64>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Spending {
    pub without: f64,
    pub with: f64,
    pub impact: f64,
}

/// Who enters in each year, and the share of them who get the strategy.
pub struct Intake {
    entrants: Vec<f64>,
    uptake: Vec<f64>,
}

impl Intake {
    pub fn of(context: &Context, asked: &BudgetPlan) -> Result<Intake, Refusal> {
        let plan = asked.over(&context.model.budget.plan);
        plan.check()?;
        let by_year = |list: &[f64]| (0..plan.year_count()).map(|year| in_year(list, year)).collect::<Option<_>>();
        Ok(Intake {
            entrants: by_year(&plan.entrants).ok_or_else(|| {
                Slot::Entrants.missing(text!(
                    "Give the number of people who enter in each year.",
                    "毎年新たに対象となる人数を入力してください。"
                ))
            })?,
            uptake: by_year(&plan.uptake).ok_or_else(|| {
                Slot::Uptake.missing(text!(
                    "Give the uptake: the share of each year's entrants who get the strategy, such as 20%.",
                    "各年の対象者のうち新しい戦略を受ける割合(普及率)を、20% のように入力してください。"
                ))
            })?,
        })
    }

    /// Each year's columns without the strategy, and its change to them. `each` has one entrant's years under the
    /// strategy and under its comparator.
    fn population(&self, [ours, theirs]: &[Years; 2]) -> Vec<Sums> {
        let of_year = |year: usize| {
            let mut sums = Sums::zero(ours[0].len());
            for (entry, (people, share)) in self.entrants.iter().zip(&self.uptake).enumerate().take(year + 1) {
                for (column, (ours, theirs)) in ours[year - entry].iter().zip(&theirs[year - entry]).enumerate() {
                    sums.without[column] += people * theirs;
                    sums.change[column] += people * share * (ours - theirs);
                }
            }
            sums
        };
        (0..self.entrants.len()).map(of_year).collect()
    }
}

/// By the ledger's columns.
struct Sums {
    without: Vec<f64>,
    change: Vec<f64>,
}

impl Sums {
    fn zero(columns: usize) -> Sums {
        Sums { without: vec![0.0; columns], change: vec![0.0; columns] }
    }

    fn total(years: &[Sums]) -> Sums {
        let sum = |part: fn(&Sums) -> &Vec<f64>| {
            (0..years[0].change.len()).map(|column| years.iter().map(|year| part(year)[column]).sum()).collect()
        };
        Sums { without: sum(|year| &year.without), change: sum(|year| &year.change) }
    }

    fn spending(&self, columns: std::ops::Range<usize>) -> Spending {
        let (without, impact) = (self.without[columns.clone()].iter().sum::<f64>(), self.change[columns].iter().sum());
        Spending { without, with: without + impact, impact }
    }

    fn averted(&self, column: usize) -> f64 {
        0.0 - self.change[column]
    }

    /// `spread` has the PSA's impact and deaths averted.
    fn period(&self, model: &Model, spread: Option<&[Estimate]>) -> Period {
        let columns = Columns::of(model);
        let component = |(column, origin)| (model.origin_name(origin).to_owned(), self.spending(column..column + 1));
        let components = model.origins().enumerate().map(component);
        let risks = model.outcomes.iter().enumerate().filter(|(_, (_, outcome))| outcome.kind == OutcomeKind::Risk);
        Period {
            spending: self.spending(0..columns.places),
            impact_interval: spread.map(|spread| spread[0].interval),
            components: components.filter(|(_, spent)| spent.without != 0.0 || spent.impact != 0.0).collect(),
            deaths_averted: self.averted(columns.deaths()),
            deaths_averted_interval: spread.map(|spread| spread[1].interval),
            events_averted: risks
                .map(|(risk, (name, _))| (name.clone(), self.averted(columns.outcome(risk))))
                .collect(),
        }
    }
}

pub fn budget(context: &Context, pair: Pair, plan: &BudgetPlan, draws: Option<&Draws>) -> Result<Budget> {
    let (model, intake) = (context.model, Intake::of(context, plan)?);
    base_case::totals(context)?;
    let (undiscounted, columns) = (context.undiscounted(), Columns::of(model));
    let mut ledger = Ledger::new(&undiscounted, &[], [pair.strategy, pair.comparator], LIFETIME_YEARS)?;
    let each = ledger.years(&[])?;
    let sums = intake.population(&each);
    let total = Sums::total(&sums);
    for amount in total.without.iter().chain(&total.change) {
        limits::check_size(*amount, "budget")?;
    }
    let drawn = draws.filter(|draws| draws.is_varied).map(|draws| drawn(&undiscounted, pair, &intake, draws));
    let drawn = drawn.transpose()?.unwrap_or_default();
    let estimates = Estimate::of_columns(drawn.iter());
    let mut spreads = estimates.chunks(2);
    let (mut years, mut impact_so_far) = (Vec::new(), 0.0);
    for ((sums, &entrants), &uptake) in sums.iter().zip(&intake.entrants).zip(&intake.uptake) {
        let period = sums.period(model, spreads.next());
        impact_so_far += period.spending.impact;
        years.push(BudgetYear { entrants, uptake, period, impact_so_far });
    }
    let spent = |year: &Vec<f64>| year[..columns.places].iter().sum::<f64>();
    let [ours, theirs] = &each;
    Ok(Budget {
        pair: pair.ids(context),
        total: total.period(model, spreads.next()),
        payback_year: payback(years.iter().map(|year| year.period.spending.impact)),
        entrant_payback_year: payback(ours.iter().zip(theirs).map(|(ours, theirs)| spent(ours) - spent(theirs))),
        years,
        horizon_years: ledger.horizon_years(),
        draws: drawn.len(),
        defaults: [plan.entrants.is_empty(), plan.uptake.is_empty()],
    })
}

/// For each valid draw, the impact and the deaths averted in each year, and then over them all.
fn drawn(context: &Context, pair: Pair, intake: &Intake, draws: &Draws) -> Result<Vec<Vec<f64>>> {
    let (sampler, columns) = (Sampler::new(context, draws.seed)?, Columns::of(context.model));
    let strategies = [pair.strategy, pair.comparator];
    let mut ledger = Ledger::new(context, &sampler.parameters, strategies, intake.entrants.len())?;
    let numbers: Vec<usize> = draws.numbered().map(|(number, _)| number).take(limits::REPEATED_DRAWS).collect();
    let (mut rows, mut inputs) = (Vec::new(), Vec::new());
    for number in context.meter.over(numbers) {
        sampler.fill(number..number + 1, &mut inputs);
        let mut sums = intake.population(&ledger.years(&inputs)?);
        sums.push(Sums::total(&sums));
        let figures = |sums: &Sums| [sums.spending(0..columns.places).impact, sums.averted(columns.deaths())];
        let row: Vec<f64> = sums.iter().flat_map(figures).collect();
        if row.iter().all(|figure| figure.abs() <= limits::MAGNITUDE) {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// There is none where nothing changes, or where the last year still leaves something to pay back.
fn payback(impacts: impl Iterator<Item = f64>) -> Option<usize> {
    let (mut so_far, mut size, mut paid_from) = (0.0, 0.0, None);
    for (impact, year) in impacts.zip(1..) {
        so_far += impact;
        size += impact.abs();
        paid_from = if size > 0.0 && so_far <= TIE * size { paid_from.or(Some(year)) } else { None };
    }
    paid_from
}
