//! Earlier entries, kept in a file. Any trouble with the file only means that none are kept.

use super::editing::Editing;
use etcetera::BaseStrategy;
use rustyline::Editor;
use rustyline::history::FileHistory;
use std::path::PathBuf;

pub struct History(Option<PathBuf>);

impl History {
    pub fn open(editor: &mut Editor<Editing, FileHistory>) -> Self {
        Self(location().filter(|path| match path.metadata() {
            // A file that cannot be understood, or a device, must not be written over.
            Ok(found) => found.is_file() && editor.load_history(path).is_ok(),
            Err(_) => path.parent().is_some_and(|folder| std::fs::create_dir_all(folder).is_ok()),
        }))
    }

    /// Each entry is appended at once, under a lock, so hocs that are open together lose none.
    pub fn record(&self, editor: &mut Editor<Editing, FileHistory>, entry: &str) {
        let is_new =
            !entry.trim().is_empty() && editor.add_history_entry(entry.trim_end()).unwrap_or(false);
        if let Some(path) = self.0.as_ref().filter(|_| is_new) {
            let _ = editor.append_history(path);
        }
    }
}

fn location() -> Option<PathBuf> {
    if let Some(path) = std::env::var_os("HOC_HISTORY") {
        return (!path.is_empty()).then(|| path.into());
    }
    let folders = etcetera::choose_base_strategy().ok()?;
    let state = folders.state_dir().unwrap_or_else(|| folders.data_dir());
    // A home that does not exist is not ours to make.
    (!state.starts_with(folders.home_dir()) || folders.home_dir().is_dir())
        .then(|| state.join("hoc").join("history"))
}
