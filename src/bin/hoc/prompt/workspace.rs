//! The user's variables, arrays and routines, written as a program that brings them back. This is
//! what `:save` writes.

use hoc::{Interpreter, Name, NameKind, Options};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::{fmt, fs};

const PER_LINE: usize = 8;
/// The most elements in a list. A statement's size is limited, so the rest are stored one by one.
const MAX_IN_LIST: usize = 100_000;
/// The longest statement that stores an element, apart from the array's name.
const BYTES_PER_ELEMENT: usize = 40;
/// The text is held as definitions, which grow by doubling, then as a program, and by its trial run.
const TEXT_COPIES: usize = 4;

/// The statements that define each name. Routines come last, since defining one unsets a variable
/// of its name.
pub struct Workspace(BTreeMap<(NameKind, String), String>);

impl Workspace {
    pub fn of(hoc: &Interpreter, options: &Options) -> Self {
        let names = hoc.names();
        let fresh = Interpreter::with_options(options.clone());
        // The user may have given `INF` or `NAN` another value.
        let is_constant =
            |word| names.iter().any(|name| name.kind == NameKind::Constant && name.name == word);
        let infinity = if is_constant("INF") { "INF" } else { "1e308*10" };
        let nan = if is_constant("NAN") { "NAN" } else { "1e308*10*0" };
        let number = |value: &f64| match value.abs() {
            size if size.is_nan() => nan.to_owned(),
            f64::INFINITY => format!("{}{infinity}", if *value < 0.0 { "-" } else { "" }),
            size if size == 0.0 || (1e-5..1e15).contains(&size) => value.to_string(),
            _ => format!("{value:e}"),
        };
        let definitions = names.iter().filter_map(|Name { name, kind, source, .. }| {
            let text = match kind {
                NameKind::Variable if hoc.get(name) != fresh.get(name) => {
                    format!("{name} = {}\n", number(&hoc.get(name)?))
                }
                NameKind::Array => array(name, hoc.get_array(name)?, number),
                NameKind::Routine => format!("\n{source}\n"),
                _ => return None,
            };
            Some(((*kind, name.clone()), text))
        });
        Self(definitions.collect())
    }

    /// The program. It is run once as a check, since how a routine compiles can depend on what was
    /// defined before it.
    pub fn program(&self, options: &Options) -> io::Result<String> {
        let note = if options.degrees {
            "# Angles are in degrees: run this with --degrees.\n"
        } else {
            ""
        };
        let program = note.to_owned() + &String::from_iter(self.0.values().map(String::as_str));
        let mut trial = Interpreter::with_options(options.clone());
        match trial.run(&program) {
            Err(error) => Err(io::Error::other(format!("it would not load again: {error}"))),
            Ok(_) => Ok(program),
        }
    }

    /// The definitions that another workspace lacks, or has in another form.
    pub fn definitions_not_in(&self, other: &Self) -> String {
        self.0
            .iter()
            .filter(|&(key, text)| other.0.get(key) != Some(text))
            .map(|(_, text)| text.as_str())
            .collect()
    }
}

impl fmt::Display for Workspace {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let count = |kind, noun| match self.0.keys().filter(|key| key.0 == kind).count() {
            1 => format!("1 {noun}"),
            count => format!("{count} {noun}s"),
        };
        let [variables, arrays] =
            [count(NameKind::Variable, "variable"), count(NameKind::Array, "array")];
        write!(f, "{variables}, {arrays} and {}", count(NameKind::Routine, "routine"))
    }
}

fn array(name: &str, elements: &[f64], number: impl Fn(&f64) -> String) -> String {
    let listed = elements[..elements.len().min(MAX_IN_LIST)].chunks(PER_LINE);
    let lines =
        Vec::from_iter(listed.map(|line| Vec::from_iter(line.iter().map(&number)).join(", ")));
    let mut text = format!("{name}[] = [{}]\n", lines.join(",\n    "));
    let rest = elements.iter().enumerate().skip(MAX_IN_LIST);
    text.extend(rest.map(|(index, value)| format!("{name}[{index}] = {}\n", number(value))));
    text
}

/// An array's elements. Fails as a program would, if there is no such array or its column is text.
pub fn elements<'h>(hoc: &'h mut Interpreter, name: &str) -> Result<&'h [f64], hoc::Error> {
    // A table's column becomes an array when a program first uses it.
    match hoc.eval(&format!("{name}[0]")) {
        Err(error) if hoc.get_array(name).is_none() => Err(error),
        _ => Ok(hoc.get_array(name).unwrap_or_default()),
    }
}

/// Converts all of a table's columns to arrays, and gives the names of those that are not numbers.
pub fn convert_columns(hoc: &mut Interpreter) -> Vec<String> {
    let arrays = hoc.names().into_iter().filter(|name| name.kind == NameKind::Array);
    arrays.map(|array| array.name).filter(|name| elements(hoc, name).is_err()).collect()
}

/// Checks that there is memory to make a program of the arrays, since a failed allocation would end
/// the session that is being saved.
pub fn check_memory(hoc: &Interpreter) -> io::Result<()> {
    let arrays = hoc.names().into_iter().filter(|name| name.kind == NameKind::Array);
    let text_length = |Name { name, .. }| {
        hoc.get_array(&name).map_or(0, <[f64]>::len) * (name.len() + BYTES_PER_ELEMENT)
    };
    let bytes = TEXT_COPIES * arrays.map(text_length).sum::<usize>();
    // `black_box` keeps the optimiser from removing the allocation.
    let reserved = std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes);
    reserved.map_err(|_| io::ErrorKind::OutOfMemory.into())
}

/// Writes a new file and renames it into place, so that no failure can lose the old one.
pub fn write(path: &Path, text: &str, replaces: bool) -> io::Result<()> {
    let path = if replaces { path.canonicalize()? } else { std::path::absolute(path)? };
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only, or not a plain file"));
    }
    let create = |path: &Path| fs::File::create_new(path);
    let mut new = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file_mut().write_all(text.as_bytes())?;
    new.as_file().sync_all()?;
    if replaces {
        new.persist(path)?
    } else {
        new.persist_noclobber(path)?
    };
    Ok(())
}
