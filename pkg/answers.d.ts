// The shapes of the command line's JSON. `make types` writes this file from the Rust types.

/**
 * The answer to each kind of question.
 */
export type Answers = {
  compare: Comparison;
  cohort: Cohort;
  matrix: Matrix;
  tornado: Tornado;
  elasticities: Elasticities;
  "one-way": OneWay;
  thresholds: Thresholds;
  price: ValueBasedPrice;
  "two-way": TwoWay;
  scenarios: SideBySide;
  subgroups: SideBySide;
  psa: Psa;
  acceptability: Psa;
  convergence: Psa;
  "drawn-inputs": Psa;
  information: Information;
  curves: Curves;
  "paper-check": PaperCheck;
  extras: Extras;
  calibration: Fit;
  audit: Audit;
  appraise: Appraisal;
  budget: Budget;
  evsi: StudyValue;
};

/**
 * Money is in the model's currency.
 */
export type Appraisal = {
  /**
   * The new price.
   */
  price: number;
  populations: Array<Appraised>;
  /**
   * The populations' prices, averaged by share.
   */
  average_price: number;
  /**
   * As a share of the price before.
   */
  largest_cut: number;
  is_at_largest_cut: boolean;
  /**
   * What one population's price would be in each band, within the limits that are shares of the price.
   */
  schedule: Array<BandPrice>;
  yen_rate: number;
  rules: RulesUsed;
  strategy: string;
  comparator: string;
  /**
   * The input that moves with the price. Without one, the limits that depend on the ICER are not applied.
   */
  parameter: string | null;
  /**
   * Where that is a factor, the amount whose price is shown.
   */
  priced_as: string | null;
  price_before: number;
  premium: number;
  /**
   * The premium over the price without it.
   */
  premium_rate: number;
  profit: number;
  special: boolean;
  qualifies: boolean;
};

export type AppraisalPlan = {
  /**
   * The parameter that is the product's price, or a factor on it. The default is the model's own price.
   */
  price?: string;
  /**
   * The same price in another unit, such as for a tablet. It does not change the model's.
   */
  unit_price?: number;
  premium?: number;
  /**
   * In place of `premium`: the premium over the price without it.
   */
  premium_rate?: number;
  /**
   * The operating profit, for a product that was priced by its costs.
   */
  profit?: number;
  /**
   * It is given special consideration, as for cancer, children or a designated disease.
   */
  special?: boolean;
  /**
   * It meets the conditions for a rise.
   */
  qualifies?: boolean;
};

export type Appraised = {
  /**
   * A group's, or `all` in a model without groups.
   */
  id: string;
  share: number;
  /**
   * There is none where one strategy dominates.
   */
  icer: number | null;
  increment: Increment;
  band: Band;
  beta: number;
  theta: number;
  formula_price: number;
  /**
   * The limit that moves `price` from `formula_price`.
   */
  limit: Limit | null;
  price: number;
  /**
   * The PSA's chance of each band of the `schedule`. It is empty where nothing is drawn.
   */
  chances: Array<number>;
  /**
   * The valid draws behind those.
   */
  draws: number;
};

export type AtHorizon = {
  years: number;
  cost: number;
  effect: number;
  net_benefit: number;
  quadrant: Quadrant;
  /**
   * Only where there is a trade-off, so never negative.
   */
  icer: number | null;
};

export type AtSize = {
  /**
   * Patients in each arm.
   */
  n: number;
  /**
   * For one person.
   */
  evsi: number;
  /**
   * The standard error of the simulation.
   */
  error: number;
  cost: number | null;
  /**
   * The population's EVSI, less the cost.
   */
  net_benefit: number | null;
};

export type Audit = { warnings: Array<Problem>; audit: Array<AuditTest> };

export type AuditTest = {
  id: string;
  label: Text;
  passed: boolean;
  findings: Array<Text>;
  /**
   * The model's own notes on oddities that it knows of. They do not fail the test.
   */
  explained: Array<Text>;
};

