// kanen.html and supplements, opened from the disk with the network off.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { execute } from "../package/outside.mjs";
import { PATIENCE, isSettled, newTab, output, site } from "./app.mjs";
import { STUDY, assertBaseCase, assertMeans, assertPsa, assertStrategies, parseCsv } from "./figures.mjs";
import { dist, link, program } from "./launch.mjs";
import { study } from "./models.mjs";

const SINGLE_FILE = join(dist, "kanen.html");
const CHANGED = [STUDY, "--set", "start_age=65", "--choose", "drug=gp"];
const SAMPLING = ["--draws", "300", "--seed", "7"];

const offline = (t) => newTab(t, { servers: [], offline: true });
const address = (path) => pathToFileURL(path).href;

async function change(app) {
  await app.type(/^Age at entry/, 65);
  await app.choose("Drug", "gp");
}

async function assertSupplement(t, path) {
  const app = await (await offline(t)).open(address(path));
  const text = study(STUDY);
  const about = await app.frame.locator(".about").innerText();
  const facts = [
    text.match(/^title = \{ en = "(.*?)"/m)[1],
    text.match(/^authors = "(.*)"/m)[1],
    text.match(/^citation = "(.*)"/m)[1],
    execute(process.env.KANEN, "--version").trim().replace("kanen", "Kanen"),
    createHash("sha256").update(text).digest("hex"),
  ];
  for (const fact of facts) assert.ok(about.includes(fact), fact);
  assert.equal(await app.box(/^Age at entry/).inputValue(), "65");
  await assertBaseCase(app, ...CHANGED);
  await assertPsa(app, ...CHANGED, ...SAMPLING);
}

test("the single file computes, edits and opens other studies", async (t) => {
  const app = await (await offline(t)).open(address(SINGLE_FILE));
  await change(app);
  await assertBaseCase(app, ...CHANGED);
  await assertPsa(app, ...CHANGED);
  await app.go("Model", "Tables");
  await app.shows("States (");
  await app.header("Studies");
  await app.press(/^Treat or wait/);
  await app.titled(/^Treat or wait/);
  await assertBaseCase(app, "treat-or-wait");
});

test("index.html, opened from the disk, becomes the single file", async (t) => {
  // The browser refuses the manifest of a page on the disk.
  const app = await newTab(t, { servers: [], offline: true, expected: /manifest/i });
  await app.page.goto(address(join(dist, "index.html")) + link({ settings: { choose: { drug: "gp" } }, draws: 200 }));
  await app.page.waitForURL(/kanen\.html#k=/);
  await app.settled();
  await assertBaseCase(app, STUDY, "--choose", "drug=gp");
});

for (const [build, url] of Object.entries({ "hosted site": site.url, "single file": address(SINGLE_FILE) })) {
  test(`a supplement from the ${build} opens afresh`, async (t) => {
    const app = await (await newTab(t)).open(url + link({ draws: 300, seed: 7 }));
    await change(app);
    await assertSupplement(t, (await app.exported("Export as supplement")).path);
  });
}

test("a supplement from `kanen bundle` opens afresh", async (t) => {
  const path = join(output, "bundled.html");
  execute(process.env.KANEN, "bundle", ...CHANGED, ...SAMPLING, "--app", SINGLE_FILE, "-o", path);
  assert.match(readFileSync(path, "utf8"), /<title>Hepatitis C/);
  await assertSupplement(t, path);
});

test("the single file gives the same digits in Firefox", async (t) => {
  // Firefox's network is off: its only way out is a proxy that hangs up.
  const proxy = createServer((socket) => socket.destroy());
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  t.after(() => proxy.close());
  const prefs = { type: 1, failover_direct: false, allow_bypass: false, http: "127.0.0.1", ssl: "127.0.0.1" };
  prefs.http_port = prefs.ssl_port = proxy.address().port;
  const firefox = await puppeteer.launch({
    browser: "firefox",
    executablePath: program("FIREFOX", "firefox-esr", "firefox"),
    timeout: PATIENCE,
    extraPrefsFirefox: {
      "intl.accept_languages": "en",
      ...Object.fromEntries(Object.entries(prefs).map(([name, value]) => [`network.proxy.${name}`, value])),
    },
  });
  t.after(() => firefox.close());
  const [page, faults] = [await firefox.newPage(), []];
  page.setDefaultTimeout(PATIENCE);
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("request", (request) => /^(blob|data|file):/.test(request.url()) || faults.push(request.url()));
  const settled = () => page.waitForFunction(isSettled, { polling: 100 });
  async function table(title) {
    await settled();
    const saved = await page.evaluateHandle(() => {
      const files = [];
      globalThis.kanenHost.download = (_, bytes) => files.push(new TextDecoder().decode(bytes));
      return files;
    });
    await page.click(`button[aria-label="CSV: ${title}"]`);
    return parseCsv((await saved.jsonValue())[0]);
  }
  await page.setViewport({ width: 1280, height: 900 });
  await page.goto(address(SINGLE_FILE) + link({ draws: 300, seed: 7 }));
  await settled();
  await page.click('[data-input="start_age"] input', { count: 3 });
  await page.keyboard.type("65\n");
  await page.select('[data-input="drug"] select', "gp");
  assertStrategies(await table("All strategies"), ...CHANGED);
  await page.click('[role="tab"]::-p-text(Uncertainty)');
  assertMeans(await table("Means and intervals"), ...CHANGED, ...SAMPLING);
  assert.deepEqual(faults, []);
});
