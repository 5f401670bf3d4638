//! Joins a worker's script to its [`Service`]. src/host/spawn.js sends the other side.

use crate::base::progress::Meter;
use crate::messages::protocol::Request;
use crate::messages::wire;
use crate::service::engine::{Service, Show};
use crate::service::known_answer::vouched;
use js_sys::{Array, Float64Array, Uint8Array};
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// What a request needs and this worker lacks.
    pub type Supplies;

    #[wasm_bindgen(method, getter)]
    fn model(this: &Supplies) -> Option<String>;

    #[wasm_bindgen(method, getter)]
    fn draws(this: &Supplies) -> Option<NewDraws>;

    type NewDraws;

    /// How many of the numbers in hand are still wanted.
    #[wasm_bindgen(method, getter)]
    fn kept(this: &NewDraws) -> usize;

    /// How many numbers there will be once the PSA ends.
    #[wasm_bindgen(method, getter)]
    fn room(this: &NewDraws) -> usize;

    #[wasm_bindgen(method, getter)]
    fn shares(this: &NewDraws) -> Vec<Float64Array>;

    #[wasm_bindgen(js_name = freeableCopy)]
    fn freeable_copy(values: &[f64]) -> JsValue;

    #[wasm_bindgen(js_name = tellProgress)]
    fn tell_progress(done: f64);
}

/// Tells the page how far a request has come.
pub fn meter() -> Meter {
    Meter::new(tell_progress)
}

fn take_in(draws: &NewDraws, values: &mut Vec<f64>) {
    values.truncate(draws.kept());
    // Wasm never gives memory back, so growing by steps would leave every earlier size behind.
    values.reserve_exact(draws.room().saturating_sub(values.len()));
    for share in draws.shares() {
        let start = values.len();
        values.resize(start + share.length() as usize, 0.0);
        share.copy_to(&mut values[start..]);
    }
}

/// Answers a `Request` with `[Result<Response>, draws]`.
pub fn answer<S: Show>(request: &[u8], supplies: &Supplies) -> Result<Array, JsValue> {
    thread_local!(static SERVICE: RefCell<Service> = RefCell::default());
    let request: Request<S> = wire::unpacked(request)?;
    let answered = SERVICE.with_borrow_mut(|service| {
        vouched(|| {
            supplies.model().inspect(|text| service.load(text));
            supplies.draws().inspect(|draws| take_in(draws, &mut service.values));
            service.meter = meter();
            service.answer(request)
        })
    })?;
    let values = match &answered {
        Ok((_, values)) if !values.is_empty() => freeable_copy(values),
        _ => JsValue::UNDEFINED,
    };
    let response = wire::packed(&answered.map(|answered| answered.0));
    Ok(Array::of2(&Uint8Array::from(&response[..]), &values))
}
