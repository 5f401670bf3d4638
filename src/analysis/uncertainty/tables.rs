//! A PSA's draws as the rows of a file.

use super::draws::Draws;
use super::sampling::Sampler;
use crate::Result;
use crate::messages::protocol::DrawsTable;
use crate::messages::quantity::Kind;
use crate::model::{Context, key};

struct Column {
    heading: String,
    /// Among a draw's inputs and then its results.
    place: usize,
    /// Turns it into yen.
    rate: Option<f64>,
}

impl Draws {
    /// Hands over the headings, and then each draw. With `yen`, money is in yen.
    ///
    /// The whole table numbers its draws, leaves an invalid one's results empty, and marks what is in yen. The others are
    /// for programs, which take neither a gap nor a column of anything else.
    pub fn each_row(
        &self,
        context: &Context,
        table: DrawsTable,
        yen: bool,
        mut receive: impl FnMut(&[String]) -> Result<()>,
    ) -> Result<()> {
        let (sampler, is_whole) = (Sampler::new(context, self.seed)?, table == DrawsTable::Whole);
        let columns = columns(context, &sampler, table, context.model.yen_rate.filter(|_| yen));
        let heading = |Column { heading, rate, .. }: &Column| match rate {
            Some(_) if is_whole => format!("{heading} (JPY)"),
            _ => heading.clone(),
        };
        let first = is_whole.then(|| "draw".to_owned());
        receive(&first.into_iter().chain(columns.iter().map(heading)).collect::<Vec<_>>())?;
        let mut inputs = Vec::new();
        for (draw, results) in context.meter.over(self.values.chunks_exact(2 * self.strategies).enumerate()) {
            if results[0].is_nan() && !is_whole {
                continue;
            }
            sampler.fill(draw..draw + 1, &mut inputs);
            let cell = |column: &Column| {
                let value = inputs.get(column.place).unwrap_or_else(|| &results[column.place - inputs.len()]);
                if value.is_finite() { (value * column.rate.unwrap_or(1.0)).to_string() } else { String::new() }
            };
            let number = is_whole.then(|| (draw + 1).to_string());
            receive(&number.into_iter().chain(columns.iter().map(cell)).collect::<Vec<_>>())?;
        }
        Ok(())
    }
}

fn columns(context: &Context, sampler: &Sampler, table: DrawsTable, rate: Option<f64>) -> Vec<Column> {
    let model = context.model;
    let mut all: Vec<(DrawsTable, String, bool)> = Vec::new();
    for &parameter in &sampler.parameters {
        let is_money = model.parameters[parameter].kind == Kind::Money;
        all.push((DrawsTable::Parameters, key(&model.parameters, parameter).to_owned(), is_money));
    }
    for id in model.strategies.keys() {
        let heading = |what: &str| if table == DrawsTable::Whole { format!("{id}.{what}") } else { id.clone() };
        all.push((DrawsTable::Costs, heading("cost"), true));
        all.push((DrawsTable::Effects, heading("effect"), model.compare.cost_benefit));
    }
    let wanted = all.into_iter().enumerate().filter(|(_, (part, ..))| [*part, DrawsTable::Whole].contains(&table));
    wanted.map(|(place, (_, heading, is_money))| Column { heading, place, rate: rate.filter(|_| is_money) }).collect()
}