/**
 * A parameter to vary. Anything left out comes from the parameter's own range.
 */
export type Axis = { parameter?: string; low?: number; high?: number; points?: number };

/**
 * A band includes its lower edge.
 */
export type Band = "dominant" | "low" | "accepted" | "first-cut" | "second-cut" | "third-cut" | "outside";

export type BandPrice = { band: Band; beta: number; theta: number; formula_price: number; price: number };

export type Bar = {
  parameter: string;
  base_value: number;
  low: Probe;
  high: Probe;
  /**
   * From the least to the greatest of the two ends and, if it lies outside them, the base case.
   */
  width: number | null;
  base_outside: boolean;
  /**
   * An end lies in another quadrant than the base case, so its ratio cannot be set beside the base case's.
   */
  changes_quadrant: boolean;
};

/**
 * Nothing in it is discounted.
 */
export type Budget = {
  years: Array<BudgetYear>;
  /**
   * The first of the years, counted from 1, from which the impact so far is no longer above 0.
   */
  payback_year: number | null;
  /**
   * The same for one entrant, over the model's horizon.
   */
  entrant_payback_year: number | null;
  /**
   * For how long the model follows an entrant.
   */
  horizon_years: number;
  /**
   * The valid draws behind each `impact_interval`.
   */
  draws: number;
  strategy: string;
  comparator: string;
  /**
   * The middle 95% of the PSA's impacts.
   */
  impact_interval: [number, number] | null;
  /**
   * By the state or chance node in which it is spent.
   */
  components: Record<string, Spending>;
  deaths_averted: number;
  deaths_averted_interval: [number, number] | null;
  /**
   * For each outcome that is a risk.
   */
  events_averted: Record<string, number>;
  without: number;
  with: number;
  impact: number;
};

/**
 * What is left out is the model's own. A list's last number repeats.
 */
export type BudgetPlan = {
  years?: number;
  /**
   * The people who enter at the start of each year.
   */
  entrants?: Array<number>;
  /**
   * The share of each year's entrants who get the strategy in place of its comparator.
   */
  uptake?: Array<number>;
};

export type BudgetYear = {
  entrants: number;
  uptake: number;
  impact_so_far: number;
  /**
   * The middle 95% of the PSA's impacts.
   */
  impact_interval: [number, number] | null;
  /**
   * By the state or chance node in which it is spent.
   */
  components: Record<string, Spending>;
  deaths_averted: number;
  deaths_averted_interval: [number, number] | null;
  /**
   * For each outcome that is a risk.
   */
  events_averted: Record<string, number>;
  without: number;
  with: number;
  impact: number;
};

/**
 * A calibration from the model file, one of the user's own, or the first changed by the second.
 */
export type CalibrationPlan = {
  name?: string;
  /**
   * Where there are any, these replace the named calibration's inputs.
   */
  inputs?: Array<InputPlan>;
  /**
   * These join the named calibration's targets.
   */
  targets?: Array<TargetPlan>;
};

export type Capped = { survival: Array<number>; restricted_mean: number };

/**
 * One scenario or subgroup. A case that cannot run keeps its error, so that the others still show.
 */
export type Case = { id: string; label: Text; run: Run | null; increment: Increment | null; error: Failure | null };

/**
 * A reason to doubt an answer.
 */
export type Caution = {
  /**
   * Its kind, such as `outside-range`.
   */
  id: string;
  message: Text;
};

/**
 * What every answer has beside its finding.
 */
export type Cautioned = { cautions: Array<Caution> };

export type CheckedFigure = {
  label: Text;
  measure: string;
  paper: number;
  model: number | null;
  difference: number | null;
  relative_difference: number | null;
  tolerance: Tolerance;
  within: boolean;
  /**
   * Within 5%, or its printed rounding. `None` for a claim, or a count of claims, which must match exactly.
   */
  agrees: boolean | null;
  /**
   * It is a yes or a no, written as 1 or 0.
   */
  claim: boolean;
  /**
   * Something was fitted to it, or chosen with it in view.
   */
  fitted: boolean;
  error: Failure | null;
};

