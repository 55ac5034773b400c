//! `:plot` and `:hist`.

use crate::support::terminal::{Terminal, assert_snapshot};

fn upright_labels(plot: &str) -> Vec<&str> {
    plot.lines().filter_map(|row| Some(row.split_once('┤')?.0.trim())).collect()
}

#[test]
fn the_pictures_are_as_they_were_seen() {
    let mut terminal = Terminal::new();
    terminal.enter("a[] = [3, 1, NAN, 1, 5, 9]; b[] = [1, 2, 3, 4, 5, 6.5]; one[] = [7]");
    let requests = [
        ":plot tan(x), -5, 5",
        ":plot sqrt(x), x^2/8, -4, 4",
        ":plot a[]",
        ":plot a[], b[]",
        ":hist a[]",
        ":hist b[], 4",
        ":hist one[]",
    ];
    let all = requests.map(|request| format!("{request}\n{}", terminal.enter(request))).join("\n");
    assert_snapshot("plots", &all);
}

#[test]
fn a_pole_is_cut_off_and_a_narrow_peak_is_not() {
    let mut terminal = Terminal::new();
    for (request, heights) in [
        ("1/(x - 0.123)^2, -5, 5", 5.0..=30.0),
        ("1/x, 0, 1", 10.0..=30.0),
        ("gamma(x), -4, 4", 5.0..=30.0),
        ("1000 * exp(-200 * x^2), -5, 5", 1000.0..=1000.0),
        ("exp(x), 0, 20", 4.9e8..=6e8),
    ] {
        let plot = terminal.enter(&format!(":plot {request}"));
        assert!(heights.contains(&upright_labels(&plot)[0].parse().unwrap()), "{request}\n{plot}");
    }
}

#[test]
fn any_range_fits_the_terminal_and_leaves_x_alone() {
    let mut terminal = Terminal::new();
    for request in [
        "1, 0, 1",
        "0, 5, -5",
        "x, -1e300, 1e300",
        "1.79e308 * sin(x), 0, 9",
        "1.7976931348623157e308, 0, 1",
        "1/x, 0, 1e-300",
        "x, 0, 5e-324",
        "x, 1, 1 + 2^-52",
        "1e15 + x, 0, 1",
    ] {
        let plot = terminal.enter(&format!(":plot {request}"));
        let fits = plot.lines().count() < 24 && plot.lines().all(|row| row.chars().count() < 80);
        assert!(fits && upright_labels(&plot).len() > 1, "{request}\n{plot}");
    }
    for list in
        ["-1.7e308, 1.7e308", "1e15, 1e15 + 1", "5e-324", "0.5, 0.5", "1.7976931348623157e308"]
    {
        terminal.enter(&format!("a[] = [{list}]"));
        assert!(terminal.enter(":hist a[]").contains('█'), "{list}");
        assert!(terminal.enter(":plot a[], a[]").contains('┤'), "{list}");
    }
    assert!(terminal.enter("x").contains("undefined variable"));
}

#[test]
fn a_wrong_request_is_explained() {
    let mut terminal = Terminal::new();
    terminal.enter("x = 3; a[] = [1, 2]; b[] = [NAN]");
    for (request, error) in [
        (":plot y, 0, 1", "undefined variable `y`"),
        (":plot x +, 0, 1", "syntax error"),
        (":plot x, 1, 1", "FROM and TO must differ"),
        (":plot x", "write `:plot EXPR, FROM, TO`"),
        (":plot a[], b[]", "the same length"),
        (":plot x, x, x, x, x, x, x, 0, 1", "six curves"),
        (":hist b[]", "no number"),
        (":hist c[]", "c["),
        (":hist a[], 0", "BINS"),
    ] {
        let shown = terminal.enter(request);
        assert!(shown.starts_with("error") && shown.contains(error), "{request}: {shown}");
    }
    assert_eq!(terminal.enter("x"), "3\n");
}
