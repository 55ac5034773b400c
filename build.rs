//! Generates the parser from `grammar/hoc.lalrpop`, and links the command so that it starts fast.

use std::error::Error;
use std::path::PathBuf;
use std::process::{Command, exit};
use std::{env, fs};

const GRAMMAR: &str = "grammar/hoc.lalrpop";
const START_UP: &str = "link/start-up.ld";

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
    fs::write(&completed, format!("{numbered}\nSkipped: Token = {{ {skipped} }};\n"))?;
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

    // For a one-liner, the dynamic loader takes longer than hoc. At a fixed address it need not
    // relocate Cranelift's tables, and with the unwinder built in it opens one library less.
    let setting = |name| env::var(name).unwrap_or_default();
    if setting("PROFILE") == "release"
        && setting("TARGET") == "x86_64-unknown-linux-gnu"
        && !setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static")
    {
        println!("cargo::rustc-link-arg-bins=-no-pie");
        println!("cargo::rustc-link-arg-bins=-Wl,--whole-archive,-lgcc_eh,--no-whole-archive");
        // Not every linker takes the script, so one that the user chose does without it.
        let flags = setting("CARGO_ENCODED_RUSTFLAGS");
        if setting("RUSTC_LINKER").is_empty() && !flags.contains("link") {
            println!("cargo::rerun-if-changed={START_UP}");
            println!("cargo::rustc-link-arg-bins=-T{}/{START_UP}", setting("CARGO_MANIFEST_DIR"));
        }
    }
    Ok(())
}

/// The names in the grammar's `extern` block, as it writes them.
fn tokens(grammar: &str) -> Vec<&str> {
    let rows = grammar.lines().skip_while(|line| !line.trim().starts_with("enum Token"));
    let names = rows.filter_map(|row| row.rsplit_once("=> Token")).map(|(name, _)| name.trim());
    names.filter(|name| !name.starts_with("//")).collect()
}

/// The first report that explains itself by an example, rather than by listing a parser state.
fn clearest(reports: &str) -> String {
    let start = format!("\n{GRAMMAR}:");
    let mut each = reports.split(&start).skip(1);
    let report = each.clone().find(|report| !report.contains("Conflict detected")).or(each.next());
    report.map_or(reports.to_owned(), |report| format!("{GRAMMAR}:{}", report.trim_end()))
}
