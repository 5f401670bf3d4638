//! The worker that reads, edits and writes files for the page. It is loaded on first use.

use js_sys::{Array, Uint8Array};
use kanen::messages::wire;
use kanen::service::known_answer::vouched;
use kanen::service::{binding, files};
use wasm_bindgen::prelude::*;

/// Answers a `FileRequest` with `[Result<FileResponse>]`.
#[wasm_bindgen]
pub fn answer(request: &[u8]) -> Result<Array, JsValue> {
    let request = wire::unpacked(request)?;
    let response = vouched(|| files::answer_with_meter(request, &binding::meter()))?;
    Ok(Array::of1(&Uint8Array::from(&wire::packed(&response)[..])))
}

fn main() {}
