//! The `[budget]` section.

use super::Reader;
use super::tree::{Item, Value};
use crate::Text;
use crate::messages::payer::{BudgetPlan, Slot};
use crate::model::BudgetDefaults;

impl Reader {
    pub(super) fn budget(&self, item: &Item) -> BudgetDefaults {
        self.only(item, "years entrants uptake assumed source");
        let by_year = |key| match item.get(key) {
            Some(list @ Item { value: Value::List(_), .. }) => self.numbers(list),
            one => self.number(one).into_iter().collect(),
        };
        // A part of a year is refused as no years would be.
        let years = self.number(item.get("years")).map(|years| if years.fract() == 0.0 { years as usize } else { 0 });
        let plan = BudgetPlan { years, entrants: by_year("entrants"), uptake: by_year("uptake") };
        if let Err(refusal) = plan.check() {
            let key = match refusal.slot {
                Slot::Entrants => "entrants",
                Slot::Uptake => "uptake",
                _ => "years",
            };
            self.error(item.get(key).unwrap_or(item).offset, refusal.message, Text::default());
        }
        BudgetDefaults { plan, is_assumed: self.flag(item.get("assumed")), source: self.text(item.get("source")) }
    }
}
