// Times the built page in Chromium, and prints JSON: `node benches/browser.mjs MODEL_FILE...`.
import { existsSync, readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { serve } from "../scripts/site/serve.mjs";
import { dist, launchChromium, link } from "../tests/browser/launch.mjs";

/** @typedef {import("playwright-core").Page} Page */

const DRAWS = 100_000;
const ROUNDS = 5;
/** Five quick rounds can all fall in one busy spell of the machine. */
const LEAST_SECONDS = 60;
const CHANGES = 15;
const DRAG_SECONDS = 3;
const MODELS = resolve(dist, "../models");
const STUDY = { study: "suenaga-2021" };

const [site, browser] = await Promise.all([serve(dist), launchChromium()]);

/** @param {number[]} values An odd number of them. */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** @param {Page} page */
async function settled(page) {
  const isSettled = () =>
    document.querySelector('[role="alert"] li') ||
    (document.querySelector("#sureness:not(.stale)")?.textContent && !document.querySelector('[aria-busy="true"]'));
  await page.waitForFunction(isSettled, null, { polling: 200, timeout: 600_000 });
  const problems = await page.locator('[role="alert"] li').allTextContents();
  if (problems.length) throw new Error(problems.join("\n"));
}

/**
 * @template T
 * @param {object} workspace
 * @param {number | undefined} cores What the page is told that it has.
 * @param {(page: Page) => Promise<T>} measure
 */
async function visit(workspace, cores, measure) {
  const context = await browser.newContext({ locale: "en", serviceWorkers: "block" });
  const page = await context.newPage();
  if (cores) {
    await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
  }
  await page.goto(site.url + link(workspace));
  await settled(page);
  const found = await measure(page);
  await context.close();
  return found;
}

/**
 * Runs in the page: milliseconds from following a link until its draws are all in.
 * @param {string} fragment
 * @returns {Promise<number>}
 */
function timeDraws(fragment) {
  const answer = /** @type {Element} */ (document.querySelector(".answer"));
  const started = performance.now();
  location.hash = fragment;
  return new Promise((resolve) => {
    const look = () => answer.ariaBusy === "false" && resolve(performance.now() - started);
    new MutationObserver(look).observe(answer, { attributeFilter: ["aria-busy"] });
  });
}

/**
 * The best time with one worker and with the pool. They take turns, so that a busy spell falls on both alike.
 * A visit's own draws are the warm-up, and each new seed starts a timed run.
 * @param {string} file
 */
function microsecondsADraw(file) {
  // A shipped model is opened as users open it. Any other travels in the link, which the browser takes time to record.
  const isShipped = resolve(file).startsWith(MODELS);
  const model = isShipped ? { study: basename(file, ".toml") } : { text: readFileSync(file, "utf8") };
  const workspace = { model, draws: DRAWS };
  /** @type {(page: Page, seed: number) => Promise<number>} */
  const timed = async (page, seed) => {
    const milliseconds = await page.evaluate(timeDraws, link({ ...workspace, seed }));
    await settled(page);
    return (milliseconds * 1000) / DRAWS;
  };
  return visit(workspace, 1, (alone) =>
    visit(workspace, undefined, async (pooled) => {
      const best = { one: Infinity, pool: Infinity };
      for (let seed = 2, end = Date.now() + 1000 * LEAST_SECONDS; seed < 2 + ROUNDS || Date.now() < end; seed++) {
        best.one = Math.min(best.one, await timed(alone, seed));
        best.pool = Math.min(best.pool, await timed(pooled, seed));
      }
      return best;
    }),
  );
}

/**
 * Runs in the page: milliseconds from a change of age until the view's new chart is painted.
 * @param {number} age
 * @returns {Promise<number>}
 */
function timeChange(age) {
  const box = /** @type {HTMLInputElement} */ (document.querySelector('[data-input="start_age"] input'));
  const started = performance.now();
  box.value = String(age);
  box.dispatchEvent(new Event("change", { bubbles: true }));
  return new Promise((resolve) => {
    // A task queued from a frame's callback runs once that frame is painted.
    const painted = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - started)));
    const chart = /** @type {Element} */ (document.querySelector("#view .chart"));
    new MutationObserver(painted).observe(chart, { childList: true });
  });
}

