//! The names by which a program knows the columns.

use crate::diagnostic::suggest;
use crate::lang::compile::token::{continues_name, is_name, starts_name};
use crate::stdlib::builtin_named;
use rustc_hash::{FxHashMap, FxHashSet};

/// The name and the number of the column that has each row's file. It is not among [`Names::main`].
pub const FILE_NAME: &str = "file";
pub const FILE_COLUMN: usize = usize::MAX;

#[derive(Clone, Default)]
pub struct Names {
    /// Each column's main name: from the header, or else `col1` and so on.
    pub main: Vec<String>,
    /// Each column's title as the header spells it. Empty if it has none.
    pub titles: Vec<String>,
    /// How many of the last columns have been added by steps.
    pub added_count: usize,
    columns: FxHashMap<String, usize>,
    /// For a name that two lines of the header give to different columns, the column that has lost it.
    clashes: FxHashMap<String, usize>,
    /// Set if the header is a comment. A variable that the program sets then hides a column of the
    /// same name.
    are_weak: bool,
}

impl Names {
    /// `lines` has a title for each column from each line of the header. The line with the most titles
    /// gives the columns their own names, and the lowest wins a clash.
    pub fn new(lines: &[Vec<String>], width: usize, are_weak: bool) -> Self {
        let untitled = [vec![String::new(); width]];
        let lines = if lines.is_empty() { &untitled } else { lines };
        let named = Vec::from_iter(lines.iter().map(|titles| distinct_names(titles)));
        let (mut columns, mut clashes) = (FxHashMap::default(), FxHashMap::default());
        for (name, column) in named.iter().flat_map(|names| names.iter().zip(0..)) {
            if let Some(other) =
                columns.insert(name.clone(), column).filter(|&other| other != column)
            {
                clashes.insert(name.clone(), other);
            }
        }
        let title_count =
            |&line: &usize| lines[line].iter().filter(|title| !title.is_empty()).count();
        let main = (0..lines.len()).rev().max_by_key(title_count).unwrap_or(0);
        let lowest = lines.len() - 1;
        let line_for =
            |column: usize| if columns[&named[main][column]] == column { main } else { lowest };
        let pick = |lines: &[Vec<String>]| {
            (0..width).map(|column| lines[line_for(column)][column].clone()).collect()
        };
        Self { main: pick(&named), titles: pick(lines), added_count: 0, columns, clashes, are_weak }
    }

    /// Gives [`FILE_COLUMN`] its name, unless the header has that.
    pub fn add_file_column(&mut self) {
        self.columns.entry(FILE_NAME.to_owned()).or_insert(FILE_COLUMN);
    }

    pub fn name(&self, column: usize) -> &str {
        self.main.get(column).map_or(FILE_NAME, String::as_str)
    }

    /// Each name, with its column.
    pub fn all(&self) -> impl Iterator<Item = (String, usize)> {
        let numbered = (0..self.main.len()).map(|column| (format!("col{}", column + 1), column));
        self.columns.iter().map(|(name, &column)| (name.clone(), column)).chain(numbered)
    }

    /// The other column that a higher line of the header gives this name to.
    pub fn other_column(&self, name: &str) -> Option<usize> {
        self.clashes.get(name).copied()
    }

