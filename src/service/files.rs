//! Answers the page's requests about files.

use super::bench;
use crate::base::progress::Meter;
use crate::messages::files::{ByteBuf, Edit, FileRequest, FileResponse};
use crate::workbook::workbook;
use crate::{Error, Model, Result, Settings, convert, edit, import, text};
use unicode_normalization::UnicodeNormalization as _;

pub fn answer(request: FileRequest) -> Result<FileResponse> {
    answer_with_meter(request, &Meter::default())
}

pub fn answer_with_meter(request: FileRequest, meter: &Meter) -> Result<FileResponse> {
    Ok(match request {
        FileRequest::OpenModel { bytes, beside } => {
            let source = import::decode_text(&bytes)?;
            if convert::is_foreign(&source) {
                return Ok(FileResponse::Source(convert::convert(&source)?.source));
            }
            check_is_a_model(&source)?;
            FileResponse::Source(edit::inline_table_files(&source, &|path| dropped_file(&beside, path))?)
        }
        FileRequest::Bench(request) => FileResponse::Bench(Box::new(bench::answer(&request)?)),
        FileRequest::Spread(request) => FileResponse::Spread(bench::spread(&request)?),
        FileRequest::Edit { source, edit, language } => {
            let mut edited = edit::apply(&source, &edit, language)?;
            match edit {
                Edit::SetCell { .. } | Edit::AddRow { .. } | Edit::RemoveRow { .. } | Edit::Place(_) => {
                    edited = bench::keep_places(&source, &edit, edited)?;
                }
                _ => keeps_running(&source, &edited)?,
            }
            FileResponse::Edited(edit::follow_rows(&source, &edit, edited)?)
        }
        FileRequest::Import(request) => FileResponse::Imported(Box::new(super::importing::answer(&request))),
        FileRequest::Fit(request) => FileResponse::Fitted(Box::new(super::fitting::answer(&request, meter)?)),
        FileRequest::Workbook { source, settings, language, yen } => {
            FileResponse::Bytes(ByteBuf::from(workbook(&Model::load(&source)?, &settings, language, yen)?))
        }
    })
}

/// A model with errors opens, to be mended. Any other text must not take the place of the model in hand.
fn check_is_a_model(source: &str) -> Result<()> {
    let is_a_sign = |line: &str| {
        ["format", "[states", "[run", "[parameters"].iter().any(|start| line.trim_start().starts_with(start))
    };
    if source.lines().any(is_a_sign) || Model::load(source).is_ok() {
        return Ok(());
    }
    Err(Error::new(
        text!(
            "This file is not a model, so nothing was changed.",
            "このファイルはモデルではないため、何も変更していません。"
        ),
        text!(
            "Tables go in under Model › Import, and fitted curves under Cohort › Curves.",
            "表は「モデル › 取り込み」、曲線の当てはめ結果は「コホート › 生存曲線」で読み込めます。"
        ),
    ))
}

/// A hand edit may pass through a broken model on its way to a whole one, but an import may not leave one.
fn keeps_running(before: &str, after: &str) -> Result<()> {
    let run = |source| Model::load(source)?.run(&Settings::default());
    let Some(broken) = run(after).err().filter(|_| run(before).is_ok()) else { return Ok(()) };
    let mut error = Error::new(
        text!(
            "Nothing was imported, because the model would no longer run.",
            "モデルが計算できなくなるため、取り込みませんでした。"
        ),
        text!(
            "A table needs the column names and the keys that the model reads.",
            "表には、モデルが参照する列名とキーが必要です。"
        ),
    );
    error.problems.extend(broken.problems);
    Err(error)
}

/// A browser gives no folders, Windows ignores case, and macOS stores accents apart from their letters.
fn dropped_file(beside: &[(String, ByteBuf)], path: &str) -> Result<Vec<u8>> {
    let plain = |path: &str| path.rsplit(['/', '\\']).next().unwrap_or(path).nfc().collect::<String>().to_lowercase();
    let exact = beside.iter().find(|(name, _)| name == path);
    let found = exact.or_else(|| beside.iter().find(|(name, _)| plain(name) == plain(path)));
    found.map(|(_, bytes)| bytes.to_vec()).ok_or_else(|| {
        Error::new(
            text!("The file was not opened with the model.", "このファイルがモデルと一緒に開かれていません。"),
            text!("Select or drop both files together.", "両方のファイルを一緒に選択またはドロップしてください。"),
        )
    })
}
