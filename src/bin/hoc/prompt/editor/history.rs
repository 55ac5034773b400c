//! The prompt's history, kept in a file: a line `#V2`, and then one entry on each line.
//!
//! The file is only ever appended to or replaced by a complete new one, so no failure can lose what
//! it held.

use etcetera::BaseStrategy;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub const MAX_ENTRIES: usize = 10_000;
/// The first line of rustyline's format for histories, which this file keeps to.
const HEADER: &str = "#V2";
/// How many times to try for the file's lock. Another hoc holds it only for a moment, unless it has been
/// stopped.
const LOCK_TRIES: u32 = 20;
const BETWEEN_TRIES: Duration = Duration::from_millis(5);

pub struct History {
    pub path: PathBuf,
}

impl History {
    /// Finds the file. None if no history is wanted, or there is no home folder for it.
    pub fn locate() -> Option<Self> {
        let path = match std::env::var_os("HOC_HISTORY") {
            Some(path) => PathBuf::from(path),
            None => default_path()?,
        };
        (!path.as_os_str().is_empty() && path != Path::new("/dev/null")).then_some(Self { path })
    }

    /// The entries, the oldest first. A byte that is not UTF-8 spoils only its own character.
    pub fn entries(&self) -> io::Result<Vec<String>> {
        let text = match self.open(File::options().read(true)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            file => contents(&mut file?)?,
        };
        Ok(String::from_utf8_lossy(&text).lines().skip(1).map(unescaped).collect())
    }

    /// Appends an entry. That is done at once, so that hocs which are open together lose none.
    pub fn record(&self, entry: &str) -> io::Result<()> {
        let (mut file, is_locked) = self.lock()?;
        let mut text = contents(&mut file)?;
        let mut line = match text.last() {
            None => format!("{HEADER}\n"),
            Some(b'\n') => String::new(),
            Some(_) => "\n".to_owned(),
        };
        line += &(entry.replace('\\', "\\\\").replace('\n', "\\n") + "\n");
        if let Err(error) = file.write_all(line.as_bytes()) {
            // Remove what was written, since half an entry could be taken for a complete one.
            if is_locked {
                let _ = file.set_len(text.len() as u64);
            }
            return Err(error);
        }
        text.extend(line.bytes());
        if is_locked {
            // If this fails, the file is only longer than it need be.
            let _ = self.trim(&file, &text);
        }
        Ok(())
    }

    fn open(&self, options: &fs::OpenOptions) -> io::Result<File> {
        // Opening a pipe could wait for ever.
        if self.path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(io::Error::other("it is not a plain file"));
        }
        options.open(&self.path)
    }

    /// Opens the file, which is created if need be, and tells whether it could be locked. Appending
    /// is safe without the lock.
    fn lock(&self) -> io::Result<(File, bool)> {
        let (mut folders, mut options) = (fs::DirBuilder::new(), File::options());
        #[cfg(unix)]
        {
            use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
            folders.mode(0o700);
            options.mode(0o600);
        }
        folders.recursive(true).create(self.path.parent().unwrap_or(&self.path))?;
        options.read(true).append(true).create(true);
        for _ in 0..LOCK_TRIES {
            let file = self.open(&options)?;
            match file.try_lock() {
                Ok(()) if !is_replaced(&file, &self.path) => return Ok((file, true)),
                Err(TryLockError::Error(_)) => break,
                _ => std::thread::sleep(BETWEEN_TRIES),
            }
        }
        Ok((self.open(&options)?, false))
    }

    /// Drops the oldest entries, by way of a new file that takes the old one's name.
    fn trim(&self, old: &File, text: &[u8]) -> io::Result<()> {
        let mut line_ends = memchr::memrchr_iter(b'\n', text).skip(MAX_ENTRIES);
        let (Some(last_dropped), Some(_)) = (line_ends.next(), line_ends.next()) else {
            return Ok(());
        };
        let path = self.path.canonicalize()?;
        let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
        new.write_all(&[HEADER.as_bytes(), &text[last_dropped..]].concat())?;
        new.as_file().sync_all()?;
        // A hoc that gave up on the lock may have appended meanwhile.
        if old.metadata()?.len() == text.len() as u64 {
            new.persist(path)?;
        }
        Ok(())
    }
}

/// Reads all of the file. Fails unless it is empty or a history.
fn contents(file: &mut File) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    file.rewind()?;
    file.take(HEADER.len() as u64 + 1).read_to_end(&mut text)?;
    if !text.is_empty() && text.trim_ascii_end() != HEADER.as_bytes() {
        return Err(io::Error::other(format!(
            "it is no history, as its first line is not `{HEADER}`"
        )));
    }
    file.read_to_end(&mut text).map(|_| text)
}

fn unescaped(line: &str) -> String {
    let parts = line.split("\\\\").map(|part| part.replace("\\n", "\n"));
    parts.collect::<Vec<_>>().join("\\")
}

/// Whether another hoc has trimmed the history since the file was opened.
fn is_replaced(file: &File, path: &Path) -> bool {
    let identity = |found: io::Result<fs::Metadata>| {
        found.ok().map(|found| {
            cfg_select! {
                unix => std::os::unix::fs::MetadataExt::ino(&found),
                _ => (found.len(), found.modified().ok()),
            }
        })
    };
    identity(file.metadata()) != identity(path.metadata())
}

fn default_path() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    let state = folders.state_dir().unwrap_or_else(|| folders.data_dir());
    // Folders are created as needed, but never the home folder itself.
    (!state.starts_with(folders.home_dir()) || folders.home_dir().is_dir())
        .then(|| state.join("hoc").join("history"))
}
