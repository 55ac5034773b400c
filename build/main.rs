//! Generates the parser from `grammar/hoc.lalrpop`.

use std::error::Error;
use std::path::PathBuf;
use std::process::{Command, exit};
use std::{env, fs};

const GRAMMAR: &str = "grammar/hoc.lalrpop";

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let completed = out.join("hoc.lalrpop");
    if env::args().any(|arg| arg == "--generate") {
        return lalrpop::Configuration::new().set_in_dir(&out).set_out_dir(&out).process();
    }
    println!("cargo::rerun-if-changed={GRAMMAR}");

    let grammar = fs::read_to_string(GRAMMAR)?;
    let tokens = tokens(&grammar);
    let skipped = tokens.iter().filter(|&&name| !matches!(name, r#""\n""# | r#""{""# | r#""}""#));
    let skipped = skipped.copied().collect::<Vec<_>>().join(", ");
    // Each action learns its own line, so that the playground can show it.
    let numbered = (1..)
        .zip(grammar.lines())
        .map(|(number, line)| line.replace("=> c.", &format!("=> c.on_line({number}).")) + "\n");
    let numbered: String = numbered.collect();
    fs::write(&completed, format!("{numbered}\nSkippedToken: Token = {{ {skipped} }};\n"))?;
    let spelled = tokens.iter().filter(|name| name.starts_with('"')).copied();
    fs::write(out.join("spellings.rs"), format!("&[{}]", spelled.collect::<Vec<_>>().join(", ")))?;

    // LALRPOP prints its reports itself, and one conflict can run to thousands of lines. Running it
    // as a child lets us keep one report in view.
    let lalrpop = Command::new(env::current_exe()?).arg("--generate").output()?;
    if !lalrpop.status.success() {
        let reports = String::from_utf8([lalrpop.stdout, lalrpop.stderr].concat())?;
        let reports = reports.replace(&*completed.to_string_lossy(), GRAMMAR);
        let saved = out.join("reports.txt");
        fs::write(&saved, &reports)?;
        eprintln!("{}\n\nAll of LALRPOP's reports are in {}", clearest(&reports), saved.display());
        exit(1);
    }
    Ok(())
}

/// The names of the tokens in the grammar's `extern` block, with their quotes.
fn tokens(grammar: &str) -> Vec<&str> {
    let rows = grammar.lines().skip_while(|line| !line.trim().starts_with("enum Token"));
    let names = rows.filter_map(|row| row.rsplit_once("=> Token")).map(|(name, _)| name.trim());
    names.filter(|name| !name.starts_with("//")).collect()
}

/// Picks the first of LALRPOP's reports that gives an example, rather than a parser state.
fn clearest(reports: &str) -> String {
    let start = format!("\n{GRAMMAR}:");
    let mut each = reports.split(&start).skip(1);
    let report = each.clone().find(|report| !report.contains("Conflict detected")).or(each.next());
    report.map_or(reports.to_owned(), |report| format!("{GRAMMAR}:{}", report.trim_end()))
}
