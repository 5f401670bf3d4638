//! What each command does.

use crate::arguments::{Command, Inputs, On, PsaView, Sampling, TypedAxis};
use crate::print::Printer;
use crate::progress::Progress;
use crate::{bundle, disk, importing, payer as flags, threads};
use kanen::analysis::checks::cautions;
use kanen::analysis::comparison::pair::Pair;
use kanen::analysis::finding::{Answer, Finding, ask};
use kanen::analysis::paper::measure::Measurer;
use kanen::analysis::payer;
use kanen::analysis::survival::fit;
use kanen::analysis::uncertainty::draws::Draws;
use kanen::base::eq5d;
use kanen::messages::block::{Block, Table};
use kanen::messages::files::EventColumns;
use kanen::messages::outline::Study;
use kanen::messages::protocol::DrawsTable;
use kanen::messages::request::{AxisChoice, CalibrationPlan, Lens, Metric, PairChoice, Population, Question};
use kanen::messages::studies;
use kanen::messages::workspace::{ModelSource, Workspace};
use kanen::model::{Context, Formula};
use kanen::view::{self, Viewer};
use kanen::{Error, Model, Result, Settings, Text, export, import, report, text};
use serde_json::json;

pub fn run(command: &Command, printer: &Printer) -> Result<()> {
    let metric = |on: On| if matches!(on, On::Icer) { Metric::Icer } else { Metric::NetBenefit };
    let answer = |inputs: &Inputs, question| Job::new(inputs, printer)?.answer(&question, None).map(drop);
    let along = |inputs: &Inputs, axes: [&Option<TypedAxis>; 2], question: &dyn Fn([AxisChoice; 2]) -> Question| {
        let job = Job::new(inputs, printer)?;
        let [first, second] = axes.map(|axis| inputs.axis(&job.model, axis.as_ref()));
        job.answer(&question([first?, second?]), None).map(drop)
    };
    match command {
        Command::List => list(printer),
        Command::Show(file) => {
            file.load(printer)?;
            file.whole_source().map(|source| printer.plain(&source))
        }
        Command::Check { inputs, strict } => {
            judge(&Job::new(inputs, printer)?.answer(&Question::Audit, None)?, *strict)
        }
        Command::Verify { file, strict } => {
            let job = Job {
                model: file.load(printer)?,
                settings: Settings::default(),
                pair: PairChoice::default(),
                yen: false,
                printer,
            };
            judge(&job.answer(&Question::PaperCheck, None)?, *strict)
        }
        Command::Run(inputs) => answer(inputs, Question::Compare),
        Command::Cohort(inputs) => answer(inputs, Question::Cohort { strategy: None }),
        Command::Matrix { inputs, cycle, state_time } => answer(
            inputs,
            Question::Matrix(Lens { strategy: inputs.strategy.clone(), cycle: *cycle, state_time: *state_time }),
        ),
        Command::Elasticities(inputs) => answer(inputs, Question::Elasticities),
        Command::Extras(inputs) => answer(inputs, Question::Extras),
        Command::Scenarios(inputs) => answer(inputs, Question::Scenarios { saved: Vec::new() }),
        Command::Subgroups { inputs, by } => answer(inputs, Question::Subgroups { choice: by.clone() }),
        Command::Tornado { inputs, on } => {
            answer(inputs, Question::Tornado { metric: on.map(metric).unwrap_or_default() })
        }
        Command::OneWay { inputs, vary } => {
            along(inputs, [vary, &None], &|[axis, _]| Question::OneWay { axis, metric: Metric::Icer })
        }
        Command::Threshold { inputs, vary } => along(inputs, [vary, &None], &|[axis, _]| Question::Thresholds { axis }),
        Command::Price { inputs, vary, along: second } => along(inputs, [vary, second], &|[price, against]| {
            Question::Price { price, against: second.is_some().then_some(against) }
        }),
        Command::TwoWay { inputs, x, y, on } => {
            along(inputs, [x, y], &|[x, y]| Question::TwoWay { x, y, metric: on.map(metric) })
        }
        Command::Psa { inputs, sampling, show, csv, tables } => {
            let question = show.map_or(Question::Psa, |view| match view {
                PsaView::Curves => Question::Acceptability,
                PsaView::Convergence => Question::Convergence,
                PsaView::Inputs => Question::DrawnInputs,
            });
            let job = Job::new(inputs, printer)?;
            let draws = job.draws(sampling)?;
            if let Some(path) = csv {
                job.write_draws(&draws, DrawsTable::Whole, path)?;
            }
            if let Some(folder) = tables {
                std::fs::create_dir_all(folder).map_err(|cause| disk::failure(folder, cause))?;
                for table in DrawsTable::PARTS {
                    job.write_draws(&draws, table, &folder.join(table.name()).with_extension("csv"))?;
                }
            }
            job.answer(&question, Some(&draws)).map(drop)
        }
        Command::Curves { inputs, sampling } => {
            Job::new(inputs, printer)?.answer_from_draws(&Question::Curves, sampling)
        }
        Command::Fit { file, time, event, event_is, arm, reading } => {
            let columns =
                EventColumns { time: time.clone(), event: event.clone(), event_is: event_is.clone(), arm: arm.clone() };
            let read = import::events(&disk::read(file)?, &reading.options()).and_then(|events| events.read(&columns));
            let (arms, notes) = disk::within(file, read)?;
            let found = fit::fits(&arms, &Progress::new(printer.language.pick("Fitting", "当てはめ中")).meter())?;
            notes.iter().for_each(|note| printer.remark(note));
            printer.answer(&found, || Ok(view::fit_tables(&found, printer.language)))
        }
        Command::Voi { inputs, sampling, group, people, years, discount } => {
            let groups =
                group.iter().map(|names| names.split(',').map(|name| name.trim().to_owned()).collect()).collect();
            let question = Question::Information {
                population: Population { people: *people, years: *years, discount: *discount },
                groups,
            };
            Job::new(inputs, printer)?.answer_from_draws(&question, sampling)
        }
        Command::Appraise { inputs, product, sampling } => {
            let job = Job::new(inputs, printer)?;
            job.answer_from_draws(&Question::Appraise(product.plan(inputs, &job.model)?), sampling)
        }
        Command::Budget { inputs, intake, sampling } => {
            Job::new(inputs, printer)?.answer_from_draws(&Question::Budget(intake.plan()), sampling)
        }
        Command::Evsi { inputs, study, years, sampling } => {
            let job = Job::new(inputs, printer)?;
            let (study, population) = (study.plan(inputs, &job.model)?, study.population(*years));
            job.answer_from_draws(&Question::Evsi { study, population }, sampling)
        }
        Command::Calibrate { inputs, name, fit, target } => {
            let job = Job::new(inputs, printer)?;
            let name = name
                .clone()
                .or_else(|| job.model.calibrations().next().filter(|_| target.is_empty()).map(str::to_owned));
            job.answer(
                &Question::Calibration { plan: CalibrationPlan { name, inputs: fit.clone(), targets: target.clone() } },
                None,
            )
            .map(drop)
        }
        Command::Measure { inputs, measures } => {
            let job = Job::new(inputs, printer)?;
            job.warn()?;
            let mut measurer = Measurer::new(&job.model);
            values(printer, "measure", measures, |text| measurer.measure(&Formula::typed(text)?, &job.settings))
        }
        Command::Workbook { inputs, output } => {
            let job = Job::new(inputs, printer)?;
            let bytes = kanen::workbook::workbook(&job.model, &job.settings, printer.language, job.yen)?;
            job.warn()?;
            std::fs::write(output, bytes).map_err(|cause| disk::failure(output, cause))
        }
        Command::Report { inputs, sampling, output, payer } => {
            let job = Job::new(inputs, printer)?;
            let (plans, draws) = (payer.view(inputs, &job.model)?.plans(), job.draws(sampling)?);
            let html = job.with_progress(|context| {
                let pair = Pair::chosen(context, &job.pair)?;
                let viewer = Viewer::new(context, pair, printer.language, job.yen, report::CHART_WIDTH);
                report::report(&viewer, &draws, &[], &plans)
            });
            std::fs::write(output, html?).map_err(|cause| disk::failure(output, cause))
        }
        Command::Bundle { inputs, sampling, app, output, payer } => {
            let job = Job::new(inputs, printer)?;
            job.warn()?;
            let Job { model, settings, pair, .. } = job;
            model.run(&settings)?;
            let workspace = Workspace {
                settings,
                pair,
                yen: inputs.yen,
                view: payer.view(inputs, &model)?,
                ..Workspace::of(ModelSource::Text(inputs.file.whole_source()?))
            };
            bundle::write(workspace, sampling, model.title().get(printer.language), app.as_deref(), output)
        }
        Command::Eq5d { profiles, levels } => values(printer, "profile", profiles, |profile| utility(profile, levels)),
        Command::Convert { file, output } => importing::convert(file, output.as_deref(), printer),
        Command::Import { file, model, reading } => importing::preview(file, model.as_deref(), reading, printer),
    }
}

