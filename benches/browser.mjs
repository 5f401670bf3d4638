// Drives built pages in Chromium for `chromium.py`, which holds the rounds, so that numpy can take its turn in them.
// Each line read is a JSON list of an action's name and its arguments. Each line printed is that action's answer.
import { existsSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { serve } from "../scripts/site/serve.mjs";
import { launchChromium, link } from "../tests/browser/launch.mjs";

/** @typedef {import("playwright-core").Page} Page */

const browser = await launchChromium();
/** @type {{ page: Page, site: { close: () => void } }[]} */
const tabs = [];

/** @param {Page} page */
async function settled(page) {
  const isSettled = () =>
    document.querySelector('[role="alert"] li') ||
    (document.querySelector("#sureness:not(.stale)")?.textContent && !document.querySelector('[aria-busy="true"]'));
  await page.waitForFunction(isSettled, null, { polling: 50, timeout: 600_000 });
  const problems = await page.locator('[role="alert"] li').allTextContents();
  if (problems.length) throw new Error(problems.join("\n"));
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
 * Runs in the page: milliseconds from a change of input until the view's new chart is painted, or its draws are all in.
 * @param {{ input: string, value: number, until: "painted" | "finished" }} change
 * @returns {Promise<number>}
 */
function timeChange({ input, value, until }) {
  const box = /** @type {HTMLInputElement} */ (document.querySelector(`[data-input="${input}"] input`));
  const watched = /** @type {Element} */ (document.querySelector(until === "painted" ? "#view .chart" : ".answer"));
  const started = performance.now();
  box.value = String(value);
  box.dispatchEvent(new Event("change", { bubbles: true }));
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (until === "finished" && watched.ariaBusy !== "false") return;
      // One left behind would count in the page's memory.
      observer.disconnect();
      // A task queued from a frame's callback runs once that frame is painted.
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - started)));
    });
    observer.observe(watched, until === "painted" ? { childList: true } : { attributeFilter: ["aria-busy"] });
  });
}

/**
 * Runs in the page: moves a slider to and fro through `values`, one at every frame. Gives the new charts a second.
 * @param {{ input: string, values: number[], seconds: number }} drag
 */
async function countPictures({ input, values, seconds }) {
  const slider = /** @type {HTMLInputElement} */ (document.querySelector(`[data-input="${input}"] [type="range"]`));
  const path = [...values, ...values.slice(1, -1).reverse()];
  let pictures = 0;
  const observer = new MutationObserver(() => pictures++);
  observer.observe(/** @type {Element} */ (document.querySelector("#view .chart")), { childList: true });
  const started = performance.now();
  for (let step = 0; performance.now() < started + 1000 * seconds; step++) {
    slider.value = String(path[step % path.length]);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise(requestAnimationFrame);
  }
  observer.disconnect();
  return (1000 * pictures) / (performance.now() - started);
}

/** Runs in the page: gives a list that gains the milliseconds of each long main-thread task. */
function watchLongTasks() {
  /** @type {number[]} */
  const durations = [];
  const note = new PerformanceObserver((list) => durations.push(...list.getEntries().map((task) => task.duration)));
  note.observe({ type: "longtask" });
  return durations;
}

/** @type {import("playwright-core").JSHandle<number[]> | undefined} */
let longTasks;

/** @type {Record<string, (...values: any[]) => Promise<unknown>>} */
const actions = {
  /** Gives the new tab's number. `cores`, unless null, is what the page is told that it has. */
  async open(folder, workspace, cores) {
    const [site, page] = await Promise.all([serve(folder), browser.newPage({ locale: "en", serviceWorkers: "block" })]);
    const tab = tabs.push({ page, site }) - 1;
    if (cores) {
      await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
    }
    await page.goto(site.url + link(workspace));
    await settled(page);
    return tab;
  },
  async closeTabs() {
    for (const { page, site } of tabs.splice(0)) await page.close().finally(site.close);
  },
  settle: (tab) => settled(tabs[tab].page),
  follow: (tab, workspace) => tabs[tab].page.evaluate(timeDraws, link(workspace)),
  change: (tab, input, value, until) => tabs[tab].page.evaluate(timeChange, { input, value, until }),
  drag: (tab, input, values, seconds) => tabs[tab].page.evaluate(countPictures, { input, values, seconds }),
  async watchLongTasks(tab) {
    longTasks = await tabs[tab].page.evaluateHandle(watchLongTasks);
  },
  longTasks: async () => longTasks?.jsonValue(),
  /** Megabytes of the largest renderer, which holds the page and its workers if one tab is open. Linux only. */
  async memory() {
    if (!existsSync("/proc/self/status")) return null;
    const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
    const renderers = processInfo
      .filter(({ type }) => type === "renderer")
      .map(({ id }) => {
        const status = readFileSync(`/proc/${id}/status`, "utf8");
        /** @param {string} field */
        const megabytes = (field) => Number(status.match(`${field}:\\s*(\\d+)`)?.[1]) * 1.024e-3;
        return { peak: megabytes("VmHWM"), now: megabytes("VmRSS"), files: megabytes("RssFile") };
      });
    return renderers.toSorted((a, b) => b.peak - a.peak)[0];
  },
};

try {
  for await (const line of createInterface({ input: process.stdin })) {
    const [name, ...values] = JSON.parse(line);
    console.log(JSON.stringify((await actions[name](...values)) ?? null));
  }
} finally {
  await actions.closeTabs();
  await browser.close();
}
