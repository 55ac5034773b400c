//! The prompt's history file, which no failure may empty.

use crate::support::shell::HOC;
use crate::support::terminal::{Terminal, UP};
use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::process::Command;

fn open(history: impl AsRef<std::path::Path>) -> Terminal {
    Terminal::open(history, |command| command)
}

fn numbered(entries: std::ops::Range<usize>) -> String {
    entries.fold("#V2\n".to_owned(), |text, number| text + &format!("{number}\n"))
}

#[test]
fn history_is_shared_and_keeps_a_definition_as_one_entry() {
    let folder = tempfile::tempdir().unwrap();
    let open = || {
        Terminal::open("", |command| {
            command.env_remove("HOC_HISTORY").env("XDG_STATE_HOME", folder.path())
        })
    };
    let (mut first, mut second) = (open(), open());
    first.enter("6 * 7");
    second.enter("2 ^ 10");
    first.enter("func f() {\rreturn 5\r}");
    assert_eq!((first.leave("\x04"), second.leave("\x04")), (0, 0));

    let mode = |name| fs::metadata(folder.path().join(name)).unwrap().mode() & 0o777;
    assert_eq!([mode("hoc"), mode("hoc/history")], [0o700, 0o600]);

    let mut third = open();
    assert_eq!(third.enter(&format!("{UP}; f()")), "5\n");
    assert_eq!(third.enter("\x12^ 1"), "1024\n");
    assert_eq!(third.enter("\x126 *"), "42\n");
}

#[test]
fn history_in_the_released_format_opens() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "#V2\n{\\nprint \"a\\\\tb\"\\n}\n").unwrap();
    assert_eq!(Terminal::open(&file, |command| command).enter(UP), "a\tb\n");
}

#[test]
fn entries_are_saved_in_the_released_format() {
    let file = tempfile::NamedTempFile::new().unwrap();
    open(&file).enter("{\rprint \"a\\n\"\r}");
    assert_eq!(fs::read_to_string(&file).unwrap(), "#V2\n{\\n    print \"a\\\\n\"\\n}\n");
    assert_eq!(open(&file).enter(UP), "a\n");
}

#[test]
fn a_file_that_is_no_history_is_left_alone_with_a_warning() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "export PATH=\\bin\n").unwrap();
    for history in [file.path(), &file.path().join("below/a/file"), file.path().parent().unwrap()] {
        let mut terminal = open(history);
        assert!(terminal.greeting.contains("no history is kept"), "{}", terminal.greeting);
        assert_eq!(terminal.enter("1 + 1"), "2\n");
    }
    assert_eq!(fs::read_to_string(&file).unwrap(), "export PATH=\\bin\n");
}

#[test]
fn a_bad_byte_or_a_cut_line_costs_no_other_entry() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, b"#V2\n6 * 7\n# \xff\n1 +").unwrap();
    assert_eq!(open(&file).enter(&UP.repeat(3)), "42\n");
    assert_eq!(fs::read(&file).unwrap(), b"#V2\n6 * 7\n# \xff\n1 +\n6 * 7\n");
}

#[test]
fn a_full_history_is_replaced_and_not_rewritten() {
    let folder = tempfile::tempdir().unwrap();
    let [file, link, old] = ["file", "link", "old"].map(|name| folder.path().join(name));
    fs::write(&file, numbered(0..10_000)).unwrap();
    symlink(&file, &link).unwrap();
    fs::hard_link(&file, &old).unwrap();
    open(&link).enter("10000");
    assert!(fs::read_to_string(&old).unwrap().starts_with(&numbered(0..10_000)));
    assert!(fs::read_to_string(&file).unwrap() == numbered(1..10_001) && link.is_symlink());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
}

#[test]
fn a_full_disk_costs_only_the_new_entry() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, numbered(0..10_000)).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("trap '' XFSZ; ulimit -f 8; exec '{HOC}' -9")]);
    shell.env("HOC_HISTORY", file.path());
    let shown = Terminal::of(shell).enter("6 * 7");
    assert!(shown.contains("no history is kept") && shown.ends_with("42\n"), "{shown}");
    assert!(fs::read_to_string(&file).unwrap() == numbered(0..10_000));
}

#[test]
fn a_lock_that_is_never_let_go_does_not_hold_up_the_prompt() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "#V2\n6 * 7\n").unwrap();
    file.as_file().lock().unwrap();
    assert_eq!(open(&file).enter(&format!("{UP} + 1")), "43\n");
    assert_eq!(fs::read_to_string(&file).unwrap(), "#V2\n6 * 7\n6 * 7 + 1\n");
}
