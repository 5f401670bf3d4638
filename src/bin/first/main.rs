//! The part of the engine that a first visit needs: the answer, the comparison and the draws.

use kanen::service::{OnlyFirst, answer_message};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn answer(request: JsValue, draws: Option<Vec<f64>>) -> Result<js_sys::Array, JsValue> {
    answer_message::<OnlyFirst>(request, draws)
}

fn main() {}
