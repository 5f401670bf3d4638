//! A map of coloured tiles over two inputs.

use super::plot::{Axis, Frame, Plot};
use super::svg::{fill, tip};

pub struct Tile {
    pub colour: &'static str,
    pub tip: String,
}

/// `tiles` has a row for each of `ys`. `here` is marked with a ring.
pub fn heat(
    frame: Frame,
    (x, xs): (&Axis, &[f64]),
    (y, ys): (&Axis, &[f64]),
    tiles: &[Vec<Tile>],
    here: (f64, f64),
    legend: &[(String, String)],
) -> String {
    let (x_edges, y_edges) = (edges(xs), edges(ys));
    let mut plot = Plot::new(frame, (x, x.span(x_edges.iter().copied())), (y, y.span(y_edges.iter().copied())), 0.0);
    for ((row, y_edge), &y_value) in tiles.iter().zip(y_edges.windows(2)).zip(ys) {
        for ((tile, x_edge), &x_value) in row.iter().zip(x_edges.windows(2)).zip(xs) {
            // Whole pixels leave no seams between tiles.
            let [from, to] = [0, 1].map(|end| plot.at((x_edge[end], y_edge[end]))).map(|(x, y)| (x.round(), y.round()));
            let words = format!("{} / {}\n{}", (x.full)(x_value), (y.full)(y_value), tile.tip);
            plot.svg.rectangle(
                from,
                to,
                &format!("{} shape-rendering=\"crispEdges\"{}", fill(tile.colour), tip(&words)),
            );
        }
    }
    if plot.x.holds(here.0) && plot.y.holds(here.1) {
        plot.svg.circle(
            plot.at(here),
            5.0,
            "fill=\"#fff\" stroke=\"#1f2933\" stroke-width=\"2\" pointer-events=\"none\"",
        );
    }
    plot.finish(legend)
}

/// Halfway between the values, and as far again beyond the ends.
fn edges(values: &[f64]) -> Vec<f64> {
    let mut edges: Vec<f64> = values.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
    let (first, last) = (values[0], values[values.len() - 1]);
    let (before, after) =
        (edges.first().map_or(0.5, |edge| edge - first), edges.last().map_or(0.5, |edge| last - edge));
    edges.insert(0, first - before);
    edges.push(last + after);
    edges
}