export type CheckedTable = {
  id: string;
  label: Text;
  note: Text;
  /**
   * Every figure in it is fitted, so their agreement is no evidence.
   */
  fitted: boolean;
  figures: Array<CheckedFigure>;
};

export type Cohort = {
  starting_age: number | null;
  states: Array<string>;
  strategies: Array<Course>;
  by_horizon: Array<AtHorizon>;
  strategy: string;
  comparator: string;
};

export type Comparison = {
  pair: PairResult;
  /**
   * The willingness to pay for one unit of effect.
   */
  wtp: number;
  /**
   * The strategies with the highest net benefit: more than one in a tie.
   */
  best: Array<string>;
  /**
   * In the model's order.
   */
  strategies: Array<StrategyResult>;
};

export type Course = {
  id: string;
  cycle_years: number;
  /**
   * For each boundary, the share in each of `states`.
   */
  trace: Array<Array<number>>;
  /**
   * Each outcome's total by the state or chance node in which it is earned.
   */
  by_place: Record<string, Record<string, number>>;
};

export type CurveFit = {
  /**
   * Empty where the data have no arms.
   */
  arm: string;
  family: string;
  patients: number;
  events: number;
  /**
   * As a model file takes them.
   */
  parameters: Record<string, number>;
  /**
   * The same as flexsurv's `coef` has them, mostly as logarithms. The covariance is theirs.
   */
  coefficients: Array<number>;
  covariance: Array<Array<number>>;
  log_likelihood: number;
  aic: number;
  bic: number;
};

export type Curves = {
  /**
   * Those that the intervals rest on.
   */
  draws: number;
  curves: Array<FollowedCurve>;
};

/**
 * How each strategy fares at one threshold.
 */
export type Decision = {
  wtp: number;
  probability_best: Array<number>;
  expected_loss: Array<number>;
  /**
   * The index of the strategy with the highest mean net benefit.
   */
  optimal: number;
  evpi: number;
};

export type Design = "binary" | "binary-two-arms" | "normal" | "normal-two-arms";

export type DrawnCurve = { id: string; label: Text; unit: Text; note: Text; lines: Array<DrawnLine> };

export type DrawnInput = {
  parameter: string;
  value: number;
  range: [number, number] | null;
  /**
   * The span that the histogram's equal bins cover, and the share of draws in each.
   */
  span: [number, number];
  histogram: Array<number>;
  mean: number;
  error: number;
  interval: [number, number];
};

export type DrawnLine = {
  label: Text;
  /**
   * The age, or else the years from the start, with the value then.
   */
  points: Array<[number, number]>;
};

export type Elasticities = {
  base: Increment;
  /**
   * Largest first.
   */
  inputs: Array<Elasticity>;
  strategy: string;
  comparator: string;
};

/**
 * Changes in percent for +1% of the parameter; `None` where the base case has no such figure.
 */
export type Elasticity = {
  parameter: string;
  /**
   * The change that was run, in percent. A count moves one step, and a value at its limit moves down.
   */
  change_run: number;
  cost: number | null;
  effect: number | null;
  net_benefit: number | null;
  icer: number | null;
};

export type Estimate = { mean: number; error: number; interval: [number, number] };

export type EvpiAt = { wtp: number; evpi: number; population_evpi: number | null };

export type Evppi = { parameters: Array<string>; evppi: number };

export type Extras = { curves: Array<DrawnCurve>; sheets: Array<FilledSheet> };

/**
 * One or more problems. Loading a model reports all of them at once.
 */
export type Failure = { problems: Array<Problem> };

export type FilledSheet = { id: string; label: Text; note: Text; columns: Array<Text>; rows: Array<Array<SheetCell>> };

