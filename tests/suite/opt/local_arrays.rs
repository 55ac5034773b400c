//! Random loops that make, grow, copy, sort and free arrays between their uses of elements.

use proptest::prelude::*;
use proptest::sample::select;

/// They change arrays that their callers have just read, some inlined and some as functions.
const ROUTINES: &str = "\
proc refill(v[], n) { local t[], j; for (; j < n; j++) t[j] = j + n; v[] = t[] }
proc swap(v[], w[]) { local t[] = v[]; v[] = w[]; w[] = t[] }
func nested(v[], n) { local t[] = [n, v[0]], u[]; if (n < 1) return t[1]; u[n] = nested(t[], n - 1); return sum(u[]) + t[0] + len(u[]) }
func window(@f, v[]) { local t[] = v[]; sort(t[]); t[len(t[]) + 1] = 1; return f(t[]) + v[0] }
func first(v[]) return v[0]";

/// `A` and `B` stand for arrays, and `N` for a small number that depends on the loop.
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "A[] = [N, s % 7, 3]", "A[] = B[]", "A[] = [B[0]]", "A[N * N] = i", "A[len(A[])] = N", "sort(A[])", "sort(A[], A[])",
    "refill(A[], N + 1)", "refill(A[], N * 9 + 1)", "swap(A[], B[])", "s += nested(A[], N)", "s += window(@first, A[])",
    "s += window(@median, A[])", "s += A[0] * B[0]", "s += A[len(A[]) - 1]", "if (i == 9) s += A[N]", "s += mean(A[]) + max(B[])",
    "if (i > 6) s += sd(A[])", "if (i == 10) s += corr(A[], B[])", "srand(N); s += rand()", "s += quantile(A[], N / 8)",
    "for (k = 0; k < len(A[]); k++) s += A[k]", "for (k = 1; k < len(A[]); k++) { A[k] += A[k - 1]; s += sum(A[]) % 3 }",
    "for (k = 0; k < 8; k++) { s += A[k % len(A[])]; A[] = [k, N] }", "for (k = 0; k < len(A[]); k++) { s += A[k] * k; sort(A[]); A[k] = -k }",
];

pub fn local_arrays() -> impl Strategy<Value = String> {
    let names = || select(&["a", "b", "c"][..]);
    let number = select(&["(i % 3)", "(i % 7)", "2", "(11 - i)"][..]);
    let statement = (select(STATEMENTS), names(), names(), number)
        .prop_map(|(statement, a, b, n)| statement.replace('A', a).replace('B', b).replace('N', n));
    prop::collection::vec(statement, 2..7).prop_map(|statements| {
        let body = format!("for (i = 0; i < 12; i++) {{\n{}\n}}", statements.join("\n"));
        let show = "print s, i, a[], \"|\", b[], \"|\", c[]";
        format!(
            "{ROUTINES}\na[] = [3, 1, 2]; b[] = [9, 8, 7, 6, 5, 4, 3, 2]; c[] = [5, 4]; s = 0\n{body}\n{show}\n\
             proc all(a[], b[]) {{ local c[] = b[]\n{body} }}\nall(b[], c[])\n{show}\n"
        )
    })
}
