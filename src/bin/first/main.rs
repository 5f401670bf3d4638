//! The part of the engine that a first visit needs: the answer, the comparison and the draws.

use kanen::service::{answer_message, show_first};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn answer(request: JsValue, draws: Option<Vec<f64>>) -> Result<js_sys::Array, JsValue> {
    answer_message(request, draws, show_first)
}

fn main() {}
