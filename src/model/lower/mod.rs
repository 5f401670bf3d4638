//! Formulas to graph nodes, under one strategy's and one group's replacements.

mod curves;
mod families;

pub use curves::{NEVER, NOTICEABLE};

use super::{Context, Formula, Outcome, OwnFunction, Variant};
use crate::base::limits;
use crate::formula::{Binary, Expr, Function, Graph, Id};
use crate::messages::survival::Oddity;
use crate::{Problem, Text, text};
use rustc_hash::FxHashMap;

/// The parameters that differ within a batch. All others are folded into constants.
#[derive(Clone, Debug, Default)]
pub struct Varied {
    pub parameters: Vec<usize>,
    /// Varies them as the user would, over any choice. Otherwise a choice that sets one keeps it fixed.
    pub as_user: bool,
    /// Computes every outcome, not only those that the comparison uses.
    pub all_outcomes: bool,
    /// There will be many parameter sets, so it pays to look for the quickest way to run them.
    pub is_sampled: bool,
}

impl Varied {
    pub fn none() -> Varied {
        Varied { all_outcomes: true, ..Varied::default() }
    }
}

/// When a formula is read. Reading a time that is `None` is an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Moment {
    pub cycle: Option<Id>,
    pub state_time: Option<usize>,
}

impl Moment {
    pub fn at(cycle: Id) -> Moment {
        Moment { cycle: Some(cycle), state_time: None }
    }

    /// On entering a state at `cycle`.
    pub fn entering(cycle: Id) -> Moment {
        Moment { cycle: Some(cycle), state_time: Some(0) }
    }
}

/// The nodes of one group's weight and outcome totals.
pub struct GroupTotals<'a> {
    pub group: Option<usize>,
    pub weight: Id,
    pub totals: &'a [Id],
}

/// From weakest to strongest.
#[derive(Clone, Copy)]
enum Layer<'m> {
    Base,
    User,
    Set(&'m Variant),
}

enum Definition<'m> {
    Node(Id),
    Formula(&'m Formula),
}

/// A name as one layer defines it.
type Defined<'m> = (&'m str, usize);

/// In place of a layer, for what no layer replaces by name: a formula with arguments, or a curve.
const UNLAYERED: usize = usize::MAX;

/// A sum's counter, or a function's argument.
#[derive(Clone, Copy)]
struct Local<'e> {
    name: &'e str,
    node: Id,
    reads_clock: bool,
}

