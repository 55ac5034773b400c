//! `:save`, `:edit`, `:reset` and the start-up file.

use crate::support::shell::run_in;
use crate::support::terminal::Terminal;
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

#[test]
fn saved_work_comes_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t.csv"), "Item,Qty\nnut,5\nbolt,\n").unwrap();
    let routine = "proc show(v[]) {\n\t# a\u{200b}comment\n\tprint \"\u{202e}\", len(v[])\n}";
    let program = format!(
        "third = 1/3; z = -0; odd[] = [INF, -INF, NAN, 5e-324, 1e308, 2^53 + 2]; INF = 1; PI = 3\n\
         for (i = 0; i < 100003; i++) long[i] = i / 7\n{routine}\nfunc max(a) return 9\n"
    );
    fs::write(folder.path().join("first.hoc"), program).unwrap();
    let mut terminal = Terminal::open("", |command| {
        command.current_dir(&folder).args(["-t", "t.csv", "first.hoc", "-i"])
    });
    assert!(terminal.enter(":save my work.hoc").ends_with("not numbers: item\n"));
    assert!(fs::read_to_string(folder.path().join("my work.hoc")).unwrap().contains(routine));

    let probe = r#"-e 'printf("%.17g %g %g %g\n", third, z, INF, PI); odd[]; qty[]; sum(long[]); show(long[]); max(1)'"#;
    let restored = run_in(folder.path(), &format!("hoc 'my work.hoc' {probe}"));
    assert_eq!(restored, run_in(folder.path(), &format!("hoc -t t.csv first.hoc {probe}")));
    assert!(
        restored.0.starts_with("0.33333333333333331 -0 1 3\ninf\n-inf\nnan\n5e-324\n"),
        "{restored:?}"
    );
}

#[test]
fn saving_asks_first_and_renames_into_place() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("old");
    fs::write(&old, "precious").unwrap();
    fs::set_permissions(&old, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("old", folder.path().join("link")).unwrap();
    let before = old.metadata().unwrap();
    let mut terminal = Terminal::open("", |command| command.current_dir(&folder));
    terminal.enter("x = 1");
    for (answer, contents) in [("", "precious"), ("n", "precious"), ("y", "x = 1\n")] {
        terminal.enter(":save link");
        terminal.enter(answer);
        assert_eq!(fs::read_to_string(&old).unwrap(), contents);
    }
    let after = old.metadata().unwrap();
    assert!(after.ino() != before.ino() && after.mode() == before.mode());
    assert!(terminal.enter(":save none/new").contains("cannot save"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn an_edit_that_does_not_compile_is_kept_for_the_next() {
    let folder = tempfile::tempdir().unwrap();
    let editor = "sed -i -e 's/ + )/ + 100/' -e 's/return x$/return x + )/'";
    let mut terminal =
        Terminal::open("", |command| command.env("VISUAL", editor).env("TMPDIR", folder.path()));
    terminal.enter("func f(x) return x");
    assert!(terminal.enter(":edit f").contains("your text is kept"));
    assert_eq!(terminal.enter("f(1)"), "1\n");
    assert_eq!(terminal.enter(":edit f"), "");
    assert_eq!(terminal.enter("f(1)"), "101\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    assert!(terminal.enter(":edit ../f").contains("write `:edit NAME`"));
}

#[test]
fn the_start_up_file_is_for_the_prompt_and_gives_way_to_the_command_line() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("hoc")).unwrap();
    fs::write(folder.path().join("hoc/init.hoc"), "g = 9.81; c = 3e8").unwrap();
    let open = |init: Option<&str>| {
        Terminal::open("", |command| {
            command.args(["-D", "g=1"]).env("XDG_CONFIG_HOME", folder.path());
            if let Some(init) = init {
                command.env("HOC_INIT", init)
            } else {
                command.env_remove("HOC_INIT")
            }
        })
    };
    let mut terminal = open(None);
    assert_eq!(terminal.enter("x = 5; g; c"), "1\n300000000\n");
    terminal.enter(":reset");
    assert_eq!(terminal.enter(":vars"), "PREC = 0\nc = 300000000\ng = 9.81\n");
    terminal.start("print \"go\\n\"; while (1) {}");
    terminal.until("go");
    terminal.press("\x03");
    terminal.until("interrupted");

    assert!(open(Some("")).enter("c").contains("undefined"));
    assert!(open(Some("absent.hoc")).greeting.contains("absent.hoc"));
    assert!(run_in(folder.path(), "HOC_INIT=hoc/init.hoc hoc -e c").0.contains("undefined"));
}
