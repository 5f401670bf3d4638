//! Holds the npm package's types, in pkg/answers.d.ts, to the Rust types that are serialised. `make types` rewrites them.
//!
//! Every type that [`Answers`] or [`Details`] reaches needs `#[cfg_attr(test, derive(ts_rs::TS))]`. A name that was once
//! exported must stay, so give a renamed type its old name with `ts(rename)`.

use super::checks::audit::AuditTest;
use super::checks::cautions::Caution;
use super::comparison::pair::PairIds;
use super::comparison::side_by_side::SideBySide;
use super::course::trace::Cohort;
use super::finding::{Comparison, Uncertainty};
use super::paper::{calibration::Fit, extras::Extras, paper_check::PaperCheck};
use super::sensitivity::curves::{OneWay, TwoWay};
use super::sensitivity::elasticity::Elasticities;
use super::sensitivity::price::{Price, ValueBasedPrice};
use super::sensitivity::{threshold::Thresholds, tornado::Tornado};
use super::uncertainty::information::Information;
use crate::Problem;
use crate::messages::payer::{AppraisalPlan, BudgetPlan, StudyPlan};
use crate::messages::request::{AxisChoice, CalibrationPlan, Population, SavedScenario};
use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Stdio};
use ts_rs::{Config, TS, TypeVisitor};

const FILE: &str = "pkg/answers.d.ts";
const HEADER: &str = "// The shapes of the command line's JSON. `make types` writes this file from the Rust types.";

/// What every answer has beside its finding.
#[derive(TS)]
#[expect(dead_code, reason = "only its shape is read")]
struct Cautioned {
    cautions: Vec<Caution>,
}

/// The answer to each kind of question.
#[derive(TS)]
#[ts(rename_all = "kebab-case")]
#[expect(dead_code, reason = "only its shape is read")]
struct Answers {
    compare: Comparison,
    cohort: Cohort,
    matrix: super::course::matrix::Matrix,
    tornado: Tornado,
    elasticities: Elasticities,
    one_way: OneWay,
    thresholds: Thresholds,
    price: ValueBasedPrice,
    two_way: TwoWay,
    scenarios: SideBySide,
    subgroups: SideBySide,
    psa: Uncertainty,
    acceptability: Uncertainty,
    convergence: Uncertainty,
    drawn_inputs: Uncertainty,
    information: Information,
    curves: super::survival::curves::Curves,
    paper_check: PaperCheck,
    extras: Extras,
    calibration: Fit,
    audit: Audit,
    appraise: super::payer::appraisal::Appraisal,
    budget: super::payer::budget::Budget,
    evsi: super::payer::study::StudyValue,
}

#[derive(TS)]
#[expect(dead_code, reason = "only its shape is read")]
struct Audit {
    warnings: Vec<Problem>,
    audit: Vec<AuditTest>,
}

/// The parts of a question, and the exported types that answers hold only flattened.
type Details =
    (AxisChoice, CalibrationPlan, Population, SavedScenario, PairIds, Price, Cautioned, super::survival::fit::Fits);
type PayerDetails = (AppraisalPlan, BudgetPlan, StudyPlan, super::payer::budget::Spending);

/// Collects the declaration of each type that it visits, and of all that the type refers to.
struct Declarations {
    config: Config,
    by_name: BTreeMap<String, String>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let is_built_in = T::output_path().is_none();
        if !is_built_in {
            let name = T::ident(&self.config);
            let declaration = format!("{}export {}", T::docs().unwrap_or_default(), T::decl(&self.config));
            if let Some(earlier) = self.by_name.insert(name.clone(), declaration.clone()) {
                assert_eq!(earlier, declaration, "Two types are called {name}. Give one a `ts(rename)`.");
                return;
            }
        }
        T::visit_dependencies(self);
        T::visit_generics(self);
    }
}

fn declarations() -> String {
    let mut found = Declarations { config: Config::new().with_large_int("number"), by_name: BTreeMap::new() };
    found.visit::<Answers>();
    found.visit::<Details>();
    found.visit::<PayerDetails>();
    let declarations: Vec<String> = found.by_name.into_values().collect();
    format!("{HEADER}\n\n{}\n", declarations.join("\n\n"))
}

fn formatted(source: &str) -> String {
    let mut prettier = Command::new("node_modules/.bin/prettier")
        .args(["--stdin-filepath", FILE, "--object-wrap", "collapse"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("Prettier is needed: run `npm ci`");
    prettier.stdin.take().unwrap().write_all(source.as_bytes()).unwrap();
    let output = prettier.wait_with_output().unwrap();
    assert!(output.status.success(), "Prettier refused:\n{source}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_npm_package_has_the_current_types() {
    let current = formatted(&declarations());
    if std::env::var_os("KANEN_WRITE_TYPES").is_some() {
        std::fs::write(FILE, &current).unwrap();
    }
    assert!(std::fs::read_to_string(FILE).unwrap() == current, "{FILE} is stale. Run `make types`.");
}
