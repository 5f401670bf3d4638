// Each page of the treat-all study, used through its controls and compared with the command line.
import assert from "node:assert/strict";
import { test } from "node:test";
import { commandLine } from "../package/outside.mjs";
import { visit } from "./app.mjs";
import { STUDY, assertBaseCase, assertDigits, column, parseCsv } from "./figures.mjs";

const DRAWS = ["--draws", "200"];
const SENSITIVITY = "Sensitivity and price";
const AGE = "Age at entry";

async function at(t, tab, page) {
  const app = await visit(t);
  await app.go(tab, page);
  return app;
}

/** Asserts that a column holds what `read` finds in each of the command line's items. */
const assertColumn = (table, heading, items, read) => assertDigits(column(table, heading), items.map(read));

test("any two strategies are compared head to head", async (t) => {
  const app = await visit(t);
  await app.choose("Strategy", "Treat from F1");
  await app.choose("Against", "Treat from F3");
  const { pair } = commandLine("run", STUDY, "--strategy", "f1s", "--comparator", "f3s");
  assertDigits(column(await app.table("Head to head"), "Difference").slice(0, 1), [pair.cost]);
  await app.choose("Against", "Treat from F1");
  assertDigits(column(await app.table("Head to head"), "Difference").slice(0, 1), [-pair.cost]);
});

test("the cohort of any strategy is followed", async (t) => {
  const app = await at(t, "Cohort");
  await app.choose("Follow the cohort of", "No treatment");
  const found = commandLine("cohort", STUDY);
  const { trace } = found.strategies.find(({ id }) => id === "norx");
  const course = await app.table("The cohort over time: No treatment");
  assertColumn(course, "Liver death", trace, (shares) => shares[found.states.indexOf("liver_death")]);
  assertColumn(await app.table("By time horizon"), "Added cost", found.by_horizon, ({ cost }) => cost);
});

test("the tornado is drawn on net benefit, and follows the inputs", async (t) => {
  const app = await at(t, SENSITIVITY, "Tornado");
  await app.choose("Show", "Net benefit");
  await app.choose("Drug", "eg");
  const { bars } = commandLine("tornado", STUDY, "--on", "net-benefit", "--choose", "drug=eg");
  const moving = bars.filter(({ width }) => width > 0);
  const shown = column(await app.table("Tornado"), "At high").slice(0, moving.length);
  assertDigits(
    shown,
    moving.map(({ high }) => high.increment.net_benefit),
  );
});

