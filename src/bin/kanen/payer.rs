//! The flags of a payer's questions, and the plans that they make.

use crate::arguments::{Inputs, number};
use crate::disk::within;
use clap::Args;
use kanen::base::number::{fold_width, parse_typed};
use kanen::messages::payer::{AppraisalPlan, BudgetPlan, Design, Refusal, Slot, StudyPlan};
use kanen::messages::quantity::Quantity;
use kanen::messages::request::Population;
use kanen::messages::workspace::ViewOptions;
use kanen::{Error, Model, Result, Text, text};

#[derive(Args)]
pub struct AppraisalFlags {
    /// The parameter that is the price, or the model's price in another unit, such as for a tablet [default: the model's price]
    #[arg(long, value_name = "PARAMETER|AMOUNT")]
    price: Option<String>,
    /// The price of a tablet or vial, where --price names a parameter
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    unit_price: Option<String>,
    /// The premium in that price, or its rate on the price without it, such as 10%
    #[arg(long, value_name = "AMOUNT|RATE%", allow_hyphen_values = true)]
    premium: Option<String>,
    /// The operating profit in it, for a product that was priced by its costs
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    profit: Option<String>,
    /// It is given special consideration, which raises the bands
    #[arg(long)]
    special: bool,
    /// It meets the conditions for a rise
    #[arg(long)]
    qualifies: bool,
}

#[derive(Args)]
pub struct BudgetFlags {
    /// The budget's years [default: the model's, or 5]
    #[arg(long)]
    years: Option<usize>,
    /// The people who enter in each year. The last number repeats [default: the model's]
    #[arg(long, value_name = "10000,1000", value_delimiter = ',', value_parser = listed, allow_hyphen_values = true)]
    entrants: Vec<f64>,
    /// The share of them who get the strategy. The last number repeats [default: the model's]
    #[arg(long, value_name = "0.2,0.4", value_delimiter = ',', value_parser = listed, allow_hyphen_values = true)]
    uptake: Vec<f64>,
}

#[derive(Args)]
pub struct StudyFlags {
    /// A study that counts events: the parameter that is each arm's chance
    #[arg(long, value_name = "P[,Q]", conflicts_with = "normal")]
    binary: Option<String>,
    /// A study that measures a mean: its parameter, and one patient's standard deviation
    #[arg(long, value_name = "NAME:SD", value_parser = name_and_sd)]
    normal: Option<(String, f64)>,
    /// With 2, the parameter of --normal is the difference between two arms' means
    #[arg(long, requires = "normal", value_parser = clap::value_parser!(u8).range(1..=2))]
    arms: Option<u8>,
    /// Patients in each arm [default: a range that suits the study]
    #[arg(long, value_name = "10,50", value_delimiter = ',', value_parser = size)]
    sizes: Vec<usize>,
    /// What the study costs whatever its size
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    fixed_cost: Option<String>,
    /// What it costs for each patient
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    patient_cost: Option<String>,
    /// People affected each year
    #[arg(long, value_parser = number)]
    people: Option<f64>,
    /// Years for which the decision holds [default: 1]
    #[arg(long, value_name = "YEARS", value_parser = number)]
    decision_years: Option<f64>,
    /// Discount rate for later years' people [default: 0]
    #[arg(long, value_parser = number)]
    discount: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Price, budget and further evidence")]
pub struct PayerFlags {
    #[command(flatten)]
    product: AppraisalFlags,
    #[command(flatten)]
    intake: BudgetFlags,
    #[command(flatten)]
    study: StudyFlags,
}

fn amount(inputs: &Inputs, model: &Model, flag: &str, words: Option<&String>) -> Result<Option<f64>> {
    let money = Quantity { label: Text::plain(flag), usual: 300_000.0, ..model.money_quantity() };
    words.map(|words| inputs.read(flag, &money, words)).transpose()
}

impl AppraisalFlags {
    pub fn plan(&self, inputs: &Inputs, model: &Model) -> Result<AppraisalPlan> {
        // No name starts with a digit or a currency's sign.
        let is_name = |words: &&String| words.starts_with(|first: char| first.is_alphabetic() || first == '_');
        let name = self.price.as_ref().filter(is_name);
        let unit_price = self.unit_price.as_ref().or(self.price.as_ref().filter(|_| name.is_none()));
        let rate = self.premium.as_ref().filter(|words| fold_width(words).ends_with('%'));
        Ok(AppraisalPlan {
            price: name.cloned(),
            unit_price: amount(inputs, model, "--price", unit_price)?,
            premium: amount(inputs, model, "--premium", self.premium.as_ref().filter(|_| rate.is_none()))?,
            premium_rate: within("--premium".as_ref(), rate.map(|rate| Ok(parse_typed(rate)?)).transpose())?,
            profit: amount(inputs, model, "--profit", self.profit.as_ref())?,
            special: self.special,
            qualifies: self.qualifies,
        })
    }
}

impl BudgetFlags {
    pub fn plan(&self) -> BudgetPlan {
        BudgetPlan { years: self.years, entrants: self.entrants.clone(), uptake: self.uptake.clone() }
    }
}

impl StudyFlags {
    pub fn plan(&self, inputs: &Inputs, model: &Model) -> Result<StudyPlan> {
        let chances: Vec<&str> = self.binary.iter().flat_map(|names| names.split(',')).map(str::trim).collect();
        let (mean, sd) = self.normal.clone().unzip();
        let design = match (chances.len(), sd, self.arms) {
            (_, Some(_), Some(2)) => Design::NormalTwoArms,
            (_, Some(_), _) => Design::Normal,
            (..2, ..) => Design::Binary,
            (2, ..) => Design::BinaryTwoArms,
            _ => {
                let message = text!("A study has one arm or two.", "研究の群は1つか2つです。");
                return Err(Error::new(
                    message,
                    text!("Write --binary P or --binary P,Q.", "--binary P か --binary P,Q と書きます。"),
                ));
            }
        };
        let chance = |arm: usize| chances.get(arm).map(|&name| name.to_owned());
        Ok(StudyPlan {
            design,
            input: mean.or(chance(0)),
            second_input: chance(1),
            sd,
            sizes: self.sizes.clone(),
            fixed_cost: amount(inputs, model, "--fixed-cost", self.fixed_cost.as_ref())?,
            patient_cost: amount(inputs, model, "--patient-cost", self.patient_cost.as_ref())?,
        })
    }

