//! Describes a model's inputs for the page and the report.

use crate::base::format::short;
use crate::messages::outline::{ChoiceInput, Entry, NumberInput, Outline, Study};
use crate::messages::quantity::Kind;
use crate::messages::request::InputPlan;
use crate::messages::studies;
use crate::messages::workspace::Page;
use crate::model::{JointKind, Model, Parameter, Role, key};
use crate::{Language, Result, Text};

/// Describes shipped models, given by id and text.
pub fn studies<'a>(shipped: impl Iterator<Item = (&'a str, &'a str)>, language: Language) -> Result<Vec<Study>> {
    let study = |(id, source): (&str, &str)| {
        let (model, is_example) =
            (Model::load(source)?, [studies::EXAMPLE_IDS, studies::TEMPLATE_IDS].concat().contains(&id));
        let summary = if model.paper.summary.is_empty() { &model.question } else { &model.paper.summary };
        let (title, summary) = (model.title.get(language).to_owned(), summary.get(language).to_owned());
        Ok(Study {
            id: id.to_owned(),
            title,
            question: model.question.get(language).to_owned(),
            summary,
            reconstructed: model.paper.reconstructed,
            is_example,
        })
    };
    shipped.map(study).collect()
}

pub fn outline(model: &Model, language: Language) -> Outline {
    let read = |text: &Text| text.get(language).to_owned();
    let entry = |id: &String, label: &Text, note: &Text| Entry { id: id.clone(), label: read(label), note: read(note) };
    let choices = model.choices.iter().map(|(id, choice)| ChoiceInput {
        id: id.clone(),
        label: read(&choice.label),
        main: choice.main,
        is_subgroup: choice.is_subgroup,
        default: key(&choice.options, choice.default).to_owned(),
        options: choice.options.iter().map(|(id, option)| entry(id, &option.label, &option.note)).collect(),
    });
    let calibrations = model.paper.calibrations.iter().map(|(id, calibration)| {
        let inputs = calibration.inputs.iter().map(|(name, input)| {
            let (prior_mean, prior_sd) = input.prior.unzip();
            InputPlan { parameter: name.clone(), low: input.low, high: input.high, prior_mean, prior_sd }
        });
        (entry(id, &calibration.label, &calibration.note), inputs.collect())
    });
    Outline {
        title: read(&model.title),
        question: read(&model.question),
        authors: read(&model.paper.authors),
        citation: read(&model.paper.citation),
        reconstructed: model.paper.reconstructed,
        checksum: model.checksum(),
        cost_benefit: model.compare.cost_benefit,
        threshold: model.has_threshold().then(|| model.threshold_quantity()),
        silent_pages: silent_pages(model),
        is_a_choice: model.is_a_choice(),
        yen_rate: model.yen_rate,
        money: model.money_quantity(),
        choices: choices.collect(),
        parameters: model
            .parameters
            .iter()
            .enumerate()
            .map(|(index, (id, parameter))| number_input(model, index, id, parameter, language))
            .collect(),
        strategies: model.strategies.iter().map(|(id, strategy)| entry(id, &strategy.label, &strategy.note)).collect(),
        formulas: model.formulas.keys().cloned().collect(),
        has_groups: !model.groups.is_empty(),
        has_extras: !(model.paper.curves.is_empty() && model.paper.sheets.is_empty()),
        scenarios: model
            .scenarios
            .iter()
            .map(|(id, scenario)| (entry(id, &scenario.label, &scenario.note), scenario.settings.clone()))
            .collect(),
        calibrations: calibrations.collect(),
        tables: model.tables.iter().map(|table| table.name.clone()).collect(),
        curves: model.survival.iter().map(|(id, curve)| entry(id, &curve.label, &Text::default())).collect(),
        own_draws: model.own_draws(),
        measures: measures(model),
        clinic: super::clinic::form(model, language),
        budget: model.budget.plan.clone(),
        warnings: model.warnings.clone(),
    }
}