    /// The column, from 0, of a name such as `price` or `col3`.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.get(name).copied().or_else(|| {
            let digits = name.strip_prefix("col").filter(|digits| !digits.starts_with('0'))?;
            digits.parse::<usize>().ok().filter(|&number| number <= self.main.len())?.checked_sub(1)
        })
    }

    /// Whether a name is a column's, and is not just `col3` or the like.
    pub fn is_from_header(&self, name: &str) -> bool {
        self.column(name)
            .is_some_and(|column| column != FILE_COLUMN && name != format!("col{}", column + 1))
    }

    /// Whether a variable or array that the program sets would hide the column of this name.
    pub fn is_weak(&self, name: &str) -> bool {
        (self.are_weak && self.is_from_header(name)) || self.column(name) == Some(FILE_COLUMN)
    }

    /// The column's name that was probably meant by another.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        let spelt = self.columns.get_key_value(&name_for(name)).map(|(spelt, _)| spelt.as_str());
        let all = || self.main.iter().map(String::as_str);
        // `suggest` allows no typo in a name of two letters, but a column's name may lack one.
        let lacks_a_letter = |other: &&str| {
            (name.len(), other.len()) == (2, 3) && strsim::osa_distance(name, other) == 1
        };
        spelt.or_else(|| suggest::nearest(name, all())).or_else(|| all().find(lacks_a_letter))
    }

    /// The column that a step is to add under this name, or to replace.
    pub fn add(&mut self, name: &str) -> usize {
        self.column(name).filter(|&column| column != FILE_COLUMN).unwrap_or_else(|| {
            self.added_count += 1;
            self.push(name, name)
        })
    }

    fn push(&mut self, name: &str, title: &str) -> usize {
        self.columns.insert(name.to_owned(), self.main.len());
        self.main.push(name.to_owned());
        self.titles.push(title.to_owned());
        self.main.len() - 1
    }

    /// Adds those columns of another file that are new, and gives the place of each of its columns.
    /// They are matched by their titles as typed, and only then by their names.
    pub fn merge(&mut self, other: &Names) -> Vec<usize> {
        if self.main.is_empty() {
            *self = other.clone();
        }
        if (&self.main, &self.titles) == (&other.main, &other.titles) {
            return (0..self.main.len()).collect();
        }
        let mut by_title = FxHashMap::<&str, Vec<usize>>::default();
        for (column, title) in
            self.titles.iter().enumerate().rev().filter(|(_, title)| !title.is_empty())
        {
            by_title.entry(title).or_default().push(column);
        }
        let matched = Vec::from_iter(
            other.titles.iter().map(|title| by_title.get_mut(title.as_str())?.pop()),
        );
        let mut taken = FxHashSet::from_iter(matched.iter().flatten().copied());
        let mut places = Vec::new();
        for ((column, name), title) in matched.into_iter().zip(&other.main).zip(&other.titles) {
            let by_name = || {
                self.columns
                    .get(name)
                    .copied()
                    .filter(|&column| self.main[column] == *name && taken.insert(column))
            };
            places.push(column.or_else(by_name).unwrap_or_else(|| {
                let mut names =
                    [name.clone()].into_iter().chain((2..).map(|count| format!("{name}_{count}")));
                let name = names.find(|name| !self.columns.contains_key(name)).unwrap_or_default();
                taken.insert(self.main.len());
                self.push(&name, title)
            }));
        }
        places
    }
}

/// A name for each title, with `_2` and so on after a repeat.
fn distinct_names(titles: &[String]) -> Vec<String> {
    let mut names = Vec::from_iter(titles.iter().map(|title| name_for(title)));
    // A name that the header spells out is not taken by a repeat before it.
    let mut columns = FxHashMap::default();
    for (column, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        columns.entry(name.clone()).or_insert(column);
    }
    let mut repeats = FxHashMap::<String, usize>::default();
    for (column, name) in names.iter_mut().enumerate() {
        if name.is_empty() {
            *name = format!("col{}", column + 1);
        }
        let stem = name.clone();
        while *columns.entry(name.clone()).or_insert(column) != column {
            let count = repeats.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(2);
            *name = format!("{}_{count}", stem.trim_end_matches('_'));
        }
    }
    names
}

/// Makes a title into a valid name. Empty if the title has no letter or digit.
pub fn name_for(title: &str) -> String {
    let title = title.to_lowercase();
    let words = title.split(|c| c == '_' || !continues_name(c)).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    match name.chars().next() {
        None => name,
        Some(first) if !starts_name(first) => format!("_{name}"),
        _ if !is_name(&name) || builtin_named(&name).is_some_and(|row| row.reserved) => name + "_",
        _ => name,
    }
}
