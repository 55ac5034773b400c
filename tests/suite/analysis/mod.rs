//! Advice, warnings and views.

mod json_views;
mod mistakes;
mod slips;
mod warnings;
