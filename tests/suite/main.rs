//! Every test, in one binary so that it links once. The folders match those of `src/`.

mod analysis;
mod api;
#[cfg(all(feature = "cli", unix))]
mod bin;
mod data;
#[cfg(all(feature = "cli", unix))]
mod docs;
mod lang;
mod layers;
mod opt;
mod stdlib;
mod support;
mod util;
