//! hoc's prompt on a real pseudo-terminal.

use super::shell::HOC;
use rexpect::process::WaitStatus;
use rexpect::session::PtySession;
use std::path::Path;
use std::process::Command;

pub const ALT_ENTER: &str = "\x1b\r";
pub const UP: &str = "\x1b[A";
/// Sent each time the line editor takes over the terminal, and each time it lets go.
pub const EDITING: &str = "\x1b[?2004h";
pub const RUNNING: &str = "\x1b[?2004l";

pub struct Terminal {
    session: PtySession,
    /// What came between the banner and the first prompt.
    pub greeting: String,
}

impl Terminal {
    pub fn open(
        history: impl AsRef<Path>,
        configure: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Self {
        let mut command = Command::new(HOC);
        command.arg("-9").env("NO_COLOR", "1").env("HOC_HISTORY", history.as_ref());
        configure(&mut command);
        Self::of(command)
    }

    pub fn of(mut command: Command) -> Self {
        command.env("TERM", "xterm");
        let mut terminal = Self::spawn(command);
        terminal.until(":help");
        terminal.greeting = terminal.until(EDITING);
        terminal
    }

    pub fn spawn(mut command: Command) -> Self {
        if command.get_envs().all(|(name, _)| name != "HOC_INIT") {
            command.env("HOC_INIT", "");
        }
        let session = rexpect::session::spawn_command(command, Some(30_000)).unwrap();
        Self { session, greeting: String::new() }
    }

    pub fn new() -> Self {
        Self::open("", |command| command)
    }

    pub fn until(&mut self, text: &str) -> String {
        // rexpect makes a character of each byte.
        let bytes = self
            .session
            .exp_string(text)
            .unwrap()
            .chars()
            .map(|c| c as u8)
            .filter(|&byte| byte != b'\r')
            .collect();
        String::from_utf8(bytes).unwrap()
    }

    pub fn press(&mut self, keys: &str) {
        self.session.send(keys).unwrap();
        self.session.flush().unwrap();
    }

    /// Types the start of a word and, after a typist's pause, Tab. Without one it would be a paste.
    pub fn complete(&mut self, start: &str) {
        self.press(start);
        self.until(start);
        std::thread::sleep(std::time::Duration::from_millis(20));
        self.press("\t");
    }

    pub fn start(&mut self, entry: &str) {
        self.press(&format!("{entry}\r"));
        self.until(RUNNING);
        self.until("\n");
    }

    /// Types an entry, and gives what appears before the next prompt.
    pub fn enter(&mut self, entry: &str) -> String {
        self.start(entry);
        self.until(EDITING)
    }

    /// Pastes lines with the terminal's marks around them, and presses Enter.
    pub fn paste(&mut self, lines: &str) -> String {
        self.enter(&format!("\x1b[200~{}\x1b[201~", lines.replace('\n', "\r")))
    }

    pub fn leave(mut self, keys: &str) -> i32 {
        self.press(keys);
        self.session.exp_eof().unwrap();
        let Ok(WaitStatus::Exited(_, status)) = self.session.process_mut().wait() else {
            panic!("hoc was killed")
        };
        status
    }
}

/// Compares what was on the screen with `NAME.snap` in `tests/suite/bin/`.
pub fn assert_snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => "../bin", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}
