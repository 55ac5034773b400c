//! What the command saves by knowing which arrays a step or a group's code can change.

use crate::support::shell::run;

/// A statistic is computed once only if its array stays as it is, and each group starts afresh.
#[test]
fn an_array_that_a_routine_fills_counts_as_changed() {
    let start = "printf 'k y\\na 2\\nb 4\\n' > t; hoc -t t -e 'u[] = [0, 1]; v[] = [0, 0]; c[] = [0, 0]; func m(x, p[]) return p[0] + p[1]*x; proc put(a[], b[]) b[1] = a[1]; proc set_b() b[1] = v[1]; proc lend(b[]) set_b(); proc hide() { local r = polyfit(u[], v[], 1, c[]), c[] }'";
    for fill in [
        "r = polyfit(u[], v[], 1, c[])",
        "r = fit(@m, u[], v[], c[])",
        "w[] = [1, 0, 0, 1]; c[] = v[]; solve(w[], c[])",
        "put(v[], c[])",
        "lend(c[])",
        "hide()",
    ] {
        let each = format!("{start} --each 'v[1] = y; {fill}; round(sum(c[]), 6)'");
        assert_eq!(run(&each).0, "2\n4\n", "{fill}");
        let by = format!("{start} --by k -e 'sum(c[]); v[1] = y[0]; {fill}'");
        assert_eq!(run(&by).0, "a\t0\nb\t0\n", "{fill}");
    }
    let weak = "printf '# x y\\n0 1\\n1 3\\n' > t; hoc -t t -e 'r = polyfit(x[], y[], 1, file[]); round(file[1], 6)'";
    assert_eq!(run(weak).0, "2\n");
}