export type Fit = {
  converged: boolean;
  /**
   * The sum of the targets' squared residuals, each in its own standard deviations.
   */
  sum_of_squares: number;
  inputs: Array<FittedInput>;
  targets: Array<FittedTarget>;
};

export type Fits = {
  fits: Array<CurveFit>;
  /**
   * The families that the data do not settle.
   */
  unfitted: Array<Unfitted>;
};

export type FittedInput = {
  parameter: string;
  value: number;
  standard_error: number | null;
  start: number;
  low: number;
  high: number;
  prior: [number, number] | null;
  /**
   * Whether the targets alone, without any prior, pin the input down.
   */
  identified: boolean;
  at_bound: boolean;
};

export type FittedTarget = {
  label: Text;
  target: number;
  model: number;
  sd: number;
  /**
   * In standard deviations.
   */
  residual: number;
};

/**
 * Times are in its `unit`.
 */
export type FollowedCurve = {
  id: string;
  strategy: string;
  /**
   * The curve that this strategy has in its place, or else itself.
   */
  uses: string;
  unit: TimeUnit;
  cycle_length: number;
  /**
   * At each boundary.
   */
  survival: Array<number>;
  /**
   * `None` if half are still there at the horizon.
   */
  median: number | null;
  /**
   * The area under it up to the horizon, by the trapezium rule.
   */
  restricted_mean: number;
  /**
   * These hold the middle 95% of draws. A median past the horizon counts as at it.
   */
  median_interval: [number, number] | null;
  restricted_mean_interval: [number, number] | null;
  /**
   * Times, each with the two ends.
   */
  band: Array<[number, number, number]>;
  /**
   * Where it passes a later curve of the partition, the curve that is run in its place.
   */
  capped: Capped | null;
};

export type Increment = {
  cost: number;
  effect: number;
  net_benefit: number;
  quadrant: Quadrant;
  /**
   * Only where there is a trade-off, so never negative.
   */
  icer: number | null;
};

export type Information = {
  draws: number;
  invalid_draws: number;
  seed: number;
  wtp: number;
  evpi: number;
  /**
   * The discounted number of people whom the decision affects.
   */
  population: number | null;
  population_evpi: number | null;
  curve: Array<EvpiAt>;
  /**
   * Most valuable first.
   */
  inputs: Array<Evppi>;
  groups: Array<Evppi>;
  /**
   * Half the draws give another value for the first input or a group, so the values are rough.
   */
  needs_more_draws: boolean;
};

export type InputPlan = { parameter: string; low: number; high: number; prior_mean?: number; prior_sd?: number };

/**
 * The draws that failed at one place in the model.
 */
export type Invalid = {
  place: string;
  count: number;
  /**
   * Counted from 1.
   */
  first_draw: number;
  example: Problem;
};

export type Limit = "cut-to-threshold" | "largest-rise" | "half-the-saving" | "rise-to-threshold";

export type Matrix = {
  strategy: string;
  cycle: number;
  state_time: number | null;
  states: Array<string>;
  /**
   * By the state that is left, with background death and chance nodes worked in. A state that no one is in may have
   * formulas with no value.
   */
  probabilities: Array<Array<number | null>>;
};

/**
 * What a sensitivity chart shows.
 */
export type Metric = "icer" | "net-benefit";

export type OneWay = {
  parameter: string;
  base_value: number;
  points: Array<SweptPoint>;
  strategy: string;
  comparator: string;
};

export type Pair = { strategy: string; comparator: string };

export type PairResult = {
  strategy: string;
  comparator: string;
  cost: number;
  effect: number;
  net_benefit: number;
  quadrant: Quadrant;
  /**
   * Only where there is a trade-off, so never negative.
   */
  icer: number | null;
};

export type PairUncertainty = {
  cost: Estimate;
  effect: Estimate;
  net_benefit: Estimate;
  /**
   * The share of draws in which the strategy beats its comparator, a tie counting half.
   */
  probability_better: number;
  probability_better_error: number;
  strategy: string;
  comparator: string;
};

