//! Boxes for numbers.

use crate::browser::dom::new_id;
use crate::state::{Unsettled, state};
use kanen::base::format::typed;
use kanen::base::number::parse_typed;
use kanen::messages::quantity::Quantity;
use kanen::{Language, Problem, Text, say, text};
use leptos::prelude::*;
use web_sys::{Event, KeyboardEvent};

type Check = fn(Option<f64>) -> Result<(), Problem>;

/// How the words in a box stand to the value that was run.
#[derive(Clone, PartialEq)]
enum Entry {
    Taken,
    /// It was typed in these words, in another currency.
    Converted(String),
    BeingTyped,
    Refused(Problem),
}

impl Entry {
    fn remark(&self, quantity: Option<&Quantity>, language: Language) -> String {
        match self {
            Entry::Taken => String::new(),
            Entry::Converted(words) => {
                let Some(Quantity { currency, yen_rate: Some(rate), .. }) = quantity else { return String::new() };
                say!(
                    language,
                    "{words} was converted at ¥{rate} for 1 {currency}. Tick the yen box for results in yen.",
                    "{words} を 1 {currency}＝{rate}円で換算しました。結果も円にするには「金額を円で入力・表示」を選びます。"
                )
            }
            Entry::BeingTyped => say!(language, "Press Enter to use it.", "Enter キーで反映します。"),
            // Backticks are for the terminal, and for names in a model's text.
            Entry::Refused(problem) => problem.describe(language).replace('`', ""),
        }
    }
}

/// A box for a number in any form that people type. An empty one is `None`. A wrong one says why, changes nothing, and
/// holds the results back until it is mended.
#[component]
pub fn NumberBox(
    id: String,
    #[prop(into)] label: Signal<String>,
    #[prop(into)] value: Signal<Option<f64>>,
    /// What it holds. Without one it takes any plain number.
    #[prop(into)]
    quantity: Signal<Option<Quantity>>,
    /// Says what else is wrong with an entry that the box must not take.
    check: Option<Check>,
    #[prop(into)] on_enter: Callback<Option<f64>>,
) -> impl IntoView {
    let (language, boxes) = (state().language, state().boxes);
    let (id, entry) = (StoredValue::new(id), RwSignal::new(Entry::Taken));
    let run = Memo::new(move |_| match (value.get(), quantity.get()) {
        (None, _) => String::new(),
        (Some(value), Some(quantity)) => quantity.for_box(value),
        (Some(value), None) => typed(value, 12),
    });
    // Rewrites the box, even when its value has not changed.
    let rewriting = Trigger::new();
    let shown = move || {
        rewriting.track();
        boxes.restoring.track();
        run.get()
    };
    // The conversion that gave a new value is still worth its remark.
    let converted_to = StoredValue::new(None::<String>);
    Effect::new(move || {
        if converted_to.get_value() != Some(shown()) {
            entry.set(Entry::Taken);
        }
    });
    Effect::new(move || {
        let is_refused = matches!(entry.get(), Entry::Refused(_));
        let is_unsettled = is_refused || entry.get() == Entry::BeingTyped;
        let now = is_unsettled.then(|| Unsettled { id: id.get_value(), label: label.get(), is_refused });
        boxes.note(&id.get_value(), now);
    });
    let own_id = id.get_value();
    on_cleanup(move || boxes.note(&own_id, None));

    let last_words = StoredValue::new(String::new());
    let take_words = move |words: String| {
        let quantity = quantity.get_untracked();
        last_words.set_value(words.clone());
        // What is on show may be rounded, so taking it again would change the value.
        if words == run.get_untracked() {
            return;
        }
        match read(&words, quantity.as_ref(), check) {
            Ok(number) => {
                let converting = quantity.filter(|own| own.rate_of(&words).is_ok_and(|rate| rate != own.rate()));
                let converted = converting.zip(number).map(|(quantity, number)| quantity.for_box(number));
                entry.set(if converted.is_some() { Entry::Converted(words) } else { Entry::Taken });
                converted_to.set_value(converted);
                on_enter.run(number);
                rewriting.notify();
            }
            Err(problem) => entry.set(Entry::Refused(problem)),
        }
    };
    // A box that is taken away while it has the focus is told so after its signals have gone.
    let take = move |event: Event| {
        if !entry.is_disposed() {
            take_words(event_target_value(&event));
        }
    };
    // What one unit refused, the next may take.
    let unit = Memo::new(move |_| quantity.with(|quantity| quantity.as_ref().map(|own| own.stated_unit.clone())));
    Effect::new(move || {
        unit.with(|_| ());
        if matches!(entry.get_untracked(), Entry::Refused(_)) {
            untrack(|| take_words(last_words.get_value()));
        }
    });
    let typing = move |event: Event| {
        converted_to.set_value(None);
        entry.set(if event_target_value(&event) == run.get_untracked() { Entry::Taken } else { Entry::BeingTyped });
    };
    // Words that were refused and then typed again are no change to the browser.
    let finish = move |event: Event| {
        if entry.try_get_untracked() == Some(Entry::BeingTyped) {
            take(event);
        }
    };
    let press = move |event: KeyboardEvent| match event.key().as_str() {
        _ if event.is_composing() => {}
        "Enter" => finish(event.into()),
        "Escape" => rewriting.notify(),
        _ => {}
    };
    let is_refused = move || entry.with(|entry| matches!(entry, Entry::Refused(_)));
    let remark_id = format!("{}-remark", id.get_value());
    view! {
        <input
            id=id.get_value()
            type="text"
            autocomplete="off"
            class="number"
            prop:value=shown
            on:input=typing
            on:change=take
            on:blur=move |event| finish(event.into())
            on:keydown=press
            aria-invalid=move || is_refused().to_string()
            aria-describedby=remark_id.clone()
        />
        <span
            id=remark_id
            class="box-remark"
            class:problem=is_refused
            class:typing=move || entry.get() == Entry::BeingTyped
            aria-live="polite"
        >
            {move || entry.read().remark(quantity.read().as_ref(), language.get())}
        </span>
    }
}

