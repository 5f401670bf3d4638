import type {
  Answers,
  AppraisalPlan,
  Axis,
  BudgetPlan,
  CalibrationPlan,
  Cautioned,
  Estimate,
  Fits,
  Metric,
  OneWay,
  Population,
  Problem,
  Psa,
  SavedScenario,
  Settings,
  StudyPlan,
  Text,
} from "./answers.js";

export type * from "./answers.js";

/** The models that ship with Kanen. */
export function studies(): { id: string; title: Text }[];

/** The text of one of them. */
export function study(id: string): string;

/** The base case of `model`, which is a model file's text or a study's id. */
export function run(model: string, options?: Options): Answers["compare"] & Cautioned;

/** A probabilistic sensitivity analysis. A seed gives the same digits here as on the command line. */
export function psa(model: string, options?: Options): Answers["psa"] & Cautioned;

/** Any other analysis. */
export function analyse<Kind extends Question["kind"]>(
  model: string,
  question: Question & { kind: Kind },
  options?: Options,
): Answers[Kind] & Cautioned;

/** The standard survival families, fitted to each arm. `event` is false for a censored time. */
export function fit(patients: { time: number; event: boolean; arm?: string }[]): Fits;

/** Thrown for a fault in a model or in what is asked of it. */
export class KanenError extends Error {
  constructor(message: string, problems: Problem[]);
  problems: Problem[];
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
  /** Draws of your own, by parameter. All are run, unless `draws` is fewer. */
  from?: Record<string, number[]>;
}

export type Question =
  | { kind: "compare" | "cohort" | "elasticities" | "paper-check" | "extras" | "audit" }
  | { kind: "psa" | "acceptability" | "convergence" | "drawn-inputs" | "curves" }
  | { kind: "matrix"; strategy?: string; cycle?: number; state_time?: number }
  | { kind: "tornado"; metric?: Metric }
  | { kind: "one-way" | "thresholds"; axis?: Axis }
  | { kind: "price"; price?: Axis; against?: Axis }
  | { kind: "two-way"; x?: Axis; y?: Axis }
  | { kind: "scenarios"; saved?: SavedScenario[] }
  | { kind: "subgroups"; choice?: string }
  | { kind: "information"; population?: Population; groups?: string[][] }
  | { kind: "calibration"; plan: CalibrationPlan }
  | ({ kind: "appraise" } & AppraisalPlan)
  | ({ kind: "budget" } & BudgetPlan)
  | { kind: "evsi"; study: StudyPlan; population?: Population };

// What several answers have in common.
export type Interval = Estimate["interval"];
export type Sampled = Pick<Psa, "draws" | "invalid_draws" | "seed" | "wtp" | "evpi">;
export type Swept = Pick<OneWay, "strategy" | "comparator" | "parameter" | "base_value">;
