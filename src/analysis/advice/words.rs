//! How other languages spell the functions, constants and operators that hoc has.

/// Each row has some foreign spellings, with spaces between them, and then hoc's spelling.
pub type Spellings = &'static [(&'static str, &'static str)];

/// Functions that give the same result.
pub const FUNCTIONS: Spellings = &[
    ("ln", "log"),
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("fabs", "abs"),
    ("trunc fix", "int"),
    ("ceiling", "ceil"),
    ("factorial", "fact"),
    ("choose comb combin ncr", "binom"),
    ("average avg", "mean"),
    ("stdev.s stdev", "sd"),
    ("random", "rand"),
    ("quit sys.exit", "exit"),
];

/// Functions whose result may not be that of hoc's, so that the fix is only a guess. `l` and `a` are bc's.
pub const SIMILAR_FUNCTIONS: Spellings = &[
    ("l", "log"),
    ("a", "atan"),
    ("roundup", "ceil"),
    ("std stddev", "sd"),
    ("variance", "var"),
    ("xor", "bitxor"),
];

pub const CONSTANTS: Spellings = &[
    ("pi π", "PI"),
    ("true", "1"),
    ("false", "0"),
    ("none null nil", "NAN"),
    ("infinity", "INF"),
    ("ans last", "_"),
];

/// Constants from the maths libraries of Python, JavaScript and C.
pub const LIBRARY_CONSTANTS: Spellings = &[("math.pi np.pi m_pi", "PI"), ("math.e np.e m_e", "E")];

pub const OPERATORS: Spellings = &[
    (".*", "*"),
    ("./", "/"),
    ("~= <> !== =/=", "!="),
    ("===", "=="),
    ("=<", "<="),
    ("=>", ">="),
    (":=", "="),
];

pub const SHELL_COMPARISONS: Spellings =
    &[("-gt", ">"), ("-ge", ">="), ("-lt", "<"), ("-le", "<="), ("-eq", "=="), ("-ne", "!=")];

/// Characters that come with text that is pasted from a typeset page.
pub const LOOK_ALIKES: Spellings = &[
    ("ˆ ＾ ↑", "^"),
    ("× · ⋅ ∙ ∗ ＊ ✕", "*"),
    ("÷ ∕ ⁄ ／", "/"),
    ("– — ‐ ‑ ‒ －", "-"),
    ("＋", "+"),
    ("＝", "="),
    ("（", "("),
    ("）", ")"),
    ("，", ","),
    ("； \u{37e}", ";"),
    ("≤ ⩽", "<="),
    ("≥ ⩾", ">="),
    ("≠", "!="),
    ("ǃ ¬", "!"),
    ("∞", "INF"),
];

pub const ELSE_IF: [&str; 3] = ["elif", "elsif", "elseif"];

/// Words that declare a variable.
pub const DECLARATION_WORDS: &str = "auto bool char const dim double final float global int integer let long my \
    number real set short size_t static unsigned val var";

/// Units that people write after a number, as in `5 km`. hoc has none.
pub const UNITS: &str = "mm cm m km in inch inches ft feet yd mi miles mg g kg lb lbs oz ml l L ms s sec \
    seconds min minutes h hr hours days weeks months years mph kph kmh Hz kHz MHz GHz V W kW kWh J N \
    C F KB kB MB GB TB KiB MiB GiB USD EUR GBP dollars euros metres meters";
