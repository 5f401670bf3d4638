//! The Inputs sheet: one cell for each parameter.

use super::names::Names;
use super::plan::Plan;
use super::sheet::{FIRST_ROW, Sheet, Style, Tab, fixed};
use super::steps::Steps;
use super::totals;
use crate::formula::constant;
use crate::model::{Context, Formula, Model, Parameter, Variant};
use crate::{Result, Text, text};

const VALUE: usize = 1;

/// The model with each number that the user or a chosen option gives moved into a parameter, where it can be changed.
/// The threshold becomes one too.
pub fn settle(context: &Context) -> Result<Model> {
    let mut model = context.model.clone();
    let mut numbers = std::collections::BTreeMap::new();
    for (name, formula) in context.options.iter().flat_map(|option: &&Variant| &option.set) {
        numbers.insert(name, constant(&formula.expr));
    }
    numbers.extend(context.values.iter().map(|(name, &value)| (name, Some(value))));
    for (name, value) in numbers.into_iter().filter_map(|(name, value)| Some((name, value?))) {
        model.formulas.shift_remove(name);
        let new = || Parameter { label: Text::plain(name), ..Parameter::default() };
        let parameter = model.parameters.entry(name.clone()).or_insert_with(new);
        if parameter.value != value {
            (parameter.value, parameter.status) = (value, None);
            parameter.source = match context.values.contains_key(name) {
                true => text!("Changed by the user.", "利用者が変更した値。"),
                false => text!("Set by a choice.", "選択項目による値。"),
            };
        }
        for option in model.choices.values_mut().flat_map(|choice| choice.options.values_mut()) {
            option.set.shift_remove(name);
        }
    }
    if let Some(value) = context.settings.wtp.or(constant(&model.compare.wtp.expr)) {
        let mut name = "wtp".to_owned();
        while model.has_value(&name) {
            name.push('_');
        }
        model.compare.wtp = Formula::typed(&name)?;
        let (label, unit) = (text!("Willingness to pay", "支払意思額"), Text::plain(&model.currency));
        model.parameters.insert(name, Parameter { value, label, unit, ..Parameter::default() });
    }
    Ok(model)
}

/// What formulas call each parameter.
pub fn define(plan: &Plan, names: &mut Names) -> Vec<String> {
    let address = |index: usize| Tab::Inputs.at(plan.language, &fixed(FIRST_ROW + index, VALUE));
    plan.model.parameters.keys().enumerate().map(|(index, name)| names.define(name, address(index))).collect()
}

pub fn sheet(plan: &Plan, steps: &Steps) -> Sheet {
    let note = text!(
        "Change a shaded cell, and every sheet follows. Formulas call an input by its name.",
        "色付きのセルを変えると、すべてのシートが再計算されます。数式は入力を名前で参照します。"
    );
    let mut sheet = Sheet::of(Tab::Inputs, plan.language, note);
    totals::write_status(&mut sheet, plan);
    sheet.headings([
        (text!("Name", "名前"), 24),
        (text!("Value", "値"), 14),
        (text!("Input", "入力項目"), 48),
        (text!("Unit", "単位"), 12),
        (text!("Low", "下限"), 12),
        (text!("High", "上限"), 12),
        (text!("Status", "区分"), 11),
        (text!("Source", "出典"), 60),
        (text!("Note", "備考"), 44),
    ]);
    for (index, (name, parameter)) in plan.model.parameters.iter().enumerate() {
        let (row, is_read) = (FIRST_ROW + index, steps.reads(index));
        sheet.text(row, 0, name, Style::Plain);
        sheet.number(row, VALUE, parameter.value, if is_read { Style::Input } else { Style::Note });
        sheet.words(row, 2, &parameter.label, Style::Wrapped);
        sheet.words(row, 3, &parameter.unit, Style::Wrapped);
        if let Some((low, high)) = parameter.plausible_range() {
            sheet.number(row, 4, low, Style::Plain);
            sheet.number(row, 5, high, Style::Plain);
        }
        sheet.words(row, 6, &parameter.status.map(|status| status.label()).unwrap_or_default(), Style::Plain);
        sheet.words(row, 7, &parameter.source, Style::Wrapped);
        if !is_read {
            let note = text!("No effect with these choices and strategies.", "この選択と戦略では結果に影響しません。");
            sheet.words(row, 8, &note, Style::Note);
        } else if plan.model.share_sets().any(|shares| shares.contains(&index)) {
            let note = text!("One share of a whole: keep their sum.", "構成比の一つです。合計を保ってください。");
            sheet.words(row, 8, &note, Style::Note);
        }
    }
    sheet
}
