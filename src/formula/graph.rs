//! A graph of operations in which equal expressions are one node and constants are folded as they arrive.

use super::{Binary, Table, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

/// A node's place in its graph. Operands always come before their users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    pub const ZERO: Id = Id(0);
    pub const ONE: Id = Id(1);
    pub const CYCLE: Id = Id(2);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of a finite number.
    Constant(u64),
    Input(u32),
    Cycle,
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    If(Id, Id, Id),
    LookUp {
        table: u32,
        column: u32,
        key: Id,
    },
    /// The first operand a cycle ago, or in cycle 0 the second. A tape with either of these takes its cycles in order.
    Earlier(Id, Id),
    /// The operand's sum over the cycles so far, this one included.
    RunningSum(Id),
}

impl Node {
    /// Roughly what a batch of it costs, in additions.
    pub fn effort(self) -> usize {
        match self {
            Node::Unary(Unary::Exp | Unary::Ln | Unary::NormalCdf, _) | Node::LookUp { .. } => 24,
            Node::Unary(Unary::ExpM1 | Unary::Ln1P | Unary::LnNormalCdf, _) => 24,
            Node::Binary(Binary::Power, ..) => 80,
            Node::Binary(Binary::GammaCdf | Binary::LnGammaTail, ..) => 300,
            _ => 1,
        }
    }

    /// The operands at which the smallest change can make it jump.
    pub fn jumps_with(self) -> impl Iterator<Item = Id> {
        use Binary::{Equal, Less, LessOrEqual, Mod, NotEqual};
        self.operands().take(match self {
            Node::Unary(Unary::Floor | Unary::Round, _) | Node::If(..) | Node::LookUp { .. } => 1,
            Node::Binary(Mod | Less | LessOrEqual | Equal | NotEqual, ..) => 2,
            _ => 0,
        })
    }

    pub fn looks_back(self) -> bool {
        matches!(self, Node::Earlier(..) | Node::RunningSum(_))
    }

    pub fn operands(self) -> impl Iterator<Item = Id> {
        let (operands, count) = match self {
            Node::Constant(_) | Node::Input(_) | Node::Cycle => ([Id::ZERO; 3], 0),
            Node::Unary(_, a) | Node::LookUp { key: a, .. } => ([a; 3], 1),
            Node::Binary(_, a, b) => ([a, b, b], 2),
            Node::If(test, a, b) => ([test, a, b], 3),
            Node::Earlier(a, first) => ([a, first, Id::CYCLE], 3),
            Node::RunningSum(a) => ([a, Id::CYCLE, Id::CYCLE], 2),
        };
        operands.into_iter().take(count)
    }
}

/// What a node's value depends on, which decides how often it is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Varies {
    pub by_input: bool,
    pub by_cycle: bool,
}

#[derive(Clone)]
pub struct Graph {
    nodes: Vec<(Node, Varies)>,
    ids: FxHashMap<Node, Id>,
    /// Leaves a look-up at a constant key unfolded, for a workbook whose tables can be changed.
    pub keeps_look_ups: bool,
    /// Where this is a list, drawn powers are taken [by logarithms](super::power), and join it.
    pub powers_by_logarithm: Option<Vec<Id>>,
    /// The values of the operations on constants that are not finite.
    unbounded: FxHashMap<Id, f64>,
}

impl Default for Graph {
    fn default() -> Graph {
        let mut graph = Graph {
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            keeps_look_ups: false,
            powers_by_logarithm: None,
            unbounded: FxHashMap::default(),
        };
        graph.constant(0.0);
        graph.constant(1.0);
        graph.intern(Node::Cycle);
        graph
    }
}

