//! Random counted loops over arrays, which native code runs without checks, or two iterations at once.
//! Their indexes are shifted, overlap, and run off either end; and two names may be one array.

use proptest::prelude::*;
use proptest::sample::select;

/// The choices for each part of a loop, with `|` between them.
#[derive(Clone, Copy)]
struct Parts {
    heads: &'static str,
    indexes: &'static str,
    forms: &'static str,
    statements: &'static str,
}

const ANY_LOOP: Parts = Parts {
    heads: "i = 0; i < n; i++|i = 1; i < n - 1; i++|i = 1; i <= n; i++|i = 2; i < 21; i++|\
        i = 1; i < n; i += 2|i = n - 1; i >= 0; i--|i = n; i > 1; i -= m|i = 0; i < n; i += m|\
        i = w[1]; i < w[k + 1]; i++|i = n; i >= w[2]; i--|i = 0; i < min(len(u[]), 40); i++|\
        i = 0; i < 50 - len(v[]); i++|i = 0.5; i < n; i++|i = -0; i < n / 2; i++|\
        i = n; i > 0; i += -1|i = 0; i < n / 2; i++|i = 0; i < 2 * n / m; i++|i = 0; i < n / k; i++",
    indexes: "i|i|i|i|i|i + 1|i + 1|i - 1|i + 2|k|3|k + i|k*m + i|i*m|2*i + 1|n - i|\
        i - w[k]|i + w[1]|j|i * i % 7|len(u[]) - 1 - i|w[i % 5]|i + n/2|i + 4/m",
    forms: "X + Y|X - Y|X * Y|X + Y|X / Y|X / 4|X^2|-X|abs(X)|sqrt(X)|max(X, Y)|X < Y ? X : Y",
    statements: "P = X|P = X|P = X|P += X|P -= X|s += X|j = i + k|j = i * m|P++|\
        if (X > 9) P = 1|if (X > 40) break|if (i % 3) continue|if (i == 11) u[len(u[]) + 2] = X|\
        w[k] += 1|j = i / m|j = n / 2|j = (s += 1) / 2|s += u[i] * v[i]|s += u[j] + w[j]",
};

/// Few of the loops above can run in vectors, and most of these can.
const ELEMENTWISE_LOOP: Parts = Parts {
    heads: "i = 1; i < n; i++|i = 1; i <= n; i++|i = 2; i < 21; i++|i = 1; i < n / m; i++",
    indexes: "i|i|i|i|i|i + 1|i - 1|i + 2|k|k + i|i + w[1]|i + 4/m",
    forms: "X + Y|X - Y|X * Y|X / Y|X / 4|X^2|-X|abs(X)|sqrt(X)",
    statements: "P = X|P += X|P -= X",
};

/// Most of these fetch what the iteration before stored, on some paths or on all.
const RECURRENCE_LOOP: Parts = Parts {
    heads: "i = 2; i < n; i++|i = n; i > 1; i--|i = 2; i < n; i += 2|i = n; i > 1; i += -1",
    indexes: "i - 1|i - 1|i|i + 1|i + 1|i - 2|i + w[0] - 1|i + w[1] - 1|k",
    forms: "X + Y|X - Y|X / 4|max(X, Y)|min(X, Y)|X < Y ? X : Y",
    statements: "u[i] = X|u[i] = u[i - 1] + X|u[i] -= u[i + 1] / 2|v[i + 1] = v[i] - X|P = X|\
        if (X > 9) u[i] = u[i - 1] / 2|if (v[i] > 5) u[i] = X else u[i] = u[i - 1] + 1|\
        if (X > 20) continue|u[i + w[0]] = u[i + w[1] - 1] + 1|\
        j = i; if (X > 9) j = i - 1; s += u[j]|s += u[X > 9 ? i : i - 1]|if (X > 9) s += v[i + 30]",
};

fn one_of(choices: &'static str) -> impl Strategy<Value = String> {
    select(Vec::from_iter(choices.split('|'))).prop_map(String::from)
}

fn element(parts: Parts) -> impl Strategy<Value = String> {
    (one_of("u|v"), one_of(parts.indexes)).prop_map(|(array, index)| format!("{array}[{index}]"))
}

fn expr(parts: Parts) -> impl Strategy<Value = String> {
    prop_oneof![3 => element(parts), 1 => one_of("i|k|0.5|-0|h|1e200")].prop_recursive(
        2,
        4,
        2,
        move |operand| {
            (one_of(parts.forms), operand.clone(), operand).prop_map(|(form, x, y)| {
                form.replace('X', &format!("({x})")).replace('Y', &format!("({y})"))
            })
        },
    )
}

fn a_loop(parts: Parts) -> impl Strategy<Value = String> {
    let statement =
        (one_of(parts.statements), element(parts), expr(parts)).prop_map(|(form, place, value)| {
            form.replace('P', &place).replace('X', &format!("({value})"))
        });
    let statement = statement.boxed();
    let body = prop_oneof![
        statement.clone().prop_map(|one| vec![one]),
        prop::collection::vec(statement, 2..4)
    ];
    (one_of(parts.heads), body, 8..34, 0..4, 1..3, 20..70).prop_map(
        |(head, body, n, k, m, size)| {
            let body = format!("for ({head}) {{ {} }}", body.join("; "));
            let runs = [
                body.clone(),
                "run(u[], v[])".into(),
                "run(u[], u[])".into(),
                "run(w[], v[])".into(),
                format!("for (k = 4; k > 0.3; k /= 2) run(u[], v[])\nk = {k}"),
            ];
            let runs =
                runs.map(|run| format!("start({size})\n{run}\nprint i, j, s, u[], v[], w[]\n"));
            format!("n = {n}; k = {k}; m = {m}\nproc run(u[], v[]) {body}\n{}", runs.concat())
        },
    )
}

pub fn array_loops() -> impl Strategy<Value = String> {
    let a_loop = prop_oneof![2 => a_loop(ANY_LOOP), 1 => a_loop(ELEMENTWISE_LOOP), 1 => a_loop(RECURRENCE_LOOP)];
    let start = "proc start(size) {
        local i; u[] = []; v[] = []; w[] = []; j = s = 0; h = 0.1
        while (i != size) { u[i] = i * 7 % 31 + 1; v[i] = 17 - i / 2; w[i] = i * i % 13 * 2; i++ }\n}\n";
    prop::collection::vec(a_loop, 2..5).prop_map(move |loops| start.to_owned() + &loops.concat())
}
