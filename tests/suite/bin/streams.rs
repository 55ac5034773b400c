//! hoc among signals, slow readers, closed pipes and non-blocking streams.

use crate::support::shell::{HOC, run};
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::fs::{read_dir, read_to_string};
use std::io::{BufRead, BufReader, Read, Write, pipe};
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

const FATAL: [Signal; 3] = [Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM];

fn hoc(program: &str) -> Command {
    // Tests that run under `nohup` or in the background would pass their ignored signals on.
    let mut command = Command::new("env");
    command
        .args(["--default-signal", HOC, "-e", program])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    command
}

fn send(child: &Child, signal: Signal) {
    kill(Pid::from_raw(child.id() as i32), signal).unwrap();
}

/// Fails, rather than hangs, if the work is never done.
fn in_time<T: Send + 'static>(child: &Child, work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(work()));
    receiver.recv_timeout(Duration::from_secs(30)).unwrap_or_else(|_| {
        send(child, Signal::SIGKILL);
        panic!("hoc kept us waiting")
    })
}

/// Waits for hoc to reach a state that Linux shows in its folder under `/proc`.
fn wait_until(child: &Child, holds: fn(&Path) -> bool) {
    let folder = PathBuf::from(format!("/proc/{}", child.id()));
    in_time(child, move || {
        while !holds(&folder) {
            std::thread::yield_now();
        }
    });
}

/// Whether some thread is waiting in a kernel function with this in its name.
fn waits_in(process: &Path, function: &str) -> bool {
    read_dir(process.join("task")).unwrap().flatten().any(|thread| {
        read_to_string(thread.path().join("wchan")).unwrap_or_default().contains(function)
    })
}

fn is_blocked(process: &Path) -> bool {
    waits_in(process, "poll") || waits_in(process, "pipe")
}

fn is_sleeping(process: &Path) -> bool {
    waits_in(process, "nanosleep")
}

fn has_no_pending_signal(process: &Path) -> bool {
    read_to_string(process.join("status")).unwrap().contains("ShdPnd:\t0000000000000000")
}

fn first_bytes(child: &mut Child, count: usize) -> String {
    let mut output = child.stdout.take().unwrap();
    let (bytes, output) = in_time(child, move || {
        let mut bytes = vec![0; count];
        output.read_exact(&mut bytes).map(|()| (bytes, output)).unwrap()
    });
    child.stdout = Some(output);
    String::from_utf8(bytes).unwrap()
}

fn non_blocking<S: AsFd>(stream: S) -> S {
    fcntl(&stream, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
    stream
}

#[test]
fn output_does_not_wait_behind_a_long_loop() {
    for (program, expected) in [
        ("6*7; while (1) x = 1", "42\n"),
        ("1; 2; 3; while (1) x = 1", "1\n2\n3\n"),
        ("proc p() { print 1, \"a\"; for (;;) x = 1 }; p()", "1 a"),
    ] {
        let mut child = hoc(program).spawn().unwrap();
        assert_eq!(first_bytes(&mut child, expected.len()), expected);
        send(&child, Signal::SIGKILL);
        child.wait().unwrap();
    }
}

#[test]
fn a_signal_ends_hoc_after_all_that_it_has_printed() {
    for signal in FATAL {
        // The pipe is full, so the output is still inside hoc when the signal comes.
        let (reader, writer) = pipe().unwrap();
        let mut writer = non_blocking(writer);
        while writer.write(b"-").is_ok() {}
        let mut child = hoc("print \"1 2 3 \"; while (1) {}").stdout(writer).spawn().unwrap();
        wait_until(&child, is_blocked);
        send(&child, signal);
        wait_until(&child, has_no_pending_signal);
        let output = in_time(&child, move || std::io::read_to_string(reader).unwrap());
        assert_eq!(output.trim_start_matches('-'), "1 2 3 ", "after {signal}");
        assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
    }
}

#[test]
fn a_signal_ends_a_wait_for_data_or_for_a_reader() {
    for program in ["print 1; read(x); print 2", "for (;;) print 1"] {
        let mut child = hoc(program).spawn().unwrap();
        assert_eq!(first_bytes(&mut child, 2), "1 ");
        let _data = child.stdin.take();
        send(&child, Signal::SIGINT);
        let id = Pid::from_raw(child.id() as i32);
        let ended = in_time(&child, move || nix::sys::wait::waitpid(id, None).unwrap());
        assert_eq!(ended, nix::sys::wait::WaitStatus::Signaled(id, Signal::SIGINT, false));
        child.wait().unwrap_err();
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let script = format!("trap '' HUP; exec '{HOC}' -e 'for (i = 0; i < 1e5; i++) print 1; 7'");
    let mut child =
        Command::new("sh").args(["-c", &script]).stdout(Stdio::piped()).spawn().unwrap();
    first_bytes(&mut child, 2);
    send(&child, Signal::SIGHUP);
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stdout.len() == 200_000, "{:?}", ended.status);
}

#[test]
fn a_closed_standard_error_ends_hoc() {
    for (line, options, status) in [("1/0", "", 1), ("1 +", "--check", 1), ("x = 1", "--trace", 0)]
    {
        let script = format!(
            "yes '{line}' | (timeout 30 hoc {options} 2>&1; echo $? > status) | head -n 1 > /dev/null; cat status"
        );
        assert_eq!(run(&script).0, format!("{status}\n"), "{line}");
    }
}

#[test]
fn non_blocking_streams_are_waited_for() {
    let ((input, mut questions), (answers, output)) = (pipe().unwrap(), pipe().unwrap());
    let mut child = hoc("print 0, \"\\n\"; x = read(n); for (i = 0; i < n; i++) print 1; 1/0")
        .args(["--error-format", "short"])
        .stdin(non_blocking(input))
        .stderr(output.try_clone().unwrap())
        .stdout(non_blocking(output))
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(answers).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "0 ");
    wait_until(&child, is_blocked);
    questions.write_all(b"65536\n").unwrap();
    wait_until(&child, is_blocked);
    let last = lines.next().unwrap();
    assert_eq!(last.strip_prefix(&"1 ".repeat(65536)), Some("<-e>:1:62: error: division by zero"));
    child.wait().unwrap();
}

