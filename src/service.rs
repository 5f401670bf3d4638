//! Answers the page's requests. A worker is this and a few lines of binding.

use crate::analysis::draws::Draws;
use crate::analysis::finding::{Finding, ask};
use crate::analysis::{Pair, base_case};
use crate::model::Context;
use crate::protocol::{First, Headline, Part, Request, Response, Shown, View};
use crate::spreadsheet::CsvWriter;
use crate::view::{self, Viewer};
use crate::workspace::ModelSource;
use crate::{Error, Model, Result, Text, limits, report, studies, text};
use serde::Deserialize;
use serde::de::DeserializeOwned;
#[cfg(feature = "web")]
use wasm_bindgen::JsValue;

/// Keeps the model that was last asked about, which the next request nearly always is too.
#[derive(Default)]
pub struct Service {
    loaded: Option<(ModelSource, Model)>,
}

/// What a worker can be asked to show. The type that it takes decides how much code it carries.
pub trait Show: DeserializeOwned {
    fn show(self, viewer: Viewer, draws: Option<&Draws>) -> Result<Response>;
}

/// Reads as [`Shown::First`] does, and refuses the rest.
#[derive(Deserialize)]
pub enum OnlyFirst {
    First(First),
}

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
    pub fn answer(&mut self, request: Request<impl Show>, bulk: &mut Vec<f64>) -> Result<Response> {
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
                let pair = Pair::chosen(&context, &display.pair)?;
                what.show(
                    Viewer::new(&context, pair, display.language, display.yen, report::CHART_WIDTH),
                    draws.as_ref(),
                )?
            }
        })
    }
}

impl Show for OnlyFirst {
    fn show(self, viewer: Viewer, draws: Option<&Draws>) -> Result<Response> {
        let OnlyFirst::First(what) = self;
        let (context, run) = (viewer.context, base_case::run(viewer.context)?);
        Ok(match what {
            First::Sureness => Response::Text(viewer.sureness(&run, draws.ok_or_else(Draws::missing)?)?),
            First::Comparison { width } => {
                Response::View(View { blocks: viewer.at_width(width).compare(&run)?, ..View::default() })
            }
            First::Headline => {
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
}

impl Show for Shown {
    fn show(self, viewer: Viewer, draws: Option<&Draws>) -> Result<Response> {
        let (context, sent) = (viewer.context, || draws.ok_or_else(Draws::missing));
        Ok(match self {
            Shown::First(first) => OnlyFirst::First(first).show(viewer, draws)?,
            Shown::View { parts, width } => Response::View(view(&viewer.at_width(width), &parts, draws)?),
            Shown::Report => Response::Text(report::report(&viewer, sent()?)?),
            Shown::DrawsCsv => {
                let failure = |cause: std::io::Error| Error::new(Text::plain(cause.to_string()), Text::default());
                let mut sheet = CsvWriter::new(Vec::new()).map_err(failure)?;
                sent()?.each_row(context, |row| sheet.row(row).map_err(failure))?;
                Response::File(sheet.finish().map_err(failure)?.into())
            }
        })
    }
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
pub fn answer_message<S: Show>(request: JsValue, draws: Option<Vec<f64>>) -> Result<js_sys::Array, JsValue> {
    thread_local!(static SERVICE: std::cell::RefCell<Service> = Default::default());
    let (request, mut draws) = (serde_wasm_bindgen::from_value::<Request<S>>(request)?, draws.unwrap_or_default());
    let response = SERVICE.with_borrow_mut(|service| service.answer(request, &mut draws));
    Ok(js_sys::Array::of2(&serde_wasm_bindgen::to_value(&response)?, &js_sys::Float64Array::from(&draws[..])))
}
