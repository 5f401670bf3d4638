//! The whole engine, for every other view. The hosted site loads it after the first result.

use kanen::protocol::Shown;
use kanen::service::answer_message;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn answer(request: JsValue, draws: Option<Vec<f64>>) -> Result<js_sys::Array, JsValue> {
    answer_message::<Shown>(request, draws)
}

fn main() {}
