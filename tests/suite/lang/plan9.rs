//! Random classic programs print just what Plan 9's hoc prints (Debian package `9base`).

use crate::support::generator::{Language, programs};
use crate::support::{Engine, message, piped, plan9, seeded, skip};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use std::process::Command;

const PEER: &str = "/usr/lib/plan9/bin/hoc";

#[test]
fn output_is_the_same_byte_for_byte() {
    if !std::path::Path::new(PEER).exists() {
        return skip("Plan 9's hoc");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    let config = seeded(200);
    let (cases, compared) = (config.cases, std::cell::Cell::new(0));
    let outcome = TestRunner::new(config).run(&programs(Language::Classic), |program| {
        std::fs::write(&file, &program).unwrap();
        let theirs = Command::new(PEER).arg(file.path()).output().unwrap();
        // It has room for only 2000 instructions and 256 values.
        let complaint = String::from_utf8_lossy(&theirs.stderr);
        if !complaint.contains("program too big") && !complaint.contains("stack too deep") {
            prop_assert_eq!(complaint, "");
            let ours = piped(&mut Engine::Register.interpreter(plan9()), program, message);
            prop_assert_eq!(ours, String::from_utf8(theirs.stdout).unwrap());
            compared.set(compared.get() + 1);
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{}", failure.to_string().replace("\\n", "\n")));
    assert!(compared.get() > cases / 2, "only {} programs fitted", compared.get());
}
