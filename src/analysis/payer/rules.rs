//! Japan's cost-effectiveness price adjustment, as dated data. Amounts are in yen, and ICERs in yen for a QALY.

use crate::analysis::comparison::frontier::{Increment, Quadrant};
use crate::{Text, text};
use serde::Serialize;

pub struct Rules {
    /// The month of the latest paper that they follow.
    pub date: &'static str,
    pub discount: f64,
    /// Where each band after [`Band::Low`] begins.
    edges: [f64; 4],
    special_edges: [f64; 4],
    /// On the premium and on the operating profit, for each of [`Band::ALL`].
    beta: [f64; 7],
    theta: [f64; 7],
    /// The largest rise, as a share of the price, when dominant and when the ICER is low.
    largest_rises: [f64; 2],
    /// The share of its saving that a dominant product's rise may use up.
    pub saving_given_up: f64,
    /// Two points, each a premium rate with its largest cut. The limit is level outside them, and straight between.
    largest_cuts: [(f64, f64); 2],
}

pub const RULES: Rules = Rules {
    date: "2026-01",
    discount: 0.02,
    edges: [2e6, 5e6, 7.5e6, 10e6],
    special_edges: [2e6, 7.5e6, 11.25e6, 15e6],
    beta: [1.5, 1.25, 1.0, 0.7, 0.4, 0.1, 1.0],
    theta: [1.0, 1.0, 1.0, 0.83, 0.67, 0.5, 1.0],
    largest_rises: [0.10, 0.05],
    saving_given_up: 0.5,
    largest_cuts: [(0.25, 0.10), (1.0, 0.15)],
};

/// A band includes its lower edge.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Band {
    /// Or as good and cheaper.
    Dominant,
    Low,
    Accepted,
    FirstCut,
    SecondCut,
    /// Or no better and dearer.
    ThirdCut,
    /// The same as its comparator, or cheaper and worse. The rules name no adjustment.
    Outside,
}

impl Band {
    pub const ALL: [Band; 7] =
        [Band::Dominant, Band::Low, Band::Accepted, Band::FirstCut, Band::SecondCut, Band::ThirdCut, Band::Outside];
}

impl Rules {
    pub fn source(&self) -> Text {
        text!(
            "Papers of the Central Social Insurance Medical Council (Chuikyo), 2022 to January 2026, seen in excerpts",
            "中央社会保険医療協議会(中医協)の2022年〜2026年1月の資料(一部の抜粋による)"
        )
    }

    pub fn unconfirmed(&self) -> Vec<Text> {
        vec![
            text!(
                "The limits on a rise: 10% of the price and half the saving when dominant, and otherwise 5% and an ICER of ¥2 million.",
                "引上げの上限(優位なら価格の10%かつ削減額の半分まで、それ以外は5%かつ ICER 200万円まで)。"
            ),
            text!(
                "How the stop at an ICER of ¥5 million works over several populations. Kanen applies it to each, before averaging.",
                "ICER 500万円での下げ止めを複数の集団に適用する方法。Kanen は加重平均の前に集団ごとに適用します。"
            ),
            text!(
                "A reform for products with no added benefit was under review in 2026, and is not included.",
                "追加的有用性のない品目の扱いは2026年に見直しが検討されており、反映していません。"
            ),
        ]
    }

    pub fn edges(&self, is_special: bool) -> [f64; 4] {
        if is_special { self.special_edges } else { self.edges }
    }

    /// `yen_rate` converts the increment's money.
    pub fn band(&self, increment: &Increment, yen_rate: f64, is_special: bool) -> Band {
        match (increment.quadrant, increment.icer) {
            (Quadrant::Dominant, _) => Band::Dominant,
            (Quadrant::Dominated, _) => Band::ThirdCut,
            (Quadrant::CostlierAndBetter, Some(icer)) => self.band_of_icer(icer * yen_rate, is_special),
            _ => Band::Outside,
        }
    }

    pub fn band_of_icer(&self, icer: f64, is_special: bool) -> Band {
        // An ICER that is on an edge must not fall below it by rounding.
        let passed = self.edges(is_special).iter().filter(|edge| icer >= *edge * (1.0 - 1e-10)).count();
        Band::ALL[Band::Low as usize + passed]
    }

    pub fn beta(&self, band: Band, qualifies: bool) -> f64 {
        let beta = self.beta[band as usize];
        if qualifies { beta } else { beta.min(1.0) }
    }

    pub fn theta(&self, band: Band) -> f64 {
        self.theta[band as usize]
    }

    /// As a share of the price.
    pub fn largest_rise(&self, band: Band) -> f64 {
        self.largest_rises.get(band as usize).copied().unwrap_or(0.0)
    }

    /// As a share of the price.
    pub fn largest_cut(&self, premium_rate: f64) -> f64 {
        let [(low_rate, least), (high_rate, most)] = self.largest_cuts;
        least + (most - least) * ((premium_rate - low_rate) / (high_rate - low_rate)).clamp(0.0, 1.0)
    }
}
