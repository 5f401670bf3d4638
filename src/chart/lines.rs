//! Curves, and shares stacked over time.

use super::plot::{Axis, Frame, Plot, Rule, rounded};
use super::svg::{Anchor, INK, fill, polyline, text_width, tip, wrapped};
use crate::base::order::sort_by;

#[derive(Clone, Default)]
pub struct Line {
    pub label: String,
    pub colour: &'static str,
    /// A NaN leaves a gap.
    pub points: Vec<(f64, f64)>,
    /// A broad pale stroke beneath the others.
    pub highlight: bool,
    /// x with the bottom and top of a band in its colour.
    pub band: Vec<(f64, f64, f64)>,
}

impl Line {
    pub fn new(label: &str, colour: &'static str, points: impl IntoIterator<Item = (f64, f64)>) -> Line {
        Line { label: label.to_owned(), colour, points: points.into_iter().collect(), ..Line::default() }
    }
}

#[derive(Default)]
pub struct Lines {
    pub lines: Vec<Line>,
    pub level: Option<Rule>,
    pub upright: Option<Rule>,
    /// x with the bottom and top of a shaded band.
    pub band: Vec<(f64, f64, f64)>,
    /// Curves are cut off above this.
    pub ceiling: Option<f64>,
}

impl Lines {
    pub fn draw(&self, frame: Frame, x: &Axis, y: &Axis) -> String {
        let ceiling = self.ceiling.unwrap_or(f64::MAX);
        let points = || self.lines.iter().flat_map(|line| &line.points);
        let heights = points().map(|point| point.1).chain(self.band.iter().flat_map(|band| [band.1, band.2]));
        let heights = heights.filter(|height| !height.is_nan()).map(|height| height.min(ceiling));
        let y_span = rounded(y.span(heights.chain(self.level.iter().map(|rule| rule.at))));
        let named: Vec<&Line> = self.lines.iter().filter(|line| !line.highlight && self.lines.len() > 1).collect();
        let margin = label_margin(frame, named.iter().map(|line| &line.label));
        let mut plot = Plot::new(frame, (x, x.span(points().map(|point| point.0))), (y, y_span), margin);
        let bands = self.lines.iter().map(|line| (&line.band, line.colour)).chain([(&self.band, super::COOL)]);
        for (band, colour) in bands.filter(|(band, _)| !band.is_empty()) {
            let edges = band.iter().map(|at| (at.0, at.1)).chain(band.iter().rev().map(|at| (at.0, at.2)));
            plot.svg.path(&polyline(edges.map(|point| plot.at(point))), &format!("{} opacity=\"0.18\"", fill(colour)));
        }
        for line in &self.lines {
            let outline: String = within(&line.points, y_span.1)
                .iter()
                .map(|run| polyline(run.iter().map(|&point| plot.at(point))) + "h0")
                .collect();
            let weight = if line.highlight { "stroke-width=\"9\" opacity=\"0.3\"" } else { "stroke-width=\"2\"" };
            plot.svg.path(
                &outline,
                &format!(
                    "fill=\"none\" stroke=\"{}\" {weight} stroke-linejoin=\"round\" stroke-linecap=\"round\"",
                    line.colour
                ),
            );
        }
        self.level.iter().for_each(|rule| plot.level(rule));
        self.upright.iter().for_each(|rule| plot.upright(rule));
        hover_strips(&mut plot, &self.lines, x, y);
        let last_height = |line: &Line| {
            line.points.iter().rev().map(|point| point.1).find(|height| !height.is_nan()).unwrap_or(y_span.0)
        };
        let mut legend = name_lines(&mut plot, margin, named.iter().map(|line| (*line, last_height(line))).collect());
        legend.extend(
            self.lines.iter().filter(|line| line.highlight).map(|line| (line.label.clone(), super::PALE.to_owned())),
        );
        plot.finish(&legend)
    }
}

