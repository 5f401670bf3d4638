//! Answers the page's requests. It keeps what it last worked on, which the next request is nearly always about too.

use crate::analysis::comparison::base_case;
use crate::analysis::comparison::pair::Pair;
use crate::analysis::finding::{Finding, ask};
use crate::analysis::payer;
use crate::analysis::uncertainty::draws::{Draws, Runner};
use crate::base::limits;
use crate::base::progress::Meter;
use crate::messages::block::Block;
use crate::messages::protocol::{Digest, Display, DrawsSent, First, Part, Request, Response, Shown, Sureness, View};
use crate::model::Context;
use crate::view::{self, Viewer};
use crate::{Error, Model, Result, Run, Settings, Text, export, report, text};
use self_cell::self_cell;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::rc::Rc;

self_cell!(
    /// A model with settings applied to it.
    struct Applied {
        owner: Rc<Model>,
        #[covariant]
        dependent: Context,
    }
);

self_cell!(
    struct Compiled {
        owner: Rc<Applied>,
        #[not_covariant]
        dependent: Runner,
    }
);

/// What has been worked out for one set of inputs.
struct Work {
    applied: Rc<Applied>,
    base_case: Option<Run>,
    /// With its seed.
    psa: Option<(u32, Compiled)>,
}

impl Work {
    fn draws(&mut self, seed: u32, range: std::ops::Range<usize>) -> Result<Draws> {
        let compiled = match self.psa.take() {
            Some((known, compiled)) if known == seed => compiled,
            _ => {
                Compiled::try_new(self.applied.clone(), |applied| Runner::new(applied.borrow_dependent(), seed.into()))?
            }
        };
        self.psa.insert((seed, compiled)).1.with_dependent_mut(|_, runner| runner.draws(range))
    }

    fn show(
        &mut self,
        what: impl Show,
        display: &Display,
        sent: Option<DrawsSent>,
        values: &mut Vec<f64>,
        meter: Meter,
    ) -> Result<Response> {
        let (context, base_case) = (&self.applied.borrow_dependent().metered(meter), &mut self.base_case);
        let pair = Pair::chosen(context, &display.pair)?;
        let viewer = Viewer::new(context, pair, display.language, display.yen, report::CHART_WIDTH);
        let Some(DrawsSent { seed, digests }) = sent else {
            return what.show(viewer, Known { base_case, digest: None, draws: None });
        };
        let digest = Digest::join(&digests);
        let draws = Draws {
            seed: seed.into(),
            strategies: context.model.strategies.len(),
            values: std::mem::take(values),
            invalid: digest.invalid.clone(),
            odd: digest.odd.clone(),
            is_varied: digest.is_varied,
        };
        let whole = Some(&draws).filter(|draws| draws.count() == digest.count);
        let response = what.show(viewer, Known { base_case, digest: Some(&digest), draws: whole });
        *values = draws.values;
        response
    }
}

pub struct Service {
    model: Result<Rc<Model>>,
    work: Option<Work>,
    /// The numbers of the draws that requests are about. The caller keeps them up to date.
    pub values: Vec<f64>,
    /// Is told how far the next request has come.
    pub meter: Meter,
}

/// What there is to show things from, besides the model.
pub struct Known<'a> {
    base_case: &'a mut Option<Run>,
    digest: Option<&'a Digest>,
    draws: Option<&'a Draws>,
}

/// What a worker can be asked to show. The type that it takes decides how much code it carries.
pub trait Show: DeserializeOwned {
    fn show(self, viewer: Viewer, known: Known) -> Result<Response>;
}

/// Reads as [`Shown::First`] does, which is the first of its kinds too, and refuses the rest.
#[derive(Deserialize)]
pub enum OnlyFirst {
    First(First),
}

impl Default for Service {
    fn default() -> Service {
        let missing = Error::new(text!("No model is open.", "モデルが開かれていません。"), Text::default());
        Service { model: Err(missing), work: None, values: Vec::new(), meter: Meter::default() }
    }
}

impl Service {
    /// Later requests are about this model, and get its errors if it has any.
    pub fn load(&mut self, text: &str) {
        self.work = None;
        self.model = Model::load(text).map(Rc::new);
    }

