//! Parses a `printf` format at compile time, and checks it against the call's arguments.

use super::lexer::{string_value, unescaped};
use super::token::{Token, TokenKind};
use crate::diagnostic::{Error, ErrorKind};
use crate::util::output::format::{Count, Field, Flags, Format, MAX_WIDTH, Piece, Specifier};
use crate::util::output::printf::date_text;
use crate::util::source::{Source, Span};
use crate::util::text::{counted, quoted};
use std::iter::Peekable;
use std::sync::Arc;

/// Parses the format in the token `string`. Each of `args` has the kind `String` or `Number`.
///
/// `%s` can also print a table's cell, as in `printf("%s", city)`. For such an argument this calls
/// `fetch_as_cell`, which must change the argument's code to fetch the cell, or else give false.
pub fn parse(
    source: &Arc<Source>,
    string: Span,
    args: &[Token],
    fetch_as_cell: &mut dyn FnMut(Span) -> bool,
) -> Result<Format, Error> {
    let chars = unescaped(source.text(), string).peekable();
    let mut parser = FormatParser { source, chars, field: string, args, used: 0, fetch_as_cell };
    let mut pieces = Vec::new();
    while let Some((c, span)) = parser.chars.next() {
        parser.field = span;
        if c == '%' && parser.take(|c| c == '%').is_none() {
            pieces.push(Piece::Field(parser.field()?));
        } else if let Some(Piece::Literal(text)) = pieces.last_mut() {
            text.push(c);
        } else {
            pieces.push(Piece::Literal(c.into()));
        }
    }
    if let Some(extra) = args.get(parser.used) {
        return Err(Error::new(
            ErrorKind::Compile,
            "`printf` has more arguments than its format uses",
        )
        .label(source, extra.span, "never printed")
        .label(source, string, format!("uses {}", counted(parser.used, "argument"))));
    }
    Ok(Format { text: string_value(source.text(), string), pieces })
}

struct FormatParser<'a, Chars: Iterator> {
    source: &'a Arc<Source>,
    chars: Peekable<Chars>,
    /// The span of the `%` field that is being parsed, as far as it has got.
    field: Span,
    args: &'a [Token],
    /// How many of `args` the fields so far have used.
    used: usize,
    fetch_as_cell: &'a mut dyn FnMut(Span) -> bool,
}