/**
 * @param {Page} page
 * @param {number} count
 */
async function timeChanges(page, count) {
  const times = [];
  for (let change = 0; change < count; change++) {
    times.push(await page.evaluate(timeChange, 60 + change));
    await settled(page);
  }
  return times;
}

/** @param {string} view */
function response(view) {
  return visit({ model: STUDY, view: { page: view } }, undefined, async (page) => {
    const times = await timeChanges(page, CHANGES);
    return `${median(times).toFixed(0)} ms (slowest ${Math.max(...times).toFixed(0)})`;
  });
}

/**
 * Runs in the page: moves the age slider at every frame, and counts the new charts.
 * @param {number} seconds
 */
async function drag(seconds) {
  const slider = /** @type {HTMLInputElement} */ (document.querySelector('[data-input="start_age"] [type="range"]'));
  const chart = /** @type {Element} */ (document.querySelector("#view .chart"));
  let pictures = 0;
  new MutationObserver(() => pictures++).observe(chart, { childList: true });
  for (let step = 0, end = performance.now() + 1000 * seconds; performance.now() < end; step++) {
    slider.value = String(40 + Math.abs((step % 60) - 30));
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise(requestAnimationFrame);
  }
  return `${(pictures / seconds).toFixed(0)} a second`;
}

/** @param {string} view */
const dragged = (view) =>
  visit({ model: STUDY, view: { page: view } }, undefined, (page) => page.evaluate(drag, DRAG_SECONDS));

/** The peak resident memory of the renderer that holds the page and its workers, which is the largest. */
async function rendererPeak() {
  if (!existsSync("/proc/self/status")) return "measured on Linux only";
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const statuses = processInfo
    .filter(({ type }) => type === "renderer")
    .map(({ id }) => readFileSync(`/proc/${id}/status`, "utf8"));
  /** @type {(status: string, field: string) => number} */
  const megabytes = (status, field) => Math.round(Number(status.match(`${field}:\\s*(\\d+)`)?.[1]) * 1.024e-3);
  const [largest] = statuses.toSorted((a, b) => megabytes(b, "VmHWM") - megabytes(a, "VmHWM"));
  return `${megabytes(largest, "VmHWM")} MB (now ${megabytes(largest, "VmRSS")}, of which ${megabytes(largest, "RssFile")} is Chromium's own files)`;
}

function manyDraws() {
  return visit({ model: STUDY, view: { page: "draws" }, draws: DRAWS }, undefined, async (page) => {
    const tasks = await page.evaluateHandle(() => {
      const durations = [0];
      const note = new PerformanceObserver((list) => durations.push(...list.getEntries().map((task) => task.duration)));
      note.observe({ type: "longtask" });
      return durations;
    });
    const atFirst = await rendererPeak();
    await timeChanges(page, ROUNDS);
    const longest = Math.max(...(await tasks.jsonValue()));
    return {
      // The browser reports no task shorter than 50 ms.
      "Longest main-thread task, with 100,000 draws on the plot": longest ? `${longest.toFixed(0)} ms` : "under 50 ms",
      "Peak memory of the page and its workers, with 100,000 draws on the plot": atFirst,
      [`The same, after ${ROUNDS} changes of input`]: await rendererPeak(),
    };
  });
}

try {
  /** @type {Record<string, { one: number, pool: number }>} */
  const perDraw = {};
  for (const file of process.argv.slice(2)) perDraw[file] = await microsecondsADraw(file);
  const page = {
    "From a changed input to the painted base case": await response("compare"),
    "From a changed input to the first picture of the PSA": await response("draws"),
    "New base cases while the age is dragged": await dragged("compare"),
    "New pictures of the PSA while the age is dragged": await dragged("draws"),
    ...(await manyDraws()),
  };
  console.log(JSON.stringify({ perDraw, page }, null, 2));
} finally {
  await browser.close();
  site.close();
}
