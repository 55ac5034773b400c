//! Stated types, and the doubts about a guess. Each option that a message offers is run.

use crate::support::shell::run;

fn hoc(arguments: &str, data: &str) -> (String, i32) {
    run(&format!("cat > d.csv <<'E'\n{data}\nE\nhoc --warnings strict {arguments}"))
}

/// The options in a message's help, in their order.
fn offers(message: &str) -> Vec<&str> {
    let helps = message.lines().filter(|line| line.contains("= help:"));
    helps
        .flat_map(|help| help.split('`').skip(1).step_by(2))
        .filter(|code| code.starts_with("--"))
        .collect()
}

/// A table, some arguments, and the output with each option that is offered for them.
#[rustfmt::skip]
const DOUBTS: &[(&str, &str, &[&str])] = &[
    ("t\n00:41\n18:26", "--each 's += t' -e s", &["1147\n", "68820\n"]),
    ("t\n1:03:10\n48:20", "--sort t", &["t\n48:20\n1:03:10\n", "t\n1:03:10\n48:20\n"]),
    ("v\n3.1\n3.10", "--by v", &["3.1\t1\n3.10\t1\n", "3.1\t2\n"]),
    ("k,v\nNA,1\n,2\nEU,4", "--by k", &["NA\t1\nEU\t1\n\t1\n"]),
    ("k\n1\nG\n2\n1", "--by k", &["1\t2\n2\t1\nG\t1\n", "1\t2\nG\t1\n2\t1\n"]),
    ("k\n2\nG\n1", "--sort k", &["k\n1\n2\nG\n", "k\n1\n2\nG\n"]),
    ("d\n20310114", "--each 'year(d)'", &["2031\n", "1970\n"]),
    ("d\n01152031", "--each 'month(d)'", &["1\n", "1\n"]),
    ("d,n\nFeb 28 22:00:01,1\nFeb 29 01:00:00,1", "--each 'day(d)'", &["28\n29\n"]),
    ("d\n31/01/29\n31/01/30\n31/02/01", "--by 'year(d)'", &["2031\t3\n"]),
    ("d\n47863", "--each 'year(d); day(d)'", &["2031\n15\n", "1970\n1\n"]),
    ("d\n2031-03-01 00:00+01:00", "--each 'month(d)'", &["3\n"]),
    ("d\n31/01/29\n31/01/30", "--each 'year(d)'", &["2031\n2031\n", "2029\n2030\n"]),
    ("d,n\n01/Mar/2031:23:10:00 +0100,1", "--each 'hour(d)'", &["22\n"]),
    ("d,n\nSat Mar  1 11:10:00 PM UTC 2031,1", "--each 'hour(d)'", &["23\n"]),
    ("d,n\n\"2031-03-01 23:10:07,250\",1", "--each 'd % 60'", &["7.25\n"]),
    ("d,n\n2031-03,1", "--each 'month(d)'", &["3\n"]),
    ("d,n\n99/12/31,1", "--each 'year(d)'", &["1999\n"]),
    ("age,n\n12,1\n,2", "--by 'age > 17'", &["0\t1\n"]),
    ("ok,n\nTRUE,1\n,2", "--where 'ok and n' --each n", &["1\n"]),
    ("k,v\nGauge,7\nday,mm\n1,2", "--each mm", &["2\n"]),
];

#[test]
fn each_offer_gives_its_answer_and_ends_the_doubt() {
    for (data, arguments, answers) in DOUBTS {
        for input in ["-t d.csv", "< d.csv"] {
            let (said, status) = hoc(&format!("{input} {arguments}"), data);
            let with = |offer: &&str| hoc(&format!("{offer} {input} {arguments}"), data);
            let got = Vec::from_iter(offers(&said).iter().map(with));
            let expected = Vec::from_iter(answers.iter().map(|answer| (answer.to_string(), 0)));
            assert_eq!((got, status), (expected, 1), "{input} {arguments} on {data}:\n{said}");
        }
    }
}

