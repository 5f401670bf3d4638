//! Everything that a user has set up. A link, saved work and a supplement each hold one of these.
//!
//! What version 1 wrote must open in every later version: add fields with defaults, and never rename one.

use crate::base::limits;
use crate::messages::clinic::Patient;
use crate::messages::payer::{AppraisalPlan, BudgetPlan, Plans, StudyPlan};
use crate::messages::request::{AxisChoice, CalibrationPlan, Lens, Metric, PairChoice, Population, SavedScenario};
use crate::{Error, Language, Result, Settings, text};
use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
const LINK_PREFIX: &str = "k=";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ModelSource {
    Study(String),
    Text(String),
}

impl Default for ModelSource {
    fn default() -> ModelSource {
        ModelSource::Study("suenaga-2021".to_owned())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Workspace {
    pub model: ModelSource,
    pub settings: Settings,
    #[serde(skip_serializing_if = "is_default")]
    pub pair: PairChoice,
    pub seed: u32,
    pub draws: usize,
    pub yen: bool,
    pub scenarios: Vec<SavedScenario>,
    pub view: ViewOptions,
    pub embed: Option<Embed>,
    /// Only where the user has asked to keep one, since a clinic's computer is shared.
    #[serde(skip_serializing_if = "is_default")]
    pub patient: Option<Patient>,
}

impl Default for Workspace {
    fn default() -> Workspace {
        Workspace::of(ModelSource::default())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Page {
    #[default]
    Compare,
    Cohort,
    Extras,
    Tornado,
    OneWay,
    Elasticities,
    Thresholds,
    Price,
    TwoWay,
    Scenarios,
    Subgroups,
    Draws,
    Acceptability,
    Convergence,
    DrawnInputs,
    Information,
    PaperCheck,
    Calibration,
    Structure,
    Tables,
    Text,
    Import,
    Clinic,
    Curves,
    Draw,
    Matrix,
    Appraisal,
    Budget,
    Study,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ViewOptions {
    pub page: Page,
    pub metric: Metric,
    pub traced: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub axis: AxisChoice,
    #[serde(skip_serializing_if = "is_default")]
    pub second_axis: AxisChoice,
    #[serde(skip_serializing_if = "is_default")]
    pub price: AxisChoice,
    #[serde(skip_serializing_if = "is_default")]
    pub price_against: AxisChoice,
    pub map: Option<Metric>,
    pub subgroups_by: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub population: Population,
    pub group: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub calibration: CalibrationPlan,
    #[serde(skip_serializing_if = "is_default")]
    pub clinic_costs: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub cycle: usize,
    #[serde(skip_serializing_if = "is_default")]
    pub state_time: Option<usize>,
    #[serde(skip_serializing_if = "is_default")]
    pub appraisal: AppraisalPlan,
    #[serde(skip_serializing_if = "is_default")]
    pub budget: BudgetPlan,
    #[serde(skip_serializing_if = "is_default")]
    pub study: StudyPlan,
}

impl ViewOptions {
    pub fn plans(self) -> Plans {
        let ViewOptions { price, price_against, appraisal, budget, study, population, .. } = self;
        Plans { price, price_against, appraisal, budget, study, population }
    }

    pub fn lens(&self) -> Lens {
        Lens { strategy: self.traced.clone(), cycle: self.cycle, state_time: self.state_time }
    }
}

/// Shows only these inputs and pages, with no header.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Embed {
    pub inputs: Vec<String>,
    pub pages: Vec<Page>,
    pub language: Option<Language>,
}

#[derive(Deserialize)]
struct Versioned {
    kanen: u32,
}

impl Workspace {
    pub fn of(model: ModelSource) -> Workspace {
        let (settings, pair, view) = Default::default();
        Workspace {
            model,
            settings,
            pair,
            seed: 1,
            draws: 10_000,
            yen: false,
            scenarios: Vec::new(),
            view,
            embed: None,
            patient: None,
        }
    }

    pub fn to_json(&self) -> String {
        let fields = serde_json::to_string(self).unwrap_or_default();
        format!("{{\"kanen\":{VERSION},{}", fields.trim_start_matches('{'))
    }

    pub fn from_json(json: &[u8]) -> Result<Workspace> {
        limits::check(json.len(), limits::UNPACKED_LINK_BYTES, || {
            text!("bytes of saved work", "保存データのバイト数")
        })?;
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
        match serde_json::from_slice::<Versioned>(json).map_err(|_| damaged())?.kanen {
            VERSION => serde_json::from_slice(json).map_err(|_| damaged()),
            _ => Err(Error::new(
                text!("This was saved by a newer Kanen.", "新しい版の Kanen で保存されたものです。"),
                text!("Update Kanen, and open it again.", "Kanen を更新してから開いてください。"),
            )),
        }
    }

    /// A URL's fragment, without the `#`. Its checksum shows up any damage.
    pub fn to_link(&self) -> String {
        format!(
            "{LINK_PREFIX}{}",
            URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(self.to_json().as_bytes(), 6))
        )
    }

    pub fn from_link(fragment: &str) -> Result<Workspace> {
        let too_large = |bytes| {
            limits::check(bytes, limits::UNPACKED_LINK_BYTES, || {
                text!("bytes in the unpacked link", "リンク展開後のバイト数")
            })
        };
        too_large(fragment.len())?;
        let packed = fragment.trim().trim_start_matches('#').strip_prefix(LINK_PREFIX).ok_or_else(damaged)?;
        match decompress_to_vec_zlib_with_limit(
            &URL_SAFE_NO_PAD.decode(packed).map_err(|_| damaged())?,
            limits::UNPACKED_LINK_BYTES + 1,
        ) {
            Ok(json) => Workspace::from_json(&json),
            Err(failure) if failure.status == TINFLStatus::HasMoreOutput => {
                too_large(failure.output.len()).map_err(Error::from).and(Err(damaged()))
            }
            Err(_) => Err(damaged()),
        }
    }
}

/// Keeps links short.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn damaged() -> Error {
    Error::new(
        text!(
            "This link or saved work is damaged or cut short.",
            "リンクまたは保存データが壊れているか、途中で切れています。"
        ),
        text!(
            "Nothing was changed. Ask for it again, and copy all of it.",
            "何も変更していません。もう一度、全体をコピーしてください。"
        ),
    )
}
