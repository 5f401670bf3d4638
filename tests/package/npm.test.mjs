import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { checkout, commandLine, execute, folder } from "./outside.mjs";

const EXAMPLE = "treat-or-wait";
const installed = join(folder, "node_modules", "kanen");

/**
 * @param {string} name
 * @param {string} text
 */
function write(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** @param {string} program */
function typeCheck(program) {
  const tsc = join(checkout, "node_modules", ".bin", "tsc");
  execute(tsc, "--strict", "--noEmit", "--module", "nodenext", write("use.ts", program));
}

write("package.json", '{ "type": "module" }');
const tarball = execute("npm", "pack", "--silent", join(checkout, "pkg")).trim();
execute("npm", "install", "--offline", "--no-audit", "--no-fund", `./${tarball}`);
const kanen = await import(pathToFileURL(write("entry.js", 'export * from "kanen";')).href);

/** Each kind of question, and the command that answers it. */
const QUESTIONS = [
  [{ kind: "matrix", strategy: "wait", cycle: 3 }, "matrix --strategy wait --cycle 3"],
  [{ kind: "curves" }, "curves", "oncology"],
  [{ kind: "compare" }, "run"],
  [{ kind: "cohort" }, "cohort"],
  [{ kind: "tornado", metric: "net-benefit" }, "tornado --on net-benefit"],
  [{ kind: "elasticities" }, "elasticities"],
  [{ kind: "one-way", axis: { parameter: "cure", low: 0.5, high: 1.5, points: 3 } }, "one-way --vary cure=0.5:1.5:3"],
  [{ kind: "thresholds" }, "threshold"],
  [{ kind: "price", against: { parameter: "cure" } }, "price --along cure"],
  [{ kind: "two-way", x: { parameter: "cure", low: 0.8, high: 1, points: 2 } }, "two-way -x cure=0.8:1:2"],
  [{ kind: "scenarios" }, "scenarios", "suenaga-2021"],
  [{ kind: "subgroups" }, "subgroups", "suenaga-2021"],
  [{ kind: "psa" }, "psa"],
  [{ kind: "acceptability" }, "psa --show curves"],
  [{ kind: "convergence" }, "psa --show convergence"],
  [{ kind: "drawn-inputs" }, "psa --show inputs"],
  [{ kind: "information", groups: [["price", "cure"]] }, "voi --group price,cure"],
  [{ kind: "appraise", premium_rate: 0.1, qualifies: true }, "appraise --premium 10% --qualifies", "hcv-japan"],
  [{ kind: "budget", entrants: [100, 10], uptake: [0.5] }, "budget --entrants 100,10 --uptake 0.5"],
  [
    { kind: "evsi", study: { input: "cure", sizes: [20], patient_cost: 100 }, population: { people: 5000 } },
    "evsi --binary cure --sizes 20 --patient-cost 100 --people 5000",
  ],
  [{ kind: "paper-check" }, "verify", "suenaga-2021"],
  [{ kind: "extras" }, "extras", "suenaga-2021"],
  [{ kind: "audit" }, "check"],
  [
    {
      kind: "calibration",
      plan: {
        inputs: [{ parameter: "price", low: 0, high: 9e4 }],
        targets: [{ measure: "icer(treat,wait)", value: 9e3 }],
      },
    },
    "calibrate --fit price=0:90000 --target icer(treat,wait)=9000",
  ],
];

test("it has the command line's version, and a licence", () => {
  const { version } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  assert.equal(execute(process.env.KANEN, "--version").trim(), `kanen ${version}`);
  assert.match(readFileSync(join(installed, "LICENSE"), "utf8"), /MIT/);
});

test("every shipped model gives the command line's digits", () => {
  const ids = kanen.studies().map(({ id }) => id);
  assert.ok(ids.includes(EXAMPLE) && ids.includes("suenaga-2021"));
  for (const id of ids) {
    assert.deepEqual(kanen.run(id), commandLine("run", id), id);
    assert.deepEqual(kanen.run(kanen.study(id)), kanen.run(id), id);
    assert.deepEqual(kanen.psa(id, { draws: 1500, seed: 7 }), commandLine("psa", id, "--draws=1500", "--seed=7"), id);
  }
});

test("options mean what the flags mean", () => {
  assert.deepEqual(
    kanen.run(EXAMPLE, { set: { start_age: 65 }, wtp: 1000, strategy: "wait" }),
    commandLine("run", EXAMPLE, "--set=start_age=65", "--wtp=1000", "--strategy=wait"),
  );
  const extra = '[choices.c]\ndefault = "a"\noptions.a = {}\noptions.b.set = { cure = 0.5 }\n[scenarios.s]\nwtp = 9\n';
  const model = kanen.study(EXAMPLE) + extra;
  assert.deepEqual(
    kanen.run(model, { choose: { c: "b" }, scenario: "s" }),
    commandLine("run", write("model.toml", model), "--choose=c=b", "--scenario=s"),
  );
});

test("every question gets its command's answer, which fits its declared type", () => {
  const lines = ['import { type Answers, type Cautioned, analyse, run, KanenError } from "kanen";'];
  for (const [index, [question, command, model = EXAMPLE]] of QUESTIONS.entries()) {
    const [name, ...flags] = command.split(" ");
    const answer = kanen.analyse(model, question);
    assert.deepEqual(answer, commandLine(name, model, ...flags), question.kind);
    // A literal fails on a field that the type lacks, as well as on one that the answer lacks.
    lines.push(`let answer${index}: Answers["${question.kind}"] & Cautioned = ${JSON.stringify(answer)};`);
    lines.push(`answer${index} = analyse("", ${JSON.stringify(question)});`);
  }
  lines.push("export const line = (error: KanenError): number | undefined => error.problems[0].position?.line;");
  lines.push("// @ts-expect-error", 'run("", { set: { age: "65" } });');
  lines.push("// @ts-expect-error", 'analyse("", { kind: "tornado" }).strategies;');
  typeCheck(lines.join("\n"));
});

test("every type that was ever exported keeps its name", () => {
  const names = `Answers Axis CalibrationPlan Case CheckedFigure Cohort Decision DrawnInput Elasticity Estimate Extras
    Failure Fit Increment Information Interval Metric Options Pair PaperCheck Point Price Probe Problem Psa PsaStrategy
    Question Run Sampled Settings SheetCell StrategyResult Stretch Swept SweptPoint Text Tornado`.split(/\s+/);
  typeCheck(`export type { ${names.join(", ")} } from "kanen";`);
});

test("faults are thrown with their places, and leave the engine working", () => {
  const broken = kanen.study(EXAMPLE).replace('"100 - start_age"', '"100 - strat_age"').replace("0.12 }", '"1 +" }');
  const lineOf = (words) => broken.split("\n").findIndex((line) => line.includes(words)) + 1;
  assert.throws(
    () => kanen.run(broken),
    (error) => {
      assert.ok(error instanceof kanen.KanenError);
      const lines = error.problems.map(({ position }) => position.line);
      assert.deepEqual(lines, [lineOf("strat_age"), lineOf('"1 +"')]);
      assert.match(error.message, /line \d+, column \d+: .*start_age/);
      return true;
    },
  );
  assert.throws(() => kanen.study("treat-or-wai"), /treat-or-wait/);
  assert.throws(() => kanen.run(EXAMPLE, { sett: {} }), /unknown key `sett`/);
  assert.throws(() => kanen.run(EXAMPLE, { wtp: NaN }), /NaN/);
  assert.throws(() => kanen.psa(EXAMPLE, { draws: 1e9 }), /Too many draws/);
  assert.throws(() => kanen.analyse(EXAMPLE, { kind: "one-way", axis: { paramter: "cure" } }), /`paramter`/);
  assert.throws(() => kanen.analyse(EXAMPLE, { kind: "tornadoes" }), /tornadoes/);
  assert.throws(() => kanen.run(Buffer.from(broken)), TypeError);
  assert.deepEqual(kanen.run(EXAMPLE).best, ["treat"]);
});

test("curves are fitted, and draws are brought, as on the command line", () => {
  const times = [1, 2, 2.5, 4, 7, 9, 12, 15];
  const file = write("trial.csv", `t,e\n${times.map((time) => `${time},${Number(time < 12)}\n`).join("")}`);
  const patients = times.map((time) => ({ time, event: time < 12 }));
  assert.deepEqual(kanen.fit(patients), commandLine("fit", file, "--time=t", "--event=e"));
  const cure = [0.9, 0.95, 0.99];
  const draws = write("draws.csv", `cure\n${cure.join("\n")}\n`);
  assert.deepEqual(kanen.psa(EXAMPLE, { from: { cure } }), commandLine("psa", EXAMPLE, "--from", draws));
});

test("the README's example runs", () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(installed, "README.md"), "utf8"));
  assert.match(execute(process.execPath, write("example.js", example)), /^\[ 'treat' \] \d+\.\d+\n/);
});

test("it gives the same digits in Chromium", async (context) => {
  const types = { ".js": "text/javascript", ".wasm": "application/wasm" };
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const body = await readFile(join(installed, pathname)).catch(() => "<!doctype html>");
    response.writeHead(200, { "content-type": types[extname(pathname)] ?? "text/html" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close());
  const executablePath = execute("which", process.env.CHROMIUM ?? "chromium").trim();
  const browser = await chromium.launch({ executablePath });
  context.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const answers = await page.evaluate(async (id) => {
    const { run, psa } = await import("/index.js");
    return [run(id), psa(id, { draws: 500 })];
  }, "suenaga-2021");
  assert.deepEqual(answers, [commandLine("run", "suenaga-2021"), commandLine("psa", "suenaga-2021", "--draws=500")]);
});