#[test]
fn other_doubts_show_their_place_and_do_not_fail_a_script() {
    for (data, arguments, phrase) in [
        (
            "d,n\n11/21/2031,5",
            "--where 'd == \"2031-11-21\"' --each n < d.csv",
            "d == date(2031, 11, 21)",
        ),
        ("k,v\na,1\nb,2\nc;40", "-t d.csv -e 'sum(v[])'", "this row is short, and holds `;`"),
        (
            "a,v\n2.104.310,1.250",
            "-t d.csv -e 'sum(v[])'",
            "`1.250` in column `v` is read with a decimal comma",
        ),
        (
            "a;v\n3.1;1.500",
            "--each v < d.csv",
            "`1.500` in column `v` is read with a decimal point",
        ),
        ("v\n2", "-t d.csv --each 'v /= 1 + 1' -e 'sum(v[])'", "--add 'v = v / (1 + 1)'"),
        ("Part,Current,A\nUnits,A,mm\nx,5,100", "-t d.csv -e 'a[]'", "`a` is column 2, `Current`"),
        ("a,b\n1,\n2,", "--by b < d.csv", "column `b` has no value in any row"),
        ("a,b\n7,2,3\n4,6,8", "--where col1 < d.csv", "this line is not written with the table"),
        ("a\n1", "-t d.csv -e 1 -t d.csv", "--by file"),
        ("k,v\na,1", "-t d.csv --by k -e 'print sum(v[])'", "nothing shows which group"),
    ] {
        let (said, status) = hoc(arguments, data);
        assert!(said.contains(phrase) && status == 1, "{arguments} on {data}:\n{said}");
        assert_eq!(hoc(&format!("--warnings error {arguments}"), data).1, 0, "{arguments}");
    }
}

#[rustfmt::skip]
const QUIET: &[(&str, &str, &str)] = &[
    ("t\n09:05\n9:40 PM", "--by 'hour(t)'", "9\t1\n21\t1\n"),
    ("t\n17:30\n09:05", "--sort t", "t\n09:05\n17:30\n"),
    ("t\n-0:05:00\n1:05\u{202f}PM", "--each 't + 0'", "-300\n47100\n"),
    ("t\n1:02.5", "--type t=h:m --each 't + 0'", "3750\n"),
    ("d\n29/01/31\n30/01/31", "--each 'year(d)'", "2031\n2031\n"),
    ("d\n04.07.2031", "--date-order mdy --each 'month(d)'", "4\n"),
    ("d\n2031-03-01 12:00+01:00", "--each 'day(d)'", "1\n"),
    ("d\n2031-045\nNA", "--type d=%Y-%j --where '!isnan(d)' --each 'month(d); d'", "2\n2031-045\n"),
    ("d\n2031-W02", "--type d=%G-W%V --each 'day(d)'", "6\n"),
    ("k\nNA\n-\nx", "--type col1=text --missing x --header yes --sort k", "k\n-\nNA\nx\n"),
    ("k,v\na,1\nb,", "--where 'v > 0' --add 'w = 2 * v'", "k,v,w\na,1,2\n"),
    ("k,v\na,1", "--by k -e 'printf(\"%s %g\\n\", k, v[0])'", "a 1\n"),
    ("v\n6\n\"\"\n1", "--where 1 -e 'len(v[])'", "3\n"),
    ("A1\t5\nB2\t60\n7\t700", "--each col2", "5\n60\n700\n"),
    ("a;x\nq;9\nr;4", "--add 'z = x / 8'", "a;x;z\nq;9;1.1250\nr;4;0.5\n"),
    ("n,k\n1,\"C:\\\"\"\nx\"\n2,\"a\\\"\"", "--each 'k'", "C:\\\"\nx\na\"\n"),
    ("k\n=1\n@a\n-f(x)", "--by k", "'=1\t1\n@a\t1\n'-f(x)\t1\n"),
    ("k\n'=1", "--raw --by k", "=1\t1\n"),
    ("v\n1", "--where 'contains(file, \"d\")'", "v\n1\n"),
    ("v\n1", "-D file=7 --each file", "7\n"),
    ("v\n1", "--add 'file = 2'", "v,file\n1,2\n"),
    ("v\n1", "--each 'n = len(file[])' -e 'file[n] = 5; file[]'", "5\n"),
    ("d\n31/12/23\n31/12/24", "--date-order dmy --each 'year(d)'", "2023\n2024\n"),
    ("k,v\na,1\nok,2\n,3", "--missing ok --by k", "a\t1\nok\t2\n"),
];

#[test]
fn what_is_plain_raises_no_doubt() {
    for (data, arguments, expected) in QUIET {
        for input in ["-t d.csv", "< d.csv"] {
            assert_eq!(
                hoc(&format!("{input} {arguments}"), data),
                (expected.to_string(), 0),
                "{input} {arguments} on {data}"
            );
        }
    }
}

