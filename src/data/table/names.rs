//! The names by which a program knows the columns.

use crate::lang::compile::token::{continues_name, is_name, starts_name};
use crate::stdlib::builtin_named;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Names {
    /// Each column's own: from the header, or else `col1` and so on.
    pub own: Vec<String>,
    columns: FxHashMap<String, usize>,
}

impl Names {
    pub fn new(titles: &[String], width: usize) -> Self {
        let mut own: Vec<String> = titles.iter().map(|title| name_for(title)).collect();
        own.resize(width, String::new());
        // A name that the header spells out is not taken by a repeat before it.
        let mut columns = FxHashMap::default();
        for (column, name) in own.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            columns.entry(name.clone()).or_insert(column);
        }
        let mut repeats = FxHashMap::<String, usize>::default();
        for (column, name) in own.iter_mut().enumerate() {
            if name.is_empty() {
                *name = format!("col{}", column + 1);
            }
            let stem = name.clone();
            while *columns.entry(name.clone()).or_insert(column) != column {
                let count =
                    repeats.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(2);
                *name = format!("{}_{count}", stem.trim_end_matches('_'));
            }
        }
        Self { own, columns }
    }

    /// The column, from 0, of a name such as `price` or `col3`.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.get(name).copied().or_else(|| {
            let digits = name.strip_prefix("col").filter(|digits| !digits.starts_with('0'))?;
            digits.parse::<usize>().ok().filter(|&number| number <= self.own.len())?.checked_sub(1)
        })
    }
}

/// Empty if the title has no letter or digit.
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
