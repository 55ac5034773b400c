//! The topics of `:help` and the man page that are not about one name, such as `tables`.

pub struct Topic {
    pub name: &'static str,
    pub text: &'static str,
    pub rows: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
pub const TOPICS: &[Topic] = &[
    Topic {
        name: "tables",
        text: "-t FILE (at the prompt, :table FILE) loads a table, and each column is then an array, \
            as in mean(price[]). --each CODE runs the code for each row, with each column as a \
            variable. A column's name is its header in lower case, with _ between words, or col1, \
            col2 and so on. hoc finds the rest for itself, and refuses what it would have to guess.",
        rows: &[
            ("separator", "a comma, semicolon, tab, | or run of blanks, with quotes as in CSV; -F overrules"),
            ("header", "the first row with text above numbers; --header and --skip-lines overrule"),
            ("numbers", "also 1,234.50, 1.234,50, $12, (5) for -5 and 45% for 45; --decimal overrules"),
            ("missing cells", "empty, NA, N/A, #N/A, NaN, null, None, - or ?, and any --missing WORD. They are NaN, which the statistics skip"),
            ("dates, times", "seconds, since 1970 for a date; see date and month. --date-order says what 3/4/2026 is"),
            ("text", "has no value, but city == \"Oslo\", contains(memo, \"rent\"), print city and %s work"),
            ("types", "--type NAME=KIND overrules a guess: text, number, h:m, m:s, local, or a pattern such as %Y%m%d"),
            ("more files", "repeat -t, or write -t *.csv; gzip is unpacked. The column file has each row's file name"),
        ],
    },
    Topic {
        name: "steps",
        text: "Steps work on a table's rows, from left to right, for the programs after them. Without \
            -t, the first reads standard input. If one is last, the table is written, or after --by the \
            size of each group. The prompt has :where, :add and :sort.",
        rows: &[
            ("--where EXPR", "keeps the rows where the value is neither 0 nor NaN"),
            ("--add 'NAME = EXPR'", "adds a column, or replaces the one of that name"),
            ("--sort KEY", "orders by a column or an expression; -KEY reverses"),
            ("--by KEY", "runs what follows once for each value, and prints a line for each"),
        ],
    },
    Topic {
        name: "warnings",
        text: "A warning is for something that runs, but probably gives a wrong number. It changes \
            neither the output nor the exit status. With --warnings auto, those about data are \
            always on, and the others at a terminal or with --check; on and off mean all and none; \
            strict makes the exit status 1, as error does for the older kinds.",
        rows: &[
            ("comparisons", "0 < x < 1, if (x = 0), x == 1 || 2"),
            ("lost values", "a result that is thrown away, a misspelt sum, *= on an unset variable"),
            ("other notations", "x <- 5, 25% + 4, max(2,400), a format given to print, an unknown escape"),
            ("scope", "a routine that sets its caller's loop counter, or gets a parameter where it means a global"),
            ("precision", "a whole number that no float holds"),
            ("data", "a short row for read, a row of totals, a doubtful header, missing cells in --each"),
        ],
    },
    Topic {
        name: "prompt",
        text: "An entry goes on while a brace, parenthesis or list is open, \
            or a line ends in an operator or a comma. \
            If the digits at start hide some of a result, its fuller value stands beside it. \
            The prompt first runs ~/.config/hoc/init.hoc, if there is one.",
        rows: &[
            ("Enter", "runs the entry from its last line, and adds a line on any other; Alt-Enter does the opposite"),
            ("Tab", "completes a name"),
            ("Up, Ctrl-R", "recall or search earlier entries"),
            ("Ctrl-C", "stops a program and keeps its variables, or drops the entry"),
            ("Ctrl-D", "ends an unfinished entry, or the data for read, or hoc"),
        ],
    },
];
