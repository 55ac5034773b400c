//! Reads the grammar file far enough to say where a production was written, and to name its symbols
//! as the file does. LALRPOP makes copies of rules for precedence levels and macros, such as `Expr30`
//! and `Stmt<"end">`.

pub struct Grammar {
    pub path: String,
    alternatives: Vec<Alternative>,
}

#[derive(Clone, Default)]
pub struct Alternative {
    rule: String,
    /// The parameters of the rule, if it is a macro.
    parameters: Vec<String>,
    /// The rules and tokens that it names, in their order.
    symbols: Vec<String>,
    pub line: usize,
    /// The line of its action, if that is a call on the emitter.
    pub action_line: Option<usize>,
}

/// A name, a string or a punctuation mark of the file.
struct Word<'a> {
    text: &'a str,
    line: usize,
    /// Whether it directly follows a name, as the `<` of a macro does.
    touches_name: bool,
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the string that a text starts with.
fn string_length(text: &str) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '"' => return at + 1,
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    text.len()
}

fn words(text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    for (line_text, line) in text.lines().zip(1..) {
        let mut rest = line_text.trim_start();
        while let Some(first) = rest.chars().next()
            && !rest.starts_with("//")
        {
            let length = match first {
                '"' => string_length(rest),
                _ if rest.starts_with("=>") => 2,
                _ => {
                    rest.find(|c| !is_name_character(c)).unwrap_or(rest.len()).max(first.len_utf8())
                }
            };
            let touches_name =
                line_text[..line_text.len() - rest.len()].ends_with(is_name_character);
            words.push(Word { text: &rest[..length], line, touches_name });
            rest = rest[length..].trim_start();
        }
    }
    words
}

/// Splits some words at a mark that stands outside all brackets.
fn split<'w, 'a>(
    words: &'w [Word<'a>],
    mark: &'static str,
) -> impl Iterator<Item = &'w [Word<'a>]> {
    let mut depth = 0;
    words.split(move |word| {
        match word.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        depth == 0 && word.text == mark
    })
}

impl Grammar {
    pub fn read(path: &str, text: &str) -> Self {
        let words = words(text);
        let mut alternatives = Vec::new();
        for rule in split(&words, ";") {
            let rule = match rule {
                [Word { text: "pub", .. }, rest @ ..] => rest,
                _ => rule,
            };
            let Some(equals) = rule.iter().position(|word| word.text == "=") else { continue };
            let parameters = rule[1..equals].iter().take_while(|word| word.text != ":");
            let head = Alternative {
                rule: rule[0].text.to_owned(),
                parameters: parameters.map(|word| word.text.to_owned()).collect(),
                line: rule[0].line,
                ..Alternative::default()
            };
            match &rule[equals + 1..] {
                [Word { text: "{", .. }, body @ .., _] => alternatives.extend(
                    split(body, ",")
                        .filter(|words| !words.is_empty())
                        .map(|words| head.sibling(words)),
                ),
                body => alternatives.push(head.sibling(body)),
            }
        }
        Self { path: path.to_owned(), alternatives }
    }

    fn has_rule(&self, name: &str) -> bool {
        self.alternatives.iter().any(|alternative| alternative.rule == name)
    }

    /// The precedence level of a copy such as `Expr30`.
    pub fn level(&self, symbol: &str) -> Option<u32> {
        let stem = symbol.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_copy = self.has_rule(stem) && !self.has_rule(symbol);
        if is_copy { symbol[stem.len()..].parse().ok() } else { None }
    }

    /// A symbol's name in the grammar file: `Expr` for `Expr30`, and `Stmt` for `Stmt<"end">`.
    pub fn source_name(&self, symbol: &str) -> String {
        match symbol.chars().next() {
            _ if symbol == "error" => "!".to_owned(),
            Some('"') => symbol.to_owned(),
            // A group loses the `<` and `>` that select its value.
            Some('(') => {
                symbol.replace(" <", " ").replace("(<", "(").replace(">)", ")").replace("> ", " ")
            }
            _ if self.level(symbol).is_some() => {
                symbol.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned()
            }
            _ => symbol.split('<').next().unwrap_or(symbol).to_owned(),
        }
    }

    /// The alternative that a production comes from, given its source names. LALRPOP leaves
    /// optional parts out, so this is the shortest that has all the symbols in their order.
    pub fn alternative(&self, rule: &str, symbols: &[String]) -> Option<&Alternative> {
        let has_all = |alternative: &&Alternative| {
            let mut written = alternative.symbols.iter();
            // A part that repeats is a rule that LALRPOP has made up.
            let mut wanted = symbols.iter().filter(|symbol| !symbol.ends_with('+'));
            wanted.all(|symbol| {
                written.any(|name| name == symbol || alternative.parameters.contains(name))
            })
        };
        let own = self.alternatives.iter().filter(|alternative| alternative.rule == rule);
        own.filter(has_all).min_by_key(|alternative| alternative.symbols.len())
    }
}

impl Alternative {
    /// Reads another alternative of the same rule from its words.
    fn sibling(&self, mut words: &[Word]) -> Self {
        // Skip attributes, such as `#[precedence(level="1")]`.
        while words.first().is_some_and(|word| word.text == "#") {
            words =
                &words[words.iter().position(|word| word.text == "]").map_or(1, |end| end + 1)..];
        }
        let arrow = words.iter().position(|word| word.text == "=>").unwrap_or(words.len());
        // The action's first word. In `=>?`, the `?` marks an action that can fail.
        let action = words[arrow..].iter().skip(1).find(|word| word.text != "?");
        let (mut symbols, mut macro_depth) = (Vec::new(), 0);
        for (index, word) in
            words[..arrow].iter().enumerate().take_while(|(_, word)| word.text != "if")
        {
            let is_binding =
                word.text == "mut" || words.get(index + 1).is_some_and(|next| next.text == ":");
            match word.text {
                "<" if word.touches_name => macro_depth += 1,
                ">" if macro_depth > 0 => macro_depth -= 1,
                text if macro_depth == 0
                    && !is_binding
                    && text.starts_with(|c| is_name_character(c) || "\"!".contains(c)) =>
                {
                    symbols.push(text.to_owned())
                }
                _ => {}
            }
        }
        Self {
            symbols,
            line: words.first().map_or(self.line, |word| word.line),
            action_line: action.filter(|word| word.text == "c").map(|word| word.line),
            ..self.clone()
        }
    }
}

/// Splits a row of symbols, as LALRPOP writes them, at the blanks outside quotes and brackets.
pub fn symbols(mut text: &str) -> Vec<&str> {
    let mut symbols = Vec::new();
    while !text.trim_start().is_empty() {
        text = text.trim_start();
        let (mut end, mut depth) = (0, 0);
        while let Some(c) = text[end..].chars().next().filter(|&c| c != ' ' || depth > 0) {
            match c {
                '(' | '<' => depth += 1,
                ')' | '>' if depth > 0 => depth -= 1,
                _ => {}
            }
            end += if c == '"' { string_length(&text[end..]) } else { c.len_utf8() };
        }
        symbols.push(text[..end].trim_end_matches(','));
        text = &text[end..];
    }
    symbols
}
