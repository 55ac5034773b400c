//! The docs cannot rot: every `console` block in them is run, and must print what it shows.

use crate::support::shell::run_in;
use crate::support::{files, project};

#[test]
fn every_console_block_is_true() {
    let pages = [files(".", "md"), files("docs", "md"), files("examples", "md")].concat();
    let mut commands = 0;
    for page in pages {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(project().join("examples"), folder.path().join("examples"))
            .unwrap();
        let text = std::fs::read_to_string(&page).unwrap();
        for block in text.split("```console").skip(1) {
            for exchange in block.split("\n```").next().unwrap().split("\n$ ").skip(1) {
                // A command goes on, as at a shell's prompt, in the lines that start with `> `.
                let exchange = exchange.replace("\n> ", "\0");
                let (command, expected) = exchange.split_once('\n').unwrap_or((&exchange, ""));
                let (got, _) = run_in(folder.path(), &command.replace('\0', "\n"));
                let lines = |text: &str| {
                    text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
                };
                assert!(
                    lines(&got) == lines(expected),
                    "in {}, `{command}` prints:\n{got}",
                    page.display()
                );
                commands += 1;
            }
        }
    }
    assert!(commands >= 20, "only {commands} commands were found");
}

#[test]
fn every_example_is_shown_running() {
    let page = std::fs::read_to_string(project().join("examples/README.md")).unwrap();
    for example in files("examples", "hoc") {
        let name = format!("examples/{}", example.file_name().unwrap().display());
        assert!(page.lines().any(|line| line.starts_with("$ ") && line.contains(&name)), "{name}");
    }
}
