// Comparing the page's exported tables with the command line's JSON.
import assert from "node:assert/strict";
import { commandLine } from "../package/outside.mjs";

export const STUDY = "suenaga-2021";

/** @param {string} text */
export function parseCsv(text) {
  const rows = [[]];
  for (const [, quoted, bare, end] of text.replace(/^\ufeff/, "").matchAll(/(?:"((?:[^"]|"")*)"|([^,\r]*))(,|\r\n)/g)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
    if (end !== ",") rows.push([]);
  }
  return rows.slice(0, -1);
}

/** The cells under a heading. */
export function column([headings, ...rows], heading) {
  const place = headings.findIndex((known) => known.startsWith(heading));
  assert.notEqual(place, -1, `No column "${heading}" among ${headings}`);
  return rows.map((row) => row[place]);
}

/** Asserts that cells hold these numbers, to the 15 digits of an exported table. */
export function assertDigits(cells, numbers) {
  assert.ok(numbers.length > 0);
  assert.deepEqual(
    cells.map(Number),
    numbers.map((number) => Number(number.toPrecision(15)) + 0),
  );
}

/** Asserts that the table "All strategies" is what `kanen run` gives. Its rows are in another order. */
export function assertStrategies(table, ...args) {
  const { strategies } = commandLine("run", ...args);
  const benefits = column(table, "Net benefit");
  const order = benefits.map((_, row) => row).sort((a, b) => benefits[a] - benefits[b]);
  const wanted = strategies.toSorted((a, b) => a.net_benefit - b.net_benefit);
  for (const [heading, field] of Object.entries({ Cost: "cost", QALYs: "effect", "Net benefit": "net_benefit" })) {
    const cells = column(table, heading);
    assertDigits(
      order.map((row) => cells[row]),
      wanted.map((strategy) => strategy[field]),
    );
  }
}

/** Asserts that the table "Means and intervals" is what `kanen psa` gives, and gives that. */
export function assertMeans(table, ...args) {
  const psa = commandLine("psa", ...args);
  for (const [heading, field] of Object.entries({ Cost: "cost", QALYs: "effect", Chance: "probability_best" })) {
    assertDigits(
      column(table, heading),
      psa.strategies.map((strategy) => strategy[field]),
    );
  }
  return psa;
}

/** @param {import("./app.mjs").App} app */
export async function assertBaseCase(app, ...args) {
  await app.go("Compare");
  assertStrategies(await app.table("All strategies"), ...args);
}

/** @param {import("./app.mjs").App} app */
export async function assertPsa(app, ...args) {
  await app.go("Uncertainty");
  return assertMeans(await app.table("Means and intervals"), ...args);
}

/** An amount as the page prints it in a sentence. */
export const dollars = (amount) => `$${Math.round(amount).toLocaleString("en")}`;