#[test]
fn a_failed_write_ends_hoc_at_the_next_print() {
    // Gathering 32 KiB of these prints would take hours.
    let slow = |print| {
        format!(
            "timeout 60 hoc -e 'for (;;) {{ for (j = 0; j < 2e6; j++) {{}}; {print} }}' --no-jit"
        )
    };
    for print in [r#"print 1, "\n""#, "print 1"] {
        let script = format!("({}; echo $? > status) | head -c 1; cat status", slow(print));
        assert_eq!(run(&script).0, "10\n", "{print}");
        assert_eq!(run(&format!("{} > /dev/full", slow(print))).1, 1, "{print}");
    }
}

#[test]
fn an_ignored_signal_does_not_hold_up_the_next() {
    let script = format!("trap '' HUP; exec '{HOC}' -e 'for (;;) print 1'");
    let mut child =
        Command::new("sh").args(["-c", &script]).stdout(Stdio::piped()).spawn().unwrap();
    first_bytes(&mut child, 2);
    wait_until(&child, |process| is_blocked(process) && !is_sleeping(process));
    send(&child, Signal::SIGHUP);
    // hoc gives the reader some time to go on. The next signal comes when that is over.
    wait_until(&child, is_sleeping);
    wait_until(&child, |process| !is_sleeping(process));
    send(&child, Signal::SIGTERM);
    let id = Pid::from_raw(child.id() as i32);
    let ended = in_time(&child, move || nix::sys::wait::waitpid(id, None).unwrap());
    assert_eq!(ended, nix::sys::wait::WaitStatus::Signaled(id, Signal::SIGTERM, false));
    child.wait().unwrap_err();
}

#[test]
fn no_scanning_thread_takes_a_signal() {
    if std::thread::available_parallelism().unwrap().get() < 2 {
        return;
    }
    // Long rows make enough blocks for the threads to start, in little time.
    let mut table = tempfile::NamedTempFile::new().unwrap();
    let rows = String::from_iter((0..4000).map(|row| format!("{row},{}\n", "x".repeat(1000))));
    write!(table, "n,text\n{rows}").unwrap();
    let mut command = hoc("");
    command.stdin(table.reopen().unwrap()).args(["--each", "while (n > 2000) print 123456789"]);
    let mut child = command.spawn().unwrap();
    first_bytes(&mut child, 2);
    let threads = Vec::from_iter(read_dir(format!("/proc/{}/task", child.id())).unwrap().flatten());
    let takes_signals = |thread: &&std::fs::DirEntry| {
        let status = read_to_string(thread.path().join("status")).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigBlk:\t")).unwrap();
        let mask = u64::from_str_radix(mask, 16).unwrap();
        FATAL.iter().any(|&signal| mask & 1 << (signal as i32 - 1) == 0)
    };
    let takers = threads.iter().filter(takes_signals).count();
    send(&child, Signal::SIGKILL);
    child.wait().unwrap();
    assert!(threads.len() > 3, "only the main thread and the output's two were started");
    // The thread that waits for the signals, in order to flush, shows them as unblocked.
    assert!(takers <= 1, "{takers} threads take signals");
}
