//! The first page, which is all that many readers will see.

use super::Section;
use crate::analysis::comparison::base_case;
use crate::analysis::uncertainty::draws::Draws;
use crate::messages::block::Block;
use crate::messages::protocol::Digest;
use crate::view::Viewer;
use crate::{Result, say};

pub struct Heading {
    pub title: String,
    pub question: String,
}

pub fn heading(viewer: &Viewer) -> Heading {
    let model = viewer.context.model;
    Heading { title: viewer.read(&model.title).to_owned(), question: viewer.read(&model.question).to_owned() }
}

/// `asked` has the answers for which the report was made. A payer's follow the inputs that they rest on.
pub fn answer(viewer: &Viewer, draws: &Draws, asked: Vec<Block>) -> Result<Section> {
    let (paper, run) = (&viewer.context.model.paper, base_case::run(viewer.context)?);
    let (headline, digest) = (viewer.headline(&run), Digest::of(draws, run.wtp));
    let mut blocks = vec![
        Block::Sentence(viewer.prose(&[headline.verdict, viewer.sureness(&run, &digest)?])),
        Block::Note(headline.head_to_head),
    ];
    let (exported, of_payer) = asked.split_at(usize::from(matches!(asked.first(), Some(Block::Sentence(_)))));
    blocks.extend_from_slice(exported);
    let is_changed = !headline.changes.is_empty();
    blocks.push(if is_changed { Block::Warning(headline.attribution) } else { Block::Note(headline.attribution) });
    if is_changed {
        blocks.push(Block::Heading(viewer.pick("Changed inputs", "変更した入力").to_owned()));
        blocks.extend(headline.changes.into_iter().map(Block::Note));
    }
    let cautions = [headline.cautions, viewer.cautions_of_draws(&run, &digest)].concat();
    if !cautions.is_empty() {
        blocks.push(Block::Heading(viewer.pick("Cautions", "注意").to_owned()));
        blocks.extend(cautions.into_iter().map(Block::Warning));
    }
    blocks.extend_from_slice(of_payer);
    let source = [&paper.authors, &paper.citation].map(|about| viewer.read(about));
    let source = source.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ");
    if !source.is_empty() {
        blocks.push(Block::Note(say!(viewer.language, "The model is based on: {source}", "モデルの出典：{source}")));
    }
    Ok(Section { heading: viewer.pick("Answer", "結論"), blocks })
}
