//! Finds the end of a statement that is too large to compile, so that no part of it runs by itself.
//!
//! The lexer needs a whole line in memory. This looks at one byte at a time, and keeps none.

#[derive(Default)]
pub struct Skipper {
    /// The number of brackets that are open.
    depth: usize,
    in_string: bool,
    in_comment: bool,
    after_backslash: bool,
    is_continued: bool,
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
                b'{' | b'[' | b'(' => self.depth += 1,
                b'}' | b']' | b')' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
        }
    }

    /// Ends a line, and tells whether the statement ends with it.
    pub fn end_line(&mut self) -> bool {
        self.is_continued = std::mem::take(&mut self.after_backslash);
        if !self.is_continued {
            self.in_string = false;
            self.in_comment = false;
        }
        !self.is_unfinished()
    }

    /// Whether the statement goes on after the last line that has ended.
    pub fn is_unfinished(&self) -> bool {
        self.is_continued || self.depth > 0
    }
}
