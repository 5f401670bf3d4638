// The shapes of the command line's JSON.

/** The answer to each kind of question. */
export interface Answers {
  compare: Run & { pair: Pair & Increment };
  cohort: Cohort;
  tornado: Tornado;
  elasticities: Pair & { base: Increment; inputs: Elasticity[] };
  "one-way": Swept & { points: SweptPoint[] };
  thresholds: Swept & { worth_it: Stretch<boolean>[]; saves_money: Stretch<boolean>[]; best: Stretch<string[]>[] };
  price: Swept & Price & { against: string | null; curve: (Price & { value: number })[] };
  "two-way": Pair & { x: string; y: string; x_values: number[]; y_values: number[]; rows: SweptPoint[][] };
  scenarios: Pair & { cases: Case[] };
  subgroups: Pair & { cases: Case[] };
  psa: Psa;
  acceptability: Psa & { curves?: Decision[] };
  convergence: Psa & { convergence?: { draws: number; net_benefit: number; error: number }[] };
  "drawn-inputs": Psa & { inputs?: DrawnInput[] };
  information: Information;
  "paper-check": PaperCheck;
  extras: Extras;
  calibration: Fit;
  audit: { warnings: Problem[]; audit: { id: string; label: Text; passed: boolean; findings: Text[] }[] };
}

export interface Text {
  en: string;
  ja: string;
}

export interface Problem {
  /** In the model's text, counted from 1. */
  position: { line: number; column: number } | null;
  message: Text;
  hint: Text;
}

/** Why one part of an answer is missing. */
export interface Failure {
  problems: Problem[];
}

export type Metric = "icer" | "net-benefit";
export type Interval = [low: number, high: number];

export interface Pair {
  strategy: string;
  comparator: string;
}

export interface Point {
  cost: number;
  effect: number;
}

export interface Increment extends Point {
  net_benefit: number;
  quadrant: "costlier-and-better" | "cheaper-and-worse" | "dominant" | "dominated" | "equal";
  /** Only where there is a trade-off, so never negative. */
  icer: number | null;
}

export interface Run {
  wtp: number;
  /** The strategies with the highest net benefit: more than one in a tie. */
  best: string[];
  strategies: StrategyResult[];
}

export interface StrategyResult extends Point {
  id: string;
  outcomes: Record<string, number>;
  net_benefit: number;
  status: "frontier" | "dominated" | "extended";
  /** Against the previous strategy on the frontier. */
  icer: number | null;
  against: string | null;
}

export interface Cohort extends Pair {
  starting_age: number | null;
  states: string[];
  strategies: {
    id: string;
    cycle_years: number;
    /** For each boundary, the share in each state. */
    trace: number[][];
    by_place: Record<string, Record<string, number>>;
  }[];
  by_horizon: (Increment & { years: number })[];
}

export interface Probe {
  value: number;
  increment: Increment | null;
  error: Failure | null;
}

export interface Tornado extends Pair {
  metric: Metric;
  wtp: number;
  base: Increment;
  bars: {
    parameter: string;
    base_value: number;
    low: Probe;
    high: Probe;
    width: number | null;
    base_outside: boolean;
    changes_quadrant: boolean;
  }[];
}

export interface Elasticity {
  parameter: string;
  change_run: number;
  cost: number | null;
  effect: number | null;
  net_benefit: number | null;
  icer: number | null;
}

export interface Swept extends Pair {
  parameter: string;
  base_value: number;
}

export interface SweptPoint extends Probe {
  wtp: number | null;
  best: string[];
  strategies: Point[];
}

export interface Stretch<Answer> {
  from: number;
  to: number;
  /** Null where the model cannot run. */
  answer: Answer | null;
}

export type Price = { verdict: "up-to" | "always"; price: number } | { verdict: "never" | "cannot-run" };

export interface Case {
  id: string;
  label: Text;
  run: Run | null;
  increment: Increment | null;
  error: Failure | null;
}

/** A mean over the draws, its Monte Carlo error, and the middle 95% of the draws. */
export interface Estimate {
  mean: number;
  error: number;
  interval: Interval;
}

export interface Sampled {
  draws: number;
  invalid_draws: number;
  seed: number;
  wtp: number;
  evpi: number;
}

export interface Psa extends Sampled {
  evpi_error: number;
  strategies: PsaStrategy[];
  invalid: { place: string; count: number; first_draw: number; example: Problem }[];
  pair: Pair & {
    cost: Estimate;
    effect: Estimate;
    net_benefit: Estimate;
    probability_better: number;
    probability_better_error: number;
  };
}

export interface PsaStrategy extends Point {
  id: string;
  probability_best: number;
  cost_error: number;
  effect_error: number;
  probability_best_error: number;
  cost_interval: Interval;
  effect_interval: Interval;
  expected_loss: number;
}

/** The lists and `optimal` follow the order of the strategies. */
export interface Decision {
  wtp: number;
  probability_best: number[];
  expected_loss: number[];
  optimal: number;
  evpi: number;
}

export interface DrawnInput extends Estimate {
  parameter: string;
  value: number;
  range: Interval | null;
  span: Interval;
  histogram: number[];
}

export interface Information extends Sampled {
  population: number | null;
  population_evpi: number | null;
  curve: { wtp: number; evpi: number; population_evpi: number | null }[];
  inputs: { parameters: string[]; evppi: number }[];
  groups: { parameters: string[]; evppi: number }[];
}

export interface PaperCheck {
  held_out: { within: number; figures: number };
  fitted: { within: number; figures: number };
  reconstructed: boolean;
  tables: { id: string; label: Text; note: Text; fitted: boolean; figures: CheckedFigure[] }[];
  unchecked: { label: Text; reason: Text }[];
  notes: Text[];
}

export interface CheckedFigure {
  label: Text;
  measure: string;
  paper: number;
  model: number | null;
  difference: number | null;
  relative_difference: number | null;
  tolerance: { relative: number } | { absolute: number };
  within: boolean;
  error: Failure | null;
}

export interface Extras {
  curves: { id: string; label: Text; unit: Text; note: Text; lines: { label: Text; points: [number, number][] }[] }[];
  sheets: { id: string; label: Text; note: Text; columns: Text[]; rows: SheetCell[][] }[];
}

export type SheetCell = { words: Text } | { given: number } | { computed: number } | { error: Failure };

export interface Fit {
  converged: boolean;
  sum_of_squares: number;
  inputs: {
    parameter: string;
    value: number;
    standard_error: number | null;
    start: number;
    low: number;
    high: number;
    prior: [mean: number, sd: number] | null;
    identified: boolean;
    at_bound: boolean;
  }[];
  targets: { label: Text; target: number; model: number; sd: number; residual: number }[];
}
