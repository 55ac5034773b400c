//! Finds the end of a statement that is too large to compile, so that no part of it runs by itself.
//!
//! The lexer needs a whole line in memory. This looks at one byte at a time, and keeps none.

#[derive(Default)]
pub struct Skipper {
    /// The number of braces and square brackets that are open.
    depth: usize,
    in_string: bool,
    in_comment: bool,
    after_backslash: bool,
}

impl Skipper {
    /// Starts after the lines of the statement that have already been read.
    pub fn after(lines: &str) -> Self {
        let mut skipper = Self::default();
        for line in lines.lines() {
            skipper.see(line.as_bytes());
            skipper.end_line();
        }
        skipper
    }

    /// Takes in the next part of a line.
    pub fn see(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let is_escaped = std::mem::take(&mut self.after_backslash);
            match byte {
                _ if is_escaped || self.in_comment => {}
                b'\\' => self.after_backslash = true,
                b'"' => self.in_string = !self.in_string,
                _ if self.in_string => {}
                b'#' => self.in_comment = true,
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
        }
    }

    /// Ends a line, and tells whether the statement ends with it.
    pub fn end_line(&mut self) -> bool {
        if std::mem::take(&mut self.after_backslash) {
            return false;
        }
        self.in_string = false;
        self.in_comment = false;
        self.depth == 0
    }
}
