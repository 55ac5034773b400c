//! Reads and writes that wait, even where another program has left the stream non-blocking.

use hoc::{Input, Interrupter};
use std::io::{self, Read, Write};
use std::path::Path;

/// A standard stream that waits, and has none of the standard library's buffering.
pub struct Blocking<S>(pub S);

/// A reader that waits, but reports the end of its input when Ctrl-C has been pressed.
pub struct Interruptible<S>(pub S, pub Interrupter);

/// Like [`Blocking`], but once in each pause of its input it gives `ErrorKind::Interrupted`. A
/// table's stream may then start with the lines that it has.
#[derive(Default)]
pub struct PausingStdin {
    #[cfg(unix)]
    has_paused: bool,
}

cfg_select! {
    unix => {
        use nix::errno::Errno::{EAGAIN, EINTR};
        use nix::fcntl::{FcntlArg, OFlag, fcntl};
        use nix::poll::{PollFd, PollFlags, poll};
        use std::os::fd::AsFd;
        use std::os::unix::fs::OpenOptionsExt;

        /// How long a read waits between its checks for Ctrl-C.
        const POLL_MILLISECONDS: u8 = 50;
        /// How long an input must be silent to count as pausing.
        const PAUSE_MILLISECONDS: u8 = 80;

        fn is_ready(stream: impl AsFd, event: PollFlags, milliseconds: Option<u8>) -> bool {
            !matches!(poll(&mut [PollFd::new(stream.as_fd(), event)], milliseconds), Ok(0) | Err(EINTR))
        }

        fn retry(
            stream: impl AsFd,
            event: PollFlags,
            mut attempt: impl FnMut() -> nix::Result<usize>,
        ) -> io::Result<usize> {
            loop {
                match attempt() {
                    Err(EAGAIN | EINTR) => _ = is_ready(&stream, event, None),
                    result => return Ok(result?),
                }
            }
        }

        impl<S: AsFd> Read for Blocking<S> {
            fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                retry(&self.0, PollFlags::POLLIN, || nix::unistd::read(&self.0, buffer))
            }
        }

        impl Read for PausingStdin {
            fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                self.has_paused =
                    !self.has_paused && !is_ready(io::stdin(), PollFlags::POLLIN, Some(PAUSE_MILLISECONDS));
                if self.has_paused { Err(io::ErrorKind::Interrupted.into()) } else { Blocking(io::stdin()).read(buffer) }
            }
        }

        impl<S: AsFd> Write for Blocking<S> {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                retry(&self.0, PollFlags::POLLOUT, || nix::unistd::write(&self.0, bytes))
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }

        impl<S: AsFd> Read for Interruptible<S> {
            fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                while !self.1.is_pending() {
                    if is_ready(&self.0, PollFlags::POLLIN, Some(POLL_MILLISECONDS)) {
                        match nix::unistd::read(&self.0, buffer) {
                            Err(EAGAIN | EINTR) => {}
                            result => return Ok(result?),
                        }
                    }
                }
                Ok(0)
            }
        }

        /// An input for a file that may be a pipe, whose writer may never come, so that Ctrl-C can
        /// end the wait. Only on Linux does `poll` tell that wait from the end of the pipe.
        pub fn interruptible_file(path: &Path, interrupter: Interrupter) -> Input {
            let mut options = std::fs::File::options();
            options.read(true).custom_flags(OFlag::O_NONBLOCK.bits());
            if cfg!(target_os = "linux") && !path.is_file() && let Ok(file) = options.open(path) {
                Input::reader(&path.to_string_lossy(), Interruptible(file, interrupter))
            } else {
                Input::file(path)
            }
        }

        /// Makes the terminal standard input, if there is one.
        pub fn reopen_terminal() -> bool {
            let terminal = std::fs::File::options().read(true).write(true).open("/dev/tty");
            terminal.is_ok_and(|terminal| nix::unistd::dup2_stdin(terminal).is_ok())
        }

        /// Clears the terminal's non-blocking flag, without which the line editor cannot wait.
        /// Shells do the same before each prompt.
        pub fn make_terminal_blocking() {
            for stream in [io::stdin().as_fd(), io::stdout().as_fd()] {
                if let Ok(flags) = fcntl(stream, FcntlArg::F_GETFL) {
                    let _ = fcntl(stream, FcntlArg::F_SETFL(OFlag::from_bits_retain(flags) - OFlag::O_NONBLOCK));
                }
            }
        }
    }
    _ => {
        impl<S: Read> Read for Blocking<S> {
            fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                self.0.read(buffer)
            }
        }

        impl Read for PausingStdin {
            fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                io::stdin().read(buffer)
            }
        }

        impl<S: Write> Write for Blocking<S> {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.0.write_all(bytes).and_then(|()| self.0.flush()).map(|()| bytes.len())
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }

        impl<S: Read> Read for Interruptible<S> {
            fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                if self.1.is_pending() { Ok(0) } else { self.0.read(buffer) }
            }
        }

        pub fn interruptible_file(path: &Path, _interrupter: Interrupter) -> Input {
            Input::file(path)
        }

        pub fn reopen_terminal() -> bool {
            false
        }

        pub fn make_terminal_blocking() {}
    }
}