impl<Chars: Iterator<Item = (char, Span)>> FormatParser<'_, Chars> {
    fn take(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let (c, span) = self.chars.next_if(|&(c, _)| wanted(c))?;
        self.field.end = span.end;
        Some(c)
    }

    fn error(&self, message: impl Into<String>, label: &str) -> Error {
        Error::new(ErrorKind::Compile, message).label(self.source, self.field, label)
    }

    fn field(&mut self) -> Result<Field, Error> {
        let mut flags = Flags::default();
        while let Some(flag) = self.take(|c| "-+ #0'".contains(c)) {
            match flag {
                '-' => flags.left = true,
                '+' => flags.plus = true,
                ' ' => flags.space = true,
                '#' => flags.alternate = true,
                '\'' => flags.grouped = true,
                _ => flags.zeros = true,
            }
        }
        let width = self.count()?;
        let precision = match self.take(|c| c == '.') {
            Some(_) => self.count()?.or(Some(Count::Fixed(0))),
            None => None,
        };
        let letter = self.take(|_| true);
        let upper = letter.is_some_and(|letter| letter.is_ascii_uppercase());
        let mut conversion = match letter {
            Some('d' | 'i') => Specifier::Decimal,
            Some('b') => Specifier::Binary,
            Some('o') => Specifier::Octal,
            Some('x' | 'X') => Specifier::Hex { upper },
            Some('f') => Specifier::Fixed,
            Some('e' | 'E') => Specifier::Exponent { upper },
            Some('g' | 'G') => Specifier::General { upper },
            Some('s') => Specifier::Text(String::new()),
            Some('(') => Specifier::Date(self.date_pattern()?),
            _ => return Err(self.unknown(letter)),
        };
        if flags.grouped && !letter.is_some_and(|letter| "difgG".contains(letter)) {
            let error = self.error("`printf` cannot group these digits", "this has the flag `'`");
            return Err(error.help("it goes with the conversions d i f g G"));
        }
        for count in [width, precision] {
            if matches!(count, Some(Count::Argument)) {
                self.argument(TokenKind::Number)?;
            }
        }
        if letter == Some('s') {
            conversion = self.text_argument()?;
        } else {
            self.argument(TokenKind::Number)?;
        }
        Ok(Field { flags, width, precision, conversion, span: self.field })
    }

    /// Parses the rest of a field such as `%(%F)T`, and gives the pattern in its parentheses.
    fn date_pattern(&mut self) -> Result<String, Error> {
        const HELP: &str = "a date is printed like this: `%(%Y-%m-%d %H:%M:%S)T`";
        let mut pattern = String::new();
        loop {
            match self.take(|_| true) {
                Some(')') if self.take(|c| c == 'T').is_some() => break,
                Some(c) => pattern.push(c),
                None => {
                    return Err(self.error("this date lacks its `)T`", "never ended").help(HELP));
                }
            }
        }
        // As in bash, no pattern means the time of day.
        if pattern.is_empty() {
            pattern += "%X";
        }
        if date_text(0.0, &pattern).is_none() {
            let message = format!("{} is no pattern for a date", quoted(&pattern));
            return Err(self.error(message, "not understood").help(HELP));
        }
        Ok(pattern)
    }

    /// Takes the argument of a `%s`, which is a table's cell or a string.
    fn text_argument(&mut self) -> Result<Specifier, Error> {
        if let Some(arg) = self.args.get(self.used)
            && arg.kind == TokenKind::Number
            && (self.fetch_as_cell)(arg.span)
        {
            self.used += 1;
            return Ok(Specifier::Cell);
        }
        let string = self.argument(TokenKind::String)?;
        Ok(Specifier::Text(string_value(self.source.text(), string)))
    }

    /// Parses a width or a precision, if one is there.
    fn count(&mut self) -> Result<Option<Count>, Error> {
        if self.take(|c| c == '*').is_some() {
            return Ok(Some(Count::Argument));
        }
        let mut count: Option<usize> = None;
        while let Some(digit) = self.take(|c| c.is_ascii_digit()).and_then(|c| c.to_digit(10)) {
            count = Some((count.unwrap_or(0) * 10 + digit as usize).min(MAX_WIDTH + 1));
        }
        if count > Some(MAX_WIDTH) {
            let message = format!("`printf` width or precision is past the limit of {MAX_WIDTH}");
            return Err(self.error(message, "too large"));
        }
        Ok(count.map(Count::Fixed))
    }

    /// Takes the next argument, which must be of the wanted kind.
    fn argument(&mut self, wanted: TokenKind) -> Result<Span, Error> {
        let field = quoted(self.source.slice(self.field));
        let Some(arg) = self.args.get(self.used) else {
            return Err(self.error(
                "not enough arguments for the format of `printf`",
                "no argument is left for this",
            ));
        };
        self.used += 1;
        let noun = |kind| if kind == TokenKind::String { "a string" } else { "a number" };
        if arg.kind != wanted {
            let message = format!("{field} needs {}, not {}", noun(wanted), noun(arg.kind));
            let help = if wanted == TokenKind::String {
                "`%g` prints a number"
            } else {
                "`%s` prints a string"
            };
            let error = self.error(message, &format!("needs {}", noun(wanted)));
            return Err(error.label(self.source, arg.span, noun(arg.kind)).help(help));
        }
        Ok(arg.span)
    }

    fn unknown(&self, letter: Option<char>) -> Error {
        let message =
            format!("`printf` has no conversion {}", quoted(self.source.slice(self.field)));
        let error = self.error(message, "not understood");
        let start = Span { end: self.field.start, ..self.field };
        match letter {
            Some('l' | 'L' | 'h' | 'z') => {
                error.help("all numbers have one size, so leave that letter out")
            }
            Some(letter) if letter.is_alphabetic() => {
                error.help("the conversions are d i x X o b f e E g G s, and `%(%F)T` for a date")
            }
            _ => error.guess("write `%%` for a percent sign", (self.source, start), "%"),
        }
    }
}
