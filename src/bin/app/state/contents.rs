//! The tabs and their pages: which of them a model is offered, and what each asks.

use super::page::Label;
use crate::browser::dom;
use kanen::messages::clinic::{Patient, Visit};
use kanen::messages::outline::Outline;
use kanen::messages::protocol::Part;
use kanen::messages::request::Question;
use kanen::messages::workspace::{Page, Workspace};

#[derive(PartialEq)]
pub struct Tab {
    pub id: &'static str,
    pub label: Label,
    pub pages: &'static [Listing],
}

#[derive(Clone, Copy, PartialEq)]
pub struct Listing {
    pub page: Page,
    pub label: Label,
}

const fn listing(page: Page, english: &'static str, japanese: &'static str) -> Listing {
    Listing { page, label: Label::new(english, japanese) }
}

pub static TABS: [Tab; 7] = [
    Tab {
        id: "tab-compare",
        label: Label::new("Compare", "比較"),
        pages: &[listing(Page::Compare, "Compare", "比較")],
    },
    Tab {
        id: "tab-cohort",
        label: Label::new("Cohort", "コホート"),
        pages: &[
            listing(Page::Cohort, "Course and costs", "経過と費用"),
            listing(Page::Curves, "Curves", "生存曲線"),
            listing(Page::Extras, "The study's own tables", "研究固有の図表"),
        ],
    },
    Tab {
        id: "tab-sensitivity",
        label: Label::new("Sensitivity and price", "感度分析・薬価・予算"),
        pages: &[
            listing(Page::Tornado, "Tornado", "トルネード図"),
            listing(Page::OneWay, "One-way", "1変数の分析"),
            listing(Page::Elasticities, "Elasticities", "弾力性"),
            listing(Page::Thresholds, "Thresholds", "閾値分析"),
            listing(Page::Price, "Price", "価格"),
            listing(Page::Appraisal, "Price adjustment", "薬価の調整"),
            listing(Page::Budget, "Budget impact", "財政影響"),
            listing(Page::TwoWay, "Two-way", "2変数の分析"),
            listing(Page::Scenarios, "Scenarios", "シナリオ"),
            listing(Page::Subgroups, "Subgroups", "サブグループ"),
        ],
    },
    Tab {
        id: "tab-uncertainty",
        label: Label::new("Uncertainty", "不確実性"),
        pages: &[
            listing(Page::Draws, "Draws", "試行の分布"),
            listing(Page::Acceptability, "Acceptability", "受容曲線"),
            listing(Page::Convergence, "Convergence", "収束"),
            listing(Page::DrawnInputs, "Inputs drawn", "入力の抽出値"),
            listing(Page::Information, "Value of information", "情報の価値"),
            listing(Page::Study, "Value of a study", "研究の価値"),
        ],
    },
    Tab {
        id: "tab-paper",
        label: Label::new("Paper check", "論文との照合"),
        pages: &[
            listing(Page::PaperCheck, "Published figures", "公表値"),
            listing(Page::Calibration, "Calibration", "較正"),
        ],
    },
    Tab {
        id: "tab-model",
        label: Label::new("Model", "モデル"),
        pages: &[
            listing(Page::Structure, "Diagram and audit", "構造と検査"),
            listing(Page::Draw, "Draw", "図で編集"),
            listing(Page::Matrix, "Matrix", "遷移行列"),
            listing(Page::Tables, "Tables", "表で編集"),
            listing(Page::Text, "Text", "テキストで編集"),
            listing(Page::Import, "Import", "取り込み"),
        ],
    },
    Tab {
        id: "tab-clinic",
        label: Label::new("Clinic", "診療用"),
        pages: &[listing(Page::Clinic, "Clinic", "診療用")],
    },
];

pub fn tab_of(page: Page) -> &'static Tab {
    TABS.iter().find(|tab| tab.pages.iter().any(|listing| listing.page == page)).unwrap_or(&TABS[0])
}

pub fn is_offered(page: Page, outline: &Outline) -> bool {
    let is_read = !outline.checksum.is_empty();
    // Until a model is read, only the pages that nearly all have are offered.
    if is_read {
        !outline.silent_pages.contains(&page)
    } else {
        !matches!(page, Page::Clinic | Page::Extras | Page::Curves)
    }
}

/// These are for a model's author, and no part of what a reader is handed.
pub fn is_editor(page: Page) -> bool {
    matches!(page, Page::Draw | Page::Tables | Page::Text | Page::Import)
}

/// These take the page's whole width, and the answer stays above them.
pub fn is_wide(page: Page) -> bool {
    matches!(page, Page::Draw | Page::Matrix | Page::Tables | Page::Text)
}

/// What the page on show asks of the engine.
pub fn parts(now: &Workspace, patient: &Patient) -> Vec<Part> {
    let view = now.view.clone();
    let question = match view.page {
        Page::Clinic => {
            let visit = Visit { patient: patient.clone(), date: dom::today(), shows_costs: view.clinic_costs };
            return vec![Part::Clinic(visit)];
        }
        Page::Structure => return vec![Part::Structure(view.lens()), Part::Answer(Question::Audit)],
        Page::Tables | Page::Text => return vec![Part::Structure(view.lens())],
        Page::Draw | Page::Import | Page::Calibration => return Vec::new(),
        Page::Matrix => Question::Matrix(view.lens()),
        Page::Compare => Question::Compare,
        Page::Cohort => Question::Cohort { strategy: view.traced },
        Page::Curves => Question::Curves,
        Page::Extras => Question::Extras,
        Page::Tornado => Question::Tornado { metric: view.metric },
        Page::OneWay => Question::OneWay { axis: view.axis, metric: view.metric },
        Page::Elasticities => Question::Elasticities,
        Page::Thresholds => Question::Thresholds { axis: view.axis },
        Page::Price => Question::Price { price: view.price, against: Some(view.price_against) },
        Page::TwoWay => Question::TwoWay { x: view.axis, y: view.second_axis, metric: view.map },
        Page::Scenarios => Question::Scenarios { saved: now.scenarios.clone() },
        Page::Subgroups => Question::Subgroups { choice: view.subgroups_by },
        Page::Draws => Question::Psa,
        Page::Acceptability => Question::Acceptability,
        Page::Convergence => Question::Convergence,
        Page::DrawnInputs => Question::DrawnInputs,
        Page::Information => Question::Information { population: view.population, groups: vec![view.group] },
        Page::Appraisal => Question::Appraise(view.appraisal),
        Page::Budget => Question::Budget(view.budget),
        Page::Study => Question::Evsi { study: view.study, population: view.population },
        Page::PaperCheck => Question::PaperCheck,
    };
    vec![Part::Answer(question)]
}
