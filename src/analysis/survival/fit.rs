//! The standard families, fitted to each arm by maximum likelihood.

use super::likelihood::ln_chance;
use super::optimum::peak;
use crate::base::limits;
use crate::base::order::sort_by;
use crate::base::progress::Meter;
use crate::messages::survival::{Coefficients, FollowUp, Observed};
use crate::model::Named;
use crate::model::survival::Family;
use crate::{Error, Result, Text, text};
use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Fits {
    pub fits: Vec<CurveFit>,
    /// The families that the data do not settle.
    pub unfitted: Vec<Unfitted>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CurveFit {
    /// Empty where the data have no arms.
    pub arm: String,
    pub family: &'static str,
    pub patients: usize,
    pub events: usize,
    /// As a model file takes them.
    #[cfg_attr(test, ts(type = "Record<string, number>"))]
    pub parameters: Named<f64>,
    /// The same as flexsurv's `coef` has them, mostly as logarithms. The covariance is theirs.
    pub coefficients: Vec<f64>,
    pub covariance: Vec<Vec<f64>>,
    pub log_likelihood: f64,
    pub aic: f64,
    pub bic: f64,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Unfitted {
    pub arm: String,
    pub family: &'static str,
    pub reason: Text,
}

impl CurveFit {
    pub fn to_coefficients(&self) -> Coefficients {
        let (patients, events) = (self.patients, self.events);
        Coefficients {
            family: self.family.to_owned(),
            estimates: self.coefficients.clone(),
            covariance: self.covariance.clone(),
            source: text!(
                "Fitted by maximum likelihood to {patients} patients, with {events} events",
                "{patients}例(イベント{events}件)に最尤法で当てはめた値"
            ),
            ..Coefficients::default()
        }
    }
}

pub fn fits(arms: &[Observed], meter: &Meter) -> Result<Fits> {
    limits::check(arms.len(), limits::FIT_ARMS, || text!("arms", "群"))?;
    limits::check(arms.iter().map(|arm| arm.patients.len()).sum(), limits::FIT_ROWS, || text!("patients", "患者"))?;
    let mut found = Fits::default();
    for Observed { arm, patients } in meter.over(arms) {
        check(arm, patients)?;
        let mut event_times: Vec<f64> = patients.iter().filter(|it| it.has_event).map(|it| it.time).collect();
        sort_by(&mut event_times, f64::total_cmp);
        event_times.dedup();
        for (name, family) in meter.over(Family::NAMED).filter(|(_, family)| family.lists().is_none()) {
            let needed = family.parameters().len();
            let reason = match (event_times.len() >= needed).then(|| fit(arm, family, patients)) {
                Some(Some(fit)) => {
                    found.fits.push(fit);
                    continue;
                }
                Some(None) => text!(
                    "Its likelihood has no single peak on these data. It needs more events, or longer follow-up.",
                    "このデータでは尤度の最大点が定まりません。イベント数か追跡期間が足りません。"
                ),
                None => text!(
                    "It needs events at {needed} or more different times.",
                    "異なる{needed}時点以上のイベントが必要です。"
                ),
            };
            found.unfitted.push(Unfitted { arm: arm.clone(), family: name, reason });
        }
    }
    Ok(found)
}

fn check(arm: &str, patients: &[FollowUp]) -> Result<()> {
    let within =
        if arm.is_empty() { Text::default() } else { text!(" in the arm “{arm}”", "「{arm}」の群に") };
    if let Some(place) = patients.iter().position(|patient| !patient.is_possible()) {
        let message = text!(
            "Patient {}{} has an impossible time.",
            "{}番目の患者の時間が使えません{}。",
            Text::plain((place + 1).to_string()),
            within
        );
        return Err(Error::new(message, FollowUp::rule()));
    }
    if !patients.iter().any(|patient| patient.has_event) {
        let hint = text!("Check which value marks an event.", "イベントを表す値を確認してください。");
        return Err(Error::new(
            text!(
                "No one{} has an event, so no curve can be fitted.",
                "{}イベントがないため、曲線を当てはめられません。",
                within
            ),
            hint,
        ));
    }
    Ok(())
}

fn fit(arm: &str, family: Family, patients: &[FollowUp]) -> Option<CurveFit> {
    let events = patients.iter().filter(|patient| patient.has_event).count();
    let mean_time = patients.iter().map(|patient| patient.time).sum::<f64>() / events as f64;
    // Each family starts as near to the exponential fit as it can be.
    let ln_mean = libm::log(mean_time);
    let start = match family {
        Family::Exponential => vec![-ln_mean],
        Family::Weibull | Family::LogLogistic => vec![0.0, ln_mean],
        Family::LogNormal => vec![ln_mean, 0.0],
        Family::GeneralisedGamma => vec![ln_mean, 0.0, 0.5],
        _ => vec![0.0, -ln_mean],
    };
    // The Gompertz's shape alone is neither a logarithm nor free of the unit of time.
    let longest = patients.iter().fold(0.0_f64, |longest, patient| longest.max(patient.time));
    let unit = |place: usize| if family == Family::Gompertz && place == 0 { 1.0 / longest } else { 1.0 };
    let in_units =
        |point: &[f64]| point.iter().enumerate().map(|(place, value)| value * unit(place)).collect::<Vec<_>>();
    let height = |point: &[f64]| {
        let coefficients = in_units(point);
        patients.iter().map(|&patient| ln_chance(family, &coefficients, patient)).sum()
    };
    let top = peak(&height, &start).filter(|top| top.height.is_finite())?;
    let (coefficients, count) = (in_units(&top.at), start.len() as f64);
    let row = |(place, row): (usize, &Vec<f64>)| in_units(row).into_iter().map(|entry| entry * unit(place)).collect();
    let natural = family.parameters().into_iter().zip(&coefficients).map(|(parameter, &value)| {
        (parameter.name.to_owned(), if parameter.is_logged { libm::exp(value) } else { value })
    });
    Some(CurveFit {
        arm: arm.to_owned(),
        family: family.name(),
        patients: patients.len(),
        events,
        parameters: natural.collect(),
        covariance: top.covariance.iter().enumerate().map(row).collect(),
        log_likelihood: top.height,
        aic: 2.0 * count - 2.0 * top.height,
        bic: count * libm::log(patients.len() as f64) - 2.0 * top.height,
        coefficients,
    })
}

/// The Kaplan–Meier estimate after each time at which it falls, and at the last time of all.
pub fn kaplan_meier(patients: &[FollowUp]) -> Vec<(f64, f64)> {
    let mut patients = patients.to_vec();
    sort_by(&mut patients, |a, b| a.time.total_cmp(&b.time));
    let (mut steps, mut at_risk, mut surviving) = (Vec::new(), patients.len(), 1.0);
    for together in patients.chunk_by(|a, b| a.time == b.time) {
        let events = together.iter().filter(|patient| patient.has_event).count();
        surviving *= 1.0 - events as f64 / at_risk as f64;
        at_risk -= together.len();
        steps.extend((events > 0 || at_risk == 0).then_some((together[0].time, surviving)));
    }
    steps
}
