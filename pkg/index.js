/** @import * as Kanen from "./kanen.js" */
import load, * as engine from "./wasm/engine.js";

const wasm = new URL("./wasm/engine_bg.wasm", import.meta.url);
// Node cannot fetch a file, and an import of node:fs would trouble bundlers.
const files = wasm.protocol === "file:" ? globalThis.process?.getBuiltinModule("node:fs") : undefined;
await load({ module_or_path: files?.readFileSync(wasm) ?? wasm });

/**
 * What a question leaves out. The other kinds take no details.
 * @type {Record<string, object>}
 */
const DEFAULTS = {
  cohort: {},
  tornado: { metric: "icer" },
  "one-way": { axis: {}, metric: "icer" },
  thresholds: { axis: {} },
  price: { price: {} },
  "two-way": { x: {}, y: {} },
  scenarios: { saved: [] },
  subgroups: {},
  information: { population: {}, groups: [] },
  calibration: { plan: {} },
  appraise: {},
  budget: {},
  evsi: { study: {}, population: {} },
};

export class KanenError extends Error {
  name = "KanenError";

  /**
   * @param {string} message
   * @param {Kanen.Problem[]} problems
   */
  constructor(message, problems) {
    super(message);
    this.problems = problems;
  }
}

/** @type {typeof Kanen.studies} */
export const studies = () => unwrap(engine.studies());

/** @type {typeof Kanen.study} */
export const study = (id) => unwrap(engine.study(text(id)));

/** @type {typeof Kanen.run} */
export const run = (model, options) => analyse(model, { kind: "compare" }, options);

/** @type {typeof Kanen.psa} */
export const psa = (model, options) => analyse(model, { kind: "psa" }, options);

/** @type {typeof Kanen.fit} */
export const fit = (patients) => unwrap(engine.fit(json(patients)));

/** @type {typeof Kanen.analyse} */
export const analyse = (model, { kind, ...details }, options = {}) => {
  const isBare = !Object.hasOwn(DEFAULTS, kind) && Object.keys(details).length === 0;
  const question = isBare ? kind : { [kind]: { ...DEFAULTS[kind], ...JSON.parse(json(details)) } };
  return unwrap(engine.analyse(text(model), json(question ?? null), json(options)));
};

/** @param {unknown} model */
function text(model) {
  if (typeof model !== "string") throw new TypeError("Give a model's text or a study's id, as a string.");
  return model;
}

/**
 * JSON would turn NaN into null, which means "the default". As text, it is refused.
 * @param {unknown} data
 */
function json(data) {
  return JSON.stringify(data, (_, value) => (typeof value === "number" && !isFinite(value) ? String(value) : value));
}

/** @param {string} reply */
function unwrap(reply) {
  const { Ok, Err } = JSON.parse(reply);
  if (Err) throw new KanenError(Err[0], Err[1]);
  return Ok;
}
