//! The model file, format 1. docs/model-format.md describes every key that is read here.

mod budget;
mod check;
mod clinic;
mod draws;
mod inputs;
mod movement;
mod paper;
mod reader;
mod remarks;
mod survival;
mod tree;
mod variation;

use reader::Reader;
pub use tree::syntax_problem;

use super::{Compare, Counting, Formula, Model, Outcome, OutcomeKind, Run, TableData};
use crate::base::limits;
use crate::base::order::sort_by;
use crate::{Error, Problem, Result, Text, text};
use tree::{Item, Value};

const KEYS: &str = "format title question headline currency yen_rate run outcomes compare parameters joint tables formulas \
draws survival partition mortality start chances states clocks choices groups strategies scenarios clinic budget paper published unchecked \
calibrations curves sheets explained diagram";

pub type ReadTable<'a> = &'a dyn Fn(&str) -> Option<Result<TableData>>;

/// The model is whole only if there are no problems with it.
pub fn model(source: &str, read_table: ReadTable) -> Result<(Model, Vec<Problem>)> {
    limits::check(source.len(), limits::MODEL_BYTES, || text!("bytes in the model file", "モデルファイルのバイト数"))?;
    // One spelling of the text, so that its checksum does not depend on the computer that saved it.
    let source = source.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let locate = |mut found: Vec<(usize, Problem)>| -> Vec<Problem> {
        sort_by(&mut found, |a, b| a.0.cmp(&b.0));
        found.into_iter().take(reader::MOST_PROBLEMS).map(|(offset, problem)| problem.at(&source, offset)).collect()
    };
    let root = tree::parse(&source).map_err(|found| Error { problems: locate(found) })?;
    let reader = Reader::default();
    let mut model = Model { source: source.clone(), ..Model::default() };
    if reader.knows_format(&root) {
        reader.only(&root, KEYS);
        model.title = reader.text(root.get("title"));
        if model.title.is_empty() {
            model.title = text!("Untitled model", "無題のモデル");
        }
        model.question = reader.text(root.get("question"));
        model.currency = reader.words(root.get("currency")).unwrap_or("").to_owned();
        model.yen_rate = reader.number(root.get("yen_rate")).filter(|rate| *rate > 0.0);
        reader.run(&root, &mut model);
        reader.inputs(&root, read_table, &mut model);
        reader.own_draws(&root, &mut model);
        reader.survival(&root, &mut model);
        reader.movement(&root, &mut model);
        reader.variation(&root, &mut model);
        model.clinic = root.get("clinic").and_then(|clinic| reader.clinic(clinic, &model));
        reader.compare(&root, &mut model);
        model.budget = root.get("budget").map(|budget| reader.budget(budget)).unwrap_or_default();
        reader.paper(&root, &mut model);
        reader.outcomes_of_money(&root, &mut model);
        reader.remarks(&root, &mut model);
        check::model(&reader, &mut model);
        let stated = reader.stated_kinds(&root, &model);
        if reader.errors.borrow().is_empty() {
            super::kinds::infer(&mut model, stated);
        }
    }
    let problems = locate(reader.take_errors());
    model.warnings = locate(reader.warnings.take());
    Ok((model, problems))
}

impl Reader {
    fn knows_format(&self, root: &Item) -> bool {
        let Some(item) = self.required(root, "format", "format = 1") else { return true };
        let Some(format) = self.number(item).filter(|format| *format != 1.0) else { return true };
        let message = text!(
            "This version reads format 1, not {format}.",
            "この版は形式 1 に対応しています(ファイルは {format})。"
        );
        self.error(item.offset, message, text!("Open the file with a newer Kanen.", "新しい Kanen で開いてください。"));
        false
    }

