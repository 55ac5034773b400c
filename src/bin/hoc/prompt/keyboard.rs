//! The terminal as data for `read`, in such a way that Ctrl-C ends the wait.

use hoc::Interrupter;
use std::io::{self, Read};

pub struct Keyboard(pub Interrupter);

impl Read for Keyboard {
    #[cfg(unix)]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use nix::poll::{PollFd, PollFlags, poll};
        use std::os::fd::AsFd;
        const MILLISECONDS_BETWEEN_LOOKS: u8 = 50;

        let terminal = io::stdin();
        while !self.0.is_pending() {
            match poll(
                &mut [PollFd::new(terminal.as_fd(), PollFlags::POLLIN)],
                MILLISECONDS_BETWEEN_LOOKS,
            ) {
                Ok(0) | Err(nix::Error::EINTR) => {}
                // Unbuffered, so that what is typed ahead stays for the prompt.
                _ => return Ok(nix::unistd::read(&terminal, buffer)?),
            }
        }
        Ok(0)
    }

    #[cfg(not(unix))]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_pending() { Ok(0) } else { io::stdin().read(buffer) }
    }
}
