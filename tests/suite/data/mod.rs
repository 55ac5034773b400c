//! Tables.

#[cfg(all(feature = "cli", unix))]
mod doubts;
#[cfg(all(feature = "cli", unix))]
mod effects;
mod read_back;
mod steps;
#[cfg(all(feature = "cli", unix))]
mod table_files;
mod tables;
