//! Programs and data as people save them, and where `read` finds its numbers.

use crate::support::{message, piped, plan9, transcript};
use hoc::{ErrorFormat, Input, Interpreter};
use std::io::{self, Read};

/// Gives one byte at a time, as the slowest of pipes would.
struct Trickle(std::vec::IntoIter<u8>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.0.next().map(|byte| buffer[0] = byte).into_iter().count())
    }
}

/// The text, which is all Latin-1, in every way that it might be saved.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let mut savings = Vec::new();
    for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
        for marked in [
            text.clone(),
            format!("\u{feff}{text}"),
            format!("{text}\u{1a}"),
            text.trim_end().to_owned(),
        ] {
            savings.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
            savings.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
            savings.push(marked.into_bytes());
        }
        savings.push(text.chars().map(|c| c as u8).collect());
    }
    savings
}

fn whole_and_trickled(bytes: Vec<u8>, input: fn() -> Input) -> [String; 2] {
    let readers: [Box<dyn Read + Send>; 2] =
        [Box::new(io::Cursor::new(bytes.clone())), Box::new(Trickle(bytes.into_iter()))];
    readers.map(|reader| {
        let mut hoc = Interpreter::with_options(plan9());
        hoc.set_input(reader);
        transcript(&mut hoc, [input()], |error| error.render(ErrorFormat::Short))
    })
}

#[test]
fn a_program_means_the_same_however_it_is_saved() {
    for bytes in savings(
        "é = 1 # über\nfunc é(x) {\n\treturn x \\\n* 2\n}\n\nprint \"ß\\\n\",\u{a0}é(4), ñ\n",
    ) {
        for got in whole_and_trickled(bytes.clone(), Input::standard) {
            assert_eq!(got, "ß\n8 <stdin>:8:10: error: undefined variable `ñ`\n", "{bytes:?}");
        }
    }
}

#[test]
fn data_means_the_same_however_it_is_saved() {
    for bytes in savings("1 -2\n\n# né\n\"3\"\u{a0}+.5e1 # five\n0x10\n7\n") {
        for got in
            whole_and_trickled(bytes.clone(), || Input::code("echo", "while (read(x)) print x"))
        {
            assert_eq!(got, "1 -2 3 5 16 7 ", "{bytes:?}");
        }
    }
}

#[test]
fn data_is_read_as_exactly_as_rust_reads_it() {
    let fields = [
        "0.1",
        "-0",
        "123456789012345678",
        "9007199254740993",
        "0.000001234567890123",
        "5.",
        "1e23",
        "-inf",
        "NaN",
        "00012.50",
    ];
    for field in fields {
        let mut hoc = Interpreter::new();
        hoc.set_input(io::Cursor::new(format!("0\n{field}\n{field} 1\n")));
        for program in ["read(x); read(x); x", "read(x); x"] {
            assert_eq!(
                format!("{:?}", hoc.eval(program).unwrap()),
                format!("{:?}", field.parse::<f64>().unwrap())
            );
        }
    }
}

#[test]
fn bad_data_ends_the_data_for_good() {
    for bad in [".", "-", "1.2.3", "1e", "--1", "1-2", "0x", "1_0", "0b1", "\"1", "\"1\"2"] {
        let mut hoc = Interpreter::with_options(plan9());
        hoc.set_input(io::Cursor::new(format!("1\n2 {bad}\n3\n")));
        let got = transcript(
            &mut hoc,
            [Input::code("sum", "while (read(x)) s += x\ns\nread(x)")],
            |error| format!("{}\n", error.location().unwrap()),
        );
        assert_eq!(got, "<stdin>:2:3\n3\n0\n", "{bad}");
    }
}

#[test]
fn a_separator_and_a_header_are_dealt_with() {
    let mut options = plan9();
    (options.field_separator, options.skip_lines) = (Some(','), 2);
    let mut hoc = Interpreter::with_options(options);
    hoc.set_input("rain\nday,mm\n1, 2\n\"3\" ,4 5\n".as_bytes());
    hoc.run("while (read(x)) print x").unwrap();
    assert_eq!(hoc.take_output(), "1 2 3 4 5 ");
}

/// Runs files with these texts (`-` is standard input, which holds 7 and 8).
fn run_files(texts: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let input = |(number, text): (usize, &&str)| {
        let path = folder.path().join(number.to_string());
        std::fs::write(&path, text).unwrap();
        if *text == "-" { Input::standard() } else { Input::file(path) }
    };
    let mut hoc = Interpreter::with_options(plan9());
    hoc.set_input("7\n8\n".as_bytes());
    transcript(&mut hoc, texts.iter().enumerate().map(input), |error| {
        format!("{:?} error\n", error.kind())
    })
}

