//! A coverage-guided fuzzer for the decoder, lexer, parser, emitter and diagnostics.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/suite/support/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|input: &[u8]| invariants::check_compilation(input));