export type PaperCheck = {
  /**
   * The numeric held-out figures that are within 5%, or their printed rounding.
   */
  agreement: Score;
  /**
   * By each figure's own tolerance, with claims counted too.
   */
  held_out: Score;
  fitted: Score;
  reconstructed: boolean;
  tables: Array<CheckedTable>;
  unchecked: Array<Unchecked>;
  notes: Array<Text>;
};

export type Point = { cost: number; effect: number };

/**
 * The people whom a decision affects: so many a year, for so many years.
 */
export type Population = { people?: number; years?: number; discount?: number };

/**
 * A line and column in a model file, both counted from 1.
 */
export type Position = { line: number; column: number };

export type Price =
  | { verdict: "up-to"; price: number }
  | { verdict: "never" }
  | { verdict: "always"; price: number }
  | { verdict: "unused" }
  | { verdict: "cannot-run" };

export type PriceAt = { value: number; best_of_all: Price } & (
  | { verdict: "up-to"; price: number }
  | { verdict: "never" }
  | { verdict: "always"; price: number }
  | { verdict: "unused" }
  | { verdict: "cannot-run" }
);

/**
 * The pair's increment at one value of a parameter, or why there is none.
 */
export type Probe = { value: number; increment: Increment | null; error: Failure | null };

export type Problem = { position: Position | null; message: Text; hint: Text };

export type Psa = {
  pair: PairUncertainty;
  curves?: Array<Decision>;
  convergence?: Array<Running>;
  inputs?: Array<DrawnInput>;
  draws: number;
  invalid_draws: number;
  seed: number;
  wtp: number;
  /**
   * The expected value of perfect information, for one person.
   */
  evpi: number;
  /**
   * The Monte Carlo standard error of `evpi`.
   */
  evpi_error: number;
  /**
   * In the model's order.
   */
  strategies: Array<PsaStrategy>;
  invalid: Array<Invalid>;
};

/**
 * Means over the draws. Each `_error` is a Monte Carlo standard error, and each `_interval` the middle 95%.
 */
export type PsaStrategy = {
  id: string;
  cost: number;
  effect: number;
  probability_best: number;
  cost_error: number;
  effect_error: number;
  probability_best_error: number;
  cost_interval: [number, number];
  effect_interval: [number, number];
  expected_loss: number;
};

/**
 * Where one strategy lies against another on the cost-effectiveness plane.
 */
export type Quadrant = "costlier-and-better" | "cheaper-and-worse" | "dominant" | "dominated" | "equal";

export type RulesUsed = { date: string; source: Text; unconfirmed: Array<Text> };

/**
 * The base case.
 */
export type Run = {
  /**
   * The willingness to pay for one unit of effect.
   */
  wtp: number;
  /**
   * The strategies with the highest net benefit: more than one in a tie.
   */
  best: Array<string>;
  /**
   * In the model's order.
   */
  strategies: Array<StrategyResult>;
};

/**
 * The pair's mean net benefit after so many valid draws.
 */
export type Running = { draws: number; net_benefit: number; error: number };

export type SavedScenario = { name: string; settings: Settings };

export type Score = { within: number; figures: number };

/**
 * The user's choices and values. The default is the model's base case.
 */
export type Settings = {
  /**
   * The option taken for each choice.
   */
  choose?: { [key in string]: string };
  /**
   * Values for parameters or named formulas.
   */
  set?: { [key in string]: number };
  /**
   * Replaces the model's willingness to pay.
   */
  wtp?: number;
};

export type SheetCell =
  { words: Text } | { given: number } | { computed: number } | { quadrant: Quadrant } | { error: Failure };

export type SideBySide = { cases: Array<Case>; strategy: string; comparator: string };

export type Spending = { without: number; with: number; impact: number };

export type Status = "frontier" | "dominated" | "extended";