#[test]
fn read_takes_the_numbers_that_follow_it_or_else_standard_input() {
    const ECHO: &str = "while (read(x)) print x\n";
    assert_eq!(run_files(&[ECHO]), "7 8 ");
    assert_eq!(run_files(&[&format!("{ECHO}\n# data\n1 2\n3\nprint 0\n{ECHO}")]), "1 2 3 0 7 8 ");
    assert_eq!(run_files(&[ECHO, "1\n", "", "2\nprint 0\n"]), "1 2 0 ");
    assert_eq!(run_files(&[ECHO, "1\n", "-"]), "1 7 8 ");
    assert_eq!(run_files(&["n = read(x)\n1 2\n3\n"]), "2\n3\n");
    assert_eq!(run_files(&["n = read(x)\nx * 2\n", "-"]), "14\n8\n");
    assert_eq!(
        run_files(&["n = read(x)\nx * 2\n", "1\n", "print 0\n", "2\n"]),
        "Runtime error\n0 "
    );
    assert_eq!(run_files(&[ECHO, "\0\0\0"]), "7 8 Input error\n");
}

#[test]
fn binary_input_gets_one_message() {
    let noise: Vec<u8> =
        (0..3000u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8 | 1).collect();
    let utf32 = "\u{feff}1+2\n".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for bytes in [b"\x7fELF\x02\x01\x01\0\0\0\n1\n".to_vec(), noise, utf32] {
        let got = piped(&mut Interpreter::new(), bytes, message);
        assert!(got.lines().count() == 1 && got.contains("binary"), "{got}");
    }
}

#[test]
fn standard_input_goes_on_after_a_line_or_statement_past_the_limit() {
    let comment = format!("#{}\n", "-".repeat(1 << 20));
    let program =
        format!("{}\n1\n{{\n{}print 9\n}}\n2\n", "x".repeat(40 << 20), comment.repeat(18));
    let expected = "error: line is longer than the limit of 16 MiB\n1\nerror: statement is longer than the limit of 16 MiB\n2\n";
    assert_eq!(piped(&mut Interpreter::with_options(plan9()), program, message), expected);
}

#[test]
fn what_a_spreadsheet_leaves_among_numbers_is_no_comment() {
    for (data, expected) in [
        ("2 #N/A 5\n", "2 error"),
        ("2\n#DIV/0! #REF!\n3\n", "2 error"),
        ("2\n1\u{a0}234\n", "2 error"),
        ("2 #N/A here\n1\u{a0}23 1\u{a0}2345\n", "2 1 23 1 2345 "),
    ] {
        let mut hoc = Interpreter::with_options(plan9());
        hoc.set_input(data.as_bytes());
        let echo = || Input::code("echo", "while (read(x)) print x");
        assert_eq!(transcript(&mut hoc, [echo()], |_| "error".into()), expected, "{data:?}");
        let as_operand = [echo(), Input::reader("data", io::Cursor::new(format!("\n{data}")))];
        assert_eq!(
            transcript(&mut Interpreter::with_options(plan9()), as_operand, |_| "error".into()),
            expected
        );
    }
}

#[test]
fn a_file_that_read_reaches_is_data() {
    let sum = |data: &'static str, skip_lines| {
        let mut options = plan9();
        options.skip_lines = skip_lines;
        let inputs =
            [Input::code("sum", "while (read(x)) s += x; s"), Input::reader("d", data.as_bytes())];
        transcript(&mut Interpreter::with_options(options), inputs, |error| {
            error.render(ErrorFormat::Short)
        })
    };
    assert_eq!(sum("2024\n10\n20\n", 1), "30\n");
    assert_eq!(sum("# rain\r\nmm\r\n10\r\n20", 2), "30\n");
    assert_eq!(sum("1\n2\ns * 2\n", 1), "3\n6\n");
    assert_eq!(sum("1 2\n3 4x\n5 5y\n", 0), "3\nd:2:3: error: `4x` in the data is not a number\n");
}

#[test]
fn no_part_of_an_oversized_statement_runs() {
    let (long, half) = (" ".repeat(16 << 20), " ".repeat(9 << 20));
    let programs = [
        format!("if (0) {{\n1{long}\nprint 1\n}}"),
        format!("if (0) {{ print \"\\\"}}\"{long}# }}\r\nprint 1\r\n1{long}\r\n}}"),
        format!("if (0){long}\\\nprint 1"),
        format!("a[] = [\n1,{half}\n2,{half}\n3,\n4\n]"),
        format!("a[] = [{long}\n3,\n4]"),
    ];
    for program in programs {
        let lines = program.lines().count();
        let show = |error: &hoc::Error| match error.to_string() {
            message if message.contains("longer than the limit") => "too long\n".to_owned(),
            message => format!("{message} in {}\n", error.location().unwrap().line - lines),
        };
        let transcript = piped(&mut Interpreter::with_options(plan9()), program + "\n7\n1/0", show);
        assert_eq!(transcript, "too long\n7\ndivision by zero in 2\n");
    }
}
