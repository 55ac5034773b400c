//! One wrong token in a right program gets one error, whose first fix usually restores the program.

use crate::support::files;
use hoc::syntax::{Class, tokens};
use hoc::{Error, Input, Interpreter, View};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

#[derive(Clone, Copy, Debug)]
enum Slip {
    LostBracket,
    LostSeparator,
    Doubled,
    Stray,
    LookAlike,
    Swapped,
}

fn errors(program: &str) -> Vec<Error> {
    let mut errors = Vec::new();
    Interpreter::new()
        .inspect(View::Errors, [Input::code("p", program)], |error| errors.push(error));
    errors
}

fn words(program: &str) -> Vec<&str> {
    let mut words = Vec::from_iter(tokens(program).into_iter().map(|(bytes, _)| &program[bytes]));
    words.dedup_by(|word, previous| *word == "\n" && word == previous);
    words
}

/// The program with a slip at a random token, unless that token cannot have such a slip.
fn with_slip(program: &str, slip: Slip, random: &mut impl Rng) -> Option<String> {
    let mut pick = |count: usize| random.next_u32() as usize % count;
    let all = tokens(program);
    let is_code = |index: usize| {
        all.get(index).is_some_and(|(bytes, class)| {
            *class != Class::Comment && !program[bytes.clone()].ends_with('\n')
        })
    };
    let index = Some(pick(all.len())).filter(|&index| is_code(index))?;
    let mut bytes = all[index].0.clone();
    let word = &program[bytes.clone()];
    let new = match slip {
        Slip::LostBracket if "()[]{}".contains(word) => String::new(),
        Slip::LostSeparator if ",;".contains(word) => String::new(),
        Slip::Doubled if "()[],;".contains(word) => word.repeat(2),
        Slip::Doubled => format!("{word} {word}"),
        Slip::Stray => format!("{word}{}", [")", "]", ",", "."][pick(4)]),
        Slip::LookAlike => {
            let group = ["([{", ")]}", ",;"].into_iter().find(|group| group.contains(word))?;
            group[pick(group.len())..][..1].to_owned()
        }
        Slip::Swapped if is_code(index + 1) => {
            let next = all[index + 1].0.clone();
            let swapped = [&program[next.clone()], &program[bytes.end..next.start], word].concat();
            bytes.end = next.end;
            swapped
        }
        _ => return None,
    };
    Some([&program[..bytes.start], &new, &program[bytes.end..]].concat())
}

#[test]
fn the_first_fix_usually_restores_the_program() {
    use Slip::*;
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (count, seed) = (number("PROPTEST_CASES", 50), number("PROPTEST_RNG_SEED", 1984));
    let paths = ["examples", "benches/core", "benches/kinds", "benches/arrays"]
        .map(|folder| files(folder, "hoc"));
    let programs =
        Vec::from_iter(paths.concat().iter().map(|path| std::fs::read_to_string(path).unwrap()));
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (mut totals, mut report) = ([0; 3], String::new());
    for slip in [LostBracket, LostSeparator, Doubled, Stray, LookAlike, Swapped] {
        // How many are restored by the first fix, by any fix, and have exactly one error.
        let (mut made, mut counts) = (0, [0; 3]);
        while made < count {
            let program = &programs[random.next_u32() as usize % programs.len()];
            let Some(wrong) = with_slip(program, slip, &mut random) else { continue };
            let errors = errors(&wrong);
            let Some(first) = errors.first() else { continue };
            let fixed = Vec::from_iter(first.fixes().into_iter().map(|fix| {
                [
                    &wrong[..fix.location.bytes.start],
                    &fix.replacement,
                    &wrong[fix.location.bytes.end..],
                ]
                .concat()
            }));
            let rank = fixed.iter().position(|text| words(text) == words(program));
            let outcomes = [rank == Some(0), rank.is_some(), errors.len() == 1];
            for (index, _) in outcomes.iter().enumerate().filter(|(_, is_good)| **is_good) {
                counts[index] += 1;
                totals[index] += 1;
            }
            if outcomes != [true; 3] {
                let changed = |text: &str| {
                    text.lines()
                        .zip(program.lines())
                        .find(|(new, old)| new != old)
                        .map_or("", |(new, _)| new)
                        .trim()
                        .to_owned()
                };
                let fix = fixed.first().map(|text| changed(text)).unwrap_or_default();
                println!(
                    "{rank:?}, {} errors: {}  ->  {fix}  {:?}",
                    errors.len(),
                    changed(&wrong),
                    first.notes().first()
                );
            }
            made += 1;
        }
        report += &format!("{slip:?}: {counts:?} of {count}\n");
    }
    let percents = totals.map(|total| total * 100 / (6 * count));
    println!("{report}{percents:?} in 100");
    assert!(percents[0] >= 85 && percents[1] >= 93 && percents[2] >= 95);
}

