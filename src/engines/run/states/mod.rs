//! All the runs of a process: the reference semantics, and the claims that search it.

mod bisimilar;
mod decompose;
mod drawing;
mod every_run;
mod flow;
mod graph;
mod growth;
mod reduces;
mod soup;
mod space;
#[cfg(test)]
mod tests;

pub use bisimilar::bisimilar;
pub use drawing::Drawing;
pub use every_run::{must, never_stops, terminates};
pub use graph::{Exploration, Moves};
pub use reduces::reduces;
pub use soup::{Soup, redexes};
pub use space::Precision;
