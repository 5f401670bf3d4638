//! Formulas: text becomes an [`Expr`], expressions become one deduplicated [`Graph`], and the live part of a graph
//! becomes a flat [`Tape`] that runs over eight parameter sets at a time. `quick` and `power` make `exp`, `ln` and
//! powers cheap where they change by draw.
//!
//! An error is a NaN. Every operation passes it on, except the branch that `if`, `and` or `or` does not take.
//!
//! ```
//! use kanen::formula::{constant, parse};
//! assert_eq!(constant(&parse("-2^2 + max(1, 3)").unwrap()), Some(-1.0));
//! ```

mod function;
mod graph;
pub mod habits;
mod parse;
mod power;
pub mod quick;
mod table;
pub mod tails;
mod tape;

pub use function::{Binary, Function, SLACK, Unary};
pub use graph::{Graph, Id, Node, Varies};
pub use parse::{Expr, SyntaxError, is_name, parse, signature};
pub use table::Table;
pub use tape::{LANES, Lanes, Tape, keep_rows_apart};

/// The value of an expression that holds no names, such as `79 / 215`.
pub fn constant(expr: &Expr) -> Option<f64> {
    constant_with(expr, &|_| None)
}

/// The value of an expression whose names all have one in `named`.
pub fn constant_with(expr: &Expr, named: &dyn Fn(&str) -> Option<f64>) -> Option<f64> {
    fn lower(expr: &Expr, named: &dyn Fn(&str) -> Option<f64>, graph: &mut Graph) -> Option<Id> {
        Some(match expr {
            Expr::Number(value) => graph.constant(*value),
            Expr::Name { name, .. } => graph.constant(named(name)?),
            Expr::Call { name, arguments, .. } => {
                let function = Function::named(name).filter(|function| function.takes(arguments.len()))?;
                let arguments = arguments.iter().map(|part| lower(part, named, graph)).collect::<Option<Vec<_>>>()?;
                function.build(graph, &arguments)
            }
            Expr::Chain { first, links } => {
                let mut so_far = lower(first, named, graph)?;
                for (operator, operand) in links {
                    let operand = lower(operand, named, graph)?;
                    so_far = Function::operator(operator).build(graph, &[so_far, operand]);
                }
                so_far
            }
        })
    }
    let mut graph = Graph::default();
    let root = lower(expr, named, &mut graph)?;
    graph.value(root)
}