struct Job<'a> {
    model: Model,
    settings: Settings,
    pair: PairChoice,
    yen: bool,
    printer: &'a Printer,
}

impl<'a> Job<'a> {
    fn new(inputs: &Inputs, printer: &'a Printer) -> Result<Job<'a>> {
        let model = inputs.file.load(printer)?;
        let pair = PairChoice { strategy: inputs.strategy.clone(), comparator: inputs.comparator.clone() };
        Ok(Job { settings: inputs.settings(&model)?, model, pair, yen: inputs.yen, printer })
    }

    fn context(&self) -> Result<Context<'_>> {
        Context::new(&self.model, &self.settings)
    }

    fn draws(&self, sampling: &Sampling) -> Result<Draws> {
        threads::draws(
            &self.context()?,
            sampling,
            &Progress::new(self.printer.language.pick("Running draws", "試行中")),
        )
    }

    fn with_progress<T>(&self, work: impl FnOnce(&Context) -> Result<T>) -> Result<T> {
        let progress = Progress::new(self.printer.language.pick("Analysing", "分析中"));
        work(&self.context()?.metered(progress.meter()))
    }

    fn write_draws(&self, draws: &Draws, table: DrawsTable, path: &std::path::Path) -> Result<()> {
        let failure = |cause| disk::failure(path, cause);
        let file = std::fs::File::create(path).map_err(failure)?;
        self.with_progress(|context| export::draws::write((context, draws), table, self.yen, file, failure).map(drop))
    }

