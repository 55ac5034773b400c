//! Records of the parser's work.

pub mod snapshots;