/// Lines that share their x values, as bands from the bottom up.
pub fn stacked(frame: Frame, x: &Axis, y: &Axis, bands: &[Line]) -> String {
    let xs: Vec<f64> = bands.first().map(|band| band.points.iter().map(|point| point.0).collect()).unwrap_or_default();
    let mut plot = Plot::new(frame, (x, x.span(xs.iter().copied())), (y, y.span([])), 0.0);
    let mut floor = vec![0.0; xs.len()];
    for band in bands {
        let top: Vec<f64> = floor.iter().zip(&band.points).map(|(floor, point)| floor + point.1).collect();
        let edges = xs.iter().zip(&top).chain(xs.iter().zip(&floor).rev());
        plot.svg
            .path(&polyline(edges.map(|(&x, &y)| plot.at((x, y)))), &format!("{} opacity=\"0.88\"", fill(band.colour)));
        floor = top;
    }
    hover_strips(&mut plot, bands, x, y);
    plot.finish(&bands.iter().map(|band| (band.label.clone(), band.colour.to_owned())).collect::<Vec<_>>())
}

/// The unbroken runs of a curve, cut where it passes `top`.
fn within(points: &[(f64, f64)], top: f64) -> Vec<Vec<(f64, f64)>> {
    let mut runs = vec![Vec::new()];
    let mut previous = (f64::NAN, f64::NAN);
    for &point in points {
        let crosses = (previous.1 > top && point.1 <= top) || (previous.1 <= top && point.1 > top);
        let crossing =
            crosses.then(|| (previous.0 + (point.0 - previous.0) * (top - previous.1) / (point.1 - previous.1), top));
        let is_shown = point.1 <= top;
        let last = runs.len() - 1;
        runs[last].extend(crossing.into_iter().chain(is_shown.then_some(point)));
        if !is_shown {
            runs.push(Vec::new());
        }
        previous = point;
    }
    runs.retain(|run| !run.is_empty());
    runs
}

/// Room for names beside the lines' ends, or 0 where they need a legend.
fn label_margin<'a>(frame: Frame, labels: impl ExactSizeIterator<Item = &'a String>) -> f64 {
    let count = labels.len();
    let widest = labels.map(|label| text_width(label)).fold(0.0, f64::max);
    if count == 0 || count > 12 || frame.is_narrow() || widest > frame.width * 0.26 { 0.0 } else { widest + 26.0 }
}

/// Writes each name by its line's end, moved apart where they would overlap. Gives what is left for a legend.
fn name_lines(plot: &mut Plot, margin: f64, mut ends: Vec<(&Line, f64)>) -> Vec<(String, String)> {
    if margin == 0.0 {
        return ends.iter().map(|(line, _)| (line.label.clone(), line.colour.to_owned())).collect();
    }
    sort_by(&mut ends, |a, b| b.1.total_cmp(&a.1));
    let mut above = f64::MIN;
    for (index, (line, height)) in ends.iter().enumerate() {
        let (end, x) = (plot.y.at(*height), plot.x.to);
        above = end.max(above + 15.0).min(plot.y.from - 15.0 * (ends.len() - 1 - index) as f64);
        plot.svg.circle((x + 12.0, above), 4.0, &fill(line.colour));
        plot.svg.text((x + 20.0, above), Anchor::Start, &wrapped(&line.label, margin - 20.0, 1).concat(), INK);
    }
    Vec::new()
}

fn hover_strips(plot: &mut Plot, lines: &[Line], x: &Axis, y: &Axis) {
    let Some(longest) = lines.iter().max_by_key(|line| line.points.len()) else { return };
    let xs: Vec<f64> =
        longest.points.iter().map(|point| point.0).step_by(longest.points.len().div_ceil(60).max(1)).collect();
    for (index, &at) in xs.iter().enumerate() {
        let mut words = format!("{}: {}", x.title, (x.full)(at));
        for line in lines.iter().filter(|line| !line.highlight).take(12) {
            if let Some(point) = line.points.iter().find(|point| point.0 == at && !point.1.is_nan()) {
                words += &format!("\n{}: {}", line.label, (y.full)(point.1));
            }
        }
        let edge = |other: Option<&f64>| plot.x.at(other.map_or(at, |other| other.midpoint(at)));
        let (left, right) = (edge(xs.get(index.wrapping_sub(1))), edge(xs.get(index + 1)));
        plot.svg.rectangle(
            (left, plot.y.to),
            (right, plot.y.from),
            &format!("class=\"strip\" fill=\"#888\" fill-opacity=\"0\"{}", tip(&words)),
        );
    }
}
