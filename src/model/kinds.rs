//! What each input is, where the file does not say. Its role, unit and distribution speak first, and then the places in
//! which the model uses it. A guess that the file's own value would break is dropped.

use super::{BranchKind, Distribution, Formula, Model, OutcomeKind, Parameter, Role};
use crate::base::currency;
use crate::base::money::Money;
use crate::formula::Expr;
use crate::messages::quantity::{Kind, Quantity};
use crate::{Language, Text, text};
use rustc_hash::{FxHashMap, FxHashSet};

impl Model {
    /// What a parameter or a named formula is.
    #[doc(hidden)]
    pub fn quantity(&self, name: &str) -> Quantity {
        let (currency, yen_rate) = (self.currency.clone(), self.yen_rate);
        let plain = Quantity { label: Text::plain(name), currency, yen_rate, ..Quantity::default() };
        let Some(parameter) = self.parameters.get(name) else { return plain };
        let lowest = parameter.range.map_or(parameter.spread_for, |(low, _)| low.min(parameter.spread_for));
        Quantity {
            kind: parameter.kind,
            label: parameter.label.clone(),
            stated_unit: parameter.unit.clone(),
            usual: parameter.value,
            is_whole: parameter.value.fract() == 0.0
                && parameter.whole_step().is_some()
                && (parameter.sets_horizon || parameter.kind == Kind::Count),
            is_signed: lowest < 0.0 && matches!(parameter.kind, Kind::Money | Kind::Count),
            ..plain
        }
    }

    /// How its amounts are written. `yen` converts them at its own rate, where it has one.
    pub(crate) fn money(&self, yen: bool, language: Language) -> Money {
        let currency = if self.compare.is_effect_only { "" } else { &self.currency };
        Money::new(currency, self.yen_rate.filter(|_| yen), language)
    }

    /// What any amount of its money is.
    #[doc(hidden)]
    pub fn money_quantity(&self) -> Quantity {
        Quantity { kind: Kind::Money, currency: self.currency.clone(), yen_rate: self.yen_rate, ..Quantity::default() }
    }

    /// What the willingness to pay is.
    #[doc(hidden)]
    pub fn threshold_quantity(&self) -> Quantity {
        let symbol = |language| self.money(false, language).symbol().to_owned();
        let symbol = Text { en: symbol(Language::En), ja: symbol(Language::Ja) };
        Quantity {
            kind: if self.compare.cost_benefit { Kind::Ratio } else { Kind::Money },
            label: text!("Threshold", "閾値"),
            stated_unit: text!("{} per {}", "{}/{}", symbol, self.compare.effect_unit),
            usual: crate::formula::constant(&self.compare.wtp.expr).unwrap_or(50_000.0),
            currency: self.currency.clone(),
            yen_rate: self.yen_rate,
            ..Quantity::default()
        }
    }
}

impl Parameter {
    /// Sweeps keep to multiples of this, so that they try round values.
    pub fn sweep_step(&self) -> Option<f64> {
        self.step.filter(|step| *step >= 1.0)
    }

    /// The step of an input that has no values between its steps, such as an age. Searches heed no other step.
    pub fn whole_step(&self) -> Option<f64> {
        let is_counted = self.sets_horizon || matches!(self.kind, Kind::Count | Kind::Age);
        self.sweep_step().filter(|_| is_counted)
    }
}

/// Gives a kind to every parameter for which `stated` has none.
pub(super) fn infer(model: &mut Model, stated: Vec<Option<Kind>>) {
    let shares: FxHashSet<usize> = model.share_sets().flatten().copied().collect();
    let described = |(index, (stated, (name, parameter))): (usize, (Option<Kind>, (&String, &Parameter)))| {
        stated.or(by_description(model, name, parameter)).or(shares.contains(&index).then_some(Kind::Probability))
    };
    let kinds = stated.into_iter().zip(&model.parameters).enumerate().map(described).collect();
    let mut uses =
        Uses { model, definitions: model.definitions(), kinds, seen: FxHashSet::default(), pending: Vec::new() };
    uses.follow_all();
    let kinds = uses.kinds;
    for (parameter, kind) in model.parameters.values_mut().zip(kinds) {
        parameter.kind = kind.unwrap_or_else(|| by_default(parameter));
    }
}

