//! One printable HTML file with the whole analysis, for a reviewer. It has no script and loads nothing.
//!
//! `front` is the first page, which stands alone. `analyses` picks the views that follow it, `inputs` and `methods` say
//! what they rest on, `cheers` lists what a paper would still need, and `html` lays it all out.

mod analyses;
mod cheers;
mod front;
mod html;
mod inputs;
mod methods;

use crate::Result;
use crate::analysis::uncertainty::draws::Draws;
use crate::messages::block::Block;
use crate::messages::payer::Plans;
use crate::messages::protocol::Part;
use crate::view::Viewer;
use analyses::{Analyses, Topic};

pub const CHART_WIDTH: f64 = 680.0;

/// One without blocks is left out.
struct Section {
    heading: &'static str,
    blocks: Vec<Block>,
}

/// `exported` is the view that the reader had open, if any. It comes straight after the answer.
pub fn report(viewer: &Viewer, draws: &Draws, exported: &[Part], plans: &Plans) -> Result<String> {
    let analyses = Analyses::new(viewer, draws, exported, plans);
    let mut sections = vec![front::answer(viewer, draws, analyses.answers(viewer))?];
    let topics = |topics: &[Topic]| topics.iter().map(|&topic| analyses.section(viewer, topic)).collect::<Vec<_>>();
    sections.extend(topics(&[
        Topic::Comparison,
        Topic::Exported,
        Topic::Payer,
        Topic::Sensitivity,
        Topic::Uncertainty,
        Topic::Course,
    ]));
    sections.extend([methods::section(viewer, draws, &analyses)?, inputs::section(viewer)]);
    sections.extend(topics(&[Topic::Checks, Topic::Paper]));
    sections.push(cheers::section(viewer, &analyses));
    Ok(html::document(viewer.language, &front::heading(viewer), &sections))
}
