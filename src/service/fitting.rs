//! From patients' times, or a pasted fit, to edits that put a curve in the model. What the data leave open is asked.

use crate::analysis::comparison::base_case;
use crate::analysis::comparison::frontier::Increment;
use crate::analysis::comparison::pair::Pair;
use crate::analysis::survival::fit;
use crate::base::format::short;
use crate::base::progress::Meter;
use crate::cohort::trace;
use crate::import::printout::{Printout, is_printout};
use crate::messages::bench::Options;
use crate::messages::block::Block;
use crate::messages::files::{Asked, Edit, EventColumns, Fitted, Fitting};
use crate::messages::quantity::Kind;
use crate::messages::survival::{Covariate, Placed, TimeUnit};
use crate::model::survival::{Family, Link};
use crate::model::{Context, Model};
use crate::view::{Viewer, fit_tables};
use crate::{Result, edit, import, say};

/// These cannot be a strategy's id, and no file has such a heading.
const NONE: &str = "[none]";
const ALL: &str = "[all]";
const TIME_WORDS: [&str; 9] = ["time", "days", "weeks", "months", "years", "aval", "時間", "期間", "日数"];
const EVENT_WORDS: [&str; 8] = ["event", "status", "dead", "death", "cens", "cnsr", "イベント", "転帰"];

struct Dialogue<'a> {
    request: &'a Fitting,
    viewer: Viewer<'a>,
    fitted: Fitted,
}

pub fn answer(request: &Fitting, meter: &Meter) -> Result<Fitted> {
    let (model, display) = (Model::load(&request.source)?, &request.display);
    let context = Context::new(&model, &request.settings)?.metered(meter.clone());
    let viewer =
        Viewer::new(&context, Pair::chosen(&context, &display.pair)?, display.language, display.yen, request.width);
    let mut dialogue = Dialogue { request, viewer: viewer.at_width(request.width), fitted: Fitted::default() };
    let outcome = match import::decode_text(&request.bytes).ok().filter(|text| is_printout(text)) {
        Some(text) => dialogue.pasted(&text),
        None => dialogue.data(),
    };
    let Dialogue { mut fitted, viewer, .. } = dialogue;
    let open: Vec<&str> =
        fitted.questions.iter().filter(|asked| asked.answer.is_empty()).map(|asked| asked.label.as_str()).collect();
    let (is_complete, open) = (open.is_empty(), viewer.list(open));
    match outcome {
        // Another answer may mend it, so the questions stay.
        Err(error) if !fitted.questions.is_empty() => {
            fitted.blocks.insert(0, Block::Warning(error.describe(viewer.language)))
        }
        Err(error) => return Err(error),
        Ok(()) if is_complete => {}
        Ok(()) => fitted.blocks.insert(
            0,
            Block::Sentence(say!(viewer.language, "Still to choose: {open}.", "次の項目を選んでください：{open}。")),
        ),
    }
    Ok(fitted)
}