fn silent_pages(model: &Model) -> Vec<Page> {
    use Page::{Study, *};
    let (inputs, paper) = (|| model.parameters.values(), &model.paper);
    let is_drawn = !model.joints.is_empty() || inputs().any(|input| input.distribution.is_some());
    let has_range = is_drawn || inputs().any(|input| input.range.is_some());
    let has_price = inputs().any(|input| input.role == Some(Role::Price) || input.kind == Kind::Money);
    let has_subgroups = !model.groups.is_empty() || model.choices.values().any(|choice| choice.is_subgroup);
    let (is_a_choice, count) = (model.is_a_choice(), model.parameters.len());
    let needs: [(&[Page], bool); 14] = [
        (&[OneWay, Elasticities, Thresholds], is_a_choice && count > 0),
        (&[Tornado], is_a_choice && has_range),
        (&[TwoWay], is_a_choice && count > 1),
        (&[Price], is_a_choice && has_price && !model.compare.is_effect_only),
        (&[Appraisal], model.has_threshold() && model.rate_to_yen().is_some()),
        (&[Budget], is_a_choice && !model.compare.is_effect_only),
        (&[Curves], !model.survival.is_empty()),
        (&[Draws, DrawnInputs], is_drawn),
        (&[Convergence], is_a_choice && is_drawn),
        (&[Acceptability, Information, Study], is_a_choice && is_drawn && !model.compare.is_one_sided()),
        (&[Subgroups], has_subgroups),
        (&[Extras], !(paper.curves.is_empty() && paper.sheets.is_empty())),
        (&[PaperCheck], !(paper.published.is_empty() && paper.unchecked.is_empty())),
        (&[Clinic], model.clinic.is_some()),
    ];
    needs.into_iter().filter(|(_, is_met)| !is_met).flat_map(|(pages, _)| pages).copied().collect()
}

fn number_input(model: &Model, index: usize, id: &str, parameter: &Parameter, language: Language) -> NumberInput {
    let joint = model.joints.iter().find_map(|joint| {
        let place = joint.parameters.iter().position(|&member| member == index)?;
        Some(match &joint.kind {
            JointKind::Dirichlet { alpha } => {
                format!("dirichlet({} / {})", short(alpha[place], 4), short(alpha.iter().sum(), 4))
            }
            JointKind::Rows(_) => language.pick("imported draws", "取り込んだ試行").to_owned(),
            JointKind::Normal { .. } => language.pick("joint normal", "多変量正規分布").to_owned(),
        })
    });
    let assumed = if parameter.distribution_assumed { language.pick(", assumed", "(仮定)") } else { "" };
    NumberInput {
        id: id.to_owned(),
        label: parameter.label.get(language).to_owned(),
        unit: parameter.unit.get(language).to_owned(),
        quantity: model.quantity(id),
        value: parameter.value,
        range: parameter.range.map(|(low, high)| (low.min(parameter.value), high.max(parameter.value))),
        step: parameter.step,
        distribution: joint.unwrap_or(parameter.distribution_text.clone()) + assumed,
        source: parameter.source.get(language).to_owned(),
        section: parameter.section.get(language).to_owned(),
        status: parameter
            .status
            .filter(|_| parameter.was.is_none())
            .map(|status| (status.label().en, status.label().get(language).to_owned())),
        main: parameter.main,
        is_utility: parameter.kind == Kind::Utility,
    }
}

fn measures(model: &Model) -> Vec<String> {
    let (strategy, comparator) = model.compare.pair.unwrap_or((model.strategies.len() - 1, 0));
    let (strategy, comparator) = (key(&model.strategies, strategy), key(&model.strategies, comparator));
    let totals = model
        .strategies
        .keys()
        .flat_map(|strategy| model.outcomes.keys().map(move |outcome| format!("{strategy}.{outcome}")));
    let shares = model.states.keys().map(|state| format!("share({comparator}, {state}, 10)"));
    [format!("icer({strategy}, {comparator})")].into_iter().chain(totals).chain(shares).take(200).collect()
}
