// Links, the history, and the frame in another page.
import assert from "node:assert/strict";
import { test } from "node:test";
import { serve } from "../../scripts/site/serve.mjs";
import { App, eventually, newTab, output, site, visit, written } from "./app.mjs";
import { STUDY, assertBaseCase, assertMeans, assertStrategies } from "./figures.mjs";
import { link } from "./launch.mjs";
import { ownModel } from "./models.mjs";

const hasAge = (app, age) => eventually(async () => assert.equal(await app.box(/^Age at entry/).inputValue(), age));

test("a link carries a whole model, its inputs, the seed and the view", async (t) => {
  const text = ownModel("Linked 肝炎");
  const app = await visit(t, {}, { permissions: ["clipboard-read", "clipboard-write"] });
  await app.drop("linked.toml", text);
  await app.titled("Linked 肝炎");
  await app.type("Yearly risk of death", 0.11);
  await app.go("Uncertainty");
  await app.type("Seed", 9);
  await app.header("Share");
  await app.press("Copy the link");
  await app.shows("Copied.");
  const other = await (await newTab(t)).open(await app.page.evaluate(() => navigator.clipboard.readText()));
  const inputs = [written("linked.toml", text), "--set", "p_death=0.11"];
  assertMeans(await other.table("Means and intervals"), ...inputs, "--seed", "9");
  await assertBaseCase(other, ...inputs);
  assert.equal(await other.modelText(), text);
});

test("Back and Forward step through inputs and views", async (t) => {
  const app = await visit(t);
  await app.recorded(() => app.type(/^Age at entry/, 65));
  await app.recorded(() => app.type(/^Age at entry/, 70));
  await app.recorded(() => app.go("Cohort"));
  await app.page.goBack();
  await app.frame.getByRole("tab", { name: "Compare", selected: true }).waitFor();
  await app.page.goBack();
  await hasAge(app, "65");
  assertStrategies(await app.table("All strategies"), STUDY, "--set", "start_age=65");
  await app.page.goBack();
  await hasAge(app, "57");
  await app.page.goForward();
  await app.page.goForward();
  await hasAge(app, "70");
  await assertBaseCase(app, STUDY, "--set", "start_age=70");
});

test("a damaged link is refused, and loses nothing", async (t) => {
  const whole = link({ settings: { set: { start_age: 40 } } });
  const app = await (await newTab(t)).open(site.url + whole.slice(0, -6));
  await app.shows("damaged or cut short");
  await assertBaseCase(app, STUDY);
  await app.recorded(() => app.type(/^Age at entry/, 65));
  const flipped = whole.slice(0, 20) + (whole[20] === "A" ? "B" : "A") + whole.slice(21);
  for (const [fragment, reason] of [
    [flipped, "damaged or cut short"],
    [link({ kanen: 99 }), "saved by a newer Kanen"],
  ]) {
    await app.press("Close", app.notices);
    await app.page.evaluate((fragment) => (location.hash = fragment), fragment);
    await app.shows(reason);
    await hasAge(app, "65");
  }
  await app.reload();
  await assertBaseCase(app, STUDY, "--set", "start_age=65");
});

test("the snippet works in a sandboxed frame, which tells its height", async (t) => {
  const author = await visit(t);
  await author.choose("Drug", "gp");
  await author.header("Share");
  await author.unfold("Inputs to show");
  await author.frame.getByRole("checkbox", { name: "Discount rate", exact: true }).uncheck();
  await author.unfold("Views to show");
  await author.frame.getByRole("checkbox", { name: "Draws", exact: true }).check();
  const snippet = await author.box("Embed in another page").inputValue();
  const strict = snippet.replace(/sandbox=".*?"/, 'sandbox="allow-scripts"');
  written("article.html", `<!doctype html><link rel="icon" href="data:,"><title>Article</title>${strict}${snippet}`);
  const journal = await serve(output);
  t.after(journal.close);
  const { page } = await newTab(t, { servers: [site, journal] });
  await page.goto(`${journal.url}article.html`);
  const elements = await page.locator("iframe").elementHandles();
  const [app, saving] = await Promise.all(elements.map(async (element) => new App(page, await element.contentFrame())));

  await app.settled();
  assert.equal(await app.frame.evaluate(() => origin), "null");
  assert.equal(await app.frame.getByRole("banner").count(), 0);
  assert.deepEqual(await app.frame.getByRole("tab").allInnerTexts(), ["Compare", "Uncertainty"]);
  assert.equal(await app.box(/^Discount rate/).count(), 0);
  const fitted = () =>
    eventually(async () => {
      const height = await app.frame.evaluate(() => document.body.scrollHeight);
      assert.equal(await elements[0].evaluate((frame) => frame.style.height), `${height}px`);
      return height;
    });
  const height = await fitted();
  await app.unfold("Numbers");
  await eventually(async () => assert.ok((await fitted()) > height));

  // Only the snippet's own sandbox lets a table be saved, so the stricter frame is compared with that one.
  for (const framed of [app, saving]) await framed.type(/^Age at entry/, 65);
  assertStrategies(await saving.table("All strategies"), STUDY, "--choose", "drug=gp", "--set", "start_age=65");
  const shown = ({ frame }) => frame.getByRole("table", { name: "All strategies" }).innerText();
  assert.equal(await shown(app), await shown(saving));
  await app.go("Uncertainty");
  await app.shows("of 200 draws");
});
