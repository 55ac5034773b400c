//! Which engine ran what, for `--stats`.

use crate::diagnostic::Location;
use crate::util::source::{Source, Span};
use crate::util::text::{counted, visible};
use rustc_hash::FxHashMap;
use std::io::{self, Write};
use std::sync::Arc;

/// Further places are only counted.
const MOST_ROWS: usize = 1000;

/// Why code stays on a slower engine, in words.
pub type Reason = &'static str;

/// What the native tier did with one loop or routine.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    pub vm_passes: u64,
    pub compilations: u64,
    pub entries: u64,
    /// The entries that ended before the loop or routine did.
    pub exits: u64,
    /// Why it was not compiled, when that was last tried.
    pub refusal: Option<Reason>,
}

pub struct Stats {
    out: Box<dyn Write + Send>,
    pub fused: usize,
    pub unfused: usize,
    rows: Vec<Row>,
    /// By input, byte offset and kind.
    positions: FxHashMap<(Arc<str>, usize, &'static str), usize>,
    is_cut: bool,
}

pub struct Row {
    title: String,
    /// None if passes are not counted, as without the native tier.
    pub activity: Option<Activity>,
    /// Why it was left to the stack machine.
    pub unfused: Option<Reason>,
}

impl Activity {
    pub fn add(&mut self, more: Activity) {
        self.vm_passes += more.vm_passes;
        self.compilations += more.compilations;
        self.entries += more.entries;
        self.exits += more.exits;
        self.refusal = more.refusal.or(self.refusal);
    }
}

impl Stats {
    pub fn new(out: Box<dyn Write + Send>) -> Self {
        let (fused, unfused, rows, positions, is_cut) = Default::default();
        Self { out, fused, unfused, rows, positions, is_cut }
    }

    /// The row for a loop, routine or statement, unless there are too many.
    pub fn row(&mut self, kind: &'static str, source: &Source, span: Span) -> Option<&mut Row> {
        let key = (source.name.clone(), source.offset(span.start), kind);
        if !self.positions.contains_key(&key) {
            self.is_cut |= self.rows.len() == MOST_ROWS;
            (!self.is_cut).then_some(())?;
            let title = visible(&format!("{}: {kind}", Location::of(source, span)));
            self.positions.insert(key.clone(), self.rows.len());
            self.rows.push(Row { title, activity: None, unfused: None });
        }
        self.rows.get_mut(self.positions[&key])
    }

    /// Writes all that has been noted, and starts afresh.
    pub fn report(&mut self) -> io::Result<()> {
        let mut text =
            format!("statements: {} fused, {} on the stack machine\n", self.fused, self.unfused);
        text.extend(self.rows.drain(..).map(|row| format!("{}: {}\n", row.title, row.verdict())));
        text.extend(self.is_cut.then(|| format!("only the first {MOST_ROWS} places are shown\n")));
        (self.fused, self.unfused, self.positions, self.is_cut) = Default::default();
        self.out.write_all(text.as_bytes())
    }
}

impl Row {
    fn verdict(&self) -> String {
        let Some(Activity { vm_passes, compilations, entries, exits, refusal }) = self.activity
        else {
            return self
                .unfused
                .map_or("fused".to_owned(), |why| format!("stack machine; not fused: {why}"));
        };
        let passes =
            format!("{vm_passes} pass{} on the VM", if vm_passes == 1 { "" } else { "es" });
        let why = refusal.map_or(String::new(), |why| format!("; not compiled: {why}"));
        let counts = [(compilations, "compilation"), (entries, "run"), (exits, "early exit")];
        match entries {
            0 => format!("fused; {passes}{why}"),
            _ => {
                let counts = counts.map(|(count, noun)| counted(count as usize, noun));
                format!("native; {passes}, {}{why}", counts.join(", "))
            }
        }
    }
}
