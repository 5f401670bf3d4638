//! Finding things by name, with the nearest known name when that fails.

use super::Named;
use crate::{Problem, Text, text};

pub fn find<T>(named: &Named<T>, name: &str, kind: Text) -> Result<usize, Problem> {
    named.get_index_of(name).ok_or_else(|| unknown(kind, name, named.keys().map(String::as_str)))
}

pub fn unknown<'a>(kind: Text, name: &str, known: impl IntoIterator<Item = &'a str>) -> Problem {
    unknown_among(kind, name, &mut known.into_iter())
}

/// Not generic, so that the page downloads one copy.
#[inline(never)]
fn unknown_among(kind: Text, name: &str, known: &mut dyn Iterator<Item = &str>) -> Problem {
    const LISTED: usize = 16;
    let name = clip(name);
    let known: Vec<&str> = known.take(2_000).collect();
    let folded = name.to_lowercase();
    let nearest = known.iter().map(|known| (strsim::osa_distance(&folded, &clip(known).to_lowercase()), known)).min();
    let hint = match nearest {
        None => text!("None is defined.", "定義されたものがありません。"),
        Some((distance, nearest)) if distance <= 1 + name.chars().count() / 3 || known.len() > LISTED => {
            text!("Did you mean `{nearest}`?", "`{nearest}` の誤りではありませんか?")
        }
        Some((_, nearest)) => {
            let all = known.join(", ");
            text!("The nearest is `{nearest}`. Known here: {all}.", "最も近いのは `{nearest}` です。候補: {all}。")
        }
    };
    Problem::new(text!("Unknown {} `{name}`.", "{} `{name}` は定義されていません。", kind), hint)
}

pub fn circle<'a>(steps: impl Iterator<Item = &'a str>) -> Problem {
    let path = steps.take(12).collect::<Vec<_>>().join(" → ");
    let message = text!("These go round in a circle: {path}.", "循環しています: {path}。");
    Problem::new(message, text!("Remove one of the links.", "いずれかの参照をなくしてください。"))
}

/// Edit distance takes quadratic time, so a huge name is compared by its start.
fn clip(name: &str) -> &str {
    name.char_indices().nth(48).map_or(name, |(end, _)| &name[..end])
}
