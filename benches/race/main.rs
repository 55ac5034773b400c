//! Races hoc against its peers: `cargo bench`, or `cargo bench -- NAME` for some of the races.
//!
//! Runners take turns, each one's best wall time counts, and every answer is checked against the
//! others'. A ratio is hoc's time over the peer's, so below 1 hoc wins.

mod fits;
mod tables;

use serde_json::json;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const PLAN9: &str = "/usr/lib/plan9/bin/hoc";
const ROUNDS: usize = 7;
/// The interpreters take ten times as long, and vary less.
const SLOW_ROUNDS: usize = 3;

/// A form, what it is raced against, and `work(k)` written in each way.
const FORMS: [(&str, &str, &str, &str); 4] = [
    (
        "an array parameter",
        "a global array",
        "func f(v[], k) { local i, t; for (; i < n; i++) t += v[i] * k; return t }
         func work(k) return f(a[], k)",
        "func f(k) { local i, t; for (; i < n; i++) t += a[i] * k; return t }
         func work(k) return f(k)",
    ),
    (
        "`and`",
        "two `if`s",
        "func work(k) { local i, t; for (; i < n; i++) if (i > 0 and a[i-1] < a[i]) t++; return t }",
        "func work(k) { local i, t; for (; i < n; i++) if (i > 0) if (a[i-1] < a[i]) t++; return t }",
    ),
    (
        "`?:`",
        "`if` and `else`",
        "func work(k) { local i, t; for (; i < n; i++) t += i > 0 ? a[i-1] : k; return t }",
        "func work(k) { local i, t; for (; i < n; i++) if (i > 0) t += a[i-1] else t += k; return t }",
    ),
    (
        "a call through `@g`",
        "a direct call",
        "func half(x) return x / 2
         func f(@g, k) { local i, t; for (; i < n; i++) t += g(i + k); return t }
         func work(k) return f(@half, k)",
        "func half(x) return x / 2
         func f(k) { local i, t; for (; i < n; i++) t += half(i + k); return t }
         func work(k) return f(k)",
    ),
];

struct Bench {
    hoc: String,
    scratch: tempfile::TempDir,
    wanted: Vec<String>,
}

fn main() {
    let bench = Bench {
        hoc: std::env::var("HOC").unwrap_or(env!("CARGO_BIN_EXE_hoc").to_owned()),
        scratch: tempfile::tempdir().expect("a scratch folder"),
        wanted: std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect(),
    };
    let sets = ["core", "kinds", "arrays"].map(|set| bench.programs(set));
    if sets.iter().all(|rows| !rows.is_empty()) {
        println!("\nThose three sets: {:.2?}", geometric_means(&sets.concat()));
    }
    bench.programs("idioms");
    bench.cliffs();
    bench.streams();
    tables::race(&bench);
    fits::race(&bench);
    bench.forms();
    bench.statistics();
    bench.checking();
}

/// hoc's time over LuaJIT's and C's, and without native code over Lua's.
type Ratios = [f64; 3];

fn geometric_means(rows: &[Ratios]) -> Ratios {
    [0, 1, 2].map(|at| (rows.iter().map(|row| row[at].ln()).sum::<f64>() / rows.len() as f64).exp())
}

fn one_line_sums() -> String {
    (0..200_000).map(|n| format!("{n} + {} * 3\n", n % 1000)).collect()
}

impl Bench {
    fn wants(&self, names: &[&str]) -> bool {
        self.wanted.is_empty() || self.wanted.iter().any(|wanted| names.contains(&wanted.as_str()))
    }

    /// Each `NAME.hoc` in the folder has twins `NAME.lua` and `NAME.c` that print the same number.
    fn programs(&self, set: &str) -> Vec<Ratios> {
        let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(set));
        let mut programs: Vec<PathBuf> =
            folder.expect("the programs").flatten().map(|file| file.path()).collect();
        programs.retain(|path| path.extension().is_some_and(|extension| extension == "hoc"));
        programs.sort();

