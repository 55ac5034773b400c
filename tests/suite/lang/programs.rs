//! Runs `tests/programs/*.hoc` on every engine, as standard input and in the plan9 dialect.
//!
//! Each `#>` comment gives the next line of output or error. A first line such as
//! `# options: book degrees` changes the options.

use crate::support::{ENGINES, files, message, plan9, transcript};
use hoc::{Input, Interpreter};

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

/// Mentions so many unset variables and arrays. Enough of them make the next run free unused names.
fn mention_names(hoc: &mut Interpreter, count: usize) {
    let names: String = (0..count).map(|n| format!("+ unset{n} + unset{n}[0]")).collect();
    hoc.run(&format!("if (0) 0 {names}")).unwrap();
}

#[test]
fn freeing_names_between_statements_changes_nothing() {
    let arrays: String = (0..150).map(|n| format!("late{n}[] = [{n}]; ")).collect();
    for path in files("tests/programs", "hoc") {
        let program = std::fs::read_to_string(&path).unwrap() + &arrays;
        let [plain, freed] = [0, 550].map(|count| {
            let mut options = plan9();
            (options.max_depth, options.jit_threshold) = (60, None);
            let (mut hoc, mut seen, mut entry) =
                (Interpreter::with_options(options), String::new(), String::new());
            hoc.run("srand(1)").unwrap();
            for line in program.lines() {
                entry += line;
                if !hoc::syntax::is_complete(&entry) {
                    entry += "\n";
                    continue;
                }
                mention_names(&mut hoc, count);
                let input = Input::typed("line", 1, std::mem::take(&mut entry));
                seen += &transcript(&mut hoc, [input], message);
            }
            seen.extend(hoc.names().into_iter().map(|name| name.synopsis + "\n"));
            seen
        });
        assert_eq!(plain, freed, "{}", path.display());
    }
}
