//! The part of the engine that a first visit needs: the answer, the comparison and the draws.

use kanen::service::OnlyFirst;
use kanen::service_binding::{self, Supplies};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn answer(request: JsValue, supplies: &Supplies) -> Result<js_sys::Array, JsValue> {
    service_binding::answer::<OnlyFirst>(request, supplies)
}

fn main() {}
