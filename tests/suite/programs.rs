//! Runs `tests/programs/*.hoc` on every engine, as standard input and in the plan9 dialect.
//!
//! Each `#>` comment gives the next line of output or error. A first line such as
//! `# options: book degrees` changes the options.

use crate::support::{ENGINES, files, message, plan9};

#[test]
fn programs_print_what_their_comments_say() {
    let mut failures = Vec::new();
    for path in files("tests/programs", "hoc") {
        let program = std::fs::read_to_string(&path).unwrap();
        let comments = program.lines().filter_map(|line| line.split_once("#>"));
        let expected: Vec<&str> =
            comments.map(|(_, text)| text.strip_prefix(' ').unwrap_or(text)).collect();
        assert!(!expected.is_empty(), "{} expects nothing", path.display());

        let mut options = plan9();
        let first_line = program.lines().next().unwrap();
        for option in first_line.strip_prefix("# options:").unwrap_or("").split_whitespace() {
            match option.split_once('=') {
                None if option == "book" => options.dialect = hoc::Dialect::Book,
                None if option == "degrees" => options.degrees = true,
                Some(("max-depth", depth)) => options.max_depth = depth.parse().unwrap(),
                _ => panic!("unknown option {option}"),
            }
        }
        for engine in ENGINES {
            let transcript = engine.transcript(options.clone(), program.as_str(), message);
            let got: Vec<&str> = transcript.lines().map(str::trim_end).collect();
            if let Some(line) =
                (0..got.len().max(expected.len())).find(|&line| got.get(line) != expected.get(line))
            {
                let (got, expected) = (got.get(line), expected.get(line));
                failures.push(format!(
                    "{} on {engine:?}, line {} of output: {got:?}, not {expected:?}",
                    path.display(),
                    line + 1
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
