//! Imports run one way: each folder of `src/` may name only the folders below it.

use std::fs;
use std::path::{Path, PathBuf};

/// Each folder, and the others that its code may name. `lang` is the book's hoc.
const LAYERS: [(&str, &[&str]); 8] = [
    ("util", &[]),
    ("diagnostic", &["util"]),
    ("lang", &["util", "diagnostic"]),
    ("stdlib", &["util", "diagnostic", "lang"]),
    ("opt", &["util", "diagnostic", "lang", "stdlib"]),
    ("analysis", &["util", "diagnostic", "lang", "stdlib"]),
    ("data", &["util", "diagnostic", "lang", "stdlib", "analysis"]),
    ("api", &["util", "diagnostic", "lang", "stdlib", "opt", "analysis", "data"]),
];

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The lines of code under a folder, each with its file. Comments and `tests.rs` are left out.
fn code_lines(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut lines = Vec::new();
    for path in entries(folder) {
        if path.is_dir() {
            lines.extend(code_lines(&path));
        } else if !path.ends_with("tests.rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            lines.extend(code.map(|line| (path.clone(), line.to_owned())));
        }
    }
    assert!(!lines.is_empty(), "{} has no code", folder.display());
    lines
}

#[test]
fn each_folder_names_only_those_below_it() {
    for (layer, allowed) in LAYERS {
        let mut lines = code_lines(&project("src").join(layer));
        if layer == "lang" {
            let in_grammar = code_lines(&project("grammar")).into_iter();
            lines.extend(
                in_grammar.filter(|(path, _)| path.extension() == Some("lalrpop".as_ref())),
            );
        }
        for (path, line) in lines {
            for rest in line.split("crate::").skip(1).chain(line.split("super::").skip(1)) {
                let name = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
                let leaves_folder = line.contains(&format!("crate::{name}"))
                    || LAYERS.iter().any(|&(other, _)| other == name);
                assert!(
                    !leaves_folder || name == layer || allowed.contains(&name),
                    "{}: {line}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn the_source_has_no_other_entries() {
    for path in entries(&project("src")) {
        let name = path.file_name().unwrap();
        assert!(
            name == "lib.rs" || name == "bin" || LAYERS.iter().any(|&(layer, _)| name == layer),
            "{name:?}"
        );
    }
}

#[test]
fn the_library_names_no_option_of_the_command() {
    for (layer, _) in LAYERS {
        for (path, line) in code_lines(&project("src").join(layer)) {
            let is_option = |rest: &str| {
                rest.trim_start_matches('-').starts_with(|c: char| c.is_ascii_alphabetic())
            };
            assert!(
                !line.split("`-").skip(1).any(is_option) && !line.contains("hoc -"),
                "{}: {line}",
                path.display()
            );
        }
    }
}
