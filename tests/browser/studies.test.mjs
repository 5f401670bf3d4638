// Every page of every model that ships, in both languages.
import assert from "node:assert/strict";
import { test } from "node:test";
import { commandLine } from "../package/outside.mjs";
import { newTab, site, visit } from "./app.mjs";
import { assertDigits, column } from "./figures.mjs";
import { study } from "./models.mjs";

/** These wait for the user before they show anything. */
const FORMS = /^(Draw|Calibration|Import|較正|取り込み)$/;

/** Runs in the page: the cells that give a ratio of cost to effect, in tables open or folded. */
async function printedRatios() {
  document.querySelectorAll("#view details").forEach((fold) => (fold.open = true));
  while (document.querySelector("#view details:not(:has(table))")) await new Promise(requestAnimationFrame);
  return [...document.querySelectorAll("#view table")].flatMap(({ rows: [headings, ...rows], ariaLabel }) => {
    const isRatio = (cell) => /^ICER/.test(cell.textContent);
    const isRatioColumn = (cell) => isRatio(headings.cells[cell.cellIndex]);
    const cells = rows.flatMap((row) => [...row.cells].filter((cell) => isRatio(row.cells[0]) || isRatioColumn(cell)));
    // A tornado whose base case has no ratio is drawn on net benefit, and its axis says which.
    const isAllRatios =
      /^Tornado/.test(ariaLabel) && /ICER \(/.test(document.querySelector("#view .chart").textContent);
    const all = isAllRatios ? rows.flatMap((row) => [...row.cells]) : cells;
    return all.map((cell) => cell.textContent).filter((words) => /[$¥£]/.test(words));
  });
}

/** Runs in the page: all that it says, to the eye or to a screen reader, apart from names in code and citations. */
function everythingSaid() {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const said = [];
  while (walker.nextNode()) {
    const isExempt = walker.currentNode.parentElement.closest('script, style, noscript, code, body [lang="en"]');
    if (!isExempt) said.push(walker.currentNode.data);
  }
  for (const name of ["aria-label", "data-tip", "placeholder", "title"]) {
    document.querySelectorAll(`[${name}]:not(.grid *)`).forEach((element) => said.push(element.getAttribute(name)));
  }
  return said;
}

/** Pieces of `said` with a lower-case English word and no Japanese, or with a run of English words. */
function english(said, citations) {
  const bare = (words) => citations.reduce((rest, cited) => rest.replace(cited, ""), words).replace(/`.*?`/g, "");
  const isEnglish = (words) =>
    /\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b/.test(words) || (/\b[A-Z][a-z]{2,}\b/.test(words) && !/[ぁ-鿿]/.test(words));
  return said.filter((words) => isEnglish(bare(words).replace(/Kanen|Shift-JIS|Windows-1252/g, "")));
}

const cited = (id) => [...study(id).matchAll(/^(?:authors|citation) = "(.*)"$/gm)].map(([, words]) => words);

for (const { id, title, is_example: isExample } of commandLine("list")) {
  test(`${id} is picked, and every page has an answer and no negative ICER`, async (t) => {
    const app = await visit(t, { model: { study: id === "blank" ? "hiv" : "blank" } });
    await app.header("Studies");
    await app.frame
      .getByRole("button")
      .filter({ has: app.frame.getByText(title, { exact: true }) })
      .click();
    await app.titled(title);
    await app.go("Compare");
    const ascending = (values) => values.toSorted((a, b) => a - b);
    const { strategies } = commandLine("run", id);
    // A model with a headline of its own ranks no strategies.
    if (!isExample && /^headline/m.test(study(id))) {
      const [, ...rows] = await app.table("Totals for one person");
      assertDigits(
        rows.map((row) => row[1]),
        Object.values(strategies[0].outcomes),
      );
    } else {
      assertDigits(
        ascending(column(await app.table("All strategies"), "Net benefit")),
        ascending(strategies.map((strategy) => strategy.net_benefit)),
      );
    }
    await app.go("Uncertainty");
    await app.type("Draws", 500);
    const faults = [];
    for await (const page of app.pages()) {
      const words = await app.frame.getByRole("main").innerText();
      const found = [
        ...(await app.problems.allInnerTexts()),
        ...(words.match(/\b(NaN|undefined|Infinity)\b|[−-][$¥£][\d,.]+ per QALY/g) ?? []),
        ...(await app.frame.evaluate(printedRatios)).filter((ratio) => /^[−-]/.test(ratio)),
      ];
      if (!FORMS.test(page) && !(await app.frame.locator("#view").innerText()).trim()) found.push("empty");
      faults.push(...found.map((fault) => `${page}: ${fault}`));
    }
    assert.deepEqual(faults, []);
  });

  if (isExample) continue;

  test(`${id} has no English left in Japanese`, async (t) => {
    const app = await visit(t, { model: { study: id }, draws: 500 }, { locale: "ja-JP" });
    const said = new Set();
    const listen = async () => (await app.frame.evaluate(everythingSaid)).forEach((words) => said.add(words));
    for (const section of await app.inputs.locator(".section > summary").all()) await section.click();
    await app.frame.evaluate(() => document.querySelectorAll(".about-input").forEach((fold) => (fold.open = true)));
    for (const walk of [app.pages(), app.headerPanels()]) {
      while (!(await walk.next()).done) await listen();
    }
    assert.ok(said.has("感度分析・薬価・予算"));
    assert.deepEqual(english([...said], cited(id)), []);
  });
}

test("the language follows the browser, until it is switched", async (t) => {
  for (const [locale, code] of Object.entries({ "ja-JP": "ja", "en-US": "en", "de-DE": "en" })) {
    const app = await visit(t, {}, { locale });
    assert.equal(await app.frame.locator("html").getAttribute("lang"), code);
  }
  const app = await (await newTab(t, { locale: "ja-JP" })).open(site.url);
  await app.type(/^開始年齢/, "たくさん");
  await app.shows("「開始年齢」に たくさん は入力できません");
  await app.type(/^開始年齢/, "６５");
  await app.recorded(() => app.choose("薬剤", "gp"));
  await app.press("English");
  assert.doesNotMatch(await app.frame.getByRole("main").innerText(), /[ぁ-鿿]/);
  await app.reload();
  assert.equal(await app.box(/^Age at entry/).inputValue(), "65");
});
