//! Generates the parser from `grammar/hoc.lalrpop`, and a table of its productions.
//!
//! With `HOC_STATES=FILE`, this also writes the parser's states, items and lookaheads to that file.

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

const GRAMMAR: &str = "grammar/hoc.lalrpop";

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    if env::args().any(|arg| arg == "--generate") {
        let mut lalrpop = lalrpop::Configuration::new();
        return lalrpop.force_build(true).emit_report(true).set_out_dir(&out).process_file(GRAMMAR);
    }
    println!("cargo::rerun-if-changed={GRAMMAR}");
    println!("cargo::rerun-if-env-changed=HOC_STATES");

    // LALRPOP prints its reports itself, and one conflict can run to thousands of lines. Running it
    // as a child lets us choose what to show.
    let (parser, states) = (out.join("hoc.rs"), out.join("hoc.report"));
    fs::write(&states, "")?;
    let lalrpop = Command::new(env::current_exe()?).arg("--generate").output()?;
    if let Some(file) = env::var_os("HOC_STATES") {
        fs::copy(&states, file)?;
    }
    let grammar = Grammar::read(&fs::read_to_string(GRAMMAR)?);
    if !lalrpop.status.success() {
        let reports = String::from_utf8([lalrpop.stdout, lalrpop.stderr].concat())?;
        fail(&grammar, &fs::read_to_string(states)?, &reports, &out)?;
    }
    let generated = fs::read_to_string(&parser)?;
    fs::write(out.join("tables.rs"), tables::write(&grammar, &generated)?)?;
    Ok(fs::write(parser, with_our_driver(&generated)?)?)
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

/// Makes the generated parser call `src/lang/compile/parser.rs`, which can watch its moves. LALRPOP
/// does not promise to keep these two lines, so Cargo.toml pins its version.
fn with_our_driver(generated: &str) -> Result<String, &'static str> {
    const CALL: &str = "__state_machine::Parser::drive(";
    const PARSER: &str = "pub struct ListParser {";
    const ACCESS: &str =
        "impl<'c> crate::lang::compile::parser::Generated<'c> for __StateMachine<'c, '_> {
        fn emitter(&mut self) -> &mut Emitter<'c> { self.c }
    }";
    if [CALL, PARSER].iter().any(|line| generated.matches(line).count() != 1) {
        return Err("the generated parser does not have the form that build.rs expects");
    }
    Ok(generated
        .replace(CALL, "crate::lang::compile::parser::drive(")
        .replace(PARSER, &format!("{ACCESS}\n{PARSER}")))
}