#[test]
fn a_stated_type_is_checked() {
    for (arguments, phrase, status) in [
        ("--type d=%Y%m%d --by d", "d.csv:3", 1),
        ("--type n=%Y --by n", "d.csv:2", 1),
        ("--type d=m:s --sort d", "the column's stated type is `m:s`", 1),
        ("--type x=text -e 1", "the columns are `d`, `n`", 1),
        ("--type d=date -e 1", "a type is text, number", 2),
        ("--type 'd=%a %H' -e 1", "no date can be read with this pattern", 2),
        ("--type d=%Z -e 1", "no date can be read with this pattern", 2),
    ] {
        let (said, actual) =
            hoc(&format!("-t d.csv {arguments}"), "d,n\n20310114,1\n20311340,2\nsoon,3\nlater,4");
        assert!(said.contains(phrase) && actual == status, "{arguments}: {said}");
    }
}

#[test]
fn files_are_matched_by_title_and_named_in_a_column() {
    let files = "printf 'S (%%),S ($)\\n1,10\\n' > a.csv; printf 'S ($),S (%%)\\n20,2\\n' > b.csv
        printf 's (%%),S (€)\\n3,30\\n' > c.csv; seq 2 > 1.txt; seq 3 > 2.txt
        printf 'd;v\\n2/3/2031;1,5\\n13/1/2031;2\\n' > e.csv; printf 'd,v\\n2/3/2031,1.125\\n1/13/2031,2\\n' > f.csv";
    for (script, expected) in [
        ("hoc -t a.csv b.csv --by file -e 's[]'", "a.csv\t1\nb.csv\t2\n"),
        ("hoc -t e.csv f.csv --by d | cut -f2", "2\n1\n1\n"),
        (
            "hoc -t e.csv f.csv -e 'v[]' 2>&1 | head -1",
            "warning: `1.125` in column `v` is read with a decimal comma\n",
        ),
        ("hoc -t a.csv c.csv --where 1 2>&1 | grep -c 'taken for one column'", "1\n"),
        ("hoc -t 1.txt 2.txt -e 'sum(col1[]); file[2]'", "9\n2.txt\n"),
        (
            "hoc --error-format short -t a.csv c.csv -e 'sum(s_2[])'",
            "c.csv:1:1: warning: `S ($)` and `S (€)` are taken for one column\n40\n",
        ),
        (
            "hoc -t 1.txt -e 1 2.txt 2>&1 | head -1",
            "error: 2.txt has the extension of a table, and so is not run; to read it too, use `-t 2.txt`\n",
        ),
    ] {
        assert_eq!(run(&format!("{files}; {script}")).0, expected, "{script}");
    }
}

#[test]
fn an_error_in_every_group_is_reported_once() {
    let groups = |code: &str| {
        hoc(&format!("--error-format short -t d.csv --by k -e '{code}'"), "k\n1\n2\n3").0
    };
    assert_eq!(groups("oops"), "<-e>:1:1: error: undefined variable `oops`, in every group\n");
    let error = |key| format!("<-e>:1:1: error: division by zero, in the group `{key}`\n");
    assert_eq!(groups("1 / (k > 2)"), error(1) + &error(2) + "3\t1\n");
}

#[test]
fn a_decimal_comma_that_shows_late_is_kept_or_reported() {
    let table = |rows| format!("(echo 'a;b'; yes '1;2' | head -{rows}; echo '1;2,5') > d.csv");
    let (written, _) = run(&format!("{}; hoc --add 'c = a / 2' < d.csv", table(25)));
    assert!(written.ends_with("1;2;0,5\n1;2,5;0,5\n"), "{written}");
    let (written, _) = run(&format!("{}; hoc --add 'c = a / 2' -t d.csv | sed -n 2p", table(5000)));
    assert_eq!(written, "1;2;0,5\n");
    let (said, _) = run(&format!("{}; hoc --add 'c = a / 2' < d.csv > out", table(5000)));
    assert!(said.contains("later rows have a comma"), "{said}");
}

/// The source sends its last row only once hoc has answered, or else after five seconds.
#[test]
fn a_stream_of_plain_rows_starts_at_a_pause() {
    let source = "printf 'k v\\na 1\\nb 2\\n'; for i in $(seq 50); do [ -s out ] || sleep 0.1; done; echo c $(wc -l < out)";
    assert_eq!(run(&format!(": > out; ({source}) | hoc --each v > out; cat out")).0, "1\n2\n2\n");
    let ambiguous = "(printf 'k;v\\na;1.250\\nb;3.500\\n'; sleep 0.3; echo 'c;0,5')";
    assert_eq!(run(&format!("{ambiguous} | hoc --each 's += v' -e s")).0, "4750.5\n");
    let in_two_parts = "(echo v; seq 9) | gzip > z; (head -c 5 z; sleep 0.2; tail -c +6 z | head -c 30; sleep 0.2; tail -c +36 z)";
    assert_eq!(run(&format!("{in_two_parts} | hoc --each 's += v' -e s")).0, "45\n");
}
