// Runs in each worker, after the wasm-bindgen glue. The first message is the wasm; each later one is a request.
/* global free */
/* exported tellProgress */

/**
 * @typedef {((options: { module_or_path: WebAssembly.Module }) => Promise<unknown>) & {
 *   answer(request: unknown, supplies: unknown): [unknown, Float64Array?] }} Bindings
 */

/** @type {Bindings} */
// @ts-expect-error The glue declares it.
const bindings = wasm_bindgen; // eslint-disable-line no-undef

/** @type {Promise<unknown> | undefined} */
let ready;

/** Quicker work would only flicker, and each message takes the page's time. */
const TELLING_MILLISECONDS = 100;
let lastTold = 0;

/** @param {number} done The share of the request in hand. */
function tellProgress(done) {
  if (Date.now() < lastTold + TELLING_MILLISECONDS) return;
  lastTold = Date.now();
  self.postMessage(done);
}

self.onmessage = async ({ data }) => {
  try {
    if (!ready) {
      ready = bindings({ module_or_path: data });
      await ready;
      return;
    }
    await ready;
    lastTold = Date.now();
    const reply = bindings.answer(data.request, data);
    data.draws?.shares.forEach(free);
    self.postMessage(reply, { transfer: reply[1] ? [reply[1].buffer] : [] });
  } catch (cause) {
    // After a trap the instance cannot be trusted, and the page starts another.
    self.postMessage(String(cause));
  }
};
