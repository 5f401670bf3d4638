//! The cohort simulation. Every analysis is "evaluate this batch of parameter sets".
//!
//! The model's `Lowering` turns formulas into graph nodes, `expand` writes each strategy out as cells (a state at one state time),
//! `chain` prunes and merges the cells of all strategies, `passes` divides them up, and `kernel` runs them over eight
//! parameter sets at once. What changes by cycle comes from `schedule`, or from `series` if it changes by draw too.
//!
//! ```
//! use kanen::cohort::{Evaluator, Varied};
//! use kanen::model::Context;
//! let model = kanen::model::shipped::load("treat-or-wait").unwrap();
//! let context = Context::new(&model, &Default::default()).unwrap();
//! let totals = Evaluator::new(&context, Varied::none()).unwrap().one(&[]).unwrap();
//! assert_eq!(totals.point(0).cost.round(), 70_144.0);
//! ```

mod arm;
mod bound;
mod chain;
mod diagnosis;
mod evaluator;
mod expand;
mod fault;
mod kernel;
mod ledger;
mod matrix;
mod moves;
mod passes;
mod program;
mod rerun;
mod schedule;
mod series;
mod trace;
mod walk;
mod weights;

pub use crate::model::{Lowering, Moment, Varied};
pub use arm::{Arm, Cell, Flow, Payment};
pub use evaluator::{Evaluator, Point, Totals};
pub use expand::{Expansion, Horizon};
pub use fault::Fault;
pub use ledger::{Columns, Ledger, Years};
pub use matrix::matrix;
pub use trace::{Trace, trace};