    fn work(&mut self, settings: &Settings) -> Result<&mut Work> {
        let work = match self.work.take() {
            Some(work) if work.applied.borrow_dependent().settings == *settings => work,
            _ => {
                let applied = Applied::try_new(self.model.clone()?, |model| Context::new(model, settings))?;
                Work { applied: Rc::new(applied), base_case: None, psa: None }
            }
        };
        Ok(self.work.insert(work))
    }

    /// The response, and the numbers of any draws that it ran.
    pub fn answer(&mut self, request: Request<impl Show>) -> Result<(Response, Vec<f64>)> {
        let response = match request {
            Request::Studies(shipped, language) => {
                Response::Studies(view::studies(shipped.iter().map(|(id, text)| (&**id, &**text)), language)?)
            }
            Request::Outline(language) => Response::Outline(Box::new(view::outline(&*self.model.clone()?, language))),
            Request::Draws { settings, seed, first, count, total } => {
                let work = self.work(&settings)?;
                limits::check(total, limits::PAGE_DRAWS, || text!("draws for the page", "ページでの試行回数"))?;
                let results = total * work.applied.borrow_owner().strategies.len();
                limits::check(results, limits::PAGE_DRAW_RESULTS, || {
                    text!("draws times strategies", "試行回数×戦略数")
                })?;
                let draws = work.draws(seed, first..first + count)?;
                let digest = Digest::of(&draws, work.applied.borrow_dependent().wtp()?);
                return Ok((Response::Draws(digest), draws.values));
            }
            Request::Show { settings, display, draws, what } => {
                let (mut values, meter) = (std::mem::take(&mut self.values), self.meter.clone());
                let response =
                    self.work(&settings).and_then(|work| work.show(what, &display, draws, &mut values, meter));
                self.values = values;
                response?
            }
        };
        Ok((response, Vec::new()))
    }
}

impl Show for OnlyFirst {
    fn show(self, viewer: Viewer, known: Known) -> Result<Response> {
        let (OnlyFirst::First(what), context) = (self, viewer.context);
        let run = known.base_case.take().map_or_else(|| base_case::run(context), Ok)?;
        let run = &*known.base_case.insert(run);
        Ok(match what {
            First::Sureness => {
                let digest = known.digest.ok_or_else(Draws::missing)?;
                let (sentence, cautions) = (viewer.sureness(run, digest)?, viewer.cautions_of_draws(run, digest));
                Response::Sureness(Sureness { sentence, cautions })
            }
            First::Comparison { width } => {
                Response::View(View { blocks: viewer.at_width(width).compare(run)?, ..View::default() })
            }
            First::Headline => Response::Headline(viewer.headline(run)),
        })
    }
}

impl Show for Shown {
    fn show(self, viewer: Viewer, known: Known) -> Result<Response> {
        let (context, draws) = (viewer.context, known.draws);
        let sent = || draws.ok_or_else(Draws::missing);
        Ok(match self {
            Shown::First(first) => OnlyFirst::First(first).show(viewer, known)?,
            Shown::View { parts, width } => Response::View(view(&viewer.at_width(width), &parts, draws)?),
            Shown::Report { parts, plans } => Response::Text(report::report(&viewer, sent()?, &parts, &plans)?),
            Shown::DrawsCsv(table) => {
                let failure = |cause: std::io::Error| Error::new(Text::plain(cause.to_string()), Text::default());
                Response::File(export::draws::write((context, sent()?), table, viewer.yen, Vec::new(), failure)?.into())
            }
        })
    }
}

fn view(viewer: &Viewer, parts: &[Part], draws: Option<&Draws>) -> Result<View> {
    let mut view = View::default();
    for part in viewer.context.meter.over(parts) {
        let blocks = match part {
            Part::Structure(lens) => vec![viewer.structure(lens)?],
            Part::Clinic(visit) => {
                let sheet = viewer.clinic(visit)?;
                view.awaited = sheet.awaited;
                sheet.blocks
            }
            Part::Answer(question) => {
                if let Some(refusal) = payer::refusal(viewer.context, viewer.pair, question) {
                    let words = refusal.message.get(viewer.language).replace('`', "");
                    let blocks = vec![if refusal.is_missing { Block::Sentence(words) } else { Block::Warning(words) }];
                    return Ok(View { blocks, refusal: Some(refusal), ..view });
                }
                let finding = ask(viewer.context, viewer.pair, question, draws, viewer.yen)?;
                view.axes.extend(finding.axes().into_iter().cloned());
                view.lacks_icer |= finding.lacks_icer();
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
