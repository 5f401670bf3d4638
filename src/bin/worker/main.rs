//! The worker that runs the engine for the page.

use js_sys::{Array, Float64Array};
use kanen::service::Service;
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

thread_local! {
    static SERVICE: RefCell<Service> = RefCell::default();
}

/// Answers a `Request` with `[Result<Response>, draws]`.
#[wasm_bindgen]
pub fn answer(request: JsValue, draws: Option<Vec<f64>>) -> Result<Array, JsValue> {
    let (request, mut draws) = (serde_wasm_bindgen::from_value(request)?, draws.unwrap_or_default());
    let response = SERVICE.with_borrow_mut(|service| service.answer(request, &mut draws));
    Ok(Array::of2(&serde_wasm_bindgen::to_value(&response)?, &Float64Array::from(&draws[..])))
}

fn main() {}
