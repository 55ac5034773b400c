//! What the tests share.

pub mod generator;
pub mod invariants;
#[cfg(all(feature = "cli", unix))]
pub mod shell;
#[cfg(all(feature = "cli", unix))]
pub mod terminal;

use hoc::{Dialect, Error, Input, Interpreter, Options};
use proptest::test_runner::{Config, RngSeed};
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// The ways in which code can run. None may be told from another.
#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Stack,
    Register,
    NativeAtOnce,
    NativeMidway,
}

pub const ENGINES: [Engine; 4] =
    [Engine::Stack, Engine::Register, Engine::NativeAtOnce, Engine::NativeMidway];

pub fn plan9() -> Options {
    let mut options = Options::default();
    options.dialect = Dialect::Plan9;
    options
}

impl Engine {
    pub fn interpreter(self, mut options: Options) -> Interpreter {
        options.jit_threshold = match self {
            Engine::Stack | Engine::Register => None,
            Engine::NativeAtOnce => Some(0),
            Engine::NativeMidway => Some(3),
        };
        let mut hoc = Interpreter::with_options(options);
        if let Engine::Stack = self {
            hoc.set_line_trace(io::sink());
        }
        hoc
    }

    /// The transcript of a program on standard input, which must really have run on this engine.
    pub fn transcript(
        self,
        options: Options,
        program: impl Into<Vec<u8>>,
        show: impl Fn(&Error) -> String,
    ) -> String {
        let (mut hoc, stats) = (self.interpreter(options), Shared::default());
        hoc.set_stats(stats.clone());
        let transcript = piped(&mut hoc, program, show);
        hoc.run_inputs([Input::code("probe", "for (probe = 0; probe < 9; probe++) {}")], |_| {});

        let stats = stats.text();
        let last = stats.lines().last().unwrap();
        let is_right = match self {
            Engine::Stack => stats.lines().all(|line| line.starts_with("statements: 0 fused")),
            Engine::NativeAtOnce | Engine::NativeMidway if cfg!(feature = "jit") => {
                let mut refusals =
                    stats.lines().filter_map(|line| line.split_once("not compiled: "));
                last.starts_with("probe:1:1: loop: native")
                    && refusals.all(|(_, why)| {
                        why.contains("needs the VM")
                            || why.contains("cost more")
                            || why.contains("too long")
                    })
            }
            _ => last == "probe:1:1: loop: fused" && !stats.contains("native"),
        };
        assert!(is_right && !stats.contains("not fused"), "on {self:?}:\n{stats}");
        transcript
    }
}

#[derive(Clone, Default)]
pub struct Shared(Arc<Mutex<Vec<u8>>>);

impl Shared {
    pub fn text(&self) -> String {
        String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
    }
}

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Output and errors in the order in which they came.
pub fn transcript(
    hoc: &mut Interpreter,
    inputs: impl IntoIterator<Item = Input>,
    show: impl Fn(&Error) -> String,
) -> String {
    let mut both = Shared::default();
    hoc.set_output(both.clone());
    hoc.run_inputs(inputs, |error| both.write_all(show(&error).as_bytes()).unwrap());
    both.text()
}

/// The transcript of a program on standard input.
pub fn piped(
    hoc: &mut Interpreter,
    program: impl Into<Vec<u8>>,
    show: impl Fn(&Error) -> String,
) -> String {
    hoc.set_input(Cursor::new(program.into()));
    transcript(hoc, [Input::standard()], show)
}

pub fn message(error: &Error) -> String {
    format!("error: {error}\n")
}

pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries =
        std::fs::read_dir(project().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.filter(|path| path.extension().is_some_and(|found| found == extension)).collect();
    files.sort();
    assert!(!files.is_empty(), "no .{extension} files in {folder}");
    files
}

/// The same cases on every run, unless PROPTEST_CASES or PROPTEST_RNG_SEED asks for others.
pub fn seeded(cases: u32) -> Config {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if std::env::var_os("PROPTEST_RNG_SEED").is_none() {
        config.rng_seed = RngSeed::Fixed(1984);
    }
    config
}

/// A sweep takes steps this many times as long in an unoptimised build, to keep `cargo test` short.
pub const STRIDE: usize = if cfg!(debug_assertions) { 3 } else { 1 };

/// Builds `tests/suite/NAME.c` in the folder, unless there is no C compiler.
pub fn compile_c(name: &str, folder: &Path) -> Option<PathBuf> {
    let (source, program) = (
        project().join(format!("tests/suite/{name}.c")),
        folder.join(Path::new(name).file_name()?),
    );
    let Ok(built) = std::process::Command::new("cc").arg("-o").arg(&program).arg(source).status()
    else {
        skip("cc");
        return None;
    };
    assert!(built.success());
    Some(program)
}

/// For a test whose peer is not installed.
pub fn skip(peer: &str) {
    assert!(std::env::var_os("HOC_REQUIRE_PEERS").is_none(), "{peer} is required");
    // Not `eprintln!`, which the harness would swallow.
    io::stderr()
        .write_all(format!("SKIPPED a test that needs {peer}, which is not installed\n").as_bytes())
        .unwrap();
}
