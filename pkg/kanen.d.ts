import type { Answers, Metric, Problem, Text } from "./answers.js";

export type * from "./answers.js";

/** The models that ship with Kanen. */
export function studies(): { id: string; title: Text }[];

/** The text of one of them. */
export function study(id: string): string;

/** The base case of `model`, which is a model file's text or a study's id. */
export function run(model: string, options?: Options): Answers["compare"];

/** A probabilistic sensitivity analysis. A seed gives the same digits here as on the command line. */
export function psa(model: string, options?: Options): Answers["psa"];

/** Any other analysis. */
export function analyse<Kind extends Question["kind"]>(
  model: string,
  question: Question & { kind: Kind },
  options?: Options,
): Answers[Kind];

/** Thrown for a fault in a model or in what is asked of it. */
export class KanenError extends Error {
  constructor(message: string, problems: Problem[]);
  problems: Problem[];
}

export interface Settings {
  /** The option to take for each choice. */
  choose?: Record<string, string>;
  /** Values for parameters. */
  set?: Record<string, number>;
  /** The willingness to pay for one unit of effect. */
  wtp?: number;
}

export interface Options extends Settings {
  /** One of the model's scenarios, to start from. */
  scenario?: string;
  /** The pair to compare. The default is the model's own. */
  strategy?: string;
  comparator?: string;
  /** For the analyses that sample. The defaults are 10,000 and 1. */
  draws?: number;
  seed?: number;
}

/** A parameter to vary. What is left out comes from the model. */
export interface Axis {
  parameter?: string;
  low?: number;
  high?: number;
  points?: number;
}

/** A calibration from the model file, one of your own, or the first changed by the second. */
export interface CalibrationPlan {
  name?: string;
  inputs?: { parameter: string; low: number; high: number; prior_mean?: number; prior_sd?: number }[];
  targets?: { measure: string; value: number; sd?: number }[];
}

export type Question =
  | { kind: "compare" | "cohort" | "elasticities" | "paper-check" | "extras" | "audit" }
  | { kind: "psa" | "acceptability" | "convergence" | "drawn-inputs" }
  | { kind: "tornado"; metric?: Metric }
  | { kind: "one-way" | "thresholds"; axis?: Axis }
  | { kind: "price"; price?: Axis; against?: Axis }
  | { kind: "two-way"; x?: Axis; y?: Axis }
  | { kind: "scenarios"; saved?: { name: string; settings: Settings }[] }
  | { kind: "subgroups"; choice?: string }
  | { kind: "information"; population?: { people?: number; years?: number; discount?: number }; groups?: string[][] }
  | { kind: "calibration"; plan: CalibrationPlan };
