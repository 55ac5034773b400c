//! A coverage-guided fuzzer for the table reader.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/suite/support/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|input: &[u8]| invariants::check_table(input));
