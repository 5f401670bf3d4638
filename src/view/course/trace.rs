//! Where the cohort goes, what befalls it, and where the money is spent.

use super::bands::Band;
use crate::analysis::course::trace::Cohort;
use crate::chart::{self, Axis, Bar, BarRow, Line, Lines};
use crate::cohort::Trace;
use crate::messages::block::{Block, Cell, Table};
use crate::messages::request::Metric;
use crate::model::{OutcomeKind, Place};
use crate::view::Viewer;
use crate::view::words::{DASH, columns, number_cell, share_cell};
use crate::{Result, say};

/// Enough rows for a table that a person reads; the command line's JSON has every cycle.
const MOST_ROWS: usize = 200;
const THIN_BAND: f64 = 0.02;

impl Viewer<'_> {
    pub(in crate::view) fn cohort(&self, found: &Cohort, strategy: usize) -> Result<Vec<Block>> {
        let (trace, name) = (&found.traces[strategy], self.strategy(strategy));
        let mut blocks = vec![self.pathways(&say!(self.language, "States: {name}", "状態遷移：{name}"), trace)];
        if trace.shares.len() > 1 {
            blocks.extend(self.trace(found, strategy));
        }
        blocks.extend(self.risks(&found.traces));
        blocks.extend(self.cost_by_state(&found.traces));
        if found.by_horizon.len() > 1 && self.pair.strategy != self.pair.comparator && self.model.is_a_choice() {
            let points: Vec<_> = found.by_horizon.iter().map(|at| (at.years, Some(at.increment))).collect();
            let help = self.pick(
                "The result if the analysis stopped after so many years.",
                "分析をその年数で打ち切った場合の結果です。",
            );
            let (title, years) = (
                self.pair_title(self.pick("By time horizon", "分析期間ごとの結果")),
                self.plain_axis(self.pick("Years of follow-up", "分析期間(年)")),
            );
            blocks.push(self.increment_curve(
                (&title, help),
                &years,
                &points,
                self.shown(Metric::Icer),
                self.context.wtp()?,
                None,
            ));
        }
        Ok(blocks)
    }

    pub(in crate::view) fn time_axis(&self, by_age: bool) -> Axis<'_> {
        self.plain_axis(if by_age {
            self.pick("Age (years)", "年齢(歳)")
        } else {
            self.pick("Years from the start", "開始からの年数")
        })
    }

    fn trace(&self, found: &Cohort, strategy: usize) -> Vec<Block> {
        let (trace, name, axis) =
            (&found.traces[strategy], self.strategy(strategy), self.time_axis(found.starting_age.is_some()));
        let timed = trace.shares.iter().enumerate().step_by(trace.shares.len().div_ceil(MOST_ROWS));
        let timed =
            timed.map(|(cycle, shares)| (found.starting_age.unwrap_or(0.0) + cycle as f64 * trace.cycle_years, shares));
        let line = |Band { label, colour, states }| {
            Line::new(
                label,
                colour,
                timed.clone().map(|(time, shares)| (time, states.iter().map(|&state| shares[state]).sum())),
            )
        };
        let bands: Vec<Line> =
            self.bands().into_iter().map(line).filter(|band| band.points.iter().any(|point| point.1 > 0.0)).collect();
        let help = self.pick(
            "Each band's height is the share of the cohort in that state.",
            "帯の高さは、その状態にいる人の割合です。",
        );
        let share = || self.share_axis(self.pick("Share of the cohort", "コホートに占める割合"));
        let table = self.lines_table(
            &say!(self.language, "The cohort over time: {name}", "コホートの推移：{name}"),
            &axis.title,
            &bands,
            &share_cell,
        );
        let mut blocks =
            vec![self.figure(table, help, |frame| chart::stacked(frame, &axis, &share().including(&[1.0]), &bands))];
        let thin: Vec<Line> =
            bands.iter().filter(|band| band.points.iter().all(|point| point.1 < THIN_BAND)).cloned().collect();
        if thin.len() * 2 > bands.len() {
            let table =
                self.lines_table(self.pick("The smaller states", "割合の小さい状態"), &axis.title, &thin, &share_cell);
            let help = self
                .pick("The bands that are too thin to see above.", "上の図では細くて見えない状態を拡大したものです。");
            blocks.push(
                self.figure(table, help, |frame| {
                    Lines { lines: thin, ..Lines::default() }.draw(frame, &axis, &share())
                }),
            );
        }
        blocks
    }

    /// A row for each x, and a column for each line.
    pub(in crate::view) fn lines_table(
        &self,
        title: &str,
        x_title: &str,
        lines: &[Line],
        cell: &dyn Fn(f64) -> Cell,
    ) -> Table {
        let headings: Vec<&str> = [x_title].into_iter().chain(lines.iter().map(|line| line.label.as_str())).collect();
        let mut xs: Vec<f64> = lines.iter().flat_map(|line| &line.points).map(|point| point.0).collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        let at = |line: &Line, x: f64| {
            line.points
                .iter()
                .find(|point| point.0 == x && !point.1.is_nan())
                .map_or(DASH.into(), |point| cell(point.1))
        };
        let row = |x: f64| [number_cell(x)].into_iter().chain(lines.iter().map(|line| at(line, x))).collect();
        Table::new(title, &headings, xs.into_iter().map(row).collect())
    }

    fn risks(&self, traces: &[Trace]) -> Vec<Block> {
        let risks: Vec<usize> = (0..self.model.outcomes.len())
            .filter(|&outcome| self.model.outcomes[outcome].kind == OutcomeKind::Risk)
            .collect();
        if risks.is_empty() {
            return Vec::new();
        }
        let total =
            |strategy: usize, outcome: usize| traces[strategy].accrued[traces[strategy].accrued.len() - 1][outcome];
        let burden = |strategy: usize| risks.iter().map(|&outcome| total(strategy, outcome)).sum::<f64>();
        let worst = (0..traces.len()).max_by(|&a, &b| burden(a).total_cmp(&burden(b))).unwrap_or(0);
        let label = |outcome: usize| self.read(&self.model.outcomes[outcome].label);
        let headings: Vec<&str> =
            [self.pick("Strategy", "戦略")].into_iter().chain(risks.iter().map(|&outcome| label(outcome))).collect();
        let table = |title: &str, cell: &dyn Fn(usize, usize) -> Cell| {
            let row = |strategy| {
                [self.strategy_cell(strategy)]
                    .into_iter()
                    .chain(risks.iter().map(|&outcome| cell(strategy, outcome)))
                    .collect()
            };
            Table::new(title, &headings, (0..traces.len()).map(row).collect())
        };
        let bar = |strategy: usize, outcome: usize| {
            let (to, label) = (total(strategy, outcome), share_cell(total(strategy, outcome)).text);
            Bar {
                from: 0.0,
                to,
                colour: chart::colour(strategy),
                tip: format!("{}: {label}", self.strategy(strategy)),
                label,
            }
        };
        let row = |&outcome: &usize| BarRow {
            label: label(outcome).to_owned(),
            bars: (0..traces.len()).map(|strategy| bar(strategy, outcome)).collect(),
            split: true,
        };
        let rows: Vec<BarRow> = risks.iter().map(row).collect();
        let absolute = table(
            self.pick("Risks over the whole horizon", "分析期間全体でのリスク"),
            &|strategy, outcome| share_cell(total(strategy, outcome)),
        );
        let help = self.pick(
            "The share of the cohort to whom each event happens, undiscounted.",
            "各イベントが起こる人の割合です(割引なし)。",
        );
        let axis = self.share_axis(self.pick("Share of the cohort", "コホートに占める割合"));
        let relative = |strategy, outcome| {
            Some(total(strategy, outcome) / total(worst, outcome))
                .filter(|ratio| ratio.is_finite())
                .map_or(DASH.into(), share_cell)
        };
        let worst = self.quoted(self.strategy(worst));
        vec![
            self.figure(absolute, help, |frame| {
                chart::bars(frame, &axis, &rows, [None, None], &self.strategy_legend(0..traces.len()))
            }),
            Block::Table(table(
                &say!(self.language, "Risks relative to {worst}", "{worst}に対する相対リスク"),
                &relative,
            )),
        ]
    }

    /// One figure for each outcome that is money, and arises in more than one place.
    fn cost_by_state(&self, traces: &[Trace]) -> Vec<Block> {
        let parts = self.components();
        let figure = |(outcome, (_, described)): (usize, (&String, &crate::model::Outcome))| {
            let spent = |trace: &Trace, places: &[Option<Place>]| {
                places.iter().filter_map(|place| trace.by_place.get(place)).map(|totals| totals[outcome]).sum::<f64>()
            };
            let parts: Vec<_> =
                parts.iter().filter(|part| traces.iter().any(|trace| spent(trace, &part.places) != 0.0)).collect();
            let mut headings = vec![self.pick("Strategy", "戦略").to_owned()];
            headings.extend(parts.iter().map(|part| part.label.to_owned()));
            let (mut cells, mut rows) = (Vec::new(), Vec::new());
            for (strategy, trace) in traces.iter().enumerate() {
                let amounts = parts.iter().map(|part| spent(trace, &part.places));
                cells.push(
                    [self.strategy_cell(strategy)]
                        .into_iter()
                        .chain(amounts.clone().map(|amount| self.money_cell(amount)))
                        .collect(),
                );
                let stack = parts.iter().zip(amounts).map(|(part, amount)| (part.label, part.colour, amount));
                rows.push(BarRow {
                    label: self.strategy(strategy).to_owned(),
                    bars: self.stacked_bars(stack),
                    split: false,
                });
            }
            let (label, legend) = (
                self.read(&described.label),
                parts.iter().map(|part| (part.label.to_owned(), part.colour.to_owned())).collect::<Vec<_>>(),
            );
            let table =
                Table::new(&say!(self.language, "{label} by state", "状態別の{label}"), &columns(&headings), cells);
            let help = self.pick(
                "Where each strategy's total arises, for one person and discounted.",
                "各戦略の合計の内訳です(1人あたり、割引後)。",
            );
            (parts.len() > 1).then(|| {
                self.figure(table, help, |frame| {
                    chart::bars(frame, &self.money_axis(label), &rows, [None, None], &legend)
                })
            })
        };
        self.model
            .outcomes
            .iter()
            .enumerate()
            .filter(|(_, (_, outcome))| outcome.kind == OutcomeKind::Money)
            .filter_map(figure)
            .collect()
    }
}
