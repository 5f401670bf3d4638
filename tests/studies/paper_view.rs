//! How the paper check is put to a reader.

use crate::showing::{CHEAPER_AND_WORSE, Reader};
use kanen::messages::block::{Block, Table};
use kanen::messages::request::Question;

fn tables(blocks: Vec<Block>) -> Vec<Table> {
    let checked = |block| match block {
        Block::Table(table) if table.columns.len() == 6 => Some(table),
        _ => None,
    };
    blocks.into_iter().filter_map(checked).collect()
}

#[test]
fn every_miss_is_open_and_comes_before_the_folded_passes() {
    let reader = Reader::of("ishida-2014");
    let found = kanen::analysis::paper::paper_check::paper_check(&reader.model, &Default::default());
    let blocks = reader.blocks(&Question::PaperCheck);
    assert!(matches!(&blocks[0], Block::Sentence(summary) if summary.contains("held-out figures")));
    let tables = tables(blocks);
    assert!(tables.is_sorted_by_key(|table| table.folded));
    let rows = |folded: bool, mark: char| {
        let rows = tables.iter().filter(|table| table.folded == folded).flat_map(|table| &table.rows);
        rows.inspect(|row| assert!(row[5].text.starts_with(mark))).count()
    };
    let figures = || found.tables.iter().flat_map(|table| &table.figures);
    let (within, all) =
        (figures().filter(|figure| figure.within && figure.agrees != Some(false)).count(), figures().count());
    assert!(0 < within && within < all);
    assert_eq!((rows(false, '✗'), rows(true, '✓')), (all - within, within));
}

#[test]
fn a_claim_is_yes_or_no_and_a_figure_of_one_is_a_number() {
    let figures = "[published.t]\nfigures = [
        { measure = 'b.qaly > a.qaly', value = 1 },
        { measure = 'with(loss, 2, b.cost < a.cost)', value = 1 },
        { measure = 'a.qaly - b.qaly', value = 1 },
    ]";
    let tables = tables(Reader::of(&format!("{CHEAPER_AND_WORSE}{figures}")).blocks(&Question::PaperCheck));
    let rows = tables.iter().flat_map(|table| &table.rows);
    let shown: Vec<_> = rows.map(|row| [1, 2, 5].map(|column| row[column].text.as_str())).collect();
    assert_eq!(shown, [["yes", "no", "✗ differs"], ["yes", "yes", "✓ agrees"], ["1", "1.00", "✓ within"]]);
}

#[test]
fn agreement_counts_numeric_held_out_figures_within_5_percent_or_their_rounding() {
    let figures = "[published.t]\ntolerance = 0.5\nfigures = [
        { measure = '104.9', value = 100 },
        { measure = '110', value = 100 },
        { measure = '0.14', value = 0.1 },
        { measure = '0.14', value = 0.10 },
        { measure = '0.4', value = 0 },
        { measure = '1 < 2 and 2 < 3 and 3 < 4', value = 1 },
        { measure = '100', value = 100, chosen_on = true },
    ]";
    let reader = Reader::of(&format!("{CHEAPER_AND_WORSE}{figures}"));
    let found = kanen::analysis::paper::paper_check::paper_check(&reader.model, &Default::default());
    let agrees: Vec<_> = found.tables[0].figures.iter().map(|figure| figure.agrees).collect();
    assert_eq!(agrees, [Some(true), Some(false), Some(true), Some(false), Some(true), None, Some(true)]);
    assert_eq!([found.agreement, found.fitted].map(|score| (score.within, score.figures)), [(3, 5), (1, 1)]);
    let blocks = reader.blocks(&Question::PaperCheck);
    assert!(matches!(&blocks[0], Block::Sentence(lead) if lead.starts_with("3 of 5 numeric held-out figures (60%)")));
    assert_eq!(tables(blocks)[0].rows[0][5].text, "✗ over 5%, though within this");
}