    fn run(&self, root: &Item, model: &mut Model) {
        if let Some(run) = self.required(root, "run", "[run]") {
            self.only(run, "cycle_years cycles counting discount_at once_at age");
            let counting = self.counting(run);
            let moments = [("arrival", false), ("departure", true)];
            model.run = Run {
                cycle_years: self.formula(run.get("cycle_years")).unwrap_or(Formula::number(1.0, run.offset)),
                cycles: self.formula(self.required(run, "cycles", "cycles = 50")).unwrap_or_default(),
                discount_at: self.discount_at(run, &counting),
                is_once_at_departure: self.one_of(run.get("once_at"), &moments).unwrap_or(false),
                counting,
                age: self.formula(run.get("age")),
            };
        }
        let outcomes = self.entries(self.required(root, "outcomes", "[outcomes]"));
        model.outcomes =
            self.named(self.at_most(outcomes, limits::OUTCOMES, text!("outcomes", "アウトカム")), |entry| {
                self.usable_name(entry);
                self.only(&entry.item, "discount label kind");
                let kinds =
                    [("money", OutcomeKind::Money), ("risk", OutcomeKind::Risk), ("number", OutcomeKind::Number)];
                let label = match (entry.key.as_str(), entry.item.get("label")) {
                    ("cost", None) => text!("Cost", "費用"),
                    ("qaly", None) => text!("QALYs", "QALY"),
                    ("ly", None) => text!("Life-years", "生存年"),
                    _ => self.label(entry),
                };
                let kind = self.one_of(entry.item.get("kind"), &kinds).unwrap_or(OutcomeKind::Number);
                let (discount, later_discounts) = self.discount(entry.item.get("discount"));
                Outcome { label, discount, later_discounts, kind }
            });
    }

    /// The first rate, and any that take over from it.
    fn discount(&self, item: Option<&Item>) -> (Option<Formula>, Vec<(f64, Formula)>) {
        const EXAMPLE: &str = "steps = [[0, 0.035], [30, 0.03]]";
        let Some(table @ Item { value: Value::Table(_), .. }) = item else { return (self.formula(item), Vec::new()) };
        self.only(table, "steps");
        let Some(listed) = self.required(table, "steps", EXAMPLE) else { return (None, Vec::new()) };
        let step = |item: &Item| match self.list(item) {
            [year, rate] => self.number(year).zip(self.formula(rate)),
            _ => self.expected(item, text!("a year and a rate", "年と割引率の組"), "[30, 0.03]"),
        };
        let mut steps: Vec<(f64, Formula)> = self.list(listed).iter().filter_map(step).collect();
        self.ok(
            listed.offset,
            limits::check(steps.len(), limits::DISCOUNT_STEPS, || text!("discount steps", "割引率の段階")),
        );
        if steps.first().is_none_or(|(year, _)| *year != 0.0) || !steps.is_sorted_by(|a, b| a.0 < b.0) {
            let message =
                text!("The years of `steps` must start at 0 and rise.", "`steps` の年は 0 から始め、昇順にします。");
            self.error(listed.offset, message, text!("Write it like {EXAMPLE}.", "{EXAMPLE} のように書いてください。"));
            return (None, Vec::new());
        }
        (Some(steps.remove(0).1), steps)
    }

    /// An outcome that the comparison's cost is made of is money, unless it says otherwise.
    fn outcomes_of_money(&self, root: &Item, model: &mut Model) {
        let Model { compare, outcomes, .. } = model;
        for formula in [Some(&compare.cost), compare.cost_benefit.then_some(&compare.effect)].into_iter().flatten() {
            formula.expr.for_each_name(&mut |name| {
                let stated = root.get("outcomes").and_then(|outcomes| outcomes.get(name)?.get("kind"));
                if let (Some(outcome), None) = (outcomes.get_mut(name), stated) {
                    outcome.kind = OutcomeKind::Money;
                }
            });
        }
    }

    fn counting(&self, run: &Item) -> Counting {
        match run.get("counting") {
            Some(table @ Item { value: Value::Table(_), .. }) => {
                self.only(table, "weight");
                Counting::Weight(
                    self.formula(self.required(table, "weight", "weight = \"cycle > 0\"")).unwrap_or_default(),
                )
            }
            Some(word) => {
                let rules = [
                    ("start", &Counting::Start),
                    ("end", &Counting::End),
                    ("half-cycle", &Counting::HalfCycle),
                    ("mid-cycle", &Counting::HalfCycle),
                    ("simpson", &Counting::Simpson),
                ];
                self.one_of(Some(word), &rules).cloned().unwrap_or_default()
            }
            // A decision tree has no boundaries to weigh.
            None if matches!(run.get("cycles"), Some(Item { value: Value::Number(0.0), .. })) => Counting::HalfCycle,
            None => {
                let message = text!(
                    "No `counting` is given, so \"half-cycle\" is used.",
                    "`counting` がないため \"half-cycle\" を使います。"
                );
                self.warn(run.offset, message, text!("State it in [run].", "[run] に明記してください。"));
                Counting::HalfCycle
            }
        }
    }

