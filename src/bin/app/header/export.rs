//! The files that can be taken away.

use crate::files::saving;
use crate::state::{Label, Results, State, results, state};
use leptos::prelude::*;

struct Kind {
    title: Label,
    about: Label,
    save: fn(State, Results),
}

static KINDS: [Kind; 7] = [
    Kind {
        title: Label::new("Export as supplement", "補足資料として書き出す"),
        about: Label::new(
            "One HTML file that opens this calculator on this model and these inputs, offline.",
            "このモデルと入力で開く計算機を、オフラインで動く1つの HTML ファイルにします。",
        ),
        save: saving::save_supplement,
    },
    Kind {
        title: Label::new("Report", "報告書"),
        about: Label::new(
            "The view on show, the price and the budget, and the whole analysis as printable HTML, with the CHEERS 2022 checklist.",
            "表示中の分析、価格と予算、分析全体を、CHEERS 2022 のチェックリスト付きで印刷用の HTML にします。",
        ),
        save: saving::save_report,
    },
    Kind {
        title: Label::new("Excel workbook", "Excel ブック"),
        about: Label::new(
            "Inputs, traces, totals and ICERs, as live formulas.",
            "入力・トレース・合計・ICER を、再計算できる数式で書き出します。",
        ),
        save: saving::save_workbook,
    },
    Kind {
        title: Label::new("All draws", "全試行"),
        about: Label::new("Every draw's inputs and results, as CSV.", "各試行の入力と結果を CSV にします。"),
        save: saving::save_draws,
    },
    Kind {
        title: Label::new("Draws for SAVI, BCEA and voi", "SAVI・BCEA・voi 用の試行"),
        about: Label::new(
            "Three CSV files: parameters, costs and effects. The browser may ask to allow several downloads.",
            "パラメータ・費用・効果の3つの CSV です。複数ファイルの保存の許可を求められることがあります。",
        ),
        save: saving::save_parts_of_draws,
    },
    Kind {
        title: Label::new("Model file", "モデルファイル"),
        about: Label::new(
            "The model as TOML, without your changes to the inputs.",
            "モデルを TOML で保存します。入力欄での変更は含みません。",
        ),
        save: saving::save_model,
    },
    Kind {
        title: Label::new("Saved work", "作業の保存"),
        about: Label::new(
            "The model, inputs and scenarios, to open here later.",
            "モデル・入力・シナリオを保存し、後で開けるようにします。",
        ),
        save: saving::save_workspace,
    },
];

#[component]
pub fn Export() -> impl IntoView {
    view! { <div class="cards">{KINDS.iter().map(|kind| view! { <ExportCard kind /> }).collect_view()}</div> }
}

#[component]
fn ExportCard(kind: &'static Kind) -> impl IntoView {
    let (state, results) = (state(), results());
    view! {
        <button type="button" class="card" on:click=move |_| (kind.save)(state, results)>
            <strong>{state.label(kind.title)}</strong>
            <span>{state.label(kind.about)}</span>
        </button>
    }
}
