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
#[cfg(feature = "web")]
use wasm_bindgen::JsValue;

/// Keeps the model that was last asked about, which the next request nearly always is too.
#[derive(Default)]
pub struct Service {
    loaded: Option<(ModelSource, Model)>,
}

/// Makes what a request asks to be shown. Which of these a worker is given decides how much code it carries.
pub type Show = fn(&Viewer, &Shown, Option<&Draws>) -> Result<Response>;

impl Service {
    fn model(&mut self, source: &ModelSource) -> Result<&Model> {
        let loaded = match self.loaded.take() {
            Some(loaded) if loaded.0 == *source => loaded,
            _ => match source {
                ModelSource::Text(text) => (source.clone(), Model::load(text)?),
                // The page sends the text of every study that it knows.
                ModelSource::Study(id) => return Err(studies::unknown(id)),
            },
        };
        Ok(&self.loaded.insert(loaded).1)
    }

    /// `bulk` holds the draws that came with the request, and is left holding those that go back.
    pub fn answer(&mut self, request: Request, bulk: &mut Vec<f64>, show: Show) -> Result<Response> {
        let values = std::mem::take(bulk);
        Ok(match request {
            Request::Studies(shipped, language) => {
                Response::Studies(view::studies(shipped.iter().map(|(id, text)| (&**id, &**text)), language)?)
            }
            Request::Outline(source, language) => {
                Response::Outline(Box::new(view::outline(self.model(&source)?, language)))
            }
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
                let width = if let Shown::View { width, .. } | Shown::Comparison { width } = what {
                    width
                } else {
                    report::CHART_WIDTH
                };
                let viewer =
                    Viewer::new(&context, Pair::chosen(&context, &display.pair)?, display.language, display.yen, width);
                show(&viewer, &what, draws.as_ref())?
            }
        })
    }
}

/// What the page shows on opening.
pub fn show_first(viewer: &Viewer, what: &Shown, draws: Option<&Draws>) -> Result<Response> {
    let (context, run) = (viewer.context, base_case::run(viewer.context)?);
    Ok(match what {
        Shown::Sureness => Response::Text(viewer.sureness(&run, draws.ok_or_else(Draws::missing)?)?),
        Shown::Comparison { .. } => Response::View(View { blocks: viewer.compare(&run)?, ..View::default() }),
        _ => {
            let ids = viewer.pair.ids(context);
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
    })
}

pub fn show_all(viewer: &Viewer, what: &Shown, draws: Option<&Draws>) -> Result<Response> {
    let (context, sent) = (viewer.context, || draws.ok_or_else(Draws::missing));
    Ok(match what {
        Shown::Headline | Shown::Sureness | Shown::Comparison { .. } => show_first(viewer, what, draws)?,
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

/// Answers a `Request` from JavaScript with `[Result<Response>, draws]`.
#[cfg(feature = "web")]
pub fn answer_message(request: JsValue, draws: Option<Vec<f64>>, show: Show) -> Result<js_sys::Array, JsValue> {
    thread_local!(static SERVICE: std::cell::RefCell<Service> = Default::default());
    let (request, mut draws) = (serde_wasm_bindgen::from_value(request)?, draws.unwrap_or_default());
    let response = SERVICE.with_borrow_mut(|service| service.answer(request, &mut draws, show));
    Ok(js_sys::Array::of2(&serde_wasm_bindgen::to_value(&response)?, &js_sys::Float64Array::from(&draws[..])))
}