export type StrategyResult = {
  id: string;
  cost: number;
  effect: number;
  outcomes: Record<string, number>;
  net_benefit: number;
  status: Status;
  /**
   * Against the previous strategy on the frontier.
   */
  icer: number | null;
  /**
   * The id of that strategy.
   */
  against: string | null;
};

/**
 * A stretch of a parameter's range over which the answer stays the same.
 */
export type Stretch<A> = {
  from: number;
  to: number;
  /**
   * `None` where the model cannot run.
   */
  answer: A | null;
};

export type StudyPlan = {
  design?: Design;
  /**
   * The parameter that the study measures.
   */
  input?: string;
  /**
   * That of the second arm of `binary-two-arms`.
   */
  second_input?: string;
  /**
   * Of one patient's measurement, in a normal design.
   */
  sd?: number;
  /**
   * Patients in each arm.
   */
  sizes?: Array<number>;
  fixed_cost?: number;
  patient_cost?: number;
};

export type StudyValue = {
  design: Design;
  parameters: Array<string>;
  /**
   * The valid draws that were used.
   */
  draws: number;
  seed: number;
  wtp: number;
  evpi: number;
  /**
   * The most that a study of these inputs could be worth, for one person.
   */
  evppi: number;
  /**
   * The discounted number of people whom the decision affects.
   */
  population: number | null;
  /**
   * Those asked for, or else those of the curve.
   */
  sizes: Array<AtSize>;
  curve: Array<AtSize>;
  /**
   * The size with the highest net benefit, where the costs are given. That may be below 0.
   */
  best: AtSize | null;
  /**
   * The first few inputs that it would be worth more to know.
   */
  more_valuable: Array<Evppi>;
};

export type SweptPoint = {
  wtp: number | null;
  best: Array<string>;
  /**
   * In the model's order.
   */
  strategies: Array<Point>;
  value: number;
  increment: Increment | null;
  error: Failure | null;
};

export type TargetPlan = { measure: string; value: number; sd?: number };

export type Text = { en: string; ja: string };

/**
 * Each list covers the range; one stretch alone means that nothing changes within it.
 */
export type Thresholds = {
  parameter: string;
  base_value: number;
  /**
   * Whether the strategy's net benefit is at least its comparator's.
   */
  worth_it: Array<Stretch<boolean>>;
  saves_money: Array<Stretch<boolean>>;
  best: Array<Stretch<Array<string>>>;
  strategy: string;
  comparator: string;
};

export type TimeUnit = "days" | "weeks" | "months" | "years";

export type Tolerance = { relative: number } | { absolute: number };

export type Tornado = {
  metric: Metric;
  wtp: number;
  base: Increment;
  /**
   * Widest first.
   */
  bars: Array<Bar>;
  strategy: string;
  comparator: string;
};

export type TwoWay = {
  x: string;
  y: string;
  x_values: Array<number>;
  y_values: Array<number>;
  /**
   * One row for each of `y_values`; a cell's `value` is its x.
   */
  rows: Array<Array<SweptPoint>>;
  strategy: string;
  comparator: string;
};

/**
 * A printed result that cannot be recomputed.
 */
export type Unchecked = { label: Text; reason: Text };

export type Unfitted = { arm: string; family: string; reason: Text };

export type ValueBasedPrice = {
  parameter: string;
  base_value: number;
  /**
   * The highest price at which the strategy is the best of all, where `price` is against its comparator alone.
   */
  best_of_all: Price;
  /**
   * The price below which yet another strategy is best, if there is one.
   */
  best_from: number | null;
  /**
   * The strategy that takes over above the highest.
   */
  then_best: string | null;
  /**
   * The inputs that the model multiplies this one by: the amounts that a factor scales, or the factors on an amount.
   */
  multiplied_by: Array<string>;
  against: string | null;
  curve: Array<PriceAt>;
  strategy: string;
  comparator: string;
} & (
  | { verdict: "up-to"; price: number }
  | { verdict: "never" }
  | { verdict: "always"; price: number }
  | { verdict: "unused" }
  | { verdict: "cannot-run" }
);
