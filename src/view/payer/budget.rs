//! Budget impact, year by year.

use crate::analysis::payer::budget::{Budget, BudgetYear, Period, Spending};
use crate::base::format::{fixed, short};
use crate::chart::{self, BarRow, Rule};
use crate::messages::block::{Block, Cell, Table, Tone};
use crate::say;
use crate::view::Viewer;
use crate::view::words::{DASH, columns};

impl Viewer<'_> {
    pub(in crate::view) fn budget(&self, found: &Budget) -> Vec<Block> {
        let mut blocks = vec![Block::Sentence(self.prose(&[self.impact(found), self.payback(found)]))];
        let own = &self.model.budget;
        let assumed = match found.defaults {
            [true, true] => self.pick("The entrants and the uptake are assumed.", "対象者数と普及率は仮定値です。"),
            [true, false] => self.pick("The entrants are assumed.", "対象者数は仮定値です。"),
            [false, true] => self.pick("The uptake is assumed.", "普及率は仮定値です。"),
            [false, false] => "",
        };
        let source = self.read(&own.source).to_owned();
        if !assumed.is_empty() && own.is_assumed {
            blocks.push(Block::Warning(self.prose(&[assumed.to_owned(), source])));
        } else if !(assumed.is_empty() || source.is_empty()) {
            blocks.push(Block::Note(source));
        }
        blocks.push(Block::Note(self.intake(found)));
        blocks.extend([Block::Table(self.spending(found)), self.impact_by_component(found)]);
        blocks.extend([self.spending_by_component(found)].into_iter().chain(self.averted(found)).map(Block::Table));
        let (language, cost) = (self.language, self.quoted(self.cost_title()));
        blocks.push(Block::Note(say!(
            language,
            "Spending is the comparison's {cost}, undiscounted. People enter at the start of a year, are assigned to a strategy on entry, and stay on it. This is not a model of transmission or of a waiting list.",
            "支出は比較に使う{cost}で、割引はしていません。対象者は各年の初めに入り、その時点でどちらかの戦略に割り付けられ、以後は変わりません。感染の伝播や治療の待機を扱うモデルではありません。"
        )));
        blocks
    }

    fn interval_words(&self, (low, high): (f64, f64), write: impl Fn(f64) -> String) -> String {
        let (low, high) = (write(low), write(high));
        say!(self.language, "{low} to {high}", "{low}〜{high}")
    }

    fn impact(&self, found: &Budget) -> String {
        let (language, (strategy, comparator), total) = (self.language, self.pair_names(), &found.total);
        let (years, size) = (found.years.len(), self.money.full(total.spending.impact.abs()));
        let span = if years == 1 {
            say!(language, "a year", "1年間")
        } else {
            say!(language, "{years} years", "{years}年間")
        };
        let way = total.spending.impact.signum();
        let interval = total.impact_interval.map(|(low, high)| {
            let span = self
                .interval_words(((way * low).min(way * high), (way * low).max(way * high)), |end| self.money.full(end));
            say!(language, " (95% interval {span})", "(95%区間 {span})")
        });
        let interval = interval.unwrap_or_default();
        let spending = match total.spending.impact {
            0.0 => say!(
                language,
                "Over {span}, bringing in {strategy} in place of {comparator} leaves spending as it is.",
                "{comparator}に代えて{strategy}を導入しても、{span}の支出は変わりません。"
            ),
            0.0.. => say!(
                language,
                "Over {span}, bringing in {strategy} in place of {comparator} adds {size} to spending{interval}.",
                "{comparator}に代えて{strategy}を導入すると、{span}の支出は{size}増えます{interval}。"
            ),
            _ => say!(
                language,
                "Over {span}, bringing in {strategy} in place of {comparator} saves {size}{interval}.",
                "{comparator}に代えて{strategy}を導入すると、{span}の支出は{size}減ります{interval}。"
            ),
        };
        let deaths = people(total.deaths_averted.abs());
        let deaths = match total.deaths_averted {
            0.5.. => {
                say!(language, "In that time there are {deaths} fewer deaths.", "この間の死亡は{deaths}人減ります。")
            }
            ..=-0.5 => {
                say!(language, "In that time there are {deaths} more deaths.", "この間の死亡は{deaths}人増えます。")
            }
            _ => String::new(),
        };
        self.prose(&[spending, deaths])
    }

    fn intake(&self, found: &Budget) -> String {
        let by_year = |write: fn(&BudgetYear) -> String| {
            let numbers: Vec<String> = found.years.iter().map(write).collect();
            if numbers.iter().all(|number| *number == numbers[0]) { numbers[0].clone() } else { numbers.join(" → ") }
        };
        let (entrants, uptake) = (by_year(|year| short(year.entrants, 4)), by_year(|year| uptake(year).text));
        say!(
            self.language,
            "Entrants in each year: {entrants}. Uptake: {uptake}.",
            "前提：各年の対象者数は{entrants}人、普及率は{uptake}。"
        )
    }

    fn payback(&self, found: &Budget) -> String {
        let (language, horizon) = (self.language, short(found.horizon_years, 3));
        match (found.payback_year, found.entrant_payback_year) {
            _ if found.years.iter().all(|year| year.impact_so_far == 0.0) => String::new(),
            (Some(1), _) => say!(
                language,
                "It has paid for itself from the first year.",
                "1年目から支出の累計は導入しない場合を上回りません。"
            ),
            (Some(year), _) => say!(language, "It pays back in year {year}.", "支出の増加は{year}年目に回収されます。"),
            (None, Some(year)) => say!(
                language,
                "It does not pay back in that time, though one entrant's added cost is recovered in their year {year}.",
                "この期間内には回収されませんが、対象者1人あたりでは{year}年目に回収されます。"
            ),
            (None, None) if !self.model.has_moves() => {
                say!(language, "It does not pay back.", "支出の増加は回収されません。")
            }
            (None, None) => say!(
                language,
                "It does not pay back, even over the {horizon} years for which the model follows an entrant.",
                "支出の増加は、モデルの分析期間({horizon}年)を通しても回収されません。"
            ),
        }
    }

    fn year_name(&self, index: usize) -> String {
        let year = index + 1;
        say!(self.language, "Year {year}", "{year}年目")
    }

    /// Each year, and then their total.
    fn periods<'f>(&self, found: &'f Budget) -> Vec<(String, &'f Period)> {
        let years = found.years.iter().enumerate().map(|(index, year)| (self.year_name(index), &year.period));
        years.chain([(self.pick("Total", "合計").to_owned(), &found.total)]).collect()
    }

    fn spending_headings(&self) -> [&'static str; 3] {
        [self.pick("Impact", "財政影響"), self.pick("Without it", "導入なし"), self.pick("With it", "導入あり")]
    }

    fn spending_cells(&self, Spending { without, with, impact }: Spending) -> [Cell; 3] {
        [self.money_cell(impact).toned(Tone::Strong), self.money_cell(without), self.money_cell(with)]
    }

    fn spending(&self, found: &Budget) -> Table {
        let mut headings = [&[self.pick("Year", "年")][..], &self.spending_headings()].concat();
        headings.extend((found.draws > 0).then(|| self.pick("95% interval of the impact", "財政影響の95%区間")));
        headings.extend([
            self.pick("So far", "累計"),
            self.pick("Entrants", "対象者数"),
            self.pick("Uptake", "普及率"),
        ]);
        let everyone: f64 = found.years.iter().map(|year| year.entrants).sum();
        let row = |(index, (name, period)): (usize, (String, &Period))| {
            let year = found.years.get(index);
            let entrants = year.map_or(everyone, |year| year.entrants);
            let mut cells: Vec<Cell> = [name.into()].into_iter().chain(self.spending_cells(period.spending)).collect();
            cells.extend(
                period.impact_interval.map(|ends| self.interval_words(ends, |end| self.money.full(end)).into()),
            );
            cells.push(year.map(|year| self.money_cell(year.impact_so_far)).unwrap_or_default());
            cells.extend([Cell::number(short(entrants, 4), entrants), year.map(uptake).unwrap_or_default()]);
            cells
        };
        let rows = self.periods(found).into_iter().enumerate().map(row).collect();
        let draws = fixed(found.draws as f64, 0);
        let note = match found.draws {
            0 => String::new(),
            _ => say!(
                self.language,
                "Amounts are the base case's. Intervals are from {draws} draws of the PSA, with the entrants and the uptake fixed.",
                "金額は基本分析の値です。区間は確率的感度分析(PSA)の試行{draws}回によるもので、対象者数と普及率は固定しています。"
            ),
        };
        Table::new(&self.pair_title(self.pick("Budget impact", "財政影響")), &headings, rows).noted(&note)
    }

    /// Each component in which anything is spent, with its colour and its spending in each period.
    fn spent_by_component(&self, found: &Budget) -> Vec<(&str, &'static str, Vec<Spending>)> {
        let periods = self.periods(found);
        let mut spent = Vec::new();
        for component in self.components() {
            let names = || component.places.iter().map(|&place| self.model.origin_name(place));
            let in_period = |(_, period): &(String, &Period)| {
                let sum =
                    |part: fn(&Spending) -> f64| names().filter_map(|name| period.components.get(name)).map(part).sum();
                Spending {
                    without: sum(|part| part.without),
                    with: sum(|part| part.with),
                    impact: sum(|part| part.impact),
                }
            };
            if names().any(|name| found.total.components.contains_key(name)) {
                spent.push((component.label, component.colour, periods.iter().map(in_period).collect()));
            }
        }
        spent
    }

    fn impact_by_component(&self, found: &Budget) -> Block {
        let (mut components, periods) = (self.spent_by_component(found), self.periods(found));
        components.retain(|(.., spent)| spent.iter().any(|spent| spent.impact != 0.0));
        let mut headings = vec![self.pick("Year", "年")];
        headings.extend(components.iter().map(|(label, ..)| *label));
        let (mut cells, mut rows) = (Vec::new(), Vec::new());
        for (index, (name, period)) in periods.into_iter().enumerate() {
            let amounts = components.iter().map(|(.., spent)| self.money_cell(spent[index].impact));
            cells.push([name.clone().into()].into_iter().chain(amounts).collect());
            let parts = components.iter().map(|(label, colour, spent)| (*label, *colour, spent[index].impact));
            let label = format!("{name}\n{}", self.money.full(period.spending.impact));
            rows.push(BarRow { label, bars: self.stacked_bars(parts), split: false });
        }
        rows.pop();
        let table = Table::new(&self.pair_title(self.pick("Impact by component", "財政影響の内訳")), &headings, cells);
        let help = self.pick(
            "What is added in each year lies to the right, and what is saved to the left. The net amount is under the year.",
            "各年に増える支出を右に、減る支出を左に示します。年の下の金額が差し引きの影響です。",
        );
        let legend: Vec<_> =
            components.iter().map(|(label, colour, _)| (label.to_string(), colour.to_string())).collect();
        let (axis, origin) = (self.money_axis(self.pick("Impact", "財政影響")), Rule { at: 0.0, label: String::new() });
        self.figure(table, help, |frame| chart::bars(frame, &axis, &rows, [Some(origin), None], &legend))
    }

    fn spending_by_component(&self, found: &Budget) -> Table {
        let (components, mut rows) = (self.spent_by_component(found), Vec::new());
        for (index, (name, _)) in self.periods(found).into_iter().enumerate() {
            for (label, _, spent) in &components {
                let names = [name.clone().into(), Cell::from(*label)];
                rows.push(names.into_iter().chain(self.spending_cells(spent[index])).collect());
            }
        }
        let headings =
            [&[self.pick("Year", "年"), self.pick("Component", "内訳")][..], &self.spending_headings()].concat();
        let title = self.pair_title(self.pick("Spending by component", "支出の内訳"));
        Table { folded: true, ..Table::new(&title, &headings, rows) }
    }

    fn averted(&self, found: &Budget) -> Option<Table> {
        let has_deaths = self.model.states.values().any(|state| state.dead);
        let mut headings = vec![self.pick("Year", "年").to_owned()];
        let events = found.total.events_averted.keys();
        headings.extend(events.map(|name| self.read(&self.model.outcomes[name].label).to_owned()));
        headings.extend(has_deaths.then(|| self.pick("Deaths from any cause", "死亡(全死因)").to_owned()));
        headings.extend(
            (has_deaths && found.draws > 0).then(|| self.pick("95% interval of deaths", "死亡の95%区間").to_owned()),
        );
        let row = |(name, period): (String, &Period)| {
            let counts = period.events_averted.values().chain(has_deaths.then_some(&period.deaths_averted));
            let mut cells: Vec<Cell> = vec![name.into()];
            cells.extend(counts.map(|&count| Cell::number(people(count), count)));
            let interval =
                period.deaths_averted_interval.map_or(DASH.into(), |ends| self.interval_words(ends, people).into());
            cells.extend((cells.len() < headings.len()).then_some(interval));
            cells
        };
        let note = self.pick(
            "Numbers of people. A death that is put off past the last year counts as averted, and a negative number is an increase.",
            "人数です。最終年より後に延びた死亡も回避として数えます。負の値は増加を表します。",
        );
        let title = self.pair_title(self.pick("Events and deaths averted", "回避されるイベントと死亡"));
        let rows = self.periods(found).into_iter().map(row).collect();
        (headings.len() > 1).then(|| Table::new(&title, &columns(&headings), rows).noted(note))
    }
}

fn uptake(year: &BudgetYear) -> Cell {
    Cell::number(short(100.0 * year.uptake, 4) + "%", year.uptake)
}

fn people(count: f64) -> String {
    fixed(count, usize::from(count.abs() < 100.0))
}
