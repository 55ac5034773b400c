//! Generates the parser from `grammar/hoc.lalrpop`, and a table of its productions.
//!
//! `HOC_GRAMMAR=FILE` names another grammar. With `HOC_STATES=FILE`, this also writes the parser's
//! states, items and lookaheads to that file.

#[path = "grammar/build/ambiguity.rs"]
mod ambiguity;
#[path = "grammar/build/automaton.rs"]
mod automaton;
#[path = "grammar/build/conflict.rs"]
mod conflict;
#[path = "grammar/build/grammar.rs"]
mod grammar;
#[path = "grammar/build/tables.rs"]
mod tables;

use grammar::Grammar;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let path = env::var("HOC_GRAMMAR").unwrap_or("grammar/hoc.lalrpop".to_owned());
    if env::args().any(|arg| arg == "--generate") {
        let mut lalrpop = lalrpop::Configuration::new();
        return lalrpop.force_build(true).emit_report(true).set_out_dir(&out).process_file(path);
    }
    println!("cargo::rerun-if-changed={path}");
    println!("cargo::rerun-if-env-changed=HOC_GRAMMAR");
    println!("cargo::rerun-if-env-changed=HOC_STATES");
    let text = fs::read_to_string(&path).map_err(|error| format!("cannot read {path}: {error}"))?;
    let grammar = Grammar::read(&path, &text);

    // LALRPOP prints its reports itself, and one conflict can run to thousands of lines. Running it
    // as a child lets us choose what to show.
    let stem = out.join(Path::new(&path).file_name().unwrap_or_default());
    let states = stem.with_extension("report");
    fs::write(&states, "")?;
    let lalrpop = Command::new(env::current_exe()?).arg("--generate").output()?;
    if let Some(file) = env::var_os("HOC_STATES") {
        fs::copy(&states, file)?;
    }
    if !lalrpop.status.success() {
        let reports = String::from_utf8([lalrpop.stdout, lalrpop.stderr].concat())?;
        fail(&grammar, &fs::read_to_string(states)?, &reports, &out)?;
    }
    let generated = fs::read_to_string(stem.with_extension("rs"))?;
    fs::write(out.join("productions.rs"), tables::write(&grammar, &generated)?)?;
    Ok(fs::write(out.join("parser.rs"), with_public_tables(generated)?)?)
}

fn fail(grammar: &Grammar, states: &str, reports: &str, out: &Path) -> Result<(), Box<dyn Error>> {
    match conflict::explain(grammar, states, reports) {
        Some(explanation) => {
            let saved = out.join("reports.txt");
            fs::write(&saved, reports)?;
            eprintln!("{explanation}\n\nAll of LALRPOP's reports are in {}", saved.display());
        }
        None => eprintln!("{reports}"),
    }
    exit(1)
}

/// Makes public the parts of the generated parser that `src/lang/compile/` uses. LALRPOP does not
/// promise to keep them, so Cargo.toml pins its version.
fn with_public_tables(mut generated: String) -> Result<String, String> {
    const PARTS: [&str; 8] = [
        "mod __parse__List ",
        "const __EOF_ACTION:",
        "fn __action(",
        "fn __goto(",
        "fn __token_to_integer<",
        "struct __StateMachine<",
        "c: &'__1 mut Emitter",
        "__phantom: core::marker::PhantomData<",
    ];
    for part in PARTS {
        if generated.matches(part).count() != 1 {
            return Err(format!("build.rs expects the generated parser to have one `{part}`"));
        }
        // Each token takes several calls of these functions.
        let inline = if part.starts_with("fn") { "#[inline(always)] " } else { "" };
        generated = generated.replace(part, &format!("{inline}pub(crate) {part}"));
    }
    Ok(generated)
}
