//! The paper check, calibration and the audit.

use super::Viewer;
use super::words::{DASH, number_cell};
use crate::analysis::audit::AuditTest;
use crate::analysis::calibration::{Fit, FittedInput, FittedTarget};
use crate::analysis::paper_check::{CheckedFigure, CheckedTable, PaperCheck, Score};
use crate::block::{Block, Cell, Table, Tone};
use crate::chart::{self, Bar, BarRow, Rule};
use crate::format::{decimals_for, fixed, percent, short};
use crate::model::Tolerance;
use crate::{Problem, say};

impl Viewer<'_> {
    pub(super) fn paper_check(&self, found: &PaperCheck) -> Vec<Block> {
        let language = self.language;
        if found.tables.is_empty() && found.unchecked.is_empty() {
            return vec![Block::Note(
                self.pick(
                    "This model lists no published figures. Add a [published] table to check it against a paper.",
                    "このモデルには公表値が登録されていません。論文と照合するには [published] を追加してください。",
                )
                .to_owned(),
            )];
        }
        let (Score { within, figures }, fitted) = (found.held_out, found.fitted);
        let mut verdict = vec![say!(
            language,
            "{within} of {figures} held-out figures are reproduced within their tolerance.",
            "較正に使っていない公表値{figures}件中{within}件を、許容範囲内で再現しています。"
        )];
        if let Score { within, figures: figures @ 1.. } = fitted {
            verdict.push(say!(language, "So are {within} of {figures} fitted ones, which is no evidence, since inputs were tuned to them.", "較正の目標にした{figures}件では{within}件が範囲内ですが、入力をそれらに合わせたため、再現の証拠にはなりません。"));
        }
        let mut blocks = vec![Block::Sentence(self.prose(&verdict))];
        if found.reconstructed {
            blocks.push(Block::Warning(self.pick("This model rests on reconstructed inputs that the paper does not print. Quote it as a reconstruction, not as the authors' model.", "このモデルは、論文に記載のない入力を再構成して使っています。著者のモデルそのものではなく、再構成として引用してください。").to_owned()));
        }
        let own_settings = self.pick(
            "Each figure is recomputed under the paper's own settings, whatever inputs you have changed.",
            "各値は、変更中の入力にかかわらず、論文の設定で再計算しています。",
        );
        blocks.push(Block::Note(own_settings.to_owned()));
        for (is_fitted, heading) in
            [(false, self.pick("Held out", "較正に使っていない値")), (true, self.pick("Fitted", "較正の目標にした値"))]
        {
            let tables: Vec<Block> = found
                .tables
                .iter()
                .filter(|table| table.fitted == is_fitted)
                .map(|table| Block::Table(self.checked_table(table)))
                .collect();
            blocks.extend((!tables.is_empty()).then(|| Block::Heading(heading.to_owned())).into_iter().chain(tables));
        }
        if !found.notes.is_empty() {
            blocks.push(Block::Heading(self.pick("What to know about the paper", "論文についての注意").to_owned()));
            blocks.extend(found.notes.iter().map(|note| Block::Note(self.read(note).to_owned())));
        }
        if !found.unchecked.is_empty() {
            let rows = found
                .unchecked
                .iter()
                .map(|result| vec![self.read(&result.label).into(), self.read(&result.reason).into()])
                .collect();
            blocks.push(Block::Table(Table::new(
                self.pick("Results that cannot be checked", "照合できない結果"),
                &[self.pick("Result", "結果"), self.pick("Why", "理由")],
                rows,
            )));
        }
        blocks
    }

    fn checked_table(&self, table: &CheckedTable) -> Table {
        let row = |figure: &CheckedFigure| {
            let printed = short(figure.paper, 8);
            let decimals = printed
                .split_once('.')
                .map_or(0, |parts| parts.1.len())
                .max(decimals_for(figure.model.filter(|_| figure.paper == 0.0).unwrap_or(figure.paper), 3))
                .min(6);
            let signed = |text: String| {
                if text.starts_with('−') || !text.contains(|digit| ('1'..='9').contains(&digit)) {
                    text
                } else {
                    format!("+{text}")
                }
            };
            let (difference, tolerance) = match figure.tolerance {
                Tolerance::Relative(share) => (
                    figure.relative_difference.map(|share| Cell::number(signed(percent(share, 1)), share)),
                    Cell::number(format!("±{}%", short(share * 100.0, 3)), share),
                ),
                Tolerance::Absolute(amount) => (
                    figure.difference.map(|gap| Cell::number(signed(fixed(gap, decimals)), gap)),
                    Cell::number(format!("±{}", short(amount, 3)), amount),
                ),
            };
            let verdict = match (&figure.error, figure.within) {
                (Some(error), _) => Cell::from(format!(
                    "✗ {}",
                    self.list(error.problems.iter().map(|problem| self.read(&problem.message)))
                ))
                .toned(Tone::Bad),
                (None, true) => Cell::from(self.pick("✓ within", "✓ 範囲内")).toned(Tone::Good),
                (None, false) => Cell::from(self.pick("✗ miss", "✗ 範囲外")).toned(Tone::Bad),
            };
            let model = figure.model.map_or(DASH.into(), |value| Cell::number(fixed(value, decimals), value));
            vec![
                self.read(&figure.label).into(),
                Cell::number(printed, figure.paper),
                model,
                difference.unwrap_or(DASH.into()),
                tolerance.toned(Tone::Faint),
                verdict,
            ]
        };
        let (label, Score { within, figures }) = (self.read(&table.label), table.score());
        let headings = [
            self.pick("Figure", "項目"),
            self.pick("Paper", "論文"),
            self.pick("Model", "モデル"),
            self.pick("Difference", "差"),
            self.pick("Tolerance", "許容範囲"),
            self.pick("Verdict", "判定"),
        ];
        let title = say!(self.language, "{label}: {within} of {figures}", "{label}({figures}件中{within}件)");
        Table {
            folded: figures > 12,
            ..Table::new(&title, &headings, table.figures.iter().map(row).collect()).noted(self.read(&table.note))
        }
    }

    pub(super) fn calibration(&self, fit: &Fit) -> Vec<Block> {
        let language = self.language;
        let worst = fit.targets.iter().map(|target| target.residual.abs()).fold(0.0, f64::max);
        let (inputs, targets, worst) = (fit.inputs.len(), fit.targets.len(), fixed(worst, 2));
        let mut blocks = vec![Block::Sentence(say!(
            language,
            "Inputs fitted: {inputs}. Targets: {targets}. The largest residual is {worst} standard deviations.",
            "{inputs}個の入力を{targets}個の目標に合わせました。最大の残差は標準偏差の{worst}倍です。"
        ))];
        if !fit.converged {
            blocks.push(Block::Warning(
                self.pick(
                    "The search stopped before it settled. Try other bounds, or add priors.",
                    "探索が収束する前に終了しました。範囲を変えるか、事前分布を追加してください。",
                )
                .to_owned(),
            ));
        }
        let names = |test: &dyn Fn(&&FittedInput) -> bool| {
            self.list(fit.inputs.iter().filter(test).map(|input| self.quoted(self.input_label(&input.parameter))))
        };
        let (loose, bounded) = (names(&|input| !input.identified), names(&|input| input.at_bound));
        blocks.extend((!loose.is_empty()).then(|| Block::Warning(say!(language, "The targets cannot identify {loose}. Other values would fit about as well, so these lean on their priors or starting values.", "{loose}は目標からは特定できません。他の値でも同程度に当てはまるため、結果は事前分布や初期値に依存します。"))));
        blocks.extend((!bounded.is_empty()).then(|| {
            Block::Warning(say!(
                language,
                "At a bound, where the standard error means little: {bounded}.",
                "{bounded}は範囲の端にあり、標準誤差は参考になりません。"
            ))
        }));
        let row = |input: &FittedInput| {
            let prior =
                input.prior.map_or(DASH.to_owned(), |(mean, sd)| format!("{} ± {}", short(mean, 3), short(sd, 3)));
            let identified = if input.identified {
                Cell::from(self.pick("yes", "可"))
            } else {
                Cell::from(self.pick("no", "不可")).toned(Tone::Bad)
            };
            let (bounds, error) = (
                format!("{} – {}", short(input.low, 3), short(input.high, 3)),
                Cell::number(short(input.standard_error, 2), input.standard_error),
            );
            vec![
                self.input_label(&input.parameter).into(),
                number_cell(input.value).toned(Tone::Strong),
                error,
                bounds.into(),
                prior.into(),
                identified,
            ]
        };
        let headings = [
            self.pick("Input", "入力"),
            self.pick("Fitted", "較正値"),
            self.pick("Standard error", "標準誤差"),
            self.pick("Bounds", "範囲"),
            self.pick("Prior", "事前分布"),
            self.pick("Identified", "特定"),
        ];
        blocks.extend([
            Block::Table(Table::new(
                self.pick("Fitted inputs", "較正した入力"),
                &headings,
                fit.inputs.iter().map(row).collect(),
            )),
            self.residuals(&fit.targets),
        ]);
        blocks
    }

    fn residuals(&self, targets: &[FittedTarget]) -> Block {
        let row = |target: &FittedTarget| {
            let tip = format!("{} → {}", short(target.target, 4), short(target.model, 4));
            let bar = Bar {
                from: 0.0,
                to: target.residual,
                colour: if target.residual.abs() > 2.0 { chart::WARM } else { chart::COOL },
                label: fixed(target.residual, 2),
                tip,
            };
            BarRow { label: self.read(&target.label).to_owned(), bars: vec![bar], split: false }
        };
        let cells = |target: &FittedTarget| {
            vec![
                self.read(&target.label).into(),
                number_cell(target.target),
                number_cell(target.model),
                number_cell(target.sd),
                Cell::number(fixed(target.residual, 2), target.residual),
            ]
        };
        let residual = self.pick("Residual (standard deviations)", "残差(標準偏差単位)");
        let headings = [
            self.pick("Target", "目標"),
            self.pick("Value", "目標値"),
            self.pick("Model", "モデル"),
            self.pick("SD", "標準偏差"),
            residual,
        ];
        let table = Table::new(self.pick("Residuals", "残差"), &headings, targets.iter().map(cells).collect());
        let help = self.pick(
            "The model less each target. Beyond ±2 the fit is poor.",
            "モデルの値から目標値を引いたものです。±2 を超えると当てはまりは不十分です。",
        );
        let (rows, zero): (Vec<BarRow>, _) =
            (targets.iter().take(100).map(row).collect(), Rule { at: 0.0, label: String::new() });
        self.figure(table, help, |frame| {
            chart::bars(frame, &self.plain_axis(residual).including(&[-2.0, 2.0]), &rows, [Some(zero), None], &[])
        })
    }

    pub(crate) fn audit(&self, warnings: &[Problem], tests: &[AuditTest]) -> Vec<Block> {
        let (passed, count) = (tests.iter().filter(|test| test.passed).count(), tests.len());
        let row = |test: &AuditTest| {
            let verdict = if test.passed {
                Cell::from(self.pick("✓ passed", "✓ 合格")).toned(Tone::Good)
            } else {
                Cell::from(self.pick("✗ look", "✗ 要確認")).toned(Tone::Bad)
            };
            let findings: Vec<String> = test.findings.iter().map(|finding| self.read(finding).to_owned()).collect();
            vec![self.read(&test.label).into(), verdict, self.prose(&findings).into()]
        };
        let headings = [self.pick("Test", "検査"), self.pick("Verdict", "判定"), self.pick("Found", "所見")];
        let mut blocks = vec![Block::Sentence(say!(
            self.language,
            "The model runs, and passes {passed} of {count} audit tests.",
            "モデルは計算でき、{count}項目の検査のうち{passed}項目に合格しました。"
        ))];
        blocks.extend(warnings.iter().map(|warning| Block::Warning(warning.describe(self.language))));
        blocks.push(Block::Table(Table::new(
            self.pick("Model audit", "モデルの検査"),
            &headings,
            tests.iter().map(row).collect(),
        )));
        blocks
    }
}
