//! Typed requests to the pool of workers.

use crate::host;
use crate::lane::{Lane, Ticket};
use js_sys::{Array, Float64Array};
use kanen::file_messages::{FileRequest, FileResponse};
use kanen::protocol::{DrawsSent, Inputs, Request, Response};
use kanen::workspace::ModelSource;
use kanen::{Error, Result, studies, text};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::{JsCast, JsValue};

const MOST_DRAWING_WORKERS: usize = 6;
/// Enough for a first picture.
const FIRST_DRAWS: usize = 400;
/// A share of the draws should end before a lane's patience does.
const SHARE_MILLISECONDS: f64 = 250.0;

/// Quick answers have a worker to themselves, so that they never wait behind a long one.
#[derive(Clone, Copy)]
pub enum Desk {
    Quick,
    Views,
    Exports,
}

struct Pool {
    desks: [Lane; 3],
    drawing: Vec<Lane>,
    files: Lane,
}

thread_local! {
    static POOL: Pool = {
        let cores = leptos::prelude::window().navigator().hardware_concurrency() as usize;
        let drawing = (0..cores.clamp(1, MOST_DRAWING_WORKERS)).map(|_| Lane::new("first")).collect();
        Pool { desks: ["first", "worker", "worker"].map(Lane::new), drawing, files: Lane::new("files") }
    };
}

/// A PSA's draws so far. They stay in JavaScript's memory, since the page only passes them on.
#[derive(Clone)]
pub struct Draws {
    pub inputs: Inputs,
    pub sent: DrawsSent,
    pub values: Float64Array,
    pub count: usize,
    pub total: usize,
}

/// Sends at once. The future gives `None` if the ticket is cancelled.
fn exchange<Q: Serialize, R: DeserializeOwned>(
    lane: &Lane,
    request: &Q,
    draws: Option<&Float64Array>,
    ticket: &Ticket,
) -> impl Future<Output = Option<Result<(R, JsValue)>>> + use<Q, R> {
    let request = serde_wasm_bindgen::to_value(request).unwrap_or(JsValue::NULL);
    let reply = lane.send(Array::of2(&request, draws.map_or(&JsValue::UNDEFINED, |draws| draws)).into(), ticket);
    let ticket = ticket.clone();
    async move {
        let reply = reply.await.ok().filter(|_| !ticket.is_cancelled())?.and_then(|reply| {
            let reply: Array = reply.unchecked_into();
            let response: Result<R> =
                serde_wasm_bindgen::from_value(reply.get(0)).map_err(|cause| cause.to_string())?;
            Ok(response.map(|response| (response, reply.get(1))))
        });
        Some(reply.unwrap_or_else(|cause| {
            let message = text!(
                "The calculation stopped unexpectedly, twice ({cause}).",
                "計算が2回続けて異常終了しました({cause})。"
            );
            Err(Error::new(
                message,
                text!(
                    "Your inputs are kept. Change one to try again.",
                    "入力は保持されています。入力を変えると再試行します。"
                ),
            ))
        }))
    }
}

pub async fn text_of(model: &ModelSource) -> Result<String> {
    match model {
        ModelSource::Text(text) => Ok(text.clone()),
        ModelSource::Study(id) => {
            let text = if studies::ids().any(|known| known == id) { host::study_text(id).await.ok() } else { None };
            text.and_then(|text| text.as_string()).ok_or_else(|| {
                let hint = text!(
                    "Check the connection, or choose another study.",
                    "接続を確認するか、別の研究を選んでください。"
                );
                Error::new(text!("The study `{id}` could not be loaded.", "研究 `{id}` を読み込めません。"), hint)
            })
        }
    }
}

/// Workers carry no studies, so a request takes its model's text along.
async fn spell_out(model: &mut ModelSource) -> Result<()> {
    *model = ModelSource::Text(text_of(model).await?);
    Ok(())
}

pub async fn ask(
    desk: Desk,
    mut request: Request,
    draws: Option<&Float64Array>,
    ticket: &Ticket,
) -> Option<Result<Response>> {
    let mut complete = async || match &mut request {
        Request::Outline(model, _) => spell_out(model).await,
        Request::Draws { inputs, .. } | Request::Show { inputs, .. } => spell_out(&mut inputs.model).await,
        Request::Studies(shipped, _) => {
            for id in studies::ids() {
                shipped.push((id.to_owned(), text_of(&ModelSource::Study(id.to_owned())).await?));
            }
            Ok(())
        }
    };
    if let Err(error) = complete().await {
        return (!ticket.is_cancelled()).then_some(Err(error));
    }
    let reply = POOL.with(|pool| exchange(&pool.desks[desk as usize], &request, draws, ticket)).await?;
    Some(reply.map(|reply| reply.0))
}

pub async fn ask_files(request: &FileRequest, ticket: &Ticket) -> Option<Result<FileResponse>> {
    Some(POOL.with(|pool| exchange(&pool.files, request, None, ticket)).await?.map(|reply| reply.0))
}

/// Runs a few draws, then the rest in rounds across the pool, and publishes the draws so far after each.
pub async fn draw(
    mut inputs: Inputs,
    seed: u32,
    total: usize,
    ticket: &Ticket,
    publish: impl Fn(Draws),
) -> Option<Result<()>> {
    if let Err(error) = spell_out(&mut inputs.model).await {
        return (!ticket.is_cancelled()).then_some(Err(error));
    }
    let lanes = POOL.with(|pool| pool.drawing.clone());
    let (mut all, mut sent) = (None::<Float64Array>, DrawsSent { seed, invalid: Vec::new() });
    let (mut done, mut share, mut workers) = (0, FIRST_DRAWS, 1);
    loop {
        let (started, end) = (js_sys::Date::now(), total.min(done + share * workers));
        let send = |(lane, first): (&Lane, usize)| {
            let count = share.min(end - first);
            (
                first,
                count,
                exchange::<Request, Response>(
                    lane,
                    &Request::Draws { inputs: inputs.clone(), seed, first, count, total },
                    None,
                    ticket,
                ),
            )
        };
        // An empty range is still sent, so that the engine says what is wrong with it.
        let shares: Vec<_> = lanes.iter().zip((done..end.max(1)).step_by(share)).map(send).collect();
        let mut width = 0;
        for (first, count, reply) in shares {
            let (response, values) = match reply.await? {
                Ok((response, values)) => (response, values.unchecked_into::<Float64Array>()),
                Err(error) => return Some(Err(error)),
            };
            width = values.length() as usize / count;
            all.get_or_insert_with(|| Float64Array::new_with_length((total * width) as u32))
                .set(&values, (first * width) as u32);
            if let Response::Draws(invalid) = response {
                sent.invalid.extend(invalid);
            }
        }
        done = end;
        let values = if done == total { all.clone()? } else { all.as_ref()?.slice(0, (done * width) as u32) };
        publish(Draws { inputs: inputs.clone(), sent: sent.clone(), values, count: done, total });
        if done == total {
            return Some(Ok(()));
        }
        let affordable = share as f64 * SHARE_MILLISECONDS / (js_sys::Date::now() - started).max(1.0);
        workers = lanes.len();
        share = (affordable as usize).max(FIRST_DRAWS).min((total - done).div_ceil(workers));
    }
}
