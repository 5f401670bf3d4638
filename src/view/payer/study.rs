//! What a study of a given size would be worth, and the size that is worth the most.

use crate::analysis::payer::study::{AtSize, StudyValue};
use crate::base::format::{fixed, short};
use crate::chart::{self, Line, Lines, Rule};
use crate::messages::block::{Block, Cell, Table};
use crate::messages::payer::Design;
use crate::say;
use crate::view::Viewer;

/// Standard errors to either side of a 95% interval.
const REACH: f64 = 1.96;

impl Viewer<'_> {
    pub(in crate::view) fn study(&self, found: &StudyValue) -> Vec<Block> {
        let language = self.language;
        let inputs = self.list(found.parameters.iter().map(|name| self.quoted(self.input_label(name))));
        if found.evppi <= found.evpi / 1000.0 {
            let sentence = Block::Sentence(say!(
                language,
                "No study of {inputs} would change the choice at this threshold, so it has no value for this decision.",
                "この閾値では、{inputs}を研究しても選択は変わらないため、この判断にとっての価値はありません。"
            ));
            return [sentence].into_iter().chain(self.more_valuable(found)).collect();
        }
        let (at, ceiling) = (found.quoted(), self.money.full(found.evppi));
        let (size, evsi, error) = (self.patients(found, at.n), self.money.full(at.evsi), self.money.full(at.error));
        let for_all = found.population.map_or(String::new(), |people| {
            let (total, people) = (self.money.full(people * at.evsi), fixed(people, 0));
            say!(language, ", or {total} for {people} people", "、{people}人では{total}")
        });
        let worth = say!(
            language,
            "A study of {inputs} with {size} is worth {evsi} a person (simulation error {error}){for_all}. No study of it could be worth more than {ceiling} a person.",
            "{inputs}を{size}で調べる研究の価値は、1人あたり{evsi}(シミュレーション誤差 {error}){for_all}です。症例数を増やしても1人あたり{ceiling}が上限です。"
        );
        let mut blocks = match at.net_benefit.zip(at.cost).filter(|_| found.best.is_some()) {
            Some((net_benefit @ 0.0.., cost)) => {
                let (net_benefit, cost) = (self.money.full(net_benefit), self.money.full(cost));
                let best = say!(
                    language,
                    "The best size for a study of {inputs} is {size}, with a net benefit of {net_benefit} after its cost of {cost}.",
                    "{inputs}を調べる研究の最適な規模は{size}で、研究費{cost}を引いた純便益は{net_benefit}です。"
                );
                vec![Block::Sentence(best), Block::Note(worth)]
            }
            Some(_) => vec![Block::Sentence(say!(
                language,
                "No size of a study of {inputs} is worth its cost.",
                "{inputs}の研究は、どの症例数でも費用に見合いません。"
            ))],
            None => vec![Block::Sentence(worth)],
        };
        blocks.extend(
            self.verdict_on_size(found).into_iter().chain(self.study_terms(found)).chain(self.more_valuable(found)),
        );
        if !found.asked.sizes.is_empty() {
            let title = self.pick("The sizes asked for", "指定した症例数での価値");
            blocks.push(Block::Table(self.by_size(found, title, &found.sizes)));
        }
        blocks.push(self.value_by_size(found));
        blocks.extend(found.best.map(|best| self.net_benefit_by_size(found, best)));
        blocks.push(Block::Note(self.study_method(found)));
        blocks
    }

    /// On the first size asked for, where its cost is known.
    fn verdict_on_size(&self, found: &StudyValue) -> Option<Block> {
        let at = found.sizes.first().filter(|_| !found.asked.sizes.is_empty())?;
        let (size, net_benefit) = (self.patients(found, at.n), self.money.full(at.net_benefit?));
        Some(Block::Note(match at.net_benefit? {
            0.0.. => say!(
                self.language,
                "With {size} it is worth its cost, for a net benefit of {net_benefit}.",
                "{size}の研究は費用に見合います(純便益 {net_benefit})。"
            ),
            _ => say!(
                self.language,
                "With {size} it is not worth its cost: the net benefit is {net_benefit}.",
                "{size}の研究は費用に見合いません(純便益 {net_benefit})。"
            ),
        }))
    }

    /// What the answer rests on.
    fn study_terms(&self, found: &StudyValue) -> Option<Block> {
        let (language, plan, population) = (self.language, &found.asked, &found.asked_population);
        let people = population.people.map(|people| {
            let (people, years) = (fixed(people, 0), population.years.unwrap_or(1.0));
            let rate = short(100.0 * population.discount.unwrap_or(0.0), 4);
            say!(
                language,
                "{people} people a year; years: {years}; discounted at {rate}%",
                "対象は年{people}人×{years}年(割引率{rate}%)"
            )
        });
        let costs = plan.patient_cost.map(|each| {
            let [fixed, each] = [plan.fixed_cost.unwrap_or(0.0), each].map(|cost| self.money.full(cost));
            say!(language, "a cost of {fixed} plus {each} a patient", "研究費は{fixed}＋1例あたり{each}")
        });
        let sd = plan.sd.filter(|_| !found.design.is_binary()).map(|sd| {
            let sd = self.input_value(&found.parameters[0], sd);
            say!(language, "a standard deviation of {sd}", "測定値の標準偏差は{sd}")
        });
        let terms = [people, costs, sd].into_iter().flatten().collect::<Vec<_>>().join(self.pick("; ", "、"));
        (!terms.is_empty()).then(|| Block::Note(say!(language, "Assumed: {terms}.", "前提：{terms}。")))
    }

    fn more_valuable(&self, found: &StudyValue) -> Option<Block> {
        let inputs = self.list(found.more_valuable.iter().map(|input| {
            self.with_unit(&self.quoted(self.input_label(&input.parameters[0])), &self.money.full(input.evppi))
        }));
        (!inputs.is_empty()).then(|| {
            Block::Note(say!(
                self.language,
                "It would be worth more, for one person, to know {inputs}.",
                "より調べる価値の高い入力があります(1人あたりの上限)：{inputs}。"
            ))
        })
    }

    fn patients(&self, found: &StudyValue, size: usize) -> String {
        let size = fixed(size as f64, 0);
        match found.design.arms() {
            1 => say!(self.language, "{size} patients", "{size}例"),
            _ => say!(self.language, "{size} patients in each of two arms", "2群・各{size}例"),
        }
    }

    fn size_title(&self, found: &StudyValue) -> &'static str {
        if found.design.arms() == 1 {
            self.pick("Patients", "症例数")
        } else {
            self.pick("Patients in each arm", "1群あたりの症例数")
        }
    }

    fn by_size(&self, found: &StudyValue, title: &str, sizes: &[AtSize]) -> Table {
        let (person, error) = (
            self.pick("EVSI for one person", "EVSI(1人あたり)"),
            self.pick("Simulation error", "シミュレーション誤差"),
        );
        let mut headings = vec![self.size_title(found)];
        headings.extend(found.best.map(|_| self.benefit_title()).into_iter().chain([person, error]));
        headings.extend(found.population.map(|_| self.pick("For the population", "対象人口全体")));
        headings.extend(found.best.map(|_| self.pick("Cost", "研究費")));
        let row = |at: &AtSize| {
            let for_all = found.population.map(|people| people * at.evsi);
            let amounts = [at.net_benefit, Some(at.evsi), Some(at.error), for_all, at.cost];
            let size = Cell::number(fixed(at.n as f64, 0), at.n as f64);
            [size].into_iter().chain(amounts.into_iter().flatten().map(|amount| self.money_cell(amount))).collect()
        };
        Table::new(title, &headings, sizes.iter().map(row).collect())
    }

    /// `figure` gives an amount and its standard error.
    fn line_by_size(&self, found: &StudyValue, label: &str, figure: impl Fn(&AtSize) -> (f64, f64)) -> Lines {
        let figures = || found.curve.iter().map(|at| (at.n as f64, figure(at)));
        let line = Line::new(label, chart::COOL, figures().map(|(size, (amount, _))| (size, self.converted(amount))));
        let band = figures().map(|(size, (amount, error))| {
            (size, self.converted(amount - REACH * error), self.converted(amount + REACH * error))
        });
        Lines { lines: vec![line], band: band.collect(), ..Lines::default() }
    }

    fn value_by_size(&self, found: &StudyValue) -> Block {
        let level = Rule { at: self.converted(found.evppi), label: format!("EVPPI {}", self.money.full(found.evppi)) };
        let lines = Lines { level: Some(level), ..self.line_by_size(found, "EVSI", |at| (at.evsi, at.error)) };
        let table =
            self.by_size(found, self.pick("Value of the study by its size", "症例数と研究の価値(EVSI)"), &found.curve);
        let help = self.pick(
            "What the study's result is expected to be worth for one person (EVSI). The band is the simulation's 95% interval, and the dashed line the value of knowing exactly (EVPPI).",
            "EVSI は研究結果の期待価値(1人あたり)です。帯はシミュレーションの95%区間、破線は値が正確に分かる場合の価値(EVPPI、上限)です。",
        );
        let (x, y) =
            (self.plain_axis(self.size_title(found)).including(&[0.0]), self.money_axis("EVSI").including(&[0.0]));
        self.figure(table, help, |frame| lines.draw(frame, &x, &y))
    }

    fn net_benefit_by_size(&self, found: &StudyValue, best: AtSize) -> Block {
        let (people, size) = (found.population.unwrap_or(0.0), fixed(best.n as f64, 0));
        let lines = Lines {
            level: Some(Rule { at: 0.0, label: self.pick("Break-even", "損益分岐").to_owned() }),
            upright: (best.net_benefit >= Some(0.0))
                .then(|| Rule { at: best.n as f64, label: say!(self.language, "Best {size}", "最適 {size}") }),
            ..self.line_by_size(found, self.benefit_title(), |at| (at.net_benefit.unwrap_or(0.0), people * at.error))
        };
        let table = self.by_size(
            found,
            self.pick("Net benefit of the study by its size", "症例数と研究の純便益"),
            &found.curve,
        );
        let help = self.pick(
            "The study's value for the population, less its cost. The top is usually flat, so sizes near the best are almost as good.",
            "対象人口全体での研究の価値から研究費を引いた額です。頂上付近は通常なだらかで、最適値に近い症例数ならほぼ同等です。",
        );
        let (x, y) = (self.plain_axis(self.size_title(found)).including(&[0.0]), self.money_axis(self.benefit_title()));
        self.figure(table, help, |frame| lines.draw(frame, &x, &y))
    }

    fn study_method(&self, found: &StudyValue) -> String {
        let (language, draws, sd) =
            (self.language, fixed(found.draws as f64, 0), short(found.asked.sd.unwrap_or(0.0), 4));
        let design = match found.design {
            Design::Binary | Design::BinaryTwoArms => say!(
                language,
                "Each patient gives a yes or no, with the input as its chance.",
                "各患者の結果はあり・なしの2値で、入力をその確率とします。"
            ),
            Design::Normal => say!(
                language,
                "Each patient gives a reading around the input, with a standard deviation of {sd}.",
                "各患者の測定値は、入力を平均、{sd}を標準偏差とする正規分布に従うとします。"
            ),
            Design::NormalTwoArms => say!(
                language,
                "The input is the difference between the arms' means, and each patient's reading has a standard deviation of {sd}.",
                "入力は2群の平均値の差で、各患者の測定値の標準偏差は{sd}とします。"
            ),
        };
        let method = say!(
            language,
            "The value is that of a better choice among all strategies, by regression on {draws} draws. The study is unbiased and reports at once. Later years' people are counted as discounted.",
            "全戦略からの選択が改善する価値を、試行{draws}回への回帰で推定しています。研究に偏りはなく、結果はすぐ得られるものとします。翌年以降の対象人数は割引後の値です。"
        );
        self.prose(&[design, method])
    }
}