fn read(words: &str, quantity: Option<&Quantity>, check: Option<Check>) -> Result<Option<f64>, Problem> {
    let number = match quantity {
        _ if words.trim().is_empty() => None,
        Some(quantity) => Some(quantity.read_box(words)?),
        None => Some(parse_typed(words)?),
    };
    check.map_or(Ok(()), |check| check(number))?;
    Ok(number)
}

#[component]
pub fn NumberField(
    #[prop(into)] label: Signal<String>,
    #[prop(into)] value: Signal<Option<f64>>,
    #[prop(optional, into)] quantity: MaybeProp<Quantity>,
    #[prop(optional)] check: Option<Check>,
    #[prop(into)] on_enter: Callback<Option<f64>>,
) -> impl IntoView {
    let (id, language) = (new_id(), state().language);
    // A refusal names the box by its own label.
    let quantity = Signal::derive(move || Some(Quantity { label: Text::plain(label.get()), ..quantity.get()? }));
    let unit = move || quantity.get().map(|quantity| quantity.unit(language.get()));
    view! {
        <div class="field">
            <label for=id.clone()>{label}" "<span class="unit">{unit}</span></label>
            <NumberBox id label value quantity check on_enter />
        </div>
    }
}

pub fn whole(value: Option<f64>, least: u32, most: u32) -> Result<(), Problem> {
    if value.is_some_and(|value| value.fract() == 0.0 && (f64::from(least)..=f64::from(most)).contains(&value)) {
        return Ok(());
    }
    let message = text!("Give a whole number from {least} to {most}.", "{least}〜{most} の整数を指定してください。");
    Err(Problem::new(message, Default::default()))
}
