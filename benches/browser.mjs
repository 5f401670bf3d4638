// Times the built page in Chromium, and prints JSON: `node benches/browser.mjs MODEL_FILE...`.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { serve } from "../scripts/site/serve.mjs";
import { dist, launchChromium, link } from "../tests/browser/launch.mjs";

/** @typedef {import("playwright-core").Page} Page */

const DRAWS = 100_000;
const RUNS = 3;
const CHANGES = 15;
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
 * The visit's own draws are the warm-up, and each new seed starts a timed run.
 * @param {string} file
 * @param {number} [cores]
 */
function microsecondsADraw(file, cores) {
  const workspace = { model: { text: readFileSync(file, "utf8") }, draws: DRAWS };
  return visit(workspace, cores, async (page) => {
    const times = [];
    for (let run = 0; run < RUNS; run++) {
      times.push(await page.evaluate(timeDraws, link({ ...workspace, seed: run + 2 })));
      await settled(page);
    }
    return (median(times) * 1000) / DRAWS;
  });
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

/** @param {string} view */
function response(view) {
  return visit({ model: STUDY, view: { page: view } }, undefined, async (page) => {
    const times = [];
    for (let change = 0; change < CHANGES; change++) {
      times.push(await page.evaluate(timeChange, 60 + change));
      await settled(page);
    }
    return `${median(times).toFixed(0)} ms`;
  });
}

/** The resident megabytes of the largest renderer, which holds the page and its workers. */
async function rendererMegabytes() {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const ids = processInfo.filter(({ type }) => type === "renderer").map(({ id }) => id);
  const kibibytes = execFileSync("ps", ["-o", "rss=", "-p", ids.join(",")], { encoding: "utf8" });
  return (Math.max(...kibibytes.trim().split(/\s+/).map(Number)) * 1024) / 1e6;
}

function manyDraws() {
  const workspace = { model: STUDY, view: { page: "draws" } };
  return visit(workspace, undefined, async (page) => {
    const tasks = await page.evaluateHandle(() => {
      const durations = [0];
      const note = new PerformanceObserver((list) => durations.push(...list.getEntries().map((task) => task.duration)));
      note.observe({ type: "longtask" });
      return durations;
    });
    await page.evaluate(timeDraws, link({ ...workspace, draws: DRAWS }));
    await settled(page);
    const longest = Math.max(...(await tasks.jsonValue()));
    return {
      // The browser reports no task shorter than 50 ms.
      "Longest main-thread task, with 100,000 draws on the plot": longest ? `${longest.toFixed(0)} ms` : "under 50 ms",
      "Memory of the page and its workers, at 100,000 draws": `${(await rendererMegabytes()).toFixed(0)} MB`,
    };
  });
}

try {
  /** @type {Record<string, { one: number, pool: number }>} */
  const perDraw = {};
  for (const file of process.argv.slice(2)) {
    perDraw[file] = { one: await microsecondsADraw(file, 1), pool: await microsecondsADraw(file) };
  }
  const page = {
    "From a changed input to the painted base case": await response("compare"),
    "From a changed input to the first picture of the PSA": await response("draws"),
    ...(await manyDraws()),
  };
  console.log(JSON.stringify({ perDraw, page }, null, 2));
} finally {
  await browser.close();
  site.close();
}
