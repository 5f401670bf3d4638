//! Doubts about survival curves that cross or rise.

use super::doubt::Doubt;
use crate::analysis::survival::curves::{self, FollowedCurve};
use crate::base::format::{fixed, short};
use crate::base::order::sort_by;
use crate::cohort::{Evaluator, Varied};
use crate::messages::protocol::Digest;
use crate::messages::survival::{OddRuns, Oddity};
use crate::model::{Context, key};
use crate::{Text, text};

pub fn of_base_case(context: &Context) -> Vec<Doubt> {
    let has_curves = !context.model.survival.is_empty();
    let totals = has_curves.then(|| Evaluator::new(context, Varied::default())?.one(&[])).and_then(Result::ok);
    let of_run = |odd: &OddRuns| {
        let mut doubt = doubt(context, odd, None);
        if let Oddity::Crosses { curve, .. } = odd.oddity {
            let followed = curves::of_base_case(context).unwrap_or_default();
            for cut in followed
                .iter()
                .filter(|it| it.id == key(&context.model.survival, curve))
                .filter_map(|it| cut(context, it))
            {
                doubt.message = text!("{} {}", "{}{}", doubt.message, cut);
            }
        }
        doubt
    };
    totals.iter().flat_map(|totals| &totals.odd).map(of_run).collect()
}

/// How much the cap takes from one strategy's curve, which tells a graze from a real crossing.
fn cut(context: &Context, curve: &FollowedCurve) -> Option<Text> {
    let capped = curve.capped.as_ref()?;
    let gaps = curve.survival.iter().zip(&capped.survival).map(|(own, capped)| own - capped);
    let (cycle, gap) = gaps.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let (gap, time) = (short(100.0 * gap, 2), short(cycle as f64 * curve.cycle_length, 3));
    let (lost, unit) = (short(curve.restricted_mean - capped.restricted_mean, 2), curve.unit.label());
    Some(text!(
        "Under “{}” the gap reaches {gap} points at {time} {}, and its mean falls by {lost} {}.",
        "「{}」では、差は{time}{}で最大{gap}ポイントとなり、平均は{lost}{}短くなります。",
        context.model.strategies[&curve.strategy].label,
        unit,
        unit
    ))
}

pub fn of_draws(context: &Context, digest: &Digest) -> Vec<Doubt> {
    let mut odd = if digest.is_varied { digest.odd.clone() } else { Vec::new() };
    // Shares of the draws come in no fixed order.
    sort_by(&mut odd, |a, b| a.oddity.cmp(&b.oddity));
    odd.iter().map(|odd| doubt(context, odd, digest.valid().ok())).collect()
}

fn doubt(context: &Context, odd: &OddRuns, draws: Option<usize>) -> Doubt {
    let curves = &context.model.survival;
    let (Oddity::Rises { curve } | Oddity::Crosses { curve, .. }) = odd.oddity;
    let (label, unit) = (&curves[curve].label, curves[curve].unit);
    let time = short(odd.from * context.value("cycle_years").unwrap_or(f64::NAN) * unit.in_a_year(), 3);
    let (lead, when) = match draws {
        None => (Text::default(), text!("from {time} {}", "{time}{}から", unit.label())),
        Some(draws) => {
            let (runs, draws) = (fixed(odd.runs as f64, 0), fixed(draws as f64, 0));
            let lead = text!("In {runs} of {draws} draws, ", "{draws}回中{runs}回の試行で、");
            (lead, text!("from {time} {} at the earliest", "最も早くて{time}{}から", unit.label()))
        }
    };
    match odd.oddity {
        Oddity::Rises { .. } => Doubt::new(
            "curve-rises",
            text!(
                "{}“{}” rises, {}. It is held level there, since no one comes back.",
                "{}「{}」が{}上昇しています。その間は横ばいとして扱います。",
                lead,
                label,
                when
            ),
        ),
        Oddity::Crosses { cap, .. } => Doubt::new(
            "curves-cross",
            text!(
                "{}“{}” lies above “{}”, {}. It is capped wherever it does.",
                "{}「{}」が「{}」を{}上回っています。その間は後者に合わせて切り下げます。",
                lead,
                label,
                curves[cap].label,
                when
            ),
        ),
    }
}
