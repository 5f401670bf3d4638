// Inputs in, and the command line's figures out.
import assert from "node:assert/strict";
import { test } from "node:test";
import { commandLine } from "../package/outside.mjs";
import { newTab, site, visit, written } from "./app.mjs";
import { STUDY, assertBaseCase, assertPsa, dollars } from "./figures.mjs";
import { example } from "./models.mjs";

test("the site opens on the treat-all study, and follows the age and the drug", async (t) => {
  const app = await (await newTab(t)).open(site.url);
  await assertBaseCase(app, STUDY);
  await app.type(/^Age at entry/, 65);
  await app.choose("Drug", "Glecaprevir–pibrentasvir (GP)");
  const inputs = [STUDY, "--set", "start_age=65", "--choose", "drug=gp"];
  await assertBaseCase(app, ...inputs);
  await app.shows(`${dollars(commandLine("run", ...inputs).pair.icer)} per QALY`);
  await assertPsa(app, ...inputs);
  await app.shows("of 10,000 draws (seed 1)");
  await app.press("Reset all");
  await assertBaseCase(app, STUDY);
});

test("the stated and the matched mortality are both offered and explained", async (t) => {
  const app = await visit(t);
  await app.shows("a factor that we fitted", app.inputs);
  await assertBaseCase(app, STUDY, "--choose", "mortality=matched");
  await app.choose("Background mortality", "As the paper states it");
  await app.shows("with nothing fitted", app.inputs);
  await assertBaseCase(app, STUDY, "--choose", "mortality=stated");
});

test("a seed gives the same digits on one worker or many", async (t) => {
  for (const value of [1, 5]) {
    const app = await newTab(t);
    await app.page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), value);
    await app.open(site.url);
    await app.go("Uncertainty");
    await app.type("Draws", 3001);
    await app.type("Seed", 42);
    await assertPsa(app, STUDY, "--draws", "3001", "--seed", "42");
  }
});

test("the PSA follows a changed input, and says how", async (t) => {
  const app = await visit(t);
  await app.type("Utility gained by SVR", 0.03);
  await assertPsa(app, STUDY, "--draws", "200", "--set", "svr_gain=0.03");
  await app.shows(/You set “Utility gained by SVR” to 0\.03: its distribution/);
});

test("invalid draws are counted and reported", async (t) => {
  const text = example("blank").replace("beta_ms(0.1, 0.01)", "normal(0.1, 0.1)");
  const app = await visit(t, { model: { text } });
  const { invalid_draws: count } = await assertPsa(app, written("invalid.toml", text), "--draws", "200");
  assert.ok(count > 0);
  await app.shows(`${count} invalid ones were left out`);
  await app.shows(/Invalid draws at .*%\). They were left out/);
});

test("a utility is scored from EQ-5D-3L", async (t) => {
  const app = await visit(t);
  await app.box("Search the other inputs").fill("Utility, F4");
  const input = app.inputs.locator('[data-input="utility_cirrhosis"]');
  await app.unfold("Source", input);
  await app.unfold("Score it from EQ-5D-3L", input);
  await app.choose("Mobility", "2: some");
  await app.choose("Pain", "3: severe");
  await app.press(/^Use 0\./);
  const [{ value }] = commandLine("eq5d", "21131");
  await assertBaseCase(app, STUDY, "--set", `utility_cirrhosis=${value}`);
});

test("a utility is scored from five digits of EQ-5D-5L", async (t) => {
  const app = await visit(t);
  await app.box("Search the other inputs").fill("Utility, F4");
  const input = app.inputs.locator('[data-input="utility_cirrhosis"]');
  await app.unfold("Source", input);
  await app.unfold("Score it from EQ-5D-5L", input);
  await app.box("The five answers").fill("21262");
  await app.button(/^Use /).waitFor({ state: "hidden" });
  await app.box("The five answers").fill("２１２３２");
  await app.press("Use 0.6848");
  await assertBaseCase(app, STUDY, "--set", "utility_cirrhosis=0.6848");
});
