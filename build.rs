//! Generates the parser from `grammar/hoc.lalrpop`, and links the command so that it starts fast.

use std::env;

fn main() {
    let generated =
        lalrpop::Configuration::new().emit_rerun_directives(true).set_in_dir("grammar").process();
    if let Err(error) = generated {
        // LALRPOP has already printed its report, which Cargo shows when the script fails.
        eprintln!("grammar/hoc.lalrpop: {error}");
        std::process::exit(1);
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
    }
}