pub struct Lowering<'m> {
    pub context: &'m Context<'m>,
    pub graph: Graph,
    /// The named formula behind a node, for errors.
    pub names: FxHashMap<Id, &'m str>,
    /// Set whenever `state_time` is read.
    pub read_clock: bool,
    /// Names that stand for nodes in the formula in hand: a sum's counter, or totals.
    pub bound: Vec<(&'m str, Id)>,
    /// Each has a node that gives the boundary at which it is met, and otherwise [`NEVER`].
    pub oddities: Vec<(Oddity, Id)>,
    sums: curves::HazardSums,
    inputs: FxHashMap<usize, usize>,
    as_user: bool,
    layers: Vec<Layer<'m>>,
    known: FxHashMap<(Defined<'m>, Moment), Id>,
    open: Vec<Defined<'m>>,
    depth: usize,
    operations: usize,
}

impl<'m> Lowering<'m> {
    pub fn new(context: &'m Context<'m>, varied: &Varied) -> Lowering<'m> {
        let mut lowering = Lowering {
            context,
            graph: Graph::default(),
            names: FxHashMap::default(),
            read_clock: false,
            bound: Vec::new(),
            oddities: Vec::new(),
            sums: FxHashMap::default(),
            inputs: varied.parameters.iter().enumerate().map(|(input, &parameter)| (parameter, input)).collect(),
            as_user: varied.as_user,
            layers: Vec::new(),
            known: FxHashMap::default(),
            open: Vec::new(),
            depth: 0,
            operations: 0,
        };
        lowering.enter(None, None);
        lowering
    }

    pub fn enter(&mut self, strategy: Option<usize>, group: Option<usize>) {
        let Context { model, options, .. } = self.context;
        self.layers = vec![Layer::Base];
        self.layers.extend(options.iter().map(|option| Layer::Set(option)));
        self.layers.push(Layer::User);
        self.layers.extend(group.map(|group| Layer::Set(&model.groups[group].variant)));
        self.layers.extend(strategy.map(|strategy| Layer::Set(&model.strategies[strategy])));
        self.known.clear();
        self.sums.clear();
    }

    pub fn formula(&mut self, formula: &Formula, moment: Moment) -> Result<Id, Problem> {
        self.formula_with(formula, moment, Vec::new())
    }

    fn formula_with<'e>(
        &mut self,
        formula: &'e Formula,
        moment: Moment,
        mut locals: Vec<Local<'e>>,
    ) -> Result<Id, Problem> {
        let source = &self.context.model.source;
        self.expr(&formula.expr, moment, &mut locals).map_err(|problem| match problem.position {
            None => problem.at(source, formula.offset),
            Some(_) => problem,
        })
    }

    /// A strategy's cost and effect, from its totals in `bound`. Where a group's `set` reaches them, they are the mean
    /// of its groups' own.
    pub fn compared(&mut self, strategy: usize, groups: &[GroupTotals]) -> Result<[Id; 2], Problem> {
        let model = self.context.model;
        let both = |lowering: &mut Lowering, group: Option<usize>| -> Result<[Id; 2], Problem> {
            lowering.enter(Some(strategy), group);
            let cost = lowering.formula(&model.compare.cost, Moment::default())?;
            let effect = lowering.formula(&model.compare.effect, Moment::default())?;
            lowering.bound.clear();
            Ok([cost, effect])
        };
        if !model.compares_by_group() {
            return both(self, self.context.only_group);
        }
        let (mut sums, mut whole) = ([Id::ZERO; 2], Id::ZERO);
        for member in groups {
            self.bound = model.outcomes.keys().map(String::as_str).zip(member.totals.iter().copied()).collect();
            for (sum, own) in sums.iter_mut().zip(both(self, member.group)?) {
                *sum = self.graph.add_product(*sum, member.weight, own);
            }
            whole = self.graph.add(whole, member.weight);
        }
        Ok(sums.map(|sum| self.graph.binary(Binary::Divide, sum, whole)))
    }

    /// What discounts an outcome's amounts at `cycle`. Each of several rates holds for its own years, compounded.
    pub fn discount_factor(&mut self, outcome: &Outcome, cycle: Id) -> Result<Id, Problem> {
        let Some(first) = outcome.discount.as_ref().filter(|_| !self.context.is_undiscounted) else {
            return Ok(Id::ONE);
        };
        let time = self.name("time", Moment::at(cycle))?;
        let later = outcome.later_discounts.iter().map(|(from, rate)| (*from, rate));
        let mut factor = Id::ONE;
        for (step, (from, rate)) in [(0.0, first)].into_iter().chain(later).enumerate() {
            let rate = self.formula(rate, Moment::at(cycle))?;
            let graph = &mut self.graph;
            let mut years = time;
            if let Some(&(until, _)) = outcome.later_discounts.get(step) {
                let until = graph.constant(until);
                years = graph.binary(Binary::Min, years, until);
            }
            if step > 0 {
                let from = graph.constant(from);
                let since = graph.binary(Binary::Subtract, years, from);
                years = graph.binary(Binary::Max, since, Id::ZERO);
            }
            if rate != Id::ZERO {
                let (base, exponent) = (graph.add(Id::ONE, rate), graph.binary(Binary::Subtract, Id::ZERO, years));
                let part = graph.binary(Binary::Power, base, exponent);
                factor = graph.multiply(factor, part);
            }
        }
        Ok(factor)
    }

    pub fn cycle_years(&mut self) -> Result<Id, Problem> {
        self.name("cycle_years", Moment::default())
    }

    /// Counts work that grows with the model, so that a huge one is refused early.
    pub fn spend(&mut self, operations: usize) -> Result<(), Problem> {
        self.operations = self.operations.saturating_add(operations);
        limits::check(self.operations, limits::OPERATIONS, || text!("operations to compile", "コンパイルする演算"))?;
        limits::check(self.graph.size(), limits::GRAPH_NODES, || text!("distinct operations", "異なる演算"))
    }

    fn expr<'e>(&mut self, expr: &'e Expr, moment: Moment, locals: &mut Vec<Local<'e>>) -> Result<Id, Problem> {
        // A name is hashed once for each layer.
        self.spend(match expr {
            Expr::Number(_) => 1,
            Expr::Chain { links, .. } => links.len(),
            Expr::Call { name, .. } => 1 + name.len() / 64,
            Expr::Name { name, .. } => (1 + name.len() / 64) * (1 + (self.layers.len() + locals.len()) / 16),
        })?;
        limits::check(self.depth, limits::TOTAL_NESTING, || {
            text!("levels of formulas within formulas", "式の入れ子の段数")
        })?;
        self.depth += 1;
        let id = match expr {
            Expr::Number(value) => Ok(self.graph.constant(*value)),
            Expr::Name { name, .. } => {
                let local = locals.iter().rfind(|local| local.name == name);
                self.read_clock |= local.is_some_and(|local| local.reads_clock);
                let total = self.bound.iter().find(|(known, _)| known == name).filter(|_| self.open.is_empty());
                match local.map(|local| local.node).or(total.map(|(_, node)| *node)) {
                    Some(id) => Ok(id),
                    None => self.name(name, moment),
                }
            }
            Expr::Call { name, arguments, .. } => self.call(name, arguments, moment, locals),
            Expr::Chain { first, links } => self.expr(first, moment, locals).and_then(|first| {
                links.iter().try_fold(first, |so_far, (operator, operand)| {
                    let operand = self.expr(operand, moment, locals)?;
                    Ok(Function::operator(operator).build(&mut self.graph, &[so_far, operand]))
                })
            }),
        };
        self.depth -= 1;
        id
    }

    fn call<'e>(
        &mut self,
        name: &str,
        arguments: &'e [Expr],
        moment: Moment,
        locals: &mut Vec<Local<'e>>,
    ) -> Result<Id, Problem> {
        let model = self.context.model;
        if name == "sum"
            && let Some((counter, values, term)) = Function::sum_terms(arguments)
        {
            // Reading the bounds again counts their size among the operations.
            arguments[1..3].iter().try_for_each(|bound| self.expr(bound, moment, locals).map(drop))?;
            let mut total = Id::ZERO;
            for value in values {
                locals.push(Local { name: counter, node: self.graph.constant(f64::from(value)), reads_clock: false });
                let term = self.expr(term, moment, locals)?;
                locals.pop();
                total = self.graph.add(total, term);
            }
            return Ok(total);
        }
        if let Some((name, function)) = model.functions.get_key_value(name) {
            return self.own_function((name, function), arguments, moment, locals);
        }
        if let (Some((curve, reading)), [argument]) = (model.curve_reading(name), arguments) {
            let at = self.argument("", argument, moment, locals)?;
            return self.read_curve(curve, reading, at, moment);
        }
        let mut operands = Vec::with_capacity(arguments.len());
        for argument in arguments {
            operands.push(self.expr(argument, moment, locals)?);
            // Skipping the branch not taken keeps its clock from splitting the state into cells.
            if let ("if", &[test]) = (name, &operands[..])
                && let Some(test) = self.graph.value(test)
            {
                return self.expr(&arguments[if test == 0.0 { 2 } else { 1 }], moment, locals);
            }
        }
        if let Some(function) = Function::named(name) {
            return Ok(function.build(&mut self.graph, &operands));
        }
        let unknown = || super::unknown(text!("function", "関数"), name, Function::NAMES);
        let (table, column) = model.column(name).ok_or_else(unknown)?;
        Ok(self.graph.look_up(&model.tables, table, column, operands[0]))
    }

    fn argument<'e>(
        &mut self,
        name: &'m str,
        expr: &'e Expr,
        moment: Moment,
        locals: &mut Vec<Local<'e>>,
    ) -> Result<Local<'m>, Problem> {
        let read_before = std::mem::take(&mut self.read_clock);
        let argument = Local { name, node: self.expr(expr, moment, locals)?, reads_clock: self.read_clock };
        self.read_clock |= read_before;
        Ok(argument)
    }

    #[inline(never)]
    fn own_function<'e>(
        &mut self,
        (name, function): (&'m str, &'m OwnFunction),
        arguments: &'e [Expr],
        moment: Moment,
        locals: &mut Vec<Local<'e>>,
    ) -> Result<Id, Problem> {
        let given =
            function.arguments.iter().zip(arguments).map(|(name, expr)| self.argument(name, expr, moment, locals));
        let given = given.collect::<Result<Vec<_>, _>>()?;
        self.within(name, |lowering| lowering.formula_with(&function.body, moment, given))
    }

    /// Refuses a function or a curve that comes back to itself.
    fn within(&mut self, name: &'m str, lower: impl FnOnce(&mut Self) -> Result<Id, Problem>) -> Result<Id, Problem> {
        if self.open.contains(&(name, UNLAYERED)) {
            return Err(self.circle(name));
        }
        self.open.push((name, UNLAYERED));
        let id = lower(self);
        self.open.pop();
        id
    }

    pub fn name(&mut self, name: &str, moment: Moment) -> Result<Id, Problem> {
        match name {
            "cycle" => return moment.cycle.ok_or_else(|| untimely(name)),
            "time" => {
                let (cycle, years) = (moment.cycle.ok_or_else(|| untimely(name))?, self.cycle_years()?);
                return Ok(self.graph.multiply(cycle, years));
            }
            "state_time" => {
                self.read_clock = true;
                return Ok(self.graph.constant(moment.state_time.ok_or_else(|| untimely(name))? as f64));
            }
            _ => {}
        }
        // Within its own replacement, a name means what it replaces.
        let below = self.open.last().filter(|open| open.0 == name).map_or(UNLAYERED, |open| open.1);
        let found = (0..below.min(self.layers.len()))
            .rev()
            .find_map(|layer| Some((self.definition(name, self.layers[layer])?, layer)));
        match found {
            Some(((_, Definition::Node(id)), _)) => Ok(id),
            Some(((name, Definition::Formula(formula)), layer)) => self.named_formula((name, layer), formula, moment),
            None if self.open.iter().any(|open| open.0 == name) => Err(self.circle(name)),
            None => match &self.context.model.run.age {
                Some(at_start) if name == "age" => self.age(at_start, moment),
                _ => Err(super::unknown(text!("name", "名前"), name, self.context.model.value_names())),
            },
        }
    }

    /// The built-in `age`, which a model's own name of that spelling hides.
    fn age(&mut self, at_start: &'m Formula, moment: Moment) -> Result<Id, Problem> {
        let cycle = moment.cycle.ok_or_else(|| untimely("age"))?;
        let at_start = self.named_formula(("age", 0), at_start, Moment::at(Id::ZERO))?;
        let time = self.name("time", Moment::at(cycle))?;
        Ok(self.graph.add(at_start, time))
    }

    // Out of line, as are the two errors, so that the frames of the recursion stay small.
    #[inline(never)]
    fn definition(&mut self, name: &str, layer: Layer<'m>) -> Option<(&'m str, Definition<'m>)> {
        let Context { model, values, .. } = self.context;
        let as_formula = |(name, formula): (&'m String, &'m Formula)| (name.as_str(), Definition::Formula(formula));
        if let Layer::Set(variant) = layer {
            return variant.set.get_key_value(name).map(as_formula);
        }
        let parameter = model.parameters.get_full(name);
        let input = parameter.and_then(|(index, ..)| self.inputs.get(&index).copied());
        let value = match (layer, parameter) {
            (Layer::User, _) if self.as_user && input.is_some() => 0.0,
            (Layer::User, _) => *values.get(name)?,
            (_, Some((.., parameter))) => parameter.value,
            (_, None) if name == "cycle_years" => {
                return Some(("cycle_years", Definition::Formula(&model.run.cycle_years)));
            }
            (_, None) => return model.formulas.get_key_value(name).map(as_formula),
        };
        Some((
            "",
            Definition::Node(match input {
                Some(input) => self.graph.input(input),
                None => self.graph.constant(value),
            }),
        ))
    }

    fn named_formula(&mut self, defined: Defined<'m>, formula: &Formula, moment: Moment) -> Result<Id, Problem> {
        let untimed = Moment { state_time: None, ..moment };
        if let Some(&id) = self.known.get(&(defined, untimed)) {
            return Ok(id);
        }
        if let Some(&id) = self.known.get(&(defined, moment)) {
            self.read_clock = true;
            return Ok(id);
        }
        if self.open.contains(&defined) {
            return Err(self.circle(defined.0));
        }
        let read_before = std::mem::take(&mut self.read_clock);
        self.open.push(defined);
        let id = self.formula(formula, moment);
        self.open.pop();
        let id = id?;
        self.known.insert((defined, if self.read_clock { moment } else { untimed }), id);
        self.read_clock |= read_before;
        self.names.entry(id).or_insert(defined.0);
        Ok(id)
    }

    #[cold]
    fn circle(&self, name: &str) -> Problem {
        let steps = self.open.iter().map(|open| open.0).skip_while(|&open| open != name).chain([name]);
        super::circle(steps)
    }
}

