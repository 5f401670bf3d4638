//! The small parts that views are built from: fields, folds, messages, and the blocks that the engine sends.

mod blocks;
mod fields;
mod fold;
mod held;
mod lens;
mod messages;
mod number;
mod update;
mod view;
mod working;

pub use blocks::Blocks;
pub use fields::{Checkbox, FileButton, MenuItem, Radios, Select, TextField};
pub use fold::Fold;
pub use held::Held;
pub use lens::{LensFields, TracedStrategy};
pub use messages::{Problems, ReconstructedBadge};
pub use number::{NumberBox, NumberField, whole};
pub use update::UpdateLink;
pub use view::AnswerView;
pub use working::Working;
