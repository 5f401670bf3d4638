// Stale, long and failed work. Where a test needs work that never ends, it silences a worker rather than race it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PATIENCE, eventually, newTab, site, visit } from "./app.mjs";
import { STUDY, assertBaseCase, assertPsa } from "./figures.mjs";
import { link } from "./launch.mjs";

/** Runs `change` in each worker, and gives the workers. */
async function inWorkers(app, change) {
  const workers = app.page.workers();
  await Promise.all(workers.map((worker) => worker.evaluate(change)));
  return workers;
}

const silence = () => void (self.onmessage = null);

const someIsStopped = (app, workers) =>
  eventually(async () => assert.ok(workers.some((worker) => !app.page.workers().includes(worker))));

async function enterAge(app, age) {
  await app.box(/^Age at entry/).fill(String(age));
  await app.page.keyboard.press("Enter");
}

test("the first result does not wait for the PSA", async (t) => {
  const app = await newTab(t);
  await app.page.addInitScript(() => {
    const look = () => {
      if (!document.querySelector("#verdict")?.textContent) return;
      globalThis.drawnAtFirstResult ??= document.querySelector("progress[value]").value;
    };
    new MutationObserver(look).observe(document, { subtree: true, childList: true, characterData: true });
  });
  await app.page.goto(site.url + link({ draws: 200_000 }));
  await app.shows("is the best value");
  assert.ok((await app.page.evaluate(() => globalThis.drawnAtFirstResult)) < 1);
});

test("the first visit's small engine gives way to the whole one", async (t) => {
  const app = await visit(t, { draws: 5000 });
  const small = app.page.workers();
  await app.go("Uncertainty");
  await app.type(/^Age at entry/, 50);
  await assertPsa(app, STUDY, "--draws", "5000", "--set", "start_age=50");
  await someIsStopped(app, small);
});

test("a burst of inputs ends on the last one's results", async (t) => {
  const app = await visit(t, { draws: 5000, view: { page: "draws" } });
  for (const age of [40, 80, 45, 75, 62]) await enterAge(app, age);
  await assertPsa(app, STUDY, "--draws", "5000", "--set", "start_age=62");
  await assertBaseCase(app, STUDY, "--set", "start_age=62");
});

test("the picture and the sureness follow a drag, and end on the slider's last value", async (t) => {
  const app = await visit(t, { draws: 5000, view: { page: "draws" } });
  // Every answer now takes more than a frame, as on a slow laptop.
  await inWorkers(app, () => {
    const post = self.postMessage.bind(self);
    self.postMessage = (...message) => void setTimeout(() => post(...message), 20);
  });
  const slider = app.frame.getByRole("slider", { name: /^Age at entry/ });
  const counts = await slider.evaluate(async (slider, patience) => {
    const [pictures, sentences] = [new Set(), new Set()];
    const counts = () => [pictures, sentences].map((seen) => Math.min(seen.size, 4));
    for (let step = 0, end = Date.now() + patience; Math.min(...counts()) < 4 && Date.now() < end; step++) {
      slider.value = String(40 + (step % 31));
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise(requestAnimationFrame);
      pictures.add(document.querySelector("#view .chart").innerHTML);
      sentences.add(document.querySelector("#sureness").textContent);
    }
    slider.value = "72";
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    return counts();
  }, PATIENCE);
  assert.deepEqual(counts, [4, 4]);
  await assertPsa(app, STUDY, "--draws", "5000", "--set", "start_age=72");
  await assertBaseCase(app, STUDY, "--set", "start_age=72");
});

test("draws in many shares give the command line's digits, for any number of workers", async (t) => {
  for (const cores of [1, 3]) {
    const app = await newTab(t);
    await app.page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
    await app.open(site.url + link({ draws: 60_001, view: { page: "draws" } }));
    await assertPsa(app, STUDY, "--draws", "60001");
    await app.type(/^Age at entry/, 50);
    await assertPsa(app, STUDY, "--draws", "60001", "--set", "start_age=50");
  }
});

test("a newer input stops stale work that would never end", async (t) => {
  const app = await visit(t);
  const workers = await inWorkers(app, silence);
  await enterAge(app, 40);
  await app.frame.getByRole("progressbar", { name: "Simulations" }).waitFor();
  await enterAge(app, 70);
  await app.settled();
  await someIsStopped(app, workers);
  await assertBaseCase(app, STUDY, "--set", "start_age=70");
});

test("long work shows progress, and Cancel stops it", async (t) => {
  const app = await visit(t, { view: { page: "tornado" } });
  const before = await app.table("Tornado");
  const workers = await inWorkers(app, silence);
  await app.menu("Show").selectOption("Net benefit");
  await app.frame.getByRole("progressbar", { name: "Computing" }).waitFor();
  await app.press("Cancel");
  await app.shows("Cancelled.");
  await someIsStopped(app, workers);
  await app.choose("Show", "ICER");
  assert.equal(await app.problems.count(), 0);
  assert.deepEqual(await app.table("Tornado"), before);
});

test("an analysis says how far it has come", async (t) => {
  const app = await visit(t, { model: { study: "hcv-japan" }, draws: 10_000 });
  await app.go("Sensitivity and price");
  await app.frame.evaluate(() => {
    globalThis.shares = [];
    const note = (changes) => globalThis.shares.push(...changes.map(({ target }) => target.value));
    new MutationObserver(note).observe(document.querySelector(".working progress"), { attributeFilter: ["value"] });
  });
  await app.go("Sensitivity and price", "Budget impact");
  assert.ok((await app.frame.evaluate(() => globalThis.shares)).some((share) => share > 0 && share < 1));
});

test("draws that are stopped do not pass for a result, and can be run again", async (t) => {
  const app = await visit(t, { model: { study: "oncology" }, view: { page: "draws" } });
  await app.box("Draws").fill("200000");
  await app.page.keyboard.press("Enter");
  await app.shows(/of \d+,\d{3} draws/, app.panel);
  await app.press("Stop the draws");
  await app.shows("Cancelled.");
  await app.frame.locator("#view.outdated").waitFor({ state: "attached" });
  await app.button("Run the simulations again").click();
  await app.frame.getByText("Cancelled.").waitFor({ state: "hidden" });
  assert.ok(await app.button("Stop the draws").isEnabled());
  await app.shows("of 200,000 simulations");
});

const crashes = {
  "a trap": () => {
    // eslint-disable-next-line no-undef
    wasm_bindgen.answer = () => {
      throw new WebAssembly.RuntimeError("planted crash");
    };
  },
  "an uncaught error": () => {
    self.onmessage = () => {
      throw new Error("planted crash");
    };
  },
};

for (const [cause, crash] of Object.entries(crashes)) {
  test(`a worker is restarted after ${cause}, with the inputs kept`, async (t) => {
    const app = await visit(t, {}, { expected: /planted crash/ });
    await app.choose("Drug", "gp");
    const workers = await inWorkers(app, crash);
    await app.type(/^Age at entry/, 65);
    await someIsStopped(app, workers);
    assert.equal(await app.problems.count(), 0);
    const inputs = [STUDY, "--set", "start_age=65", "--choose", "drug=gp"];
    await assertBaseCase(app, ...inputs);
    await assertPsa(app, ...inputs, "--draws", "200");
  });
}

test("a restarted worker is sent the model and the draws again", async (t) => {
  const app = await visit(t, { draws: 3000, view: { page: "acceptability" } }, { expected: /planted crash/ });
  const workers = await inWorkers(app, crashes["a trap"]);
  await assertPsa(app, STUDY, "--draws", "3000");
  await someIsStopped(app, workers);
});
