//! Random loops over integers, near each point at which native code must go back to floats.

use proptest::prelude::*;
use proptest::sample::select;

const SMALL: &str = "-3|-1|0|1|2|3|7|8|10";
const LIMITS: &str = "67108863|67108864|1664525|4294967295|4294967296|-4294967296|-4294967297|\
    2097153|4503599627370497|9007199254740991|9007199254740992|-0|0.5";
const FORMS: &str = "X + Y|X - Y|X * Y|X % Y|X^2|int(X / Y)|floor(X / Y)|int(X / 2)|int(X * 0.3)|\
    abs(X)|min(X, Y)|max(X, Y)|X < Y|X == Y|v[abs(X) % 3]|X + len(v[])|\
    inlined(X, Y)|looping(X, Y)|sets_b(X)|X ? Y : i|X and Y|X or Y|\
    bitand(abs(X), abs(Y))|bitor(abs(X), 9)|bitxor(X, Y)|through(@inlined, X, Y)|element(v[], X)";

const ROUTINES: &str = "
func inlined(a, y) { local d = a - y; return d + b }
func looping(a, y) {
    local k, d = y
    for (k = 0; k < 2; k++) d = d * a + c
    if (deep++ % 5 < 4) d = looping(y, a) - d
    return d
}
func sets_b(y) { if (deep++ % 5 < 4) return sets_b(y + 1); return b = y }
func through(@f, a, b) return f(b, a)
func element(out[], y) return out[abs(y) % 3]
deep = n = 0; v[1] = 4; v[2] = -2
";

fn one_of(choices: &'static str) -> impl Strategy<Value = String> {
    select(Vec::from_iter(choices.split('|'))).prop_map(String::from)
}

fn number() -> impl Strategy<Value = String> {
    prop_oneof![3 => one_of(SMALL), 1 => one_of(LIMITS)]
}

fn expr() -> impl Strategy<Value = String> {
    prop_oneof![one_of("a|b|c|i"), number()].prop_recursive(3, 6, 2, |operand| {
        (one_of(FORMS), operand.clone(), operand).prop_map(|(form, x, y)| {
            form.replace('X', &format!("({x})")).replace('Y', &format!("({y})"))
        })
    })
}

pub fn integer_loops() -> impl Strategy<Value = String> {
    let statement = (one_of("a =|b =|c +=|out[n++] =|out[n++] ="), expr())
        .prop_map(|(target, value)| format!("{target} {value}"));
    let a_loop = ([number(), number(), number()], -3..3, prop::collection::vec(statement, 1..5))
        .prop_map(|([a, b, c], first, body)| {
            format!(
                "a = {a}; b = {b}; c = {c}\nfor (i = {first}; i < 9; i++) {{ {} }}\nprint a, b, c, i\n",
                body.join("; ")
            )
        });
    prop::collection::vec(a_loop, 1..4).prop_map(|loops| {
        format!("{ROUTINES}{}for (i = 0; i < len(out[]); i++) print out[i]\n", loops.concat())
    })
}