/// The program after the first fix of its first error, and whether that fix is certain.
fn first_fix(program: &str) -> Option<(String, bool)> {
    let fix = Interpreter::new().run(program).unwrap_err().fixes().into_iter().next()?;
    let mut text = program.to_owned();
    text.replace_range(fix.location.bytes, &fix.replacement);
    Some((text, fix.is_certain))
}

#[test]
fn a_fix_that_can_change_a_value_is_a_guess() {
    for (wrong, right) in [
        ("sqrt(2]", "sqrt(2)"),
        ("(1 + 2", "(1 + 2)"),
        ("{ y = sqrt(abs(2 }", "{ y = sqrt(abs(2)) }"),
        ("func f(x) { return sqrt(x }", "func f(x) { return sqrt(x) }"),
        ("sqrt(2)))", "sqrt(2)"),
        ("sqrt(abs(2", "sqrt(abs(2))"),
        ("a[0] = 4; sqrt(a[0", "a[0] = 4; sqrt(a[0])"),
        ("1 + * 2", "1 + 2"),
        ("x = 2; y = 3 x^2", "x = 2; y = 3 * x^2"),
        ("r = 2; y = 2 PI r", "r = 2; y = 2 * PI * r"),
        ("func f(x) {\n return 2x + 1\n}", "func f(x) {\n return 2*x + 1\n}"),
        ("func f(x) {\n return 3 x^2\n}", "func f(x) {\n return 3 * x^2\n}"),
        ("sqrt(3**2 + 1", "sqrt(3^2 + 1)"),
        ("17 %% 5", "17 % 5"),
        ("x = 1; x++ 2", "x = 1; x++ * 2"),
        ("sqrt(2 * (3 + 5]", "sqrt(2 * (3 + 5))"),
        ("x = 1; y = 2; 1/(x+1)y", "x = 1; y = 2; 1/(x+1)*y"),
        ("1 / 15% of 200", "1 / 15/100 * 200"),
        ("z = x => 3", "func z(x) return 3"),
        ("random(5)", "int(5 * rand())"),
        ("x = 3; if (x = = 3) print x", "x = 3; if (x == 3) print x"),
        ("func f(s) retrun sqrt(s)", "func f(s) return sqrt(s)"),
        ("n = 2; for (; n; n--) m = max(m, n)", "n = 2; m = -INF; for (; n; n--) m = max(m, n)"),
    ] {
        assert_eq!(first_fix(wrong), Some((right.to_owned(), false)));
    }
}

#[test]
fn a_lost_comma_at_the_end_of_a_row_is_one_error() {
    assert_eq!(errors("a[] = [\n 1, 2\n 3, 4\n]").len(), 1);
}

#[test]
fn a_statement_with_commas_still_runs_after_an_unclosed_bracket() {
    for line in ["x = 1; print x, x", "{ print 1, 1 }"] {
        let mut hoc = Interpreter::new();
        hoc.set_input(std::io::Cursor::new(format!("(1 + 2\n{line}\n")));
        hoc.run_inputs([Input::standard()], |_| {});
        assert_eq!(hoc.take_output().trim(), "1 1", "{line}");
    }
}

#[test]
fn no_repair_invents_or_drops_an_operand() {
    for program in ["x = 2 +", "x = 2 > 0 ? 1", "x = (2 * )", "x = 2 + ; x"] {
        assert_eq!(first_fix(program), None);
    }
}
