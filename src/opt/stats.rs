//! Statistics on which engine ran each loop and routine. The report calls lowered code "fused", and
//! an iteration a "pass".

use crate::diagnostic::Location;
use crate::util::source::{Source, Span};
use crate::util::text::{counted, escaped};
use rustc_hash::FxHashMap;
use std::io::{self, Write};
use std::sync::Arc;

/// The most loops, routines and statements that a report lists.
const MAX_ROWS: usize = 1000;

/// Why code stays on a slower engine, in words.
pub type BailoutReason = &'static str;

/// What the native tier did with one loop or routine.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    pub vm_iterations: u64,
    pub compilations: u64,
    pub entries: u64,
    /// How many of the entries exited before the loop or routine had ended.
    pub exits: u64,
    /// Whether it, or a loop within it, has run without bounds checks, and in vectors.
    pub has_run_unchecked: bool,
    pub has_run_vectors: bool,
    /// Why it was not compiled, when that was last tried.
    pub bailout: Option<BailoutReason>,
}

pub struct Stats {
    out: Box<dyn Write + Send>,
    /// How many statements ran on the register VM, and how many on the stack machine.
    pub lowered: usize,
    pub unlowered: usize,
    rows: Vec<ReportRow>,
    /// The position in `rows` for each input, byte offset and kind.
    positions: FxHashMap<(Arc<str>, usize, &'static str), usize>,
    is_truncated: bool,
}

pub struct ReportRow {
    title: String,
    /// None if iterations are not counted, as when there is no native tier.
    pub activity: Option<Activity>,
    /// Why it was left to the stack machine.
    pub not_lowered: Option<BailoutReason>,
}

impl Activity {
    pub fn add(&mut self, more: Activity) {
        self.vm_iterations += more.vm_iterations;
        self.compilations += more.compilations;
        self.entries += more.entries;
        self.exits += more.exits;
        self.has_run_unchecked |= more.has_run_unchecked;
        self.has_run_vectors |= more.has_run_vectors;
        self.bailout = more.bailout.or(self.bailout);
    }
}

impl Stats {
    pub fn new(out: Box<dyn Write + Send>) -> Self {
        Self {
            out,
            lowered: 0,
            unlowered: 0,
            rows: Vec::new(),
            positions: FxHashMap::default(),
            is_truncated: false,
        }
    }

    /// The row for a loop, routine or statement, unless there are too many.
    pub fn row(
        &mut self,
        kind: &'static str,
        source: &Source,
        span: Span,
    ) -> Option<&mut ReportRow> {
        let key = (source.name.clone(), source.offset(span.start), kind);
        if !self.positions.contains_key(&key) {
            if self.rows.len() == MAX_ROWS {
                self.is_truncated = true;
                return None;
            }
            let title = escaped(&format!("{}: {kind}", Location::of(source, span)));
            self.positions.insert(key.clone(), self.rows.len());
            self.rows.push(ReportRow { title, activity: None, not_lowered: None });
        }
        self.rows.get_mut(self.positions[&key])
    }

    /// Writes the report, and starts afresh.
    pub fn report(&mut self) -> io::Result<()> {
        let mut text = format!(
            "statements: {} fused, {} on the stack machine\n",
            self.lowered, self.unlowered
        );
        for row in self.rows.drain(..) {
            text += &format!("{}: {}\n", row.title, row.summary());
        }
        if self.is_truncated {
            text += &format!("only the first {MAX_ROWS} places are shown\n");
        }
        (self.lowered, self.unlowered, self.is_truncated) = (0, 0, false);
        self.positions.clear();
        self.out.write_all(text.as_bytes())
    }
}

impl ReportRow {
    fn summary(&self) -> String {
        let Some(activity) = self.activity else {
            return self
                .not_lowered
                .map_or("fused".to_owned(), |why| format!("stack machine; not fused: {why}"));
        };
        let Activity { vm_iterations, compilations, entries, exits, bailout, .. } = activity;
        let iterations =
            format!("{vm_iterations} pass{} on the VM", if vm_iterations == 1 { "" } else { "es" });
        let why = bailout.map_or(String::new(), |why| format!("; not compiled: {why}"));
        let counts = [(compilations, "compilation"), (entries, "run"), (exits, "early exit")];
        match entries {
            0 => format!("fused; {iterations}{why}"),
            _ => {
                let counts = counts.map(|(count, noun)| counted(count as usize, noun));
                let how = if activity.has_run_vectors {
                    "; without index checks, in vectors"
                } else if activity.has_run_unchecked {
                    "; without index checks"
                } else {
                    ""
                };
                format!("native; {iterations}, {}{how}{why}", counts.join(", "))
            }
        }
    }
}
