//! States as the bands of a chart, and their colours.

use crate::chart::{self, BAND_COLOURS, Bar};
use crate::model::{Colour, Place};
use crate::view::Viewer;

pub struct Band<'a> {
    pub label: &'a str,
    pub colour: &'static str,
    pub states: Vec<usize>,
}

fn paint(colour: Colour) -> &'static str {
    match colour {
        Colour::Grey => chart::GREY,
        Colour::Silver => chart::PALE,
        living => chart::band_colour(living as usize),
    }
}

/// The colours that no state names, or all of them if none is left, over and over.
fn spare(palette: &[&'static str], named: &[&str]) -> impl Iterator<Item = &'static str> + use<> {
    let unused: Vec<_> = palette.iter().copied().filter(|colour| !named.contains(colour)).collect();
    if unused.is_empty() { palette.to_vec() } else { unused }.into_iter().cycle()
}

/// A part of a total: the places in which it is earned. `None` is the start.
pub struct Component<'a> {
    pub label: &'a str,
    pub colour: &'static str,
    pub places: Vec<Option<Place>>,
}

impl Viewer<'_> {
    /// What is paid on the way to a state, and then each band.
    pub(in crate::view) fn components(&self) -> Vec<Component<'_>> {
        let nodes = (0..self.model.chances.len()).map(|chance| Some(Place::Chance(chance))).chain([None]).collect();
        let label = self.pick("One-off (tests, treatment)", "一時的な費用(検査・治療)");
        let of_band = |Band { label, colour, states }| Component {
            label,
            colour,
            places: states.into_iter().map(|state| Some(Place::State(state))).collect(),
        };
        [Component { label, colour: "#3d4a57", places: nodes }]
            .into_iter()
            .chain(self.bands().into_iter().map(of_band))
            .collect()
    }

    /// Amounts of money end to end, to either side of 0. Each has a label and a colour.
    pub(in crate::view) fn stacked_bars<'p>(
        &self,
        parts: impl Iterator<Item = (&'p str, &'static str, f64)>,
    ) -> Vec<Bar> {
        let mut ends = [0.0; 2];
        let bar = |(label, colour, amount): (&str, &'static str, f64)| {
            let end = &mut ends[usize::from(amount < 0.0)];
            let from = std::mem::replace(end, *end + self.converted(amount));
            Bar { from, to: *end, colour, label: String::new(), tip: format!("{label}: {}", self.money.full(amount)) }
        };
        parts.filter(|(.., amount)| *amount != 0.0).map(bar).collect()
    }

    /// In the file's order. A band has the first colour that one of its states names.
    pub(super) fn bands(&self) -> Vec<Band<'_>> {
        let states = &self.model.states;
        let mut bands: Vec<Band> = Vec::new();
        for (index, state) in states.values().enumerate() {
            let label = self.read(&state.band);
            match bands.iter_mut().find(|band| band.label == label) {
                Some(band) => band.states.push(index),
                None => bands.push(Band { label, colour: chart::GREY, states: vec![index] }),
            }
        }
        let named: Vec<&str> = states.values().filter_map(|state| state.colour).map(paint).collect();
        let (mut living, mut dead) = (spare(&BAND_COLOURS, &named), spare(&[chart::GREY, chart::PALE], &named));
        for band in &mut bands {
            let own = band.states.iter().find_map(|&state| states[state].colour).map(paint);
            let unnamed = || if states[band.states[0]].dead { dead.next() } else { living.next() };
            band.colour = own.or_else(unnamed).unwrap_or(chart::GREY);
        }
        bands
    }
}
