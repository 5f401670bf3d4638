//! Seeded models that mix every feature of movement and totals.

use crate::support::lines;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    pub fn share(&mut self) -> f64 {
        self.0.random()
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }

    /// The text, one time in so many.
    fn maybe(&mut self, one_in: usize, text: impl FnOnce(&mut Dice) -> String) -> String {
        if self.below(one_in) == 0 { text(self) } else { String::new() }
    }

    /// A formula between 0 and 1. There are few, so that states often behave alike and are merged.
    fn fraction(&mut self) -> &'static str {
        self.pick(&[
            "0",
            "1",
            "0.3",
            "p",
            "p",
            "q",
            "on",
            "on * q",
            "risk",
            "fading",
            "life.q(age)",
            "hazard(life.q(age), 1 + 2 * q)",
            "rescale(p, 1, cycle_years)",
            "prob(rate(q / 2, 2), time)",
            "if(state_time < 2, p, q)",
            "state_time == 1",
            "if(on, 1 / (1 + state_time), 0.2)",
            "if(cycle >= 3 and not on or p < 0.2, q, 0)",
            "min(1, max(p, sqrt(mod(cycle, 3)) / 2))",
        ])
    }

    fn amounts(&mut self, key: &str) -> String {
        let mut amount = |outcome: &str| {
            self.maybe(2, |dice| {
                format!("{key}.{outcome} = '{} * ({})'\n", dice.pick(&["1", "price"]), dice.fraction())
            })
        };
        ["cost", "qaly", "wages", "events", "years"].map(&mut amount).concat()
    }

    /// Up to three branches to different places, and perhaps a rest.
    fn branches(&mut self, mut places: Vec<String>, needs_rest: bool) -> String {
        let mut take = |dice: &mut Dice| places.swap_remove(dice.below(places.len()));
        let rest = self.maybe(if needs_rest { 1 } else { 3 }, |dice| format!("to.{} = 'rest'\n", take(dice)));
        let count = self.below(4);
        (0..count).fold(rest, |to, _| to + &format!("to.{} = '({}) / {count}'\n", take(self), self.fraction()))
    }

    /// Its parameters are `p`, `q`, `price`, `rate`, `span` and `on`, in that order.
    pub fn model(&mut self) -> String {
        let (states, chances) = (2 + self.below(5), self.below(4));
        let places = |first_chance: usize| -> Vec<String> {
            let places = (0..states).map(|state| format!("s{state}")).chain(["dead".into(), "gone".into()]);
            places.chain((first_chance..chances).map(|chance| format!("c{chance}"))).collect()
        };
        let counting =
            self.pick(&["'start'", "'end'", "'half-cycle'", "'simpson'", "{ weight = 'p + mod(cycle, 2)' }"]);
        let mut text = format!(
            "format = 1
            run = {{ cycles = 'span', cycle_years = '{years}', counting = {counting} }}
            compare = {{ cost = '{cost}', effect = 'qaly', wtp = 100 }}
            parameters = {{ p = 0.25, q = 0.6, price = 70, rate = 0.03, span = {span}, on = 0 }}
            formulas = {{ risk = 'p * q', age = '50 + time', fading = 'exp(-state_time * risk) ^ 2' }}
            clocks = {{ short = {short}, long = 5 }}
            tables.life = {{ columns = ['age', 'q'], rows = [[0, 0.02], [52, 0.1], [55, 0.3]], interpolate = {smooth} }}
            choices.drug = {{ default = 'a', options.a = {{}}, options.b.set = {{ risk = 'q / 3', price = 20 }} }}
            outcomes = {{ cost.discount = 'rate', qaly.discount = '{discount}', wages.discount = 0.1, events = {{}}, years = {{}} }}
            strategies = {{ none = {{}}, some.set.on = 1, same = {{}}, other.set = {{ {other} }} }}\n",
            years = self.pick(&["1", "1", "0.5", "0.25", "2", "1 + on"]),
            cost = self.pick(&["cost", "cost", "cost + p * wages - events"]),
            span = self.below(12),
            short = self.below(3),
            smooth = self.below(2) == 0,
            discount = self.pick(&["rate", "0", "rate * q", "if(time < 3, rate, 0.01)"]),
            other = self.pick(&["price = 5", "on = 0.5, risk = 0.9", "rate = 0.2", "q = 'p'"]),
        );
        text += &self.maybe(2, |dice| {
            lines(1 + dice.below(3), |group| {
                format!("groups.g{group} = {{ weight = '{group} + q', set = {{ age = '{} + time' }} }}", 49 + 2 * group)
            })
        });
        let mortality = self.maybe(1 + usize::from(states == 2), |dice| {
            let to = if chances > 0 { dice.pick(&["dead", "dead", "c0"]) } else { "dead" };
            format!(
                "mortality = {{ to = '{to}', probability = '{}' }}\n",
                dice.pick(&["life.q(age)", "p", "fading / 9"])
            )
        });
        text += &format!("{mortality}[start]\n{}{}", self.amounts("once"), self.branches(places(0), true));
        for chance in 0..chances {
            text +=
                &format!("[chances.c{chance}]\n{}{}", self.amounts("once"), self.branches(places(chance + 1), true));
        }
        for state in 0..states {
            text += &format!("[states.s{state}]\n{}", self.pick(&["", "", "clock = 'short'\n", "clock = 'long'\n"]));
            text +=
                &self.maybe(4, |dice| format!("mortality = '{}'\n", dice.fraction())).repeat(mortality.len().min(1));
            text += &(self.amounts("yearly") + &self.maybe(2, |dice| dice.amounts("once")));
            text += &self.branches(places(0), false);
        }
        for dead in ["dead", "gone"] {
            text += &format!("[states.{dead}]\ndead = true\n");
            text += &(self.maybe(3, |dice| dice.amounts("yearly")) + &self.maybe(3, |dice| dice.amounts("once")));
        }
        text
    }
}