    pub fn population(&self, years: Option<f64>) -> Population {
        Population { people: self.people, years: self.decision_years.or(years), discount: self.discount }
    }
}

impl PayerFlags {
    /// As the page would hold them.
    pub fn view(&self, inputs: &Inputs, model: &Model) -> Result<ViewOptions> {
        Ok(ViewOptions {
            appraisal: self.product.plan(inputs, model)?,
            budget: self.intake.plan(),
            study: self.study.plan(inputs, model)?,
            population: self.study.population(None),
            ..ViewOptions::default()
        })
    }
}

pub fn naming_the_flag(refusal: Refusal) -> Error {
    let flag = match refusal.slot {
        Slot::Price => "--price",
        Slot::UnitPrice => "--unit-price",
        Slot::Premium => "--premium",
        Slot::Profit => "--profit",
        Slot::Years => "--years",
        Slot::Entrants => "--entrants",
        Slot::Uptake => "--uptake",
        Slot::Input => "--binary, --normal",
        Slot::SecondInput => "--binary",
        Slot::Sd => "--normal",
        Slot::Sizes => "--sizes",
        Slot::FixedCost => "--fixed-cost",
        Slot::PatientCost => "--patient-cost",
        Slot::People => "--people",
    };
    Error::new(text!("{flag}: {}", "{flag}: {}", refusal.message), Text::default())
}

/// One of a list's numbers. `10,000` would otherwise be a year of 10 and a year of none.
fn listed(text: &str) -> Result<f64, String> {
    match text.trim().as_bytes() {
        [b'0', b'0'..=b'9', ..] => Err("commas divide the list, so write thousands without them, as 10000".to_owned()),
        _ => number(text),
    }
}

fn size(text: &str) -> Result<usize, String> {
    let size = listed(text)?;
    if size >= 1.0 && size.fract() == 0.0 {
        Ok(size as usize)
    } else {
        Err("it needs a whole number from 1".to_owned())
    }
}

fn name_and_sd(text: &str) -> Result<(String, f64), String> {
    let (name, sd) = text.split_once(':').ok_or("it needs a parameter and a standard deviation, as in gain:0.5")?;
    Ok((name.trim().to_owned(), number(sd)?))
}
