//! Runs shell scripts with the built `hoc` on the path.

use std::path::Path;
use std::process::{Command, Stdio};

pub const HOC: &str = env!("CARGO_BIN_EXE_hoc");

/// Standard output and standard error together, and the exit status.
pub fn run_in(folder: &Path, script: &str) -> (String, i32) {
    let path = format!(
        "{}:{}",
        Path::new(HOC).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1\n{script}")).current_dir(folder).stdin(Stdio::null());
    for variable in
        ["HOC_DIALECT", "HOC_WARNINGS", "NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "TERM"]
    {
        shell.env_remove(variable);
    }
    let output = shell.env("PATH", path).output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), output.status.code().unwrap())
}

pub fn run(script: &str) -> (String, i32) {
    run_in(tempfile::tempdir().unwrap().path(), script)
}
