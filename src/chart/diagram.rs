//! A state diagram in layers from the top down. Arrows that skip layers toward one node share a trunk.

use super::plot::Frame;
use super::svg::{Anchor, INK, Svg, text_width, tip, wrapped};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq)]
pub enum NodeKind {
    State,
    /// A state in which people start.
    Entry,
    Dead,
    Chance,
}

pub struct Node {
    pub label: String,
    pub kind: NodeKind,
}

#[derive(Default)]
pub struct Diagram {
    pub nodes: Vec<Node>,
    pub arrows: BTreeSet<(usize, usize)>,
}

const PITCH: f64 = 62.0;
const HEIGHT: f64 = 32.0;
const GAP: f64 = 14.0;
const STROKE: &str = r##"class="axis" stroke="#7b8692" fill="none""##;

/// A node, or a point on a trunk.
struct Spot {
    layer: usize,
    width: f64,
    x: f64,
}

/// One layer's length of an arrow, with whether its upper and lower ends have heads.
type Segments = BTreeMap<(usize, usize), [bool; 2]>;

impl Diagram {
    pub fn draw(&self, frame: Frame) -> String {
        let labels: Vec<Vec<String>> = self
            .nodes
            .iter()
            .map(|node| wrapped(&node.label, if frame.is_narrow() { 84.0 } else { 122.0 }, 2))
            .collect();
        let width = |lines: &Vec<String>| lines.iter().map(|line| text_width(line)).fold(30.0, f64::max) + 18.0;
        let mut spots: Vec<Spot> = self
            .layers()
            .into_iter()
            .zip(&labels)
            .map(|(layer, lines)| Spot { layer, width: width(lines), x: 0.0 })
            .collect();
        let segments = self.segments(&mut spots);
        arrange(&mut spots, &segments);
        let left = spots.iter().map(|spot| spot.x - spot.width / 2.0).fold(f64::MAX, f64::min);
        let used = spots.iter().map(|spot| spot.x + spot.width / 2.0).fold(f64::MIN, f64::max) - left;
        let stretch = ((frame.width - 8.0) / used).clamp(1.0, 1.5);
        let total = frame.width.max(used + 8.0);
        let centre = |spot: &Spot| {
            (total / 2.0 + (spot.x - left - used / 2.0) * stretch, spot.layer as f64 * PITCH + HEIGHT / 2.0 + 3.0)
        };

        let mut svg = Svg::default();
        for (&(upper, lower), heads) in &segments {
            let (a, b) = (centre(&spots[upper]), centre(&spots[lower]));
            // An arrow meets a box on the side that it comes from.
            let port = |spot: usize, (x, y): (f64, f64), toward: f64, way: f64| match spot < self.nodes.len() {
                true => (
                    x + ((toward - x) * 0.22).clamp(-spots[spot].width * 0.36, spots[spot].width * 0.36),
                    y + way * HEIGHT / 2.0,
                ),
                false => (x, y + way * HEIGHT / 2.0),
            };
            let ((x1, y1), (x2, y2)) = (port(upper, a, b.0, 1.0), port(lower, b, a.0, -1.0));
            let trunk = if lower < self.nodes.len() { String::new() } else { format!("v{HEIGHT}") };
            svg.path(
                &format!(
                    "M{x1:.1} {y1}v4C{x1:.1} {0} {x2:.1} {1} {x2:.1} {2}V{y2}{trunk}",
                    y1 + 17.0,
                    y2 - 19.0,
                    y2 - 5.0
                ),
                STROKE,
            );
            for (x, y, way) in
                [(x1, y1, 1.0), (x2, y2, -1.0)].into_iter().zip(heads).filter(|end| *end.1).map(|end| end.0)
            {
                svg.path(&format!("M{x:.1} {y}l3.5 {}h-7z", 6.0 * way), r##"class="muted" fill="#566270""##);
            }
        }
        for ((node, spot), lines) in self.nodes.iter().zip(&spots).zip(&labels) {
            let (x, y) = centre(spot);
            let paint = match node.kind {
                NodeKind::State => r##"rx="5" class="state" fill="#eaf2f8" stroke="#4f7396""##,
                NodeKind::Entry => r##"rx="5" class="state" fill="#eaf2f8" stroke="#4f7396" stroke-width="2.5""##,
                NodeKind::Dead => r##"rx="5" class="dead" fill="#eceef0" stroke="#7b8692""##,
                NodeKind::Chance => r##"rx="16" class="paper" fill="#fff" stroke="#c98a4b""##,
            };
            svg.rectangle(
                (x - spot.width / 2.0, y - HEIGHT / 2.0),
                (x + spot.width / 2.0, y + HEIGHT / 2.0),
                &format!("{paint}{}", tip(&node.label)),
            );
            svg.paragraph((x, y), Anchor::Middle, lines, &format!("{INK} pointer-events=\"none\""));
        }
        svg.finish(total, spots.iter().map(|spot| centre(spot).1).fold(0.0, f64::max) + HEIGHT / 2.0 + 3.0, frame.title)
    }

    /// Each node's depth along the longest path, leaving out the arrows that would close a loop.
    fn layers(&self) -> Vec<usize> {
        fn visit(diagram: &Diagram, node: usize, seen: &mut [bool], finished: &mut Vec<usize>) {
            if !std::mem::replace(&mut seen[node], true) {
                diagram.leaving(node).for_each(|next| visit(diagram, next, seen, finished));
                finished.push(node);
            }
        }
        let (mut seen, mut finished) = (vec![false; self.nodes.len()], Vec::new());
        (0..self.nodes.len()).for_each(|node| visit(self, node, &mut seen, &mut finished));
        let mut layers = vec![0; self.nodes.len()];
        while let Some(node) = finished.pop() {
            for next in self.leaving(node).filter(|next| finished.contains(next)) {
                layers[next] = layers[next].max(layers[node] + 1);
            }
        }
        layers
    }

    fn leaving(&self, node: usize) -> impl Iterator<Item = usize> {
        self.arrows.range((node, 0)..(node + 1, 0)).map(|arrow| arrow.1)
    }

    fn segments(&self, spots: &mut Vec<Spot>) -> Segments {
        let (mut segments, mut trunks) = (Segments::new(), BTreeMap::new());
        for &(from, to) in self.arrows.iter().filter(|arrow| arrow.0 != arrow.1) {
            let downward = spots[from].layer < spots[to].layer;
            let (upper, lower) = if downward { (from, to) } else { (to, from) };
            let mut chain = vec![upper];
            for layer in spots[upper].layer + 1..spots[lower].layer {
                chain.push(*trunks.entry((to, layer)).or_insert_with(|| {
                    spots.push(Spot { layer, width: 0.0, x: 0.0 });
                    spots.len() - 1
                }));
            }
            chain.push(lower);
            for ends in chain.windows(2) {
                let heads = segments.entry((ends[0], ends[1])).or_default();
                *heads = [heads[0] || ends[0] == to, heads[1] || ends[1] == to];
            }
        }
        segments
    }
}

/// Draws each spot toward its neighbours, layer by layer, while keeping a layer's spots apart.
fn arrange(spots: &mut [Spot], segments: &Segments) {
    let depth = spots.iter().map(|spot| spot.layer + 1).max().unwrap_or(0);
    let mut neighbours = vec![Vec::new(); spots.len()];
    for &(upper, lower) in segments.keys() {
        neighbours[upper].push(lower);
        neighbours[lower].push(upper);
    }
    for round in 0..24 {
        for step in 0..depth {
            let layer = if round % 2 == 0 { step } else { depth - 1 - step };
            let wish = |spot: usize| {
                // The first rounds look one way only, which untangles the order.
                let heeded = neighbours[spot]
                    .iter()
                    .filter(|&&other| round >= 5 || (spots[other].layer < layer) == (round % 2 == 0));
                let (sum, count) = heeded.fold((0.0, 0.0), |(sum, count), &other| (sum + spots[other].x, count + 1.0));
                (if count > 0.0 { sum / count } else { spots[spot].x }, spot)
            };
            let mut wishes: Vec<(f64, usize)> =
                (0..spots.len()).filter(|&spot| spots[spot].layer == layer).map(wish).collect();
            wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
            spread(spots, &wishes);
        }
    }
}

/// The nearest places to the wishes, in their order, that do not overlap: by pooling adjacent violators.
fn spread(spots: &mut [Spot], wishes: &[(f64, usize)]) {
    let (mut edge, mut offsets, mut pools) = (0.0, Vec::new(), Vec::<(f64, usize)>::new());
    for &(wish, spot) in wishes {
        offsets.push(edge + spots[spot].width / 2.0);
        let mut pool = (wish - edge - spots[spot].width / 2.0, 1);
        edge += spots[spot].width + GAP;
        while let Some(before) = pools.pop_if(|before| before.0 / before.1 as f64 > pool.0 / pool.1 as f64) {
            pool = (pool.0 + before.0, pool.1 + before.1);
        }
        pools.push(pool);
    }
    let shifts = pools.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    wishes.iter().zip(offsets).zip(shifts).for_each(|((wish, offset), shift)| spots[wish.1].x = offset + shift);
}