fn by_description(model: &Model, name: &str, parameter: &Parameter) -> Option<Kind> {
    let units = [&parameter.unit.en, &parameter.unit.ja];
    let is_scaled = |unit: &&String| {
        let is_multiple = |word: &str| ["k", "m", "bn", "thousand", "thousands", "million", "millions"].contains(&word);
        unit.contains(['%', '％', '千', '万', '億', '0']) || unit.split(|c: char| !c.is_alphabetic()).any(is_multiple)
    };
    // A number of percent, of thousands or of a foreign currency means what the model's formulas make of it.
    let mark = units.iter().find_map(|unit| currency::find(unit, &model.currency));
    if units.iter().any(is_scaled)
        || mark.is_some_and(|mark| !model.currency.is_empty() && !mark.names(&model.currency))
    {
        return Some(Kind::Number);
    }
    let is_ratio_word =
        |word: &str| ["rr", "hr", "or", "smr", "ratio", "factor", "multiplier", "relative"].contains(&word);
    let is_factor =
        units.iter().any(|unit| ["×", "倍", "x"].contains(&unit.as_str())) || name.split('_').any(is_ratio_word);
    match parameter.role {
        Some(Role::Age) => Some(Kind::Age),
        Some(Role::Utility) => Some(Kind::Utility),
        _ if mark.is_some() => Some(Kind::Money),
        _ if is_factor && fits(parameter, Kind::Ratio) => Some(Kind::Ratio),
        Some(Role::Price) => Some(Kind::Money),
        _ => None,
    }
}

/// For a parameter that no use has settled.
fn by_default(parameter: &Parameter) -> Kind {
    match parameter.distribution {
        Some(Distribution::Beta { .. }) if fits(parameter, Kind::Probability) => Kind::Probability,
        _ if parameter.step.is_some_and(|step| step >= 1.0) => Kind::Count,
        _ => Kind::Number,
    }
}

fn fits(parameter: &Parameter, kind: Kind) -> bool {
    let (least, most) = kind.bounds();
    // A saving is money too, and a discount rate is one however large.
    matches!(kind, Kind::Money | Kind::Discount) || (least..=most).contains(&parameter.spread_for)
}

