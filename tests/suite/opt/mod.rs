//! The faster engines, against the stack machine.

mod array_loops;
mod engines;
mod integer_loops;
mod local_arrays;
mod stats;