    /// Mid-cycle counting is half-cycle counting, discounted to the middle.
    fn discount_at(&self, run: &Item, counting: &Counting) -> Option<f64> {
        let is_mid_cycle =
            matches!(run.get("counting"), Some(Item { value: Value::Words(word), .. }) if word == "mid-cycle");
        let Some(item) = run.get("discount_at") else { return is_mid_cycle.then_some(0.5) };
        if is_mid_cycle || matches!(counting, Counting::Simpson | Counting::Weight(_)) {
            let hint = text!(
                "It goes with \"start\", \"end\" or \"half-cycle\".",
                "\"start\"、\"end\"、\"half-cycle\" のいずれかと組み合わせてください。"
            );
            self.error(
                item.offset,
                text!("This counting cannot take `discount_at`.", "この集計方法に `discount_at` は使えません。"),
                hint,
            );
        }
        self.one_of(Some(item), &[("start", 0.0), ("middle", 0.5), ("end", 1.0)])
    }

    fn compare(&self, root: &Item, model: &mut Model) {
        let Some(compare) = self.required(root, "compare", "[compare]") else { return };
        self.only(compare, "cost effect wtp kind effect_unit population pair");
        let kinds = [("cost-effectiveness", false), ("cost-benefit", true)];
        let cost_benefit = self.one_of(compare.get("kind"), &kinds).unwrap_or(false);
        // A threshold, or an outcome of health, shows that the effect was forgotten.
        let speaks_of_effect = ["effect", "wtp", "effect_unit"].iter().any(|key| compare.get(key).is_some());
        let counts_health = ["qaly", "qalys", "ly"].iter().any(|name| model.outcomes.contains_key(*name));
        let is_cost_only = !(speaks_of_effect || counts_health || cost_benefit);
        let effect = match is_cost_only {
            true => Formula::number(0.0, compare.offset),
            false => self.formula(self.required(compare, "effect", "effect = \"qaly\"")).unwrap_or_default(),
        };
        let speaks_of_cost = ["cost", "wtp"].iter().any(|key| compare.get(key).is_some())
            || model
                .outcomes
                .iter()
                .any(|(name, outcome)| name.starts_with("cost") || outcome.kind == OutcomeKind::Money);
        let is_effect_only = !(speaks_of_cost || cost_benefit || is_cost_only);
        let cost = if is_effect_only { None } else { self.required(compare, "cost", "cost = \"cost\"") };
        if compare.get("wtp").is_none() && !(cost_benefit || is_cost_only || is_effect_only) {
            let message = text!("No `wtp` is given, so the threshold is 0.", "`wtp` がないため、閾値は 0 です。");
            self.warn(compare.offset, message, text!("State it in [compare].", "[compare] に明記してください。"));
        }
        let effect_unit = match (compare.get("effect_unit"), effect.expr.as_name()) {
            (Some(unit), _) => self.text(unit),
            (None, Some("qaly" | "qalys")) => Text::plain("QALY"),
            (None, Some("ly")) => text!("life-year", "生存年"),
            _ => text!("unit of effect", "効果単位"),
        };
        model.compare = Compare {
            cost: self.formula(cost).unwrap_or_default(),
            effect,
            wtp: self
                .formula(compare.get("wtp"))
                .unwrap_or(Formula::number(f64::from(cost_benefit || is_effect_only), compare.offset)),
            cost_benefit,
            is_cost_only,
            is_effect_only,
            effect_unit,
            population: self.formula(compare.get("population")),
            pair: compare.get("pair").and_then(|pair| self.pair(pair, model)),
        };
    }

    fn pair(&self, item: &Item, model: &Model) -> Option<(usize, usize)> {
        let strategy = |item| self.reference(&model.strategies, item, text!("strategy", "戦略"));
        match self.list(item) {
            [first, second] => strategy(first).zip(strategy(second)),
            _ => self.expected(item, text!("two strategies", "2つの戦略"), "[\"new\", \"usual\"]"),
        }
    }
}