impl Context<'_> {
    /// The value of a parameter or of a named formula that does not change with time, outside any strategy.
    pub fn value(&self, name: &str) -> crate::Result<f64> {
        self.evaluate(&Formula {
            text: name.to_owned(),
            expr: Expr::Name { name: name.to_owned(), offset: 0 },
            offset: 0,
        })
    }

    pub fn evaluate(&self, formula: &Formula) -> crate::Result<f64> {
        self.evaluate_with(formula, &[])
    }

    /// The formula may also read the names that are `given`.
    pub fn evaluate_with(&self, formula: &Formula, given: &[(&str, f64)]) -> crate::Result<f64> {
        let mut lowering = Lowering::new(self, &Varied::none());
        lowering.enter(None, self.only_group);
        lowering.bound = given.iter().map(|&(name, value)| (name, lowering.graph.constant(value))).collect();
        let node = lowering.expr(&formula.expr, Moment::default(), &mut Vec::new())?;
        let text = &formula.text;
        let message = text!("`{text}` is not a finite number.", "`{text}` が有限の数値になりません。");
        lowering.graph.value(node).ok_or_else(|| crate::Error::new(message, Text::default()))
    }

    /// `None` for an expression that is not one finite number for the whole run.
    pub fn value_of(&self, expr: &Expr) -> Option<f64> {
        let mut lowering = Lowering::new(self, &Varied::none());
        let node = lowering.expr(expr, Moment::default(), &mut Vec::new()).ok()?;
        lowering.graph.value(node)
    }

    pub fn wtp(&self) -> crate::Result<f64> {
        let wtp = self.settings.wtp.map_or_else(|| self.evaluate(&self.model.compare.wtp), Ok)?;
        Ok(limits::check_size(wtp, "wtp")?)
    }

    /// The share of each of [`Context::groups`] under a strategy.
    pub fn group_shares(&self, strategy: usize) -> crate::Result<Vec<f64>> {
        let mut lowering = Lowering::new(self, &Varied::none());
        let mut weights = Vec::new();
        for group in self.groups() {
            lowering.enter(Some(strategy), group);
            let weight = group.map(|group| lowering.formula(&self.model.groups[group].weight, Moment::default()));
            let weight = weight.transpose()?.unwrap_or(Id::ONE);
            weights.push(lowering.graph.value(weight).unwrap_or(f64::NAN));
        }
        let whole: f64 = weights.iter().sum();
        Ok(weights.iter().map(|weight| weight / whole).collect())
    }

    pub fn population(&self) -> crate::Result<Option<f64>> {
        let people = |population| Ok(limits::check_size(self.evaluate(population)?, "population")?);
        self.model.compare.population.as_ref().map(people).transpose()
    }
}

#[cold]
fn untimely(name: &str) -> Problem {
    let hint: Text =
        text!("This value must be one number for the whole run.", "この値は計算全体で1つの数値でなければなりません。");
    Problem::new(text!("`{name}` has no meaning here.", "ここでは `{name}` を使えません。"), hint)
}