/// Carries what a place expects down to the parameters that fill it.
struct Uses<'m> {
    model: &'m Model,
    definitions: FxHashMap<&'m str, Vec<&'m Formula>>,
    kinds: Vec<Option<Kind>>,
    seen: FxHashSet<(&'m str, u8)>,
    pending: Vec<(&'m Expr, Kind)>,
}

impl<'m> Uses<'m> {
    /// The surest uses come first, so that a product can set aside its factors that are known to be something else.
    fn follow_all(&mut self) {
        let model = self.model;
        self.follow(model.run.age.iter(), Kind::Age);
        self.follow(model.outcomes.values().flat_map(|outcome| outcome.discount_rates()), Kind::Discount);
        self.follow(model.compare.population.iter(), Kind::Count);
        for outcome in (0..model.outcomes.len()).filter(|&outcome| model.is_quality_adjusted(outcome)) {
            let yearly = model.states.values().flat_map(|state| &state.yearly);
            self.follow(yearly.filter(|amount| amount.0 == outcome).map(|amount| &amount.1), Kind::Utility);
        }
        let listed = |kind| model.all_branches().filter(move |to| to.kind == kind).flat_map(|to| &to.listed);
        self.follow(listed(BranchKind::Rates).map(|(_, rate)| rate), Kind::Rate);
        for curve in model.survival.values() {
            self.follow(curve.hazard_ratio.iter().map(|ratio| &ratio.formula), Kind::Ratio);
            let shares =
                curve.cure.iter().map(|(_, share)| share).chain(curve.background.iter().map(|(_, deaths)| deaths));
            self.follow(shares.map(|share| &share.formula), Kind::Probability);
        }
        let branches = listed(BranchKind::Probabilities).map(|(_, probability)| probability);
        let deaths = model.mortality.iter().map(|mortality| &mortality.probability);
        let deaths = deaths.chain(model.states.values().filter_map(|state| state.mortality.as_ref()));
        self.follow(branches.chain(deaths), Kind::Probability);
        let costs = model.amounts().filter(|(outcome, _)| model.outcomes[*outcome].kind == OutcomeKind::Money);
        self.follow(costs.map(|(_, amount)| amount), Kind::Money);
        self.follow([&model.compare.wtp].into_iter().filter(|_| !model.compare.cost_benefit), Kind::Money);
    }

    fn follow(&mut self, formulas: impl Iterator<Item = &'m Formula>, kind: Kind) {
        self.pending.extend(formulas.map(|formula| (&formula.expr, kind)));
        let mut products = Vec::new();
        while let Some((expr, kind)) = self.pending.pop() {
            match expr {
                _ if expr.is_joined_by(&["*"]) => products.push((expr, kind)),
                _ => self.expect(expr, kind),
            }
            while self.pending.is_empty()
                && let Some((product, kind)) = products.pop()
            {
                self.product(product, kind);
            }
        }
    }

    fn expect(&mut self, expr: &'m Expr, kind: Kind) {
        if kind == Kind::Money && expr.is_joined_by(&["+", "-", "min", "max", "unary -"]) {
            return self.pending.extend(expr.parts().into_iter().map(|part| (part, kind)));
        }
        let (name, arguments) = match expr {
            Expr::Number(_) | Expr::Chain { .. } => return,
            Expr::Name { name, .. } => return self.name(name, kind),
            Expr::Call { name, arguments, .. } => (name.as_str(), &arguments[..]),
        };
        let mut expect = |parts: &'m [Expr], kind| self.pending.extend(parts.iter().map(|part| (part, kind)));
        match (name, arguments, kind) {
            ("if", [_, branches @ ..], _) => expect(branches, kind),
            ("-", [Expr::Number(1.0), _], Kind::Probability) => expect(&arguments[1..], kind),
            ("rescale", [_, ..], Kind::Probability) => expect(&arguments[..1], kind),
            ("hazard", [_, _], Kind::Probability) => {
                expect(&arguments[..1], kind);
                expect(&arguments[1..], Kind::Ratio);
            }
            ("prob", [_, _], Kind::Probability) => expect(&arguments[..1], Kind::Rate),
            ("rate", [_, _], Kind::Rate) => expect(&arguments[..1], Kind::Probability),
            _ => {}
        }
    }

    fn name(&mut self, name: &'m str, kind: Kind) {
        if !self.seen.insert((name, kind as u8)) {
            return;
        }
        if let Some((index, _, parameter)) = self.model.parameters.get_full(name)
            && self.kinds[index].is_none()
            && fits(parameter, kind)
        {
            self.kinds[index] = Some(kind);
        }
        let definitions = self.definitions.get(name).into_iter().flatten();
        self.pending.extend(definitions.map(|formula| (&formula.expr, kind)));
    }

    /// A product is what its one factor is that does not merely scale the others. With two such, neither is known.
    fn product(&mut self, product: &'m Expr, kind: Kind) {
        let (mut unopened, mut bearers) = (vec![product], Vec::new());
        while let Some(factor) = unopened.pop() {
            match factor {
                _ if factor.is_joined_by(&["*", "unary -"]) => unopened.extend(factor.parts()),
                _ if self.only_scales(factor, kind) => {}
                _ => bearers.push(factor),
            }
        }
        if let [bearer] = bearers[..] {
            self.pending.push((bearer, kind));
        }
    }

    fn only_scales(&self, factor: &Expr, kind: Kind) -> bool {
        let name = match factor {
            Expr::Number(value) => return value.abs() == 1.0,
            Expr::Name { name, .. } => name.as_str(),
            _ => return factor.is_joined_by(&["<", "<=", ">", ">=", "==", "!=", "and", "or", "not"]),
        };
        let parameter = self.model.parameters.get_index_of(name);
        let is_flag = |value: f64| value == 0.0 || value == 1.0;
        let sets_flag = |formula: &&Formula| matches!(formula.expr, Expr::Number(value) if is_flag(value));
        let is_switch = self.definitions.get(name).is_some_and(|formulas| formulas.iter().all(sets_flag))
            && parameter.is_none_or(|index| is_flag(self.model.parameters[index].spread_for));
        is_switch
            || parameter.and_then(|index| self.kinds[index]).is_some_and(|known| ![kind, Kind::Number].contains(&known))
    }
}
