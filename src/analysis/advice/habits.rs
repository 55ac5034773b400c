//! What people bring from other languages and from paper, and how hoc has it. A new habit is a row.
//!
//! The first row whose [pattern](super::pattern) takes in the place of the error is used, unless
//! its replacement does the line no good. A row with `→` also serves for an undefined name. Where a
//! text has two likely meanings, its row gives both.

use crate::diagnostic::{Setting, Step};

pub struct Advice {
    /// A template for the matched text, if hoc knows what it should be.
    pub replacement: Option<&'static str>,
    /// A template too.
    pub help: &'static str,
    /// Only a line that compiles in the end shows that this was right.
    pub is_guess: bool,
    pub setting: Option<SettingAdvice>,
}

/// When the user may want a setting, a template for its text, and the setting with that text.
type SettingAdvice = (&'static str, &'static str, fn(String) -> Setting);

impl Advice {
    const fn or(self, setting: SettingAdvice) -> Self {
        Self { setting: Some(setting), ..self }
    }

    const fn per_row(self) -> Self {
        self.or(("to run a statement for each row", "", |_| Setting::EachRow))
    }

    const fn or_table(self) -> Self {
        self.or(("for a sheet that is saved as CSV", "", |_| Setting::Table))
    }

    const fn or_degrees(self) -> Self {
        self.or(("to have all angles in degrees", "", |_| Setting::Degrees))
    }

    const fn or_add(self, template: &'static str) -> Self {
        self.or(("for a table's columns", template, |text| Setting::Step(Step::Add, text)))
    }
}

const fn fix(replacement: &'static str, help: &'static str) -> Advice {
    Advice { replacement: Some(replacement), help, is_guess: false, setting: None }
}

const fn guess(replacement: &'static str, help: &'static str) -> Advice {
    Advice { is_guess: true, ..fix(replacement, help) }
}

const fn tell(help: &'static str) -> Advice {
    Advice { replacement: None, help, is_guess: false, setting: None }
}

const ANONYMOUS: &str =
    "hoc has no anonymous functions: define one with `func`, and pass it as `@name`";
const AS_FUNC: &str = "define a function with `func`";
const CHOICE: &str = "a choice is written `c ? a : b`";
const CLOSE: &str = "if the `(` ends here, close it";
const COLUMN: &str = "in code for each row, column $1 of a table is `col$1`";
const COMMENT: &str = "a comment starts with `#`";
const CONDITION: &str = "the condition goes in parentheses";
const COUNT: &str = "count as in C";
const DECLARATION: &str = "a variable needs no declaration";
const DIGITS: &str = "write a number's digits together";
const DO: &str = "hoc has no `do`: write `while (1) { ... }`, and leave it with `if (...) break`";
const ELEMENTWISE: &str = "arithmetic takes one element at a time; loop over `a[i]`";
const FILL: &str = "fill an array with a loop";
const FLOOR: &str = "to divide and round down, use `floor`";
const GROWS: &str = "an array grows as you store into it, and starts as zeros";
const ITEMS: &str = "separate the items with `,`";
const LENGTH: &str = "the length of an array is `len(a[])`";
const LIST: &str = "to give an array a list, write `$1[] = [...]`";
const MONEY: &str = "a number has no currency sign";
const MULTIPLY: &str = "to multiply, write `*`";
const NOT_EQUAL: &str = "write `!=` for not equal";
const ONE_INDEX: &str = "arrays have one dimension; use an index such as `a[row*width + column]`";
const PERCENT: &str = "`%` is the remainder; for a percentage, divide by 100";
const POWER: &str = "write a power with `^`";
const PRINT: &str = "print with `print`";
const QUOTES: &str = "write a string between straight double quotes, `\"`";
const READ: &str = "`read` stores into the variable in its parentheses";
const REMAINDER: &str = "write a remainder with `%`";
const STRINGS: &str =
    "hoc has no string values; only `print`, `printf` and tests of a cell take strings";
const WHOLE_ARRAY: &str = "give an index; a whole array is only passed, copied or printed";