    /// Refuses what it can before it runs the draws.
    fn answer_from_draws(&self, question: &Question, sampling: &Sampling) -> Result<()> {
        let context = self.context()?;
        if let Some(refusal) = payer::refusal(&context, Pair::chosen(&context, &self.pair)?, question) {
            return Err(flags::naming_the_flag(refusal));
        }
        self.answer(question, Some(&self.draws(sampling)?)).map(drop)
    }

    fn answer(&self, question: &Question, draws: Option<&Draws>) -> Result<Finding> {
        let context = self.context()?;
        let pair = Pair::chosen(&context, &self.pair)?;
        let finding = self.with_progress(|context| ask(context, pair, question, draws, self.yen))?;
        let answer = Answer::of(finding, &context, draws, self.yen);
        self.printer.answer(&answer, || {
            let viewer = Viewer::new(&context, pair, self.printer.language, self.yen, report::CHART_WIDTH);
            let mut blocks = viewer.show(question, &answer.finding, draws)?;
            if let Finding::Compare(found) = &answer.finding {
                // The plane's table would repeat the first.
                blocks.retain(|block| !matches!(block, Block::Figure(_)));
                blocks.insert(
                    0,
                    Block::Sentence(viewer.prose(&[viewer.verdict(&found.run), viewer.evidence(&found.run)])),
                );
            }
            // The audit's table has them all.
            if *question != Question::Audit {
                let cautions = viewer.worded(answer.cautions.clone()).into_iter().map(Block::Warning);
                let new: Vec<Block> = cautions.filter(|caution| !blocks.contains(caution)).collect();
                let place = usize::from(matches!(blocks.first(), Some(Block::Sentence(_))));
                blocks.splice(place..place, new);
            }
            Ok(blocks)
        })?;
        Ok(answer.finding)
    }

    /// For a command whose output has no place for cautions.
    fn warn(&self) -> Result<()> {
        for caution in cautions::of_model(&self.context()?, self.yen) {
            self.printer.caution(&caution.message);
        }
        Ok(())
    }
}

/// With `--strict`, what is otherwise only reported becomes a failure.
fn judge(finding: &Finding, strict: bool) -> Result<()> {
    let count = match finding {
        Finding::Audit { warnings, audit } => {
            warnings.len() + audit.iter().map(|test| test.findings.len()).sum::<usize>()
        }
        Finding::PaperCheck(check) => {
            [check.fitted, check.held_out].iter().map(|score| score.figures - score.within).sum()
        }
        _ => 0,
    };
    if strict && count > 0 {
        Err(Error::new(text!("Checks not passed: {count}.", "不合格の項目が {count} 件あります。"), Text::default()))
    } else {
        Ok(())
    }
}

fn list(printer: &Printer) -> Result<()> {
    let (studies, pick) = (view::studies(studies::all(), printer.language)?, |english, japanese| {
        printer.language.pick(english, japanese)
    });
    let row = |study: &Study| {
        let kind = match (study.is_example, study.reconstructed) {
            (true, _) => pick("example", "例"),
            (_, true) => pick("study, with reconstructed inputs", "研究(再構成した入力を含む)"),
            _ => pick("study", "研究"),
        };
        [study.id.as_str(), kind, &study.title].map(Into::into).to_vec()
    };
    let table = Table::new("", &["Id", pick("Kind", "種類"), pick("Title", "題名")], studies.iter().map(row).collect());
    printer.answer(&studies, || Ok(vec![Block::Table(table)]))
}

fn values(
    printer: &Printer,
    kind: &str,
    asked: &[String],
    mut value_of: impl FnMut(&str) -> Result<f64>,
) -> Result<()> {
    let values = asked.iter().map(|text| Ok((text, value_of(text)?))).collect::<Result<Vec<_>>>()?;
    let data: Vec<_> = values.iter().map(|(text, value)| json!({ kind: text, "value": value })).collect();
    let lines: Vec<_> =
        values.iter().map(|(text, value)| format!("{text} = {}", kanen::base::format::typed(*value, 10))).collect();
    printer.answer(&data, || Ok(vec![Block::Note(lines.join("\n"))]))
}

fn utility(profile: &str, levels: &str) -> Result<f64> {
    let value_set = if levels == "5" { eq5d::FIVE_LEVELS } else { eq5d::THREE_LEVELS };
    value_set.utility(profile).map_err(|mut problem| {
        if eq5d::FIVE_LEVELS.utility(profile).is_ok() {
            problem.hint = text!("For EQ-5D-5L, add --levels 5.", "EQ-5D-5L なら --levels 5 を付けてください。");
        }
        problem.into()
    })
}