for (const page of ["Tornado", "One-way"]) {
  test(`${page} names net benefit in its menu while there is no ICER, and goes back after`, async (t) => {
    const app = await at(t, SENSITIVITY, page);
    const named = async () => [
      await app.menu("Show").inputValue(),
      /ICER \(/.test(await app.frame.locator("#view .chart").first().textContent()),
    ];
    if (page === "One-way") await app.choose("Input", "Discount rate");
    assert.deepEqual(await named(), ["icer", true]);
    await app.type(/^Drug price/, "0");
    assert.deepEqual(await named(), ["net-benefit", false]);
    await app.type(/^Drug price/, "1");
    assert.deepEqual(await named(), ["icer", true]);
  });
}

test("one input is varied over a chosen range", async (t) => {
  const app = await at(t, SENSITIVITY, "One-way");
  await app.choose("Input", "Discount rate");
  await app.type(/^From \(optional\)/, "1%");
  await app.type(/^To \(optional\)/, "6%");
  const { points } = commandLine("one-way", STUDY, "--vary", "discount=0.01:0.06");
  assertColumn(await app.table("Discount rate"), "Added cost", points, ({ increment }) => increment.cost);
});

test("elasticities follow the pair", async (t) => {
  const app = await at(t, SENSITIVITY, "Elasticities");
  await app.choose("Against", "Treat from F1");
  const { inputs } = commandLine("elasticities", STUDY, "--strategy", "ta", "--comparator", "f1s");
  const shown = column(await app.table("Elasticities"), "ICER").slice(0, 10);
  assertDigits(
    shown,
    inputs.slice(0, 10).map(({ icer }) => icer),
  );
});

test("thresholds are found along a chosen input", async (t) => {
  const app = await at(t, SENSITIVITY, "Thresholds");
  await app.shows(`worth it up to age ${commandLine("threshold", STUDY).worth_it[0].to}`);
  await app.choose("Input", "price_factor");
  await app.type(/^To \(optional\)/, 3);
  const { worth_it: stretches } = commandLine("threshold", STUDY, "--vary", "price_factor=0.5:3");
  assert.equal(stretches.length, 2);
  const shown = column(await app.table("Thresholds"), "To").slice(0, 2);
  assertDigits(
    shown,
    stretches.map(({ to }) => to),
  );
});

test("the value-based price is found along the age", async (t) => {
  const app = await at(t, SENSITIVITY, "Price");
  await app.choose("Price", "price_sl");
  await app.choose("Along", AGE);
  await app.type(/^To \(optional\)/, 60);
  const { curve } = commandLine("price", STUDY, "--vary", "price_sl", "--along", "start_age=35:60");
  assertColumn(await app.table("Value-based price"), "Against “Treat from F2”", curve, ({ price }) => price);
});

test("two inputs are mapped", async (t) => {
  const app = await at(t, SENSITIVITY, "Two-way");
  await app.choose("Up", "Discount rate");
  await app.choose("Show", "Net benefit");
  const { rows } = commandLine("two-way", STUDY, "-x", "start_age", "-y", "discount", "--on", "net-benefit");
  const shown = (await app.table("")).slice(1).flatMap((row) => row.slice(1));
  assertDigits(
    shown,
    rows.flat().map(({ increment }) => increment.net_benefit),
  );
});

test("scenarios are listed, saved, used and removed", async (t) => {
  const app = await at(t, SENSITIVITY, "Scenarios");
  const { cases } = commandLine("scenarios", STUDY);
  assertColumn(await app.table("Side by side"), "Added cost", cases, ({ increment }) => increment.cost);
  await app.type(/^Age at entry/, 48);
  await app.type("Name", "Younger");
  await app.press("Save the current inputs");
  await app.press("Reset all");
  const saved = async () => (await app.table("Side by side")).find(([name]) => name === "Younger");
  assertDigits([(await saved())[1]], [commandLine("run", STUDY, "--set", "start_age=48").pair.cost]);
  await app.unfold("Use or remove a scenario");
  const item = app.panel.getByRole("listitem").filter({ hasText: "Younger" });
  await app.press("Use as inputs", item);
  await app.press("Remove", item);
  assert.equal(await saved(), undefined);
  await assertBaseCase(app, STUDY, "--set", "start_age=48");
});

test("subgroups are split by a choice", async (t) => {
  const app = await at(t, SENSITIVITY, "Subgroups");
  await app.choose("Split by", "Sex");
  const { cases } = commandLine("subgroups", STUDY, "--by", "sex");
  assertColumn(await app.table("Side by side"), "Added cost", cases, ({ increment }) => increment.cost);
});

test("acceptability, convergence and the inputs drawn come from one set of draws", async (t) => {
  const app = await at(t, "Uncertainty", "Acceptability");
  await app.press("New seed");
  const seed = await app.box("Seed").inputValue();
  const shown = (view) => commandLine("psa", STUDY, ...DRAWS, "--seed", seed, "--show", view);
  const { curves } = shown("curves");
  assertColumn(await app.table("Acceptability"), "Treat all", curves, (at) => at.probability_best[0]);
  assertColumn(await app.table("Expected loss"), "EVPI", curves, ({ evpi }) => evpi);
  await app.go("Uncertainty", "Convergence");
  assertColumn(await app.table("Convergence"), "Added net", shown("convergence").convergence, (at) => at.net_benefit);
  await app.go("Uncertainty", "Inputs drawn");
  assertColumn(await app.table("What was drawn"), "Mean drawn", shown("inputs").inputs, ({ mean }) => mean);
  assert.equal(parseCsv((await app.download("All draws as CSV")).text).length, 201);
});

test("information is valued for a population and a group of inputs", async (t) => {
  const app = await at(t, "Uncertainty", "Value of information");
  await app.type("Draws", 1000);
  await app.type("People affected a year", 5000);
  await app.type("For how many years", 10);
  await app.type("Discount rate for later years' people", "3%");
  await app.choose("Learn together 1", "svr_gain");
  await app.choose("Learn together 2", "utility_hepatitis");
  const flags = "--draws 1000 --people 5000 --years 10 --discount 0.03 --group svr_gain,utility_hepatitis";
  const found = commandLine("voi", STUDY, ...flags.split(" "));
  const forAll = await app.table("Value of perfect information, for the population");
  assertColumn(forAll, "EVPI", found.curve, (at) => at.population_evpi);
  assertColumn(await app.table("Value of learning each"), "For one", found.inputs, ({ evppi }) => evppi);
  assertColumn(await app.table("Value of learning a group"), "For one", found.groups, ({ evppi }) => evppi);
});

test("the paper check takes no notice of changed inputs", async (t) => {
  const app = await visit(t, { settings: { set: { start_age: 70 } } });
  await app.go("Paper check");
  const { agreement: score, tables } = commandLine("verify", STUDY);
  await app.shows(`${score.within} of ${score.figures} numeric held-out figures`);
  const isMissed = ({ within, agrees }) => !within || agrees === false;
  const { label, figures } = tables.find(({ figures }) => figures.some(isMissed));
  const misses = figures.filter(isMissed);
  assertColumn(
    await app.table(`${label.en.replace(/[()]/g, ".")} .${misses.length} of \\d+ missed`),
    "Model",
    misses,
    ({ model }) => model,
  );
});

test("the study's calibration is repeated", async (t) => {
  const app = await at(t, "Paper check", "Calibration");
  await app.press("Fit");
  const { inputs, targets } = commandLine("calibrate", STUDY);
  await app.shows(`Inputs fitted: 1. Targets: ${targets.length}.`);
  assertDigits([(await app.table("Fitted"))[1][1]], [inputs[0].value]);
});

test("an input is fitted to a target of one's own, and adopted", async (t) => {
  const app = await at(t, "Paper check", "Calibration");
  await app.choose("Calibration", "Only my own targets");
  await app.choose("Input", "price_factor");
  await app.press("Add a target");
  await app.menu("Measure").fill("icer(ta, f2s)");
  await app.type("Target value", 30000);
  await app.press("Fit");
  await app.press("Use the fitted values");
  await app.go("Compare");
  await app.shows("$30,000");
  const { inputs } = commandLine(
    "calibrate",
    STUDY,
    "--fit",
    "price_factor=0.5:1.5",
    "--target",
    "icer(ta, f2s)=30000",
  );
  await assertBaseCase(app, STUDY, "--set", `price_factor=${inputs[0].value}`);
});

test("the audit is the command line's", async (t) => {
  const app = await at(t, "Model", "Diagram and audit");
  const { audit } = commandLine("check", STUDY);
  await app.shows(`passes ${audit.filter(({ passed }) => passed).length} of ${audit.length} audit tests`);
  assert.ok((await app.table("Model structure")).length > 10);
});
