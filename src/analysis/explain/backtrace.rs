//! The backtrace: the chain of calls that led to an error, with repetitions folded to fit a screen.

use crate::lang::code::Site;

/// Mutual recursion is recognised among up to this many calls.
const LONGEST_CYCLE: usize = 6;
/// After this many rows, only the outermost calls are shown.
const INNER_ROWS: usize = 10;
const OUTER_CALLS: usize = 3;

/// Gives a row of text for each call, the innermost first. `call` and `describe` take the level of a
/// call, which is 0 for the outermost.
pub fn rows(
    depth: usize,
    call: &dyn Fn(usize) -> Site,
    describe: impl Fn(usize) -> Option<String>,
) -> Vec<String> {
    let from_inside = |index: usize| call(depth - 1 - index);
    let mut rows = Vec::new();
    let mut at = 0;
    while at < depth {
        if rows.len() >= INNER_ROWS && depth - at > OUTER_CALLS + 1 {
            rows.push(format!("... and {} more calls", depth - at - OUTER_CALLS));
            at = depth - OUTER_CALLS;
        }
        let repeats = |length: usize| {
            let same = (at + length..depth)
                .take_while(|&index| from_inside(index) == from_inside(index - length));
            (length, same.count() / length)
        };
        let (length, repeats) =
            (1..=LONGEST_CYCLE).map(repeats).find(|&(_, repeats)| repeats > 1).unwrap_or((1, 0));
        rows.extend((at..at + length).filter_map(|index| describe(depth - 1 - index)));
        match (length, repeats) {
            (_, 0) => {}
            (1, _) => rows.push(format!("... that call {repeats} more times")),
            _ => rows.push(format!("... those {length} calls {repeats} more times")),
        }
        at += length * (repeats + 1);
    }
    rows
}
