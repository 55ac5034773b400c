//! Generates the parser from `grammar/hoc.lalrpop`.

fn main() {
    let generated =
        lalrpop::Configuration::new().emit_rerun_directives(true).set_in_dir("grammar").process();
    if let Err(error) = generated {
        // LALRPOP has already printed its report, which Cargo shows when the script fails.
        eprintln!("grammar/hoc.lalrpop: {error}");
        std::process::exit(1);
    }
}