        let mut rows = Vec::new();
        for program in programs {
            let name = program.file_stem().unwrap_or_default().to_string_lossy();
            if !self.wants(&[set, &name]) {
                continue;
            } else if rows.is_empty() {
                println!(
                    "\n| {set} | hoc, ms | ÷ LuaJIT | ÷ C | `--no-jit`, ms | ÷ Lua 5.4 |\n{}|",
                    "| --- ".repeat(6)
                );
            }
            let [hoc, lua, c] =
                ["hoc", "lua", "c"].map(|twin| program.with_extension(twin).display().to_string());
            let native = self.scratch.path().join("native").display().to_string();
            self.time(&["gcc", "-O2", "-ffp-contract=off", "-o", &native, &c, "-lm"], None);
            // The twins of the idioms round as their languages do, so only eight digits agree.
            let digits = if set == "idioms" { "-p8" } else { "-p0" };
            let fast: [&[&str]; 3] = [&[&self.hoc, digits, &hoc], &["luajit", &lua], &[&native]];
            let slow: [&[&str]; 3] =
                [&[&self.hoc, digits, "--no-jit", &hoc], &["lua5.4", &lua], &[&native]];
            let [jit, luajit, c] = self.race(fast, None, ROUNDS);
            let [vm, lua, _] = self.race(slow, None, SLOW_ROUNDS);
            let row = [jit / luajit, jit / c, vm / lua];
            println!(
                "| {name} | {jit:.0} | {:.2} | {:.2} | {vm:.0} | {:.2} |",
                row[0], row[1], row[2]
            );
            rows.push(row);
        }
        if rows.len() > 1 {
            let [luajit, c, lua] = geometric_means(&rows);
            println!("| geometric mean | | {luajit:.2} | {c:.2} | | {lua:.2} |");
        }
        rows
    }

    /// Programs on which native code could cost more than it gains.
    fn cliffs(&self) {
        if !self.wants(&["cliffs"]) {
            return;
        }
        let lines = |count, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
        let [program, data] = ["cliff.hoc", "input"].map(|name| self.scratch.path().join(name));
        fs::write(&data, lines(2_000_000, |n| format!("{}\n", n % 2 + 1))).expect("room for data");
        let program_name = program.to_string_lossy();

        let rare = lines(300, |n| format!("t += sqrt(i + {n}) / (s + {n}); u[{n}] = t\n"));
        let many = lines(500, |n| format!("for (i = 0; i < 21000; i++) s += i * {n} % 7\n"));
        let names = lines(40_000, |n| format!("if (1) v{n} = {n}.5\n"));
        let hot = "for (i = 0; i < 3e7; i++) s += i * q";
        println!("\n| cliffs | hoc, ms | ÷ `--no-jit` |\n{}|", "| --- ".repeat(3));
        for (work, text) in [
            (
                "a rare branch of 300 lines in a hot loop",
                format!("for (i = 0; i < 6e6; i++) {{ s += i; if (i % 1e6 == 9) {{\n{rare}}} }}"),
            ),
            (
                "one or two passes for each `read`",
                "while (read(x)) for (i = 0; i < x; i++) s += i".into(),
            ),
            (
                "a shallow recursion for each `read`",
                "func f(n) return n < 1 ? 1 : n * f(n - 1); while (read(x)) s += f(x)".into(),
            ),
            ("500 loops of 21,000 passes", many),
            ("a hot loop after 40,000 names and constants", format!("{names}q = 0.3; {hot}")),
        ] {
            fs::write(&program, text + "\ns\n").expect("room for the program");
            let runners: [&[&str]; 2] =
                [&[&self.hoc, &program_name], &[&self.hoc, "--no-jit", &program_name]];
            let [ours, vm] = self.race(runners, Some(&data), ROUNDS);
            println!("| {work} | {ours:.0} | {:.2} |", ours / vm);
        }
    }

    fn streams(&self) {
        if !self.wants(&["streams"]) {
            return;
        }
        println!("\n| streams | hoc, ms | peer | ÷ peer |\n{}|", "| --- ".repeat(4));
        let race = |work: &str, input: String, hoc: &[&str], peer: &[&str], rounds| {
            let path = self.scratch.path().join("input");
            fs::write(&path, input).expect("room for the input");
            let [ours, theirs] =
                self.race([&[&[self.hoc.as_str()], hoc].concat(), peer], Some(&path), rounds);
            let peer = if peer[0] == PLAN9 { "Plan 9's hoc" } else { peer[0] };
            println!("| {work} | {ours:.2} | {peer} | {:.2} |", ours / theirs);
        };
        race("`1+2`, whole process", "1+2\n".into(), &[], &[PLAN9], 500);

        let numbers = (0..2_000_000u64).map(|n| format!("{}.{:03}\n", n * 7919 % 10_007, n % 997));
        let (sum, awk_sum) =
            ("while (read(x)) s += x; s", r#"{ s += $1 } END { printf "%.17g\n", s }"#);
        race(
            "summing 2 million numbers",
            numbers.collect(),
            &["-e", sum],
            &["mawk", awk_sum],
            ROUNDS,
        );

        let print = r#"for (i = 1; i <= 2e6; i++) print i/7, "\n""#;
        let awk_print = r#"BEGIN { for (i = 1; i <= 2e6; i++) printf "%.8g \n", i/7 }"#;
        race(
            "printing 2 million numbers",
            String::new(),
            &["-p8", "-e", print],
            &["mawk", awk_print],
            ROUNDS,
        );

        race("200,000 one-line sums", one_line_sums(), &[], &["bc", "-l"], ROUNDS);
    }

    /// Each of our additions to the language beside the same loop written without it.
    fn forms(&self) {
        if !self.wants(&["forms"]) {
            return;
        }
        println!(
            "\n| form | ms | beside | ÷ that | the same, `--no-jit` |\n{}|",
            "| --- ".repeat(5)
        );
        for (form, plain, ours, classic) in FORMS {
            let start = "n = 1000; for (i = 0; i < n; i++) a[i] = i * i % 17";
            let repeat = "for (k = 0; k < 30000; k++) s += work(k); s";
            let [ours, classic] = [ours, classic].map(|work| format!("{start}; {work}; {repeat}"));
            let runners: [&[&str]; 4] = [
                &[&self.hoc, "-e", &ours],
                &[&self.hoc, "-e", &classic],
                &[&self.hoc, "--no-jit", "-e", &ours],
                &[&self.hoc, "--no-jit", "-e", &classic],
            ];
            let [ours, classic, ours_vm, classic_vm] = self.race(runners, None, ROUNDS);
            let [native, vm] = [ours / classic, ours_vm / classic_vm];
            println!("| {form} | {ours:.0} | {plain} | {native:.2} | {vm:.2} |");
        }
    }

    /// What each costs beyond filling the array.
    fn statistics(&self) {
        if !self.wants(&["statistics"]) {
            return;
        }
        println!("\n| statistics | 1 million, ms | 10 million, ms |\n{}|", "| --- ".repeat(3));
        for call in
            ["sum(a[])", "mean(a[])", "sd(a[])", "median(a[])", "quantile(a[], 0.9)", "sort(a[])"]
        {
            // One call is lost in the noise of the filling, but a second sort has nothing to do.
            let calls = if call.starts_with("sort") { 1.0 } else { 10.0 };
            let [small, large] = [1e6, 1e7].map(|count| {
                let fill = format!("srand(1); for (i = 0; i < {count}; i++) a[i] = rand(); i");
                let work = format!("for (i = 0; i < {calls}; i++) {call}");
                let runners: [&[&str]; 2] =
                    [&[&self.hoc, "-e", &fill, "-e", &work], &[&self.hoc, "-e", &fill]];
                let [with, without] = self.race(runners, None, ROUNDS);
                (with - without) / calls
            });
            println!("| `{call}` | {small:.0} | {large:.0} |");
        }
    }

    /// A whole conversation with the language server, and what the warnings cost a run.
    fn checking(&self) {
        if !self.wants(&["checking"]) {
            return;
        }
        let routine = |n: usize| {
            let call = if n == 0 { "x".to_owned() } else { format!("f{}(x, 1)", n / 2) };
            let hoc = format!(
                "func f{n}(x, k) {{\n  local i, s\n  for (i = 0; i < k; i++) {{\n    if (x > i and i % 2 == 0) \
                 s += {call} / (i + 1)\n    s -= sqrt(i)\n  }}\n  return s\n}}\n# Try it.\nt += f{n}({n}, 2)\n"
            );
            let lua = format!(
                "function f{n}(x, k)\n  local s = 0\n  for i = 0, k - 1 do\n    if x > i and i % 2 == 0 then \
                 s = s + {call} / (i + 1) end\n    s = s - math.sqrt(i)\n  end\n  return s\nend\n-- Try it.\nt = t + f{n}({n}, 2)\n"
            );
            (hoc, lua)
        };
        let (hoc, lua): (String, String) = (0..1000).map(routine).unzip();
        let text = json!({"uri": "file:///a.hoc", "languageId": "hoc", "version": 1, "text": hoc});
        let messages = [
            json!({"jsonrpc": "2.0", "id": 1, "method": "initialize"}),
            json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": text}}),
            json!({"jsonrpc": "2.0", "id": 2, "method": "shutdown"}),
        ];
        let framed = |body: String| format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let conversation = messages.map(|message| framed(message.to_string())).concat();
        let [input, twin] = ["input", "twin.lua"].map(|name| self.scratch.path().join(name));
        fs::write(&input, conversation).and(fs::write(&twin, lua)).expect("room for the input");
        let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..ROUNDS {
            let (milliseconds, replies) = self.time(&[&self.hoc, "--lsp"], Some(&input));
            assert!(replies.contains(r#""diagnostics":[]"#), "{replies}");
            ours = ours.min(milliseconds);
            theirs = theirs.min(self.time(&["luac5.4", "-p", &twin.to_string_lossy()], None).0);
        }
        println!("\n| checking | hoc, ms | beside | ÷ that |\n{}|", "| --- ".repeat(4));
        println!(
            "| `--lsp` on 10,000 lines, whole process | {ours:.1} | `luac -p` | {:.2} |",
            ours / theirs
        );

        let fib = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/core/fib.hoc");
        for (work, program) in [
            ("`fib`", fs::read_to_string(fib).expect("the program")),
            ("running those 10,000 lines", hoc + "t"),
            ("200,000 one-line sums", one_line_sums()),
        ] {
            fs::write(&input, program).expect("room for the input");
            let runners = ["error", "off"].map(|when| [&self.hoc, "--warnings", when]);
            let [on, off] = self.race([&runners[0], &runners[1]], Some(&input), 3 * ROUNDS);
            println!("| {work}, with warnings | {on:.1} | none | {:.2} |", on / off);
        }
    }

    /// Each runner's best time in milliseconds.
    fn race<const N: usize>(
        &self,
        runners: [&[&str]; N],
        input: Option<&Path>,
        rounds: usize,
    ) -> [f64; N] {
        let (mut best, mut first_answer) = ([f64::INFINITY; N], None);
        for _ in 0..rounds {
            for (runner, best) in runners.iter().zip(&mut best) {
                let (milliseconds, output) = self.time(runner, input);
                let answer: Vec<f64> =
                    output.split_whitespace().map(|word| word.parse().expect("a number")).collect();
                assert!(
                    !answer.is_empty()
                        && answer == *first_answer.get_or_insert_with(|| answer.clone()),
                    "{runner:?} disagrees"
                );
                *best = best.min(milliseconds);
            }
        }
        best
    }

    fn time(&self, command: &[&str], input: Option<&Path>) -> (f64, String) {
        let stdin = input.map_or(Stdio::null(), |path| File::open(path).expect("the input").into());
        let start = Instant::now();
        let output = Command::new(command[0])
            .args(&command[1..])
            .stdin(stdin)
            .stderr(Stdio::inherit())
            .output();
        let milliseconds = start.elapsed().as_secs_f64() * 1e3;
        let output = output
            .unwrap_or_else(|error| panic!("{}: {error}; see docs/performance.md", command[0]));
        assert!(output.status.success(), "{command:?} failed");
        (milliseconds, String::from_utf8_lossy(&output.stdout).into_owned())
    }
}
