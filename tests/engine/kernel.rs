//! The kernel and the trace against the plain reference.

use crate::random_model::Dice;
use crate::reference::{Expected, evaluate};
use crate::support::close;
use kanen::cohort::{Evaluator, Totals, Varied, matrix, trace};
use kanen::model::Context;
use kanen::{Model, Settings};

const PARAMETERS: [&str; 6] = ["p", "q", "price", "rate", "span", "on"];
const OUTCOMES: [&str; 5] = ["cost", "qaly", "wages", "events", "years"];

fn models(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (Dice, Model, Settings)> {
    seeds.map(|seed| {
        let mut dice = Dice::new(seed);
        let source = dice.model();
        let model = Model::load(&source).unwrap_or_else(|error| panic!("{source}\n{error}"));
        let settings = Settings::default().choosing("drug", ["a", "b"][dice.below(2)]);
        (dice, model, settings)
    })
}

fn agrees(totals: &Totals, expected: &[Expected]) -> bool {
    expected.iter().enumerate().all(|(strategy, expected)| {
        let mut outcomes = totals.outcomes(strategy).iter().zip(OUTCOMES);
        close(totals.point(strategy).cost, expected.cost)
            && close(totals.point(strategy).effect, expected.effect)
            && outcomes.all(|(total, name)| close(*total, expected.outcomes[name]))
    })
}

#[test]
fn the_reference_gives_the_formats_own_example() {
    let results = evaluate(kanen::study("treat-or-wait").unwrap(), &Settings::default()).unwrap();
    for (result, printed) in results.iter().zip([[70_144.274623, 14.562085403], [46_086.848477, 17.310288096]]) {
        assert!(close(result.cost, printed[0]) && close(result.effect, printed[1]));
    }
}

#[test]
fn base_cases_and_traces_match() {
    for (_, model, settings) in models(0..300) {
        let (source, context) = (model.source(), Context::new(&model, &settings).unwrap());
        let expected = evaluate(source, &settings).unwrap();
        let totals = Evaluator::new(&context, Varied::none()).unwrap().one(&[]).unwrap();
        assert!(totals.outcomes(0).len() == OUTCOMES.len() && agrees(&totals, &expected), "{source}");
        let states: Vec<&str> =
            source.lines().filter_map(|line| line.strip_prefix("[states.")?.strip_suffix(']')).collect();
        for (trace, expected) in trace(&context).unwrap().iter().zip(&expected) {
            for (boundary, shares) in trace.shares.iter().enumerate() {
                for (share, state) in shares.iter().zip(&states) {
                    let expected = expected.shares.get(&(boundary, state.to_string())).unwrap_or(&0.0);
                    assert!(close(*share, *expected), "{source}\n{state} at {boundary}");
                }
            }
            for (outcome, name) in OUTCOMES.into_iter().enumerate() {
                let by_place = trace.by_place.values().map(|amounts| amounts[outcome]).sum();
                let totals = [trace.accrued.last().unwrap()[outcome], by_place];
                assert!(totals.iter().all(|total| close(*total, expected.outcomes[name])), "{source}\n{name}");
            }
        }
    }
}

/// Runs eleven parameter sets, which is a full batch and part of one. `reach` is how far `p` and `q` may go.
fn each_varied(
    seeds: std::ops::Range<u64>,
    reach: f64,
    mut judge: impl FnMut(&str, Option<Totals>, Option<Vec<Expected>>),
) {
    let both_ways =
        [false, true].into_iter().flat_map(|is_sampled| models(seeds.clone()).map(move |case| (case, is_sampled)));
    for ((mut dice, model, settings), is_sampled) in both_ways {
        let context = Context::new(&model, &settings).unwrap();
        let parameters: Vec<usize> = (0..PARAMETERS.len()).filter(|_| dice.below(3) > 0).collect();
        let mut value = |&parameter: &usize| match PARAMETERS[parameter] {
            "span" => 3.0 * dice.below(4) as f64,
            "on" => dice.below(2) as f64,
            "p" | "q" => reach * dice.share(),
            _ => dice.share(),
        };
        let rows: Vec<Vec<f64>> = (0..11).map(|_| parameters.iter().map(&mut value).collect()).collect();
        let varied =
            Varied { parameters: parameters.clone(), as_user: true, all_outcomes: dice.below(2) == 0, is_sampled };
        for (row, totals) in rows.iter().zip(Evaluator::new(&context, varied).unwrap().all(&rows).unwrap()) {
            let mut settings = settings.clone();
            settings
                .set
                .extend(parameters.iter().zip(row).map(|(&index, value)| (PARAMETERS[index].to_owned(), *value)));
            judge(&format!("{}\n{settings:?}", model.source()), totals.ok(), evaluate(model.source(), &settings));
        }
    }
}

#[test]
fn varied_parameters_and_horizons_match() {
    each_varied(1000..1120, 1.0, |case, totals, expected| {
        assert!(totals.is_some_and(|totals| agrees(&totals, &expected.unwrap())), "{case}");
    });
}

/// The engine may also refuse a state that its strategy can reach, but that is empty in this run.
#[test]
fn no_impossible_probability_gets_through() {
    let mut refused = 0;
    each_varied(2000..2080, 1.9, |case, totals, expected| {
        refused += usize::from(expected.is_none());
        assert!(totals.is_none_or(|totals| expected.is_some_and(|expected| agrees(&totals, &expected))), "{case}");
    });
    assert!(refused > 100, "{refused}");
}

#[test]
fn each_cycles_matrix_carries_the_reference_from_one_boundary_to_the_next() {
    for (mut dice, model, settings) in models(3000..3150) {
        let (source, context) = (model.source(), Context::new(&model, &settings).unwrap());
        let (strategy, traces) = (dice.below(4), trace(&context).unwrap());
        let cycles = traces[strategy].shares.len() - 1;
        let (cycle, shares) = (dice.below(cycles.max(1)), &evaluate(source, &settings).unwrap()[strategy].shares);
        let states: Vec<&str> =
            source.lines().filter_map(|line| line.strip_prefix("[states.")?.strip_suffix(']')).collect();
        let share = |boundary: usize, state: usize| *shares.get(&(boundary, states[state].to_owned())).unwrap_or(&0.0);
        let rows = matrix(&context, strategy, cycle, None).unwrap();
        assert!(rows.iter().all(|row| close(row.iter().sum(), 1.0)), "{source}\n{rows:?}");
        for to in (0..states.len()).filter(|_| cycles > 0) {
            let arriving = rows.iter().enumerate().map(|(from, row)| share(cycle, from) * row[to]).sum();
            assert!(close(arriving, share(cycle + 1, to)), "{source}\n{} after cycle {cycle}", states[to]);
        }
    }
}