impl Dialogue<'_> {
    /// The user's answer if it is still among the options, or else `usual`, or else the only option.
    fn ask(&mut self, id: &str, label: &str, options: Options, usual: Option<&str>) -> Option<String> {
        let is_offered = |answer: &&str| options.iter().any(|(id, _)| id == answer);
        let only = options.first().filter(|_| options.len() == 1).map(|(id, _)| id.as_str());
        let answer = self
            .request
            .answers
            .get(id)
            .map(String::as_str)
            .filter(is_offered)
            .or(usual.filter(is_offered))
            .or(only)
            .map(str::to_owned);
        self.fitted.questions.push(Asked {
            id: id.to_owned(),
            label: label.to_owned(),
            answer: answer.clone().unwrap_or_default(),
            options,
        });
        answer
    }

    /// No file says what its unit of time is, and a wrong guess would be wrong thirtyfold.
    fn curve_and_unit(&mut self) -> (Option<String>, Option<TimeUnit>) {
        let viewer = self.viewer.clone();
        let curves =
            viewer.context.model.survival.iter().map(|(id, curve)| (id.clone(), viewer.read(&curve.label).to_owned()));
        let curve = self.ask("curve", viewer.pick("Curve to replace", "置き換える曲線"), curves.collect(), None);
        let units = TimeUnit::NAMED.map(|(id, unit)| (id.to_owned(), viewer.read(&unit.label()).to_owned()));
        let unit = self.ask("unit", viewer.pick("Unit of time", "時間の単位"), units.to_vec(), None);
        (curve, TimeUnit::NAMED.iter().find(|(id, _)| Some(*id) == unit.as_deref()).map(|(_, unit)| *unit))
    }

    fn strategies(&self, word: impl Fn(String) -> String) -> Options {
        let strategies = self.viewer.context.model.strategies.iter();
        strategies
            .map(|(id, strategy)| (id.clone(), word(self.viewer.quoted(self.viewer.read(&strategy.label)))))
            .collect()
    }

    /// `Some(None)` is the curve itself. An arm that is left out, or not yet placed, has `None`.
    fn place(&mut self, arm: &str, is_only: bool) -> Option<Option<String>> {
        let language = self.viewer.language;
        let mut options =
            vec![(ALL.to_owned(), say!(language, "All, before any hazard ratio", "全戦略(ハザード比の適用前)"))];
        options.extend(self.strategies(|name| say!(language, "{name} alone", "{name}のみ")));
        options.extend((!is_only).then(|| (NONE.to_owned(), say!(language, "Leave it out", "使わない"))));
        let label = if is_only {
            say!(language, "Use it for", "使う戦略")
        } else {
            say!(language, "Use the arm “{arm}” for", "群「{arm}」を使う戦略")
        };
        let answer =
            self.ask(&format!("arm {arm}"), &label, options, is_only.then_some(ALL)).filter(|answer| answer != NONE)?;
        Some((answer != ALL).then_some(answer))
    }

    fn pasted(&mut self, text: &str) -> Result<()> {
        let (printout, viewer) = (Printout::read(text)?, self.viewer.clone());
        let (families, language) = (printout.families()?, viewer.language);
        let covariates = printout.coefficients(families[0])?.covariates;
        let option = |(place, family): (usize, &Family)| {
            let link = Link::NAMED
                .iter()
                .find(|(_, link)| *family == Family::Spline(*link))
                .map_or(family.name(), |(name, _)| name);
            (format!("{place} {link}"), viewer.with_unit(viewer.read(&family.label()), link))
        };
        let options: Options = families.iter().enumerate().map(option).collect();
        let chosen = self.ask("family", viewer.pick("Family", "分布族"), options.clone(), None);
        let family = options.iter().position(|(id, _)| Some(id) == chosen.as_ref()).map(|place| families[place]);
        let (curve, unit) = self.curve_and_unit();
        let model = viewer.context.model;
        let mut options = self.strategies(|name| say!(language, "1 under {name}, otherwise 0", "{name}で 1、ほかは 0"));
        options.extend(
            ["0", "1"].map(|value| (format!("={value}"), say!(language, "{value} for everyone", "全員 {value}"))),
        );
        // What describes a patient: not a price, nor another curve's coefficient.
        let is_drawn_together = |index: usize| model.joints.iter().any(|joint| joint.parameters.contains(&index));
        for (index, (id, parameter)) in model.parameters.iter().enumerate() {
            if matches!(parameter.kind, Kind::Age | Kind::Count | Kind::Number | Kind::Probability)
                && !is_drawn_together(index)
            {
                let (label, value) = (viewer.read(&parameter.label), short(viewer.context.input(index).value, 4));
                options.push((
                    format!("={id}"),
                    say!(language, "{value}, from the input “{label}”", "{value}(入力「{label}」の値)"),
                ));
            }
        }
        let mut value_of = |name: &String| {
            let answer = self.ask(
                &format!("covariate {name}"),
                &say!(language, "The value of {name}", "{name} の値"),
                options.clone(),
                None,
            )?;
            Some(
                answer
                    .strip_prefix('=')
                    .map_or(Covariate::Marks(answer.clone()), |value| Covariate::Always(value.to_owned())),
            )
        };
        let values: Option<Vec<Covariate>> =
            covariates.iter().map(&mut value_of).collect::<Vec<_>>().into_iter().collect();
        // A covariate that marks a strategy has already said whom the fit is for.
        let is_by_covariate =
            values.as_ref().is_none_or(|values| values.iter().any(|it| matches!(it, Covariate::Marks(_))));
        let strategy = if is_by_covariate { Some(None) } else { self.place("", true) };
        let (Some(family), Some(curve), Some(unit), Some(strategy), Some(covariates)) =
            (family, curve, unit, strategy, values)
        else {
            return Ok(());
        };
        let fits = vec![Placed { coefficients: printout.coefficients(family)?, strategy, covariates }];
        self.offer(vec![(family.name(), Edit::PutCurve { curve, unit, fits })], |_| None);
        Ok(())
    }

    fn columns(&mut self, file: &import::EventFile) -> Result<Option<EventColumns>> {
        let viewer = self.viewer.clone();
        let headings: Options = file.headings().map(|heading| (heading.to_owned(), heading.to_owned())).collect();
        let saying = |words: &[&str]| {
            let mut found =
                file.headings().filter(|heading| words.iter().any(|word| heading.to_lowercase().contains(word)));
            found.next().filter(|_| found.next().is_none())
        };
        let time = self.ask("time", viewer.pick("Column of times", "時間の列"), headings.clone(), saying(&TIME_WORDS));
        let event =
            self.ask("event", viewer.pick("Column of events", "イベントの列"), headings.clone(), saying(&EVENT_WORDS));
        let mut event_is = None;
        if let Some(event) = &event {
            let marks = file.marks(event)?.into_iter().map(|mark| (mark.clone(), mark)).collect();
            event_is = self.ask(
                "event is",
                viewer.pick("Value for an event", "イベントを表す値"),
                marks,
                file.usual_event_mark(event)?.as_deref(),
            );
        }
        let arms =
            [vec![(NONE.to_owned(), viewer.pick("None: fit all together", "なし(全員まとめて)").to_owned())], headings]
                .concat();
        // Any other column may hold arms, which must not be pooled unasked.
        let usual = (file.headings().count() == 2).then_some(NONE);
        let arm = self.ask("arm", viewer.pick("Column of arms", "群の列"), arms, usual);
        let (Some(time), Some(event), Some(event_is), Some(arm)) = (time, event, event_is, arm) else {
            return Ok(None);
        };
        Ok(Some(EventColumns { time, event, event_is: Some(event_is), arm: (arm != NONE).then_some(arm) }))
    }

    fn data(&mut self) -> Result<()> {
        let (file, viewer) = (import::events(&self.request.bytes, &Default::default())?, self.viewer.clone());
        let (columns, (curve, unit)) = (self.columns(&file)?, self.curve_and_unit());
        let Some(columns) = columns else { return Ok(()) };
        let (arms, notes) = file.read(&columns)?;
        let found = fit::fits(&arms, &self.viewer.context.meter)?;
        let places: Vec<_> = arms
            .iter()
            .filter_map(|observed| Some((&observed.arm, self.place(&observed.arm, arms.len() == 1)?)))
            .collect();
        let is_shared = |place: usize| places[..place].iter().any(|(_, other)| *other == places[place].1);
        let is_answered = self.fitted.questions.iter().all(|asked| !asked.answer.is_empty());
        if (0..places.len()).any(is_shared) {
            let clash = viewer.pick(
                "Two arms cannot serve the same strategies. Give one a strategy of its own.",
                "2つの群を同じ戦略には使えません。一方に専用の戦略を選んでください。",
            );
            self.fitted.blocks.push(Block::Warning(clash.to_owned()));
        } else if let Some((curve, unit)) = curve.zip(unit).filter(|_| is_answered && !places.is_empty()) {
            let of_family = |family: &str| {
                let of_arm =
                    |(arm, _): &(&String, _)| found.fits.iter().find(|fit| fit.family == family && fit.arm == **arm);
                places.iter().map(of_arm).collect::<Option<Vec<_>>>()
            };
            let edit = |(family, _): (&'static str, Family)| {
                let placed = of_family(family)?.into_iter().zip(&places).map(|(fit, (_, strategy))| Placed {
                    coefficients: fit.to_coefficients(),
                    strategy: strategy.clone(),
                    covariates: Vec::new(),
                });
                Some((family, Edit::PutCurve { curve: curve.clone(), unit, fits: placed.collect() }))
            };
            let scores = |family: &str| {
                Some(of_family(family)?.iter().fold([0.0; 2], |[aic, bic], fit| [aic + fit.aic, bic + fit.bic]))
            };
            self.offer(Family::NAMED.into_iter().filter_map(edit).collect(), scores);
        }
        if let Some(unit) = unit {
            let horizon =
                trace(viewer.context).map_or(0.0, |traces| (traces[0].shares.len() - 1) as f64 * traces[0].cycle_years);
            for observed in &arms {
                self.fitted
                    .blocks
                    .extend([None, Some(horizon)].map(|horizon| viewer.fits_figure(&found, observed, unit, horizon)));
            }
        }
        self.fitted.blocks.extend(fit_tables(&found, viewer.language));
        self.fitted.blocks.extend(notes.iter().map(|note| Block::Note(viewer.read(note).to_owned())));
        Ok(())
    }

    /// Runs the model with each edit, and offers those with which it runs.
    fn offer(&mut self, edits: Vec<(&'static str, Edit)>, scores: impl Fn(&str) -> Option<[f64; 2]>) {
        let (request, viewer) = (self.request, &self.viewer);
        let result = |edit: &Edit| -> Result<Increment> {
            let (model, mut settings) =
                (Model::load(&edit::apply(&request.source, edit, viewer.language)?)?, request.settings.clone());
            settings.set.retain(|name, _| model.has_value(name));
            Ok(viewer.pair.of(&base_case::totals(&Context::new(&model, &settings)?)?))
        };
        let results: Vec<_> = edits.iter().map(|(family, edit)| (*family, result(edit))).collect();
        self.fitted.blocks.extend(viewer.results_by_family(&results, scores));
        for ((family, edit), _) in edits.into_iter().zip(&results).filter(|(_, (_, result))| result.is_ok()) {
            let label = Family::named(family).map(Family::label).unwrap_or_default();
            self.fitted.offers.push((viewer.read(&label).to_owned(), edit));
        }
    }
}
