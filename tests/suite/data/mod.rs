//! Tables.

#[cfg(all(feature = "cli", unix))]
mod doubts;
mod read_back;
mod steps;
#[cfg(all(feature = "cli", unix))]
mod table_files;
mod tables;
