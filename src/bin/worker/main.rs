//! The whole engine, for every other view. The hosted site loads it after the first result.

use kanen::protocol::Shown;
use kanen::service_binding::{self, Supplies};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn answer(request: JsValue, supplies: &Supplies) -> Result<js_sys::Array, JsValue> {
    service_binding::answer::<Shown>(request, supplies)
}

fn main() {}