impl Graph {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes[id.index()].0
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        self.nodes.iter().map(|(node, _)| *node)
    }

    pub fn find(&self, node: Node) -> Option<Id> {
        self.ids.get(&node).copied()
    }

    pub fn varies(&self, id: Id) -> Varies {
        self.nodes[id.index()].1
    }

    pub fn value(&self, id: Id) -> Option<f64> {
        match self.node(id) {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// Like [`Graph::value`], but also NaN or infinity: `prob(rate(1, 1), 1)` passes through infinity to reach 1.
    pub fn fixed(&self, id: Id) -> Option<f64> {
        self.value(id).or_else(|| self.unbounded.get(&id).copied())
    }

    /// The nodes that `roots` need, operands first.
    pub fn live(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut seen = FxHashSet::default();
        let mut live: Vec<Id> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&id) = live.get(next) {
            live.extend(self.node(id).operands().filter(|&operand| seen.insert(operand)));
            next += 1;
        }
        live.sort_unstable();
        live
    }

    pub fn constant(&mut self, value: f64) -> Id {
        // Adding zero makes −0 and 0 one node.
        self.intern(Node::Constant((value + 0.0).to_bits()))
    }

    pub fn input(&mut self, index: usize) -> Id {
        self.intern(Node::Input(index as u32))
    }

    pub fn unary(&mut self, operation: Unary, a: Id) -> Id {
        self.fold(self.fixed(a).map(|a| operation.apply(a)), Node::Unary(operation, a))
    }

    pub fn binary(&mut self, operation: Binary, a: Id, b: Id) -> Id {
        if operation == Binary::Power && self.powers_by_logarithm.is_some() {
            if self.value(b) == Some(2.0) && self.varies(a).by_input {
                return self.multiply(a, a);
            }
            if let Some(power) = self.power_by_logarithm(a, b) {
                self.powers_by_logarithm.get_or_insert_default().push(power);
                return power;
            }
        }
        match (operation, a, b) {
            (Binary::Add, Id::ZERO, x)
            | (Binary::Add | Binary::Subtract, x, Id::ZERO)
            | (Binary::Multiply, Id::ONE, x)
            | (Binary::Multiply | Binary::Divide | Binary::Power, x, Id::ONE) => x,
            // A zero factor switches a branch off, so that the states behind it can be dropped.
            (Binary::Multiply, Id::ZERO, x) | (Binary::Multiply, x, Id::ZERO) if !self.is_fixed_error(x) => Id::ZERO,
            _ => {
                let folded = self.fixed(a).zip(self.fixed(b)).map(|(a, b)| operation.apply(a, b));
                self.fold(folded, Node::Binary(operation, a, b))
            }
        }
    }

    pub fn choose(&mut self, test: Id, yes: Id, no: Id) -> Id {
        match self.fixed(test) {
            Some(0.0) => no,
            Some(value) if value.is_nan() => test,
            Some(_) => yes,
            None => self.intern(Node::If(test, yes, no)),
        }
    }

    pub fn look_up(&mut self, tables: &[Table], table: usize, column: usize, key: Id) -> Id {
        let folded = self.fixed(key).filter(|_| !self.keeps_look_ups).map(|key| tables[table].look_up(column, key));
        self.fold(folded, Node::LookUp { table: table as u32, column: column as u32, key })
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Add, a, b)
    }

    pub fn multiply(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Multiply, a, b)
    }

    pub fn subtract(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Subtract, a, b)
    }

    pub fn divide(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Divide, a, b)
    }

    pub fn negate(&mut self, a: Id) -> Id {
        let Varies { by_input, by_cycle } = self.varies(a);
        match self.node(a) {
            // The digits are the same, and the sign is turned once for all cycles.
            Node::Binary(Binary::Multiply, x, y) if by_input && by_cycle && self.powers_by_logarithm.is_some() => {
                let (steady, changing) = if self.varies(x).by_cycle { (y, x) } else { (x, y) };
                let turned = self.subtract(Id::ZERO, steady);
                self.multiply(turned, changing)
            }
            _ => self.subtract(Id::ZERO, a),
        }
    }

    pub fn exp_of_minus(&mut self, a: Id) -> Id {
        let exponent = self.negate(a);
        self.unary(Unary::Exp, exponent)
    }

    /// `if(low < high, yes, no)`
    pub fn if_less(&mut self, (low, high): (Id, Id), yes: Id, no: Id) -> Id {
        let test = self.binary(Binary::Less, low, high);
        self.choose(test, yes, no)
    }

    /// `cycle + 1`
    pub fn next_cycle(&mut self) -> Id {
        self.add(Id::CYCLE, Id::ONE)
    }

    pub fn earlier(&mut self, a: Id, first: Id) -> Id {
        self.intern(Node::Earlier(a, first))
    }

    pub fn running_sum(&mut self, a: Id) -> Id {
        self.intern(Node::RunningSum(a))
    }

    /// `sum + a × b`
    pub fn add_product(&mut self, sum: Id, a: Id, b: Id) -> Id {
        let product = self.multiply(a, b);
        self.add(sum, product)
    }

    /// `1 − a`
    pub fn complement(&mut self, a: Id) -> Id {
        self.binary(Binary::Subtract, Id::ONE, a)
    }

    fn is_fixed_error(&self, id: Id) -> bool {
        self.fixed(id).is_some_and(|value| !value.is_finite())
    }

    /// A result that is not finite stays an operation, so that an error can be traced to its cause.
    fn fold(&mut self, folded: Option<f64>, node: Node) -> Id {
        match folded {
            Some(value) if value.is_finite() => self.constant(value),
            _ => {
                let id = self.intern(node);
                self.unbounded.extend(folded.map(|value| (id, value)));
                id
            }
        }
    }

    fn intern(&mut self, node: Node) -> Id {
        let Graph { nodes, ids, .. } = self;
        *ids.entry(node).or_insert_with(|| {
            let mut varies = Varies { by_input: matches!(node, Node::Input(_)), by_cycle: node == Node::Cycle };
            for operand in node.operands() {
                varies.by_input |= nodes[operand.index()].1.by_input;
                varies.by_cycle |= nodes[operand.index()].1.by_cycle;
            }
            nodes.push((node, varies));
            Id(nodes.len() as u32 - 1)
        })
    }
}
