//! Long work says how far it has come, and is none the different for it.

use crate::showing::Reader;
use kanen::base::progress::Meter;
use kanen::messages::request::{AxisChoice, Metric, Question};
use kanen::view::Viewer;

#[test]
fn progress_only_rises_and_changes_no_answer() {
    let reader = Reader::of("hcv-japan");
    let map = Question::TwoWay { x: AxisChoice::default(), y: AxisChoice::default(), metric: None };
    let price = Question::Price { price: AxisChoice::default(), against: Some(AxisChoice::default()) };
    for question in [map, price, Question::Tornado { metric: Metric::Icer }] {
        let (send, told) = std::sync::mpsc::channel();
        let blocks = reader.with(|viewer| {
            let context = viewer.context.metered(Meter::new(move |done| send.send(done).unwrap()));
            Viewer::new(&context, viewer.pair, reader.language, reader.yen, reader.width).answer(&question, None)
        });
        assert_eq!(blocks.unwrap(), reader.blocks(&question));
        let shares: Vec<f64> = told.try_iter().collect();
        assert!(shares.is_sorted_by(|a, b| a < b) && shares.len() > 10, "{question:?}: {shares:?}");
        assert!((0.5..1.0).contains(shares.last().unwrap()), "{question:?}: {shares:?}");
    }
}