#[rustfmt::skip]
pub const HABITS: &[(&str, &[Advice])] = &[
    // Comments, and what looks like one.
    ("OPERAND //= EXPR", &[fix("$1 = floor($1 / $(2))", FLOOR)]),
    ("TERM // ahead:NUMBER|( POWER not:NAME|NUMBER|STRING", &[fix("floor($1 / $2)", FLOOR)]),
    ("TERM // not:UNKNOWN POWER not:NAME|NUMBER|STRING", &[fix("floor($1 / $2)", FLOOR), fix("$1 # $2", COMMENT)]),
    ("HERE //", &[fix("#", COMMENT)]),
    ("COMMENT EOL", &[fix("# $1", COMMENT)]),
    ("UNCLOSED", &[tell("a comment starts with `#`, on each of its lines")]),
    ("COMMENT REST", &[fix("$2 # $1", "a comment starts with `#`, and runs to the end of the line")]),
    ("LINE -- GAP →NAME …", &[fix("# $1", COMMENT)]),
    ("LINE %|'|(* …", &[fix("#", COMMENT)]),
    ("LINE --|!|rem GAP ahead:NAME …", &[fix("#", COMMENT)]),
    ("GAP %|-- GAP UNKNOWN ahead:NAME|NUMBER …", &[fix("# $2", COMMENT)]),

    // Keywords as names.
    ("KEYWORD =", &[tell("`$1` is a keyword, so choose another name")]),
    ("func|proc KEYWORD", &[tell("`$2` is a keyword, so choose another name")]),

    // Declarations and definitions.
    ("START →import|from|using|require|include|use|library REST", &[fix("", "take this out: the built-ins need no import, and a file of your own is named on the command line")]),
    ("→math.pi|np.pi|m_pi", &[fix("PI", "the constant is `PI`")]),
    ("→math.e|np.e|m_e", &[fix("E", "the constant is `E`")]),
    ("→math.|np.|numpy.|statistics.|random.|std:: NAME", &[fix("$2", "a built-in needs no `$1`")]),
    ("START →TYPE main ( …", &[tell("hoc has no `main`: statements outside any routine run in order")]),
    ("START →void|procedure|sub|subroutine NAME", &[fix("proc $2", "define a procedure with `proc`")]),
    ("START →function|def|define|fn|fun|TYPE NAME (", &[fix("func $2(", AS_FUNC)]),
    ("START →function|def|define|fn|fun NAME", &[fix("func $2", AS_FUNC)]),
    ("( void )", &[fix("()", "write `()` for no parameters")]),
    ("→auto NAME not:= …", &[fix("local $1", "declare a routine's own variables with `local`")]),
    ("START →TYPE NAME [ ITEM ] END", &[tell("an array needs no declaration: it grows as you store into it")]),
    ("START →TYPE [ ] NAME", &[fix("$2", DECLARATION)]),
    ("START →TYPE NAME END", &[fix("$2 = 0", DECLARATION)]),
    ("START →TYPE NAME ,", &[fix("$2 = 0; $1", DECLARATION)]),
    ("→TYPE NAME", &[fix("$2", DECLARATION)]),
    ("( int|long ) OPERAND", &[fix("int($2)", "to drop a fraction, call `int`")]),
    ("( →TYPE ) OPERAND", &[fix("$2", "every value is a double already")]),
    ("START NAME = NAME =>|-> EXPR", &[fix("func $1($2) return $4", AS_FUNC)]),
    ("START NAME = ( TEXT ) =>|-> EXPR", &[fix("func $1($2) return $4", AS_FUNC)]),
    ("START NAME = lambda TEXT : EXPR", &[fix("func $1($2) return $3", AS_FUNC)]),
    ("START NAME = @ ( TEXT ) REST", &[fix("func $1($2) return $3", AS_FUNC)]),
    ("START NAME =|<- function|func ( TEXT ) ahead:{|return …", &[fix("func $1($4)", AS_FUNC)]),
    ("START NAME =|<- function|func ( TEXT ) REST", &[fix("func $1($4) return $5", AS_FUNC)]),
    ("NAME ( NAME =>|-> …", &[tell(ANONYMOUS)]),
    ("(|,|= lambda|func|function ahead:NAME|( …", &[tell(ANONYMOUS)]),
    ("START NAME ( TEXT ) =|:= REST", &[fix("func $1($2) return $4", AS_FUNC)]),
    ("START NAME ( ITEM ) =", &[fix("$1[$2] =", "an array's index goes in `[ ]`")]),
    ("HEADER =|=>", &[fix("$1 return", "a function's body is a statement, such as `return`")]),
    ("func|proc NAME not:( …", &[fix("$1 $2()", "a definition has parentheses, even if they are empty")]),
    ("START HERE ahead:func|proc", &[tell("routines are defined at top level; is a `}` missing before this?")]),

    // Conditions and loops.
    ("START →if|iif ( SUM = ITEM , ITEM , ITEM ) END", &[fix("$2 == $3 ? $4 : $5", CHOICE)]),
    ("START →if|iif ( ITEM , ITEM , ITEM ) END", &[fix("$2 ? $3 : $4", CHOICE)]),
    ("→if|iif ( SUM = ITEM , ITEM , ITEM )", &[fix("($2 == $3 ? $4 : $5)", CHOICE)]),
    ("→if|iif|ifelse ( ITEM , ITEM , ITEM )", &[fix("($2 ? $3 : $4)", CHOICE)]),
    ("→if|iif ( ITEM ,|; ITEM ,|; ITEM )", &[tell("a choice is written `c ? a : b`, and only between numbers")]),
    ("EXPR if not:( EXPR else EXPR", &[fix("$2 ? $1 : $3", CHOICE)]),
    ("? :", &[tell("a choice has three parts: `c ? a : b`")]),
    ("CONDITIONAL ( TEXT ) LOGIC OPERAND …", &[fix("$1 (($2) $3 $4)", "one pair of parentheses goes around the whole condition")]),
    ("CONDITIONAL ( TEXT ) COMPARE SUM …", &[fix("$1 (($2) $3 $4)", "one pair of parentheses goes around the whole condition")]),
    ("LINE →elif|elsif|elseif|else …", &[tell("`else` or `else if` must be on the same line as the end of its `if`, as in `} else {`")]),
    ("→elif|elsif|elseif …", &[fix("else if", "write `else if`")]),
    ("ANY ; else", &[fix("$1 else", "leave out the `;` before `else`")]),
    ("else ( TEXT ) {", &[fix("else if ($1) {", "a second condition follows `else if`")]),
    ("START →do { TEXT } while ( TEXT )", &[fix("while (1) { $1; if (!$(2)) break }", "hoc has no `do`; test at the end of the body")]),
    ("START →do|repeat|loop ahead:{", &[tell(DO)]),
    ("LINE →do|repeat EOL", &[tell(DO)]),
    ("LINE } while ( TEXT ) END", &[tell(DO)]),
    ("NAME [ ] = [ ITEM for NAME in range ( ITEM ) ]", &[fix("for ($3 = 0; $3 < $4; $3++) $1[$3] = $2", FILL)]),
    ("NAME = [ ITEM for NAME in range ( ITEM ) ]", &[fix("for ($3 = 0; $3 < $4; $3++) $1[$3] = $2", FILL)]),
    ("OPERAND HERE for NAME in", &[tell("a loop is a statement: `for (i = 0; i < n; i++) a[i] = ...` fills an array, and `s += ...` sums")]),
    ("NAME [ ] = [ 0 ] * TERM", &[fix("$1[$2 - 1] = 0", GROWS)]),
    ("NAME = [ 0 ] * TERM", &[fix("$1[$2 - 1] = 0", GROWS)]),
    ("NAME = →zeros ( ITEM )", &[fix("$1[$2 - 1] = 0", GROWS)]),
    ("NAME = new TYPE [ ITEM ]", &[fix("$1[$3 - 1] = 0", GROWS)]),
    ("for NAME in range ( ITEM )", &[fix("for ($1 = 0; $1 < $2; $1++)", COUNT)]),
    ("for NAME in range ( ITEM , ITEM )", &[fix("for ($1 = $2; $1 < $3; $1++)", COUNT)]),
    ("for NAME in range ( ITEM , ITEM , - ITEM )", &[fix("for ($1 = $2; $1 > $3; $1 -= $4)", COUNT)]),
    ("for NAME in range ( ITEM , ITEM , ITEM )", &[fix("for ($1 = $2; $1 < $3; $1 += $4)", COUNT)]),
    ("for NAME = SUM to SUM step NUMBER", &[fix("for ($1 = $2; $1 <= $3; $1 += $4)", COUNT)]),
    ("for NAME =|in SUM to|,|: SUM not:,|:", &[fix("for ($1 = $3; $1 <= $5; $1++)", COUNT)]),
    ("for ( NAME =|in SUM to|: SUM )", &[fix("for ($1 = $3; $1 <= $5; $1++)", COUNT)]),
    ("for ( ITEM , ITEM , ITEM )", &[fix("for ($1; $2; $3)", "the parts of a `for` are separated by `;`")]),
    ("for NAME in NAME not:( …", &[tell("loop over the indexes: `for (i = 0; i < len($2[]); i++)`, with `$2[i]` as the element")]),
    ("for ( NAME in|of|: NAME )", &[tell("loop over the indexes: `for ($1 = 0; $1 < len($3[]); $1++)`").or(("for a result for each value of a table's column", "COLUMN", |text| Setting::Step(Step::By, text)))]),
    ("for not:( …", &[tell("count as in C: `for (i = 0; i < n; i++)`")]),
    ("for ( NAME in …", &[tell("count as in C: `for ($1 = 0; $1 < n; $1++)`")]),
    ("for ( TEXT HERE ,", &[tell("each part of a `for` is one expression: set a second variable before the loop, and step it in the body")]),
    ("CONDITIONAL [ TEXT ]", &[fix("$1 ($2)", CONDITION)]),
    ("CONDITIONAL not:( TEXT ahead::|then|do|{", &[fix("$1 ($2)", CONDITION)]),
    ("CONDITIONAL not:( EXPR", &[fix("$1 ($2)", CONDITION)]),
    ("CONDITIONAL not:( …", &[tell("the condition goes in parentheses, as in `$1 (x > 0)`")]),
    ("HEADER HERE ; then|do …", &[tell("a body goes in braces: write `$1 {`, and `}` after its last line")]),
    ("HEADER HERE →:|then|do|begin EOL", &[tell("a body goes in braces: write `$1 {`, and `}` after its last line")]),
    ("HEADER →:|then|do ANY …", &[fix("$1 $3", "a body needs no `$2`")]),
    ("HEADER ; ANY", &[fix("$1 $2", "drop the `;`: the body follows at once")]),
    ("HEADER HERE ; EOL", &[tell("drop the `;` and start the body on this line, as in `$1 {`; an empty body is `{}`")]),
    ("HEADER HERE EOL", &[tell("the body, or its `{`, must start on the same line: `$1 {`")]),
    ("→end|endif|endfor|endwhile|fi|done|wend END", &[tell("a body goes between `{` and `}`, and needs no `$1`")]),
    ("START →switch|case|match …", &[tell("hoc has no `$1`; write `if (...) { ... } else if (...) { ... }`")]),
    ("START →next END", &[guess("continue", "`continue` starts a loop's next pass")]),
    ("START →pass END", &[fix("{}", "an empty statement is `{}`")]),
    ("START →goto …", &[tell("hoc has no `goto`; loop with `while`, and leave with `break` or `return`")]),

    // awk and the shell.
    ("LINE →begin|end { …", &[tell("hoc has no BEGIN or END: give that code by itself, before or after the code for each row").per_row()]),
    ("→nr END", &[tell("count the rows yourself, with `n += 1`").per_row()]),
    ("→nr|fnr ahead:OPERATOR|)", &[tell("count the rows yourself, with `n += 1`").per_row()]),
    ("$0|$nf|nf ahead:OPERATOR|)", &[tell("in code for each row, each column has its header's name, and also `col1`, `col2` and so on").per_row()]),
    ("$0|$nf END", &[tell("in code for each row, each column has its header's name, and also `col1`, `col2` and so on").per_row()]),
    ("DOLLARS TIGHT NUMBER", &[fix("$1$2", MONEY)]),
    ("DOLLARS TIGHT , TIGHT THOUSANDS", &[fix("$1$2", "a number has no currency sign or commas")]),
    ("+=|print FIELD", &[fix("$1 col$2", "in code for each row, column $2 of a table is `col$2`").per_row()]),
    ("FIELD", &[fix("col$1", COLUMN).per_row(), fix("$1", MONEY)]),
    ("DOLLARS", &[fix("$1", MONEY)]),
    ("$(( TEXT ))", &[fix("$1", "arithmetic needs no `$(( ))`")]),
    ("$ { NAME }", &[fix("$1", "a variable has no `$`")]),
    ("$ NAME", &[fix("$1", "a variable has no `$`")]),
    ("$|€|£|¥|₹ NUMBER", &[fix("$2", MONEY)]),
    ("NUMBER $|€|£|¥|₹", &[fix("$1", MONEY)]),
    ("GAP -gt ahead:OPERAND", &[fix(">", "compare with `>`")]),
    ("GAP -ge ahead:OPERAND", &[fix(">=", "compare with `>=`")]),
    ("GAP -lt ahead:OPERAND", &[fix("<", "compare with `<`")]),
    ("GAP -le ahead:OPERAND", &[fix("<=", "compare with `<=`")]),
    ("GAP -eq ahead:OPERAND", &[fix("==", "compare with `==`")]),
    ("GAP -ne ahead:OPERAND", &[fix("!=", "compare with `!=`")]),

    // Input and output.
    ("OPERAND = int|float|double ( →input|read|readline ( ) )", &[fix("read($1)", READ)]),
    ("OPERAND = int|float|double ( →input ( STRING|QUOTED ) )", &[tell("print the prompt, and then write `read($1)`")]),
    ("OPERAND = →read|input|readline|getline ( )", &[fix("read($1)", READ)]),
    ("OPERAND = →input ( STRING )", &[fix("print $2; read($1)", READ)]),
    ("→scanf ( STRING , & OPERAND )", &[fix("read($2)", READ)]),
    ("→cin >> OPERAND", &[fix("read($1)", READ)]),
    ("→read|getline|input NAME", &[fix("read($2)", READ)]),
    ("read ( OPERAND , OPERAND )", &[fix("read($1) && read($2)", "`read` takes one variable")]),
    ("read ( ) …", &[tell("`read(x)` stores the next number in `x`, and gives 0 at the end of the data")]),
    ("→cout|std::cout << …", &[tell("print with `print`, as in `print \"x is \", x, \"\\n\"`")]),
    ("START →console.log|system.out.println|println|puts|disp|display|writeln|echo ( TEXT )", &[fix("print $2, \"\\n\"", PRINT)]),
    ("START →echo|puts|say|write|disp ANY", &[fix("print $2", PRINT)]),
    ("print ( ) END", &[fix("print \"\\n\"", "an empty line is printed like this")]),
    ("print END", &[fix("print \"\\n\"", "an empty line is printed like this")]),
    ("print STRING % ( TEXT )", &[fix("printf($1, $2)", "a format goes to `printf`")]),
    ("print STRING % OPERAND", &[fix("printf($1, $2)", "a format goes to `printf`")]),
    ("f TIGHT STRING", &[tell("put values into text with `printf`, as in `printf(\"x is %g\\n\", x)`")]),
    ("START print ( TEXT ) END", &[fix("print $1", "`print` is a statement, and takes no parentheses")]),
    ("printf ahead:STRING TEXT END", &[fix("printf($1)", "`printf` takes parentheses")]),
    ("printf ( HERE STRING", &[tell("`printf` is a procedure: it has no value to use")]),
    ("QUOTED", &[fix("\"$1\"", QUOTES)]),
    ("RECLOSED", &[guess("$1", "if the string ends here, close it")]),
    ("UNENDED", &[guess("$1\"", "if the string ends here, close it")]),
    ("→str ( ITEM )", &[fix("$1", "`print` takes a number as it is")]),
    ("STRING +|..|.|&|<< ANY", &[fix("$1, $3", ITEMS)]),
    ("ANY +|& STRING", &[fix("$1, $3", ITEMS)]),
    ("STRING ahead:OPERAND|STRING", &[fix("$1,", ITEMS)]),
    ("OPERAND ahead:STRING", &[fix("$1,", ITEMS)]),
    ("HERE STRING ==|!= OPERAND", &[fix("$3 $2 $1", "the string goes on the right")]),
    ("HERE STRING", &[tell(STRINGS)]),

    // Operators.
    ("OPERAND **=|^= EXPR", &[fix("$1 = $1^$(3)", "there is no `$2`")]),
    ("**|.^", &[fix("^", POWER)]),
    (".*", &[fix("*", "write `*`")]),
    ("./", &[fix("/", "write `/`")]),
    ("~=|<>|!==|=/=", &[fix("!=", NOT_EQUAL)]),
    ("===", &[fix("==", "compare with `==`")]),
    ("=<", &[fix("<=", "write `<=`")]),
    ("=>", &[fix(">=", "write `>=`")]),
    ("< GAP =", &[fix("<=", "write `<=` without a space")]),
    ("> GAP =", &[fix(">=", "write `>=` without a space")]),
    ("= GAP =", &[fix("==", "write `==` without a space")]),
    (":=", &[fix("=", "assign with `=`")]),
    ("START →NAME <-", &[fix("$1 =", "assign with `=`")]),
    ("COMPARE SUM & SUM ahead:COMPARE", &[fix("$1 $2 and $3", "join conditions with `and`")]),
    ("COMPARE SUM | SUM ahead:COMPARE", &[fix("$1 $2 or $3", "join conditions with `or`")]),
    ("ahead:( OPERAND & ahead:(", &[fix("$1 and", "join conditions with `and`, or bits with `bitand(a, b)`")]),
    ("ahead:( OPERAND | ahead:(", &[fix("$1 or", "join conditions with `or`, or bits with `bitor(a, b)`")]),
    ("SUM & ahead:NUMBER SUM", &[fix("bitand($1, $2)", "for the bits in both, use `bitand`")]),
    ("SUM & SUM", &[fix("bitand($1, $2)", "for the bits in both, use `bitand`"), fix("$1 and $2", "join conditions with `and`")]),
    ("| SUM |", &[fix("abs($1)", "an absolute value is `abs`")]),
    ("SUM | ahead:NUMBER SUM", &[fix("bitor($1, $2)", "for the bits in either, use `bitor`")]),
    ("SUM | SUM", &[fix("bitor($1, $2)", "for the bits in either, use `bitor`"), fix("$1 or $2", "join conditions with `or`")]),
    ("SUM →xor SUM", &[fix("bitxor($1, $2)", "for the bits in just one, use `bitxor`")]),
    ("SUM << SUM", &[fix("$(1) * 2^$(2)", "there are no shifts; multiply by a power of 2")]),
    ("SUM >> SUM", &[fix("floor($(1) / 2^$(2))", "there are no shifts; divide by a power of 2")]),
    ("→and ( ITEM , TEXT )", &[fix("($1 and $2)", "`and` goes between its conditions")]),
    ("→or ( ITEM , TEXT )", &[fix("($1 or $2)", "`or` goes between its conditions")]),
    ("and|or EOL", &[tell("to go on in the next line, end this one with `\\`")]),
    ("GAP →and ahead:TEST", &[fix("and", "write `and`")]),
    ("GAP →or ahead:TEST", &[fix("or", "write `or`")]),
    ("→and|or TIGHT (", &[fix("$1 (", "within braces, the operator needs a space before a `(`")]),
    ("HERE LOGIC", &[tell("`$1` goes between two operands, on the line of the first")]),
    ("→not TEST", &[fix("!$(1)", "write `!` for not")]),
    ("→is not", &[fix("!=", NOT_EQUAL)]),
    ("OPERAND →is ahead:OPERAND", &[fix("$1 ==", "compare with `==`")]),
    ("OPERAND →mod|modulo ahead:OPERAND", &[fix("$1 %", REMAINDER)]),
    ("%% ahead:OPERAND", &[fix("%", REMAINDER)]),
    ("TERM →div|%/% POWER", &[fix("floor($1 / $3)", FLOOR)]),
    ("HERE \\", &[tell("`\\` continues a line only as its very last character; to divide, write `/`")]),
    ("START NAME , NAME ahead:=|, …", &[tell("assign one variable at a time; if a value needs an old one, keep that first, as in `t = a; a = b; b = t`")]),
    ("= EXPR , NAME =", &[fix("= $1; $2 =", "separate statements with `;`")]),

    // Arrays and routines, which are not values.
    ("NAME .length|.size|.len|.count ( )", &[fix("len($1[])", LENGTH)]),
    ("NAME .length|.size|.len|.count", &[fix("len($1[])", LENGTH)]),
    ("→length|size|sizeof|numel ( NAME )", &[fix("len($2[])", LENGTH)]),
    ("length|size|sizeof|numel ( →NAME )", &[fix("len($2[])", LENGTH)]),
    ("NAME .append|.push|.push_back|.add ( ITEM )", &[fix("$1[len($1[])] = $3", "an array grows as you store past its end")]),
    (", NAME TIGHT . TIGHT NAME =", &[tell("hoc has no named arguments; its statistics always pass over missing values")]),
    ("NAME TIGHT . TIGHT NAME", &[tell("a name has no `.`, and a value has no fields or methods; use `$1_$2`, or a call")]),
    ("→BUILTIN [ ITEM ]", &[fix("$1($2)", "a function's argument goes in `( )`")]),
    ("NAME [ ITEM , …", &[tell(ONE_INDEX)]),
    ("] [", &[tell(ONE_INDEX)]),
    ("[ [", &[tell(ONE_INDEX)]),
    ("NAME [ ITEM : …", &[tell("hoc has no slices; loop over the indexes")]),
    ("BUILTIN ( NAME : NAME )", &[tell("hoc has no cell ranges; name a table's column, as in `$1(price[])`").or_table()]),
    ("NAME [ ] = { TEXT }", &[fix("$1[] = [$2]", "a list goes in `[ ]`")]),
    ("NAME [ NUMBER ] = { TEXT }", &[fix("$1[] = [$3]", LIST)]),
    ("NAME = { ITEM , TEXT }", &[fix("$1[] = [$2, $3]", LIST)]),
    ("NAME = ( ITEM , GAP TEXT ) END", &[fix("$1[] = [$2, $3]", LIST)]),
    ("NAME = →c|list|array ( ITEM , TEXT )", &[fix("$1[] = [$3, $4]", LIST)]),
    ("NAME = [ ] END", &[fix("$1[] = []", LIST)]),
    ("NAME = [ TEXT ] END", &[fix("$1[] = [$2]", LIST)]),
    ("NAME = [ ITEM , …", &[tell(LIST)]),
    ("NAME = [ EOL", &[tell(LIST)]),
    ("sum|mean|median|min|max|var|sd ( [ TEXT ] )", &[fix("$1($2)", "give the numbers themselves")]),
    ("[ ] = NAME END", &[fix("[] = $1[]", "a whole array takes a list, `[1, 2]`, or a copy of another, `b[]`")]),
    ("[ ] = ANY", &[tell("a whole array takes a list, `[1, 2]`, or a copy of another, `b[]`")]),
    ("NAME [ ] = NAME ( NAME [ ] )", &[tell(ELEMENTWISE).or_add("$1 = $2($3)")]),
    ("[ ] not:= OPERATOR", &[tell(ELEMENTWISE).or_add("c = a * b")]),
    ("→hist|histogram ( TEXT )", &[tell("a histogram is drawn by a command").or(("", ":hist $2", Setting::Command))]),
    ("NAME ~", &[tell("to search a table's cell, write `contains($1, \"text\")`")]),
    ("[ ] ahead:ANY", &[tell(WHOLE_ARRAY)]),
    ("[ ] EOL", &[tell(WHOLE_ARRAY)]),
    ("HERE [ ITEM ]", &[guess("($1)", "group with `( )`")]),
    ("HERE { EXPR }", &[fix("($1)", "group with `( )`")]),
    ("START { EXPR } ahead:OPERATOR", &[fix("($1)", "group with `( )`")]),
    ("HERE [", &[tell("a list stands only after `a[] =`; name it first, then pass `a[]`")]),
    ("@ NAME HERE ANY", &[tell("`@` takes only a name: define the function with `func`, and pass it as `@name`")]),
    ("@ HERE ANY", &[tell(ANONYMOUS)]),
    ("HERE @ NAME", &[tell("a routine is not a value; `@name` stands only as an argument or a parameter")]),

    // Numbers.
    ("NUMBER % of …", &[fix("$1/100 *", PERCENT)]),
    ("/|^ NUMBER % not:OPERAND …", &[fix("$1 ($2/100)", PERCENT)]),
    ("START TERM +|- NUMBER % END", &[fix("$1 * (1 $2 $3/100)", "for $3 per cent of what goes before, multiply"), fix("$1 $2 $3/100", PERCENT)]),
    ("NUMBER % ahead:OPERATOR|)", &[fix("$1/100", PERCENT)]),
    ("NAME|NUMBER TIGHT % END", &[fix("$1/100", PERCENT)]),
    ("NUMBER % END", &[fix("$1/100", PERCENT)]),
    ("NUMBER TIGHT , TIGHT ahead:000 THOUSANDS", &[fix("$1$2", "a number has no commas")]),
    ("WHOLE TIGHT , TIGHT THOUSANDS", &[fix("$1$2", "a number has no commas"), fix("$1.$2", "the decimal mark is a point")]),
    ("WHOLE TIGHT , TIGHT WHOLE", &[fix("$1.$2", "the decimal mark is a point")]),
    ("NUMBER TIGHT , TIGHT NUMBER", &[tell("a number has no commas, and its decimal mark is a point: `1234.5`")]),
    ("NAME ( ITEM ; ahead:OPERAND", &[fix("$1($2,", "separate the arguments with `,`")]),
    ("NAME ( TEXT ; TEXT )", &[tell("separate the arguments with `,`; the decimal mark is a point")]),
    ("WHOLE TIGHT ' TIGHT THOUSANDS", &[fix("$1$2", DIGITS)]),
    ("LINE WHOLE GAP THOUSANDS EOL", &[fix("$1$2", DIGITS), tell("if this is data for `read`, give it as standard input")]),
    ("LINE NUMBER NUMBERS EOL", &[tell("if this is data for `read`, give it as standard input")]),
    ("WHOLE GAP THOUSANDS", &[fix("$1$2", DIGITS)]),
    ("WHOLE GAP WHOLE TIGHT / TIGHT WHOLE", &[fix("($1 + $2/$3)", "a mixed number is a sum")]),
    ("[|(|, NUMBER GAP NUMBER GAP ahead:NUMBER|]", &[tell(ITEMS)]),
    ("[ NUMBER GAP NUMBER", &[fix("[$1, $2", ITEMS)]),
    ("NUMBER TIGHT : TIGHT NUMBER", &[tell("hoc has no times or ranges; to divide, write `/`")]),
    ("NUMBER : NUMBER", &[fix("$1 / $2", "to divide, write `/`")]),
    ("NUMBER TIGHT →f|ul|ll|u", &[fix("$1", "a number needs no suffix")]),
    ("NUMBER TIGHT →k", &[fix("$1e3", "write thousands with `e3`")]),
    ("NUMBER TIGHT →i|j", &[tell("hoc has no complex numbers; to multiply, write `*`")]),
    ("NUMBER °", &[fix("$1/DEG", "angles are radians").or_degrees()]),
    ("NUMBER →deg|degrees", &[fix("$1/DEG", "angles are radians").or_degrees()]),
    ("NUMBER →UNIT", &[fix("$1", "hoc has no units: write the number alone")]),
    ("BINARY", &[tell("the binary digits are 0 and 1")]),
    ("OCTAL", &[tell("the octal digits are 0 to 7")]),
    ("MALFORMED", &[tell("numbers look like `12`, `1.5`, `2e-3`, `1_000`, `0x1F`, `0o17` and `0b101`")]),
    ("NUMBER TIGHT UNDERSCORED", &[tell("in a number, a `_` goes between two digits")]),

    // Mathematics as it is written by hand, or in a cell.
    ("LINE = ANY", &[fix("$1", "a formula needs no `=` before it")]),
    ("NAME|] = EOL", &[tell("the value is missing; to go on in the next line, end this one with `\\`")]),
    ("LINE EXPR =|=? EOL", &[fix("$1", "a result is printed without `=`")]),
    ("LINE EXPR = ? EOL", &[fix("$1", "a result is printed without `=`")]),
    ("(|LOGIC SUM = SUM ahead:)|LOGIC", &[fix("$1$2 == $3", "to compare, write `==`")]),
    ("START NUMBER = NAME END", &[fix("$2 = $1", "the variable goes on the left")]),
    ("START NAME TIGHT - TIGHT NAME =", &[fix("$1_$2 =", "a name has no `-`")]),
    ("START HERE OPERAND OPERATOR SUM = …", &[tell("to compare, write `==`; to solve an equation, give `root` a function that is 0 there")]),
    ("sin|cos|tan|sinh|cosh|tanh ^ -1 ( ITEM )", &[fix("a$1($2)", "the inverse is `a$1`")]),
    ("BUILTIN ^ NUMBER ( ITEM )", &[fix("$1($3)^$2", "the power goes after the call")]),
    ("BUILTIN ^ NUMBER NAME", &[fix("$1($3)^$2", "the power goes after the call")]),
    ("BUILTIN RAISED ( ITEM )", &[fix("$1($3)^$2", "the power goes after the call")]),
    ("BUILTIN GAP NUMBER TIGHT NAME", &[fix("$1($2*$3)", "a call needs parentheses")]),
    ("BUILTIN GAP ahead:NAME|NUMBER POWER", &[fix("$1($2)", "a call needs parentheses")]),
    ("OPERAND TIGHT ! not:OPERAND", &[fix("fact($1)", "a factorial is `fact`")]),
    ("OPERAND GAP x|times GAP ahead:OPERAND", &[fix("$1 *", MULTIPLY)]),
    ("NUMBER TIGHT NAME", &[fix("$1*$2", MULTIPLY)]),
    ("NUMBER|) TIGHT (|√", &[fix("$1*$2", MULTIPLY)]),
    (") TIGHT NAME|NUMBER", &[fix(")*$1", MULTIPLY)]),
    ("NUMBER|) HERE not:UNKNOWN NAME|( not:=", &[fix("$1 * $2", MULTIPLY)]),

    // Pasted from a typeset page.
    ("ˆ|＾|↑", &[fix("^", "type `^`")]),
    ("×|·|⋅|∙|∗|＊|✕", &[fix("*", "type `*`")]),
    ("÷|∕|⁄|／", &[fix("/", "type `/`")]),
    ("–|—|‐|‑|‒|－", &[fix("-", "type `-`")]),
    ("＋", &[fix("+", "type `+`")]),
    ("＝", &[fix("=", "type `=`")]),
    ("（", &[fix("(", "type `(`")]),
    ("）", &[fix(")", "type `)`")]),
    ("，", &[fix(",", "type `,`")]),
    ("；|\u{37e}", &[fix(";", "type `;`")]),
    ("≤|⩽", &[fix("<=", "type `<=`")]),
    ("≥|⩾", &[fix(">=", "type `>=`")]),
    ("≠", &[fix("!=", "type `!=`")]),
    ("ǃ|¬", &[fix("!", "type `!`")]),
    ("«|»|″|ʺ|＂|'|‘|’|“|”|„", &[tell(QUOTES)]),
    ("RAISED", &[fix("^$1", POWER)]),
    ("√ ( TEXT )", &[fix("sqrt($1)", "a square root is `sqrt`")]),
    ("√ OPERAND", &[fix("sqrt($1)", "a square root is `sqrt`")]),
    ("∞", &[fix("INF", "type `INF`")]),
    ("°", &[tell("angles are radians: write `45/DEG`").or_degrees()]),
    ("INVISIBLE", &[fix("", "delete this invisible character")]),

    // Other names for what hoc has.
    ("→pi ( )", &[fix("PI", "`PI` is a variable, so it takes no `()`")]),
    ("→pi|π not:(", &[fix("PI", "did you mean `PI`?")]),
    ("→true", &[fix("1", "true is 1")]),
    ("→false", &[fix("0", "false is 0")]),
    ("→none|null|nil", &[fix("NAN", "a missing value is `NAN`")]),
    ("→infinity", &[fix("INF", "did you mean `INF`?")]),
    ("→ans|last", &[fix("_", "the last result is `_`")]),
    ("START →quit|halt|bye END", &[fix("exit()", "`exit()` ends a program")]),
    ("→quit|sys.exit (", &[fix("exit(", "`exit()` ends a program")]),
    ("→ln|l (", &[fix("log(", "the natural logarithm is `log`")]),
    ("→lg (", &[fix("log10(", "to base 10, write `log10`"), fix("log2(", "to base 2, write `log2`")]),
    ("→sqr ( ITEM )", &[fix("sqrt($1)", "did you mean `sqrt`?"), fix("$(1)^2", "a square is `^2`")]),
    ("→pow|power ( ITEM , ITEM )", &[fix("$(2)^$(3)", POWER)]),
    ("→pow ( ITEM , ITEM , ITEM )", &[fix("powmod($1, $2, $3)", "did you mean `powmod`?")]),
    ("→mod|fmod|rem ( ITEM , ITEM )", &[fix("($(2) % $(3))", REMAINDER)]),
    ("→float|double ( ITEM )", &[fix("$(2)", "every value is a double already")]),
    ("→radians ( ITEM )", &[fix("($(1) / DEG)", "`DEG` is the degrees in a radian")]),
    ("→degrees ( ITEM )", &[fix("($(1) * DEG)", "`DEG` is the degrees in a radian")]),
    ("→s ( ITEM )", &[fix("sin($1)", "bc's `s` is `sin`")]),
    ("→c ( ITEM )", &[fix("cos($1)", "bc's `c` is `cos`")]),
    ("→a ( ITEM )", &[fix("atan($1)", "bc's `a` is `atan`")]),
    ("→e ( ITEM )", &[fix("exp($1)", "bc's `e` is `exp`")]),
    ("→arcsin (", &[fix("asin(", "did you mean `asin`?")]),
    ("→arccos (", &[fix("acos(", "did you mean `acos`?")]),
    ("→arctan (", &[fix("atan(", "did you mean `atan`?")]),
    ("→fabs (", &[fix("abs(", "did you mean `abs`?")]),
    ("→trunc|fix (", &[fix("int(", "did you mean `int`?")]),
    ("→ceiling|roundup (", &[fix("ceil(", "did you mean `ceil`?")]),
    ("→factorial (", &[fix("fact(", "did you mean `fact`?")]),
    ("→choose|comb|combin|ncr (", &[fix("binom(", "did you mean `binom`?")]),
    ("→average|avg (", &[fix("mean(", "did you mean `mean`?")]),
    ("→stdev.s|std|stdev|stddev (", &[fix("sd(", "did you mean `sd`?")]),
    ("→variance (", &[fix("var(", "did you mean `var`?")]),
    ("→xor (", &[fix("bitxor(", "did you mean `bitxor`?")]),
    ("→random (", &[fix("rand(", "did you mean `rand`?")]),
    ("→rounddown ( ITEM , 0 )", &[fix("int($1)", "did you mean `int`?")]),
    ("→sign|sgn ( ITEM )", &[fix("(($2 > 0) - ($2 < 0))", "a sign is the difference of two comparisons")]),
    ("→cot ( ITEM )", &[fix("(1/tan($1))", "write it with `tan`")]),
    ("→sec ( ITEM )", &[fix("(1/cos($1))", "write it with `cos`")]),
    ("→csc|cosec ( ITEM )", &[fix("(1/sin($2))", "write it with `sin`")]),
    ("→randint|randbetween ( ITEM , ITEM )", &[fix("($2 + int(($3 - $(2) + 1) * rand()))", "scale `rand()`, which is from 0 to 1")]),
    ("→pmt|fv|pv|npv|irr|sumproduct|sumif|countif|vlookup|product (", &[tell("hoc has no `$1`: write its formula, or define it with `func`")]),
    ("→percentile (", &[tell("use `quantile`, whose share is from 0 to 1")]),
    ("→length (", &[tell(LENGTH)]),
    ("→BUILTIN (", &[fix("$1(", "did you mean `$1`?")]),
    ("START →MISSPELT ahead:(|NAME|NUMBER|STRING …", &[fix("$1", "did you mean `$1`?")]),
    ("} →MISSPELT …", &[fix("} $1", "did you mean `$1`?")]),

    // Whatever is left.
    ("START UNKNOWN GAP HERE NAME =", &[guess("$1_$2 =", "a name has no spaces"), guess("$2 =", DECLARATION)]),
    ("/ →LETTERS not:(|[", &[guess("/($1)", MULTIPLY)]),
    ("→LETTERS not:(|[", &[guess("$1", MULTIPLY)]),
    ("OPERATOR EOL", &[tell("to go on in the next line, end this one with `\\`")]),
    ("OPERAND HERE ++|--", &[tell("this steps the variable after it; for two signs, put a space between them")]),
    ("++|-- HERE OPERAND", &[tell("that stepped the variable before it; for two signs, put a space between them")]),
    ("ANY HERE EOL", &[guess("$1)", CLOSE), guess("$1]", "if the `[` ends here, close it")]),
    ("ANY HERE ; EOL", &[guess("$1);", CLOSE)]),
    ("ANY HERE ahead:{|}|KEYWORD", &[guess("$1)", CLOSE), guess("$1;", "end the statement before this one with `;`")]),
    ("HERE )", &[guess("", "unless a `(` is missing, take this out")]),
    ("OPERAND HERE NAME =|+=|-=", &[guess("$1; $2 $3", "end the statement before this one with `;`")]),
    ("(|, ITEM HERE GAP ahead:OPERAND", &[tell("an operator or a `,` is missing here")]),
];
