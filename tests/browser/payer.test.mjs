// A payer's three questions, asked through the page and compared with the command line.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { commandLine } from "../package/outside.mjs";
import { eventually, newTab, output, visit } from "./app.mjs";
import { assertDigits, column } from "./figures.mjs";

const [MODEL, EXAMPLE] = ["hcv-japan", "treat-or-wait"];
const PAYER = "Sensitivity and price";
const flags = (line) => [...line.split(" "), "--draws=200"];

async function at(t, study, tab, page) {
  const app = await visit(t, { model: { study } });
  await app.go(tab, page);
  return app;
}

const newPrice = async (app) => column(await app.table("Price adjustment"), "Result").slice(-1);

test("an analyst gets the price worth paying, the adjusted price and the budget into one Japanese report", async (t) => {
  const app = await visit(t, { model: { study: MODEL } }, { locale: "ja-JP" });
  await app.type(/年齢/, "８０歳", app.inputs);
  await app.go("感度分析・薬価・予算", "薬価の調整");
  await app.type("有用性系加算の加算率(%)", "10");
  await app.go("感度分析・薬価・予算", "財政影響");
  await app.type(/^1年目の対象者数/, "1万");
  await app.header("書き出し");
  const report = await app.download(/^報告書/, app.frame.getByRole("banner"));

  const said = (line) => {
    const [command, ...rest] = flags(line);
    return commandLine(command, MODEL, "--set=start_age=80", ...rest);
  };
  const { price, price_before: before } = said("appraise --premium=10%");
  assert.ok(price < before);
  const { impact } = said("budget --entrants=10000");
  const viewer = await newTab(t, { servers: [], offline: true });
  await viewer.page.goto(pathToFileURL(report.path).href);
  await viewer.shows(`${Math.round(price).toLocaleString("en")}円`);
  await viewer.shows(new RegExp(`5年間の支出は${(impact / 1e8).toFixed(1)}\\d?億円増えます`));
  await app.go("感度分析・薬価・予算", "価格");
  await viewer.shows(await app.panel.locator(".sentence").first().innerText());
});

test("the adjusted price follows the inputs, and a link and a supplement keep its entries", async (t) => {
  const app = await at(t, MODEL, PAYER, "Price adjustment");
  await app.shows("This is needed.");
  await app.type(/^Or the premium's amount/, "¥500,000");
  await app.recorded(() => app.type(/^Age at entry/, 82));
  const { price } = commandLine("appraise", MODEL, ...flags("--premium=500000 --set=start_age=82"));
  assertDigits(await newPrice(app), [price]);
  assertDigits(await newPrice(await app.reload()), [price]);

  const viewer = await newTab(t, { servers: [], offline: true });
  await viewer.open(pathToFileURL((await app.exported("Export as supplement")).path).href);
  await viewer.go(PAYER, "Price adjustment");
  assertDigits(await newPrice(viewer), [price]);
});

test("an impossible entry is answered at its box, and no price is given", async (t) => {
  const app = await at(t, MODEL, PAYER, "Price adjustment");
  await app.type(/^Or the premium's amount/, "¥5,000,000");
  await app.shows("The premium is a part of the price", app.frame.locator(".judged"));
  assert.equal(await app.button(/^CSV: Price adjustment/).count(), 0);
});

test("a year's entrants and uptake hold for the years after it", async (t) => {
  const app = await at(t, MODEL, PAYER, "Budget impact");
  await app.shows("The entrants and the uptake are assumed.");
  await app.type("Year 1: entrants", "10,000");
  await app.type("Year 2: entrants", 1000);
  await app.type("Year 2: uptake", 50);
  await app.type("Years", 7);
  const found = commandLine("budget", MODEL, ...flags("--years=7 --entrants=10000,1000 --uptake=0.2,0.5"));
  const impacts = [...found.years, found].map(({ impact }) => impact);
  assertDigits(column(await app.table("Budget impact"), "Impact"), impacts);
});

test("a study's best size is found once its cost and population are given", async (t) => {
  const app = await at(t, MODEL, "Uncertainty", "Value of a study");
  await app.type(/^Age at entry/, 76);
  await app.choose("Input that it measures", "cost_mild");
  await app.type(/^One patient's standard deviation/, 500_000);
  await app.type(/^Cost for each patient/, 200_000);
  await app.shows("This is needed.");
  await app.type("People affected a year", 5000);
  const asked = "--set=start_age=76 --normal=cost_mild:500000 --patient-cost=200000 --people=5000";
  const found = commandLine("evsi", MODEL, ...flags(asked));
  const table = await app.table("Value of the study by its size");
  for (const [heading, field] of Object.entries({ EVSI: "evsi", Cost: "cost", "Net benefit": "net_benefit" })) {
    assertDigits(
      column(table, heading),
      found.curve.map((at) => at[field]),
    );
  }
  await app.shows(`is ${found.best.n.toLocaleString("en")} patients`);
});

test("the draws are saved as the command line's three tables", async (t) => {
  const [app, saved] = [await visit(t, { model: { study: EXAMPLE } }), []];
  app.page.on("download", (download) => saved.push(download));
  await app.exported("Draws for SAVI");
  await eventually(async () => assert.equal(saved.length, 3));
  commandLine("psa", EXAMPLE, "--draws=200", "--tables", output);
  for (const name of ["parameters.csv", "costs.csv", "effects.csv"]) {
    const download = saved.find((each) => each.suggestedFilename().endsWith(name));
    assert.equal(readFileSync(await download.path(), "utf8"), readFileSync(join(output, name), "utf8"));
  }
});
