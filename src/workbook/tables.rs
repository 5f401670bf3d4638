//! The Tables sheet: the look-up tables side by side.

use super::names::Names;
use super::plan::Plan;
use super::sheet::{FIRST_ROW, Sheet, Style, Tab, cell, down};
use crate::formula::Table;
use crate::{Text, text};

/// What formulas call each column of a table, and its slopes if it is interpolated.
pub struct TableNames {
    pub columns: Vec<String>,
    pub slopes: Vec<String>,
}

pub fn sheet(plan: &Plan, names: &mut Names) -> (Option<Sheet>, Vec<TableNames>) {
    let note = text!(
        "A look-up takes the last row whose key is at or below the value sought. Keep the keys in rising order.",
        "キーが検索値以下となる最後の行を参照します。キーは昇順に保ってください。"
    );
    let mut sheet = Sheet::of(Tab::Tables, plan.language, note);
    let (mut left, mut all) = (0, Vec::new());
    for table in &plan.model.tables {
        let width = table.columns.len();
        let about = [table.label.get(plan.language), table.source.get(plan.language)];
        sheet.text(FIRST_ROW - 2, left, about.join(" — ").trim_matches([' ', '—']), Style::Strong);
        let mut head = |column: usize, name: String| {
            sheet.heading(FIRST_ROW - 1, column, &Text::plain(&name), 20);
            names.define(&name, Tab::Tables.at(plan.language, &down(column, table.rows.len())))
        };
        let named = || table.columns.iter().map(|column| format!("{}_{column}", table.name)).zip(left..);
        let columns = named().map(|(name, column)| head(column, name)).collect();
        let sloped = named().filter(|_| table.interpolate);
        let slopes: Vec<String> = sloped.map(|(name, column)| head(column + width, name + "_slope")).collect();
        write_rows(&mut sheet, table, left);
        left += width + slopes.len() + 1;
        all.push(TableNames { columns, slopes });
    }
    ((!all.is_empty()).then_some(sheet), all)
}

fn write_rows(sheet: &mut Sheet, table: &Table, left: usize) {
    for (index, values) in table.rows.iter().enumerate() {
        let row = FIRST_ROW + index;
        let rise = |column: usize| format!("({}-{})", cell(row + 1, left + column), cell(row, left + column));
        for (column, &value) in values.iter().enumerate() {
            sheet.number(row, left + column, value, Style::Input);
            let slope_column = left + values.len() + column;
            match table.rows.get(index + 1) {
                _ if !table.interpolate => {}
                Some(next) => {
                    let slope = (next[column] - value) / (next[0] - values[0]);
                    sheet.formula(row, slope_column, &format!("{}/{}", rise(column), rise(0)), slope, Style::Plain);
                }
                None => sheet.number(row, slope_column, 0.0, Style::Plain),
            }
        }
    }
}
