//! Answers the page's requests. A worker is this and a few lines of binding.

use crate::analysis::draws::Draws;
use crate::analysis::finding::{Finding, ask};
use crate::analysis::{Pair, base_case};
use crate::model::Context;
use crate::protocol::{Headline, Part, Request, Response, Shown, View};
use crate::spreadsheet::CsvWriter;
use crate::view::{self, Viewer};
use crate::workspace::ModelSource;
use crate::{Error, Model, Result, Text, limits, report, studies, text};

/// Keeps the model that was last asked about, which the next request nearly always is too.
#[derive(Default)]
pub struct Service {
    loaded: Option<(ModelSource, Model)>,
}

impl ModelSource {
    pub fn text(&self) -> Result<&str> {
        match self {
            ModelSource::Study(id) => studies::source(id),
            ModelSource::Text(text) => Ok(text),
        }
    }
}

impl Service {
    fn model(&mut self, source: &ModelSource) -> Result<&Model> {
        let loaded = match self.loaded.take() {
            Some(loaded) if loaded.0 == *source => loaded,
            _ => (source.clone(), Model::load(source.text()?)?),
        };
        Ok(&self.loaded.insert(loaded).1)
    }

    /// `bulk` holds the draws that came with the request, and is left holding those that go back.
    pub fn answer(&mut self, request: Request, bulk: &mut Vec<f64>) -> Result<Response> {
        let values = std::mem::take(bulk);
        Ok(match request {
            Request::Studies(language) => Response::Studies(view::studies(language)?),
            Request::Outline(source, language) => {
                Response::Outline(Box::new(view::outline(self.model(&source)?, language)))
            }
            Request::Text(source) => Response::Text(source.text()?.to_owned()),
            Request::Draws { inputs, seed, first, count, total } => {
                let context = Context::new(self.model(&inputs.model)?, &inputs.settings)?;
                limits::check(total, limits::PAGE_DRAWS, || text!("draws for the page", "ページでの試行回数"))?;
                let results = total * context.model.strategies.len();
                limits::check(results, limits::PAGE_DRAW_RESULTS, || {
                    text!("draws times strategies", "試行回数×戦略数")
                })?;
                let draws = Draws::run(&context, seed.into(), first..first + count)?;
                *bulk = draws.values;
                Response::Draws(draws.invalid)
            }
            Request::Show { inputs, display, draws, what } => {
                let context = Context::new(self.model(&inputs.model)?, &inputs.settings)?;
                let strategies = context.model.strategies.len();
                let draws =
                    draws.map(|sent| Draws { seed: sent.seed.into(), strategies, values, invalid: sent.invalid });
                let width = if let Shown::View { width, .. } = what { width } else { report::CHART_WIDTH };
                let viewer =
                    Viewer::new(&context, Pair::chosen(&context, &display.pair)?, display.language, display.yen, width);
                show(&viewer, &what, draws.as_ref())?
            }
        })
    }
}

fn show(viewer: &Viewer, what: &Shown, draws: Option<&Draws>) -> Result<Response> {
    let context = viewer.context;
    let sent = || draws.ok_or_else(Draws::missing);
    Ok(match what {
        Shown::Headline => {
            let (run, ids) = (base_case::run(context)?, viewer.pair.ids(context));
            let is_pair = ids.strategy != ids.comparator;
            Response::Headline(Headline {
                verdict: viewer.verdict(&run),
                head_to_head: if is_pair {
                    viewer.head_to_head(viewer.pair, &run.increment(viewer.pair))
                } else {
                    String::new()
                },
                wtp: run.wtp,
                pair: (ids.strategy, ids.comparator),
                values: context.values.clone(),
            })
        }
        Shown::Sureness => Response::Text(viewer.sureness(&base_case::run(context)?, sent()?)?),
        Shown::View { parts, .. } => Response::View(view(viewer, parts, draws)?),
        Shown::Report => Response::Text(report::report(viewer, sent()?)?),
        Shown::DrawsCsv => {
            let failure = |cause: std::io::Error| Error::new(Text::plain(cause.to_string()), Text::default());
            let mut sheet = CsvWriter::new(Vec::new()).map_err(failure)?;
            sent()?.each_row(context, |row| sheet.row(row).map_err(failure))?;
            Response::File(sheet.finish().map_err(failure)?.into())
        }
    })
}

fn view(viewer: &Viewer, parts: &[Part], draws: Option<&Draws>) -> Result<View> {
    let mut view = View::default();
    for part in parts {
        let blocks = match part {
            Part::Structure => vec![viewer.structure()],
            Part::Clinic => viewer.clinic()?,
            Part::Answer(question) => {
                let finding = ask(viewer.context, viewer.pair, question, draws)?;
                view.axes.extend(finding.axes().into_iter().cloned());
                if let Finding::Calibration(fit) = &finding {
                    view.fitted = fit.inputs.iter().map(|input| (input.parameter.clone(), input.value)).collect();
                }
                viewer.show(question, &finding, draws)?
            }
        };
        view.blocks.extend(blocks);
    }
    Ok(view)
}
