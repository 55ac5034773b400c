//! A `printf` format, as it has been parsed at compile time.

use crate::util::source::Span;

/// The largest width or precision.
pub const MAX_WIDTH: usize = 10_000;

#[derive(Clone, Debug)]
pub struct Format {
    /// The string as the program gave it, for listings.
    pub text: String,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Literal(String),
    Field(Field),
}

/// One `%…` of a format.
#[derive(Clone, Debug)]
pub struct Field {
    pub flags: Flags,
    pub width: Option<Count>,
    pub precision: Option<Count>,
    pub conversion: Specifier,
    /// Where the field stands inside the string.
    pub span: Span,
}

/// The flags `-`, `+`, space, `#`, `0` and `'`, in that order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    pub left: bool,
    pub plus: bool,
    pub space: bool,
    pub alternate: bool,
    pub zeros: bool,
    /// `'`: commas between the thousands.
    pub grouped: bool,
}

/// A width or precision.
#[derive(Clone, Copy, Debug)]
pub enum Count {
    Fixed(usize),
    /// `*`: the next argument gives it.
    Argument,
}

#[derive(Clone, Debug)]
pub enum Specifier {
    Decimal,
    Binary,
    Octal,
    Hex {
        upper: bool,
    },
    Fixed,
    Exponent {
        upper: bool,
    },
    General {
        upper: bool,
    },
    /// `%s`, with its argument.
    Text(String),
    /// `%s`, whose argument should be a table's cell.
    Cell,
    /// `%(%F)T`, with the pattern from between its parentheses.
    Date(String),
}
