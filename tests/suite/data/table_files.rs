//! Tables on the command line: several files, gzip, and what a message's advice leads to.

use crate::support::shell::run;

const MONTHS: &str = "printf 'item,qty\\nnut,4\\n' > 1.csv; printf 'Qty;Item\\n6;pin\\n' > 2.csv
    printf 'item,kg\\npin,6\\n' > other.csv; echo 'sum(qty[])' > p.hoc";

#[test]
fn several_files_make_one_table() {
    for (script, expected) in [
        ("hoc -t 1.csv -t 2.csv -e 'qty[]'", "4\n6\n"),
        ("hoc -9 -t [12].csv p.hoc", "10\n"),
        ("cat 1.csv 1.csv | hoc --each 's += qty' -e s", "8\n"),
        ("gzip 2.csv; hoc -t 1.csv 2.csv.gz -e 'sum(qty[])'", "10\n"),
        (": > 0.csv; hoc -t 0.csv -t 2.csv --where 1", "Qty;Item\n6;pin\n"),
        ("gzip < 1.csv | hoc --each qty", "4\n"),
    ] {
        assert_eq!(run(&format!("{MONTHS}; {script}")), (expected.to_owned(), 0), "{script}");
    }
}

#[test]
fn no_total_comes_from_part_of_a_table() {
    for (script, message, status) in [
        ("hoc -t 1.csv other.csv -e 77", "other.csv follows the table 1.csv", 2),
        ("hoc -t 1.csv -t other.csv -e 'sum(qty[]) + 73'", "`other.csv` has no column `qty`", 1),
        ("(echo v; seq 76; echo x) | hoc --each 'n += v > 0' -e 'n + 1'", "<stdin>:78", 1),
        ("hoc -t [12].csv --each 's += 1 / (qty - 6)' -e 77", "2.csv:2", 1),
        ("seq 9999 | gzip | head -c 9000 | hoc -t - -e 77", "cannot read `<stdin>`", 1),
    ] {
        let (said, actual) = run(&format!("{MONTHS}; {script}"));
        let has_total = said.lines().any(|line| line == "77");
        assert!(said.contains(message) && !has_total && actual == status, "{script}: {said}");
    }
}

/// Each message must name the option, and the option must give the right sum with no message.
#[test]
fn the_option_that_a_message_offers_settles_it() {
    for (data, option, sum) in [
        ("k,v\na,1\n# of cups,7\n", "--comments no", "8"),
        ("Region,2024,2023\nN,5,6\nS,7,8\n", "--header yes", "12"),
        ("Region,2022,2023,2024\nN,1500,2100,3200\nS,900,1990,2500\n", "--header yes", "2400"),
        ("Firm,Acme\nitem,price\nnut,5\npin,6\n", "--skip-lines 1", "11"),
        ("0,1\n1.5,2.5\n3.5,4.5\n", "--header yes", "7"),
        ("k\tv\na\t1.200 €\nb\t850 €\n", "--decimal ,", "2050"),
        ("1.1.2030,5\n2.1.2030,6,1\n3.1.2030,7,2\n4.1.2030,8,2\n", "--header no", "26"),
        ("Site,North\nHeight,120\n\nHour,Temp\n1,10\n2,25\n", "--skip-lines 3", "35"),
        ("k,v\na,1\nb,gone\nc,2\n", "--missing=gone", "3"),
        ("k,v\na,1/2/1970\nb,1/1/1970\n", "--date-order mdy", "86400"),
    ] {
        let hoc = |options: &str| {
            run(&format!("hoc --warnings strict {options} -t - -e 'sum(col2[])' <<'E'\n{data}E"))
        };
        let (said, status) = hoc("");
        assert!(said.contains(option) && status == 1, "{data}: {said}");
        assert_eq!(hoc(option), (format!("{sum}\n"), 0), "{data}");
    }
}

#[test]
fn dates_that_start_late_have_the_order_that_was_given() {
    for options in ["--decimal . --date-order mdy", "--decimal , --date-order dmy"] {
        let day = if options.ends_with("mdy") { "1/2/1970" } else { "2/1/1970" };
        let table = format!("(echo 'n;d'; seq -f '%g;' 1100; echo '0;{day}')");
        let said = run(&format!("{table} | hoc {options} -t - -e 'max(d[])'"));
        assert_eq!(said, ("86400\n".to_owned(), 0), "{options}");
    }
}

#[test]
fn a_newer_warning_sets_the_status_only_under_strict() {
    for (when, status) in [("error", 0), ("strict", 1)] {
        let (said, actual) = run(&format!("printf 'p\\n$5\\n€7' | hoc --warnings {when} --each p"));
        assert!(said.contains("mixes currencies") && actual == status, "{said}");
    }
}

#[test]
fn steps_and_commands_are_operands() {
    let table = "printf '# note\\nk,v\\na,1\\n=b,\\na,4\\n' > t";
    for (script, expected, status) in [
        (
            "hoc -t t --add 'w = v / 3' --sort -w --where w",
            "k,v,w\na,4,1.3333333333333333\na,1,0.3333333333333333\n",
            0,
        ),
        (
            "hoc --where 'isnan(v)' < t; hoc --raw --where 'isnan(v)' < t",
            "k,v\n'=b,\nk,v\n=b,\n",
            0,
        ),
        ("hoc --by k -e 'sum(v[]) / 3' < t", "a\t1.6666666666666667\n'=b\t0\n", 0),
        ("hoc --where v -e ':hist v[]' < t | tail -1", "  2 of v[]\n", 0),
        (
            "hoc -t t -e :vars",
            "t: 3 rows, `,` as separator, a header\n  line 2: the header\n  line 1: a comment\n\
             k[]: column 1, text; 2 distinct, commonest `a` (2), `=b` (1)\n\
             v[]: column 2, 2 numbers, 1 missing; least 1, median 2.5, mean 2.5, greatest 4\n",
            0,
        ),
        ("hoc -t t --by k -e 'sd(v[])' 2> /dev/null", "a\t2.1213203435596424\n", 1),
        (
            "seq 99 | hoc --error-format short --by col1 -e 1/\\(col1\\<2\\) 2>&1 | tail -1",
            "hoc: error: errors in 78 more groups are not shown\n",
            0,
        ),
        ("hoc -t t --by k -e 1 --by v 2> /dev/null", "", 2),
        ("hoc -t t --by k - 2> /dev/null", "", 2),
        ("hoc -t t --by k -i 2> /dev/null", "", 2),
    ] {
        let (said, actual) = run(&format!("{table}; {script}"));
        assert!(said.starts_with(expected) && actual == status, "{script}: {said}");
    }
}

#[test]
fn a_first_guess_gets_the_form_that_works() {
    for (guess, form) in [
        ("--each 'total[k] += v'", "`--by k`"),
        ("-e 'for (i in n) i'", "`--by COLUMN`"),
        ("-e 'sum(v[w == 4])'", "`--where 'w == 4'`"),
        ("-e 'y[] = log(v[])'", "`--add 'y = log(v)'`"),
        ("--each 'print $0'", "`--where EXPR`"),
        ("--each 'if (v) next'", "`--where EXPR`"),
        ("--each 'if (v) continue'", "`--where EXPR`"),
        ("-e 'hist(v[])'", "`-e ':hist v[]'`"),
        ("--where 'k = \"a\"'", "k == \"a\""),
        ("--where 'v > \"2030-01-02\"'", "v > date(2030, 1, 2)"),
        ("--sort -%v", "has no `%`"),
        ("--sort 'v desc'", "`--sort -v`"),
        ("--each 'n[v] += 1'", "that cell is missing"),
        ("--each 's += v - w'", "(isnan(w) ? 0 : w)"),
    ] {
        let (said, _) = run(&format!("printf 'k,v,w\\na,1,\\nb,,4\\n' | hoc -t - {guess}"));
        assert!(said.contains(form), "{guess}: {said}");
    }
    assert!(run("seq 3 | hoc -e 'mean(col1[])'").0.contains("`-t -`"));
}

#[test]
fn a_lone_header_that_starts_as_a_number_gets_a_warning() {
    for (first, option, warns) in
        [("1O", "", true), ("12 kg", "", true), ("1O", "--header yes", false), ("x1", "", false)]
    {
        let command = format!("printf '{first}\\n20\\n30\\n' | hoc -t - {option} -e 'sum(col1[])'");
        let (said, _) = run(&command);
        assert_eq!(said.contains("taken for the header, but may be a row"), warns, "{said}");
        assert!(said.ends_with("50\n"), "{said}");
    }
}

#[test]
fn gzip_may_be_padded_with_zeros_but_not_with_other_bytes() {
    let sum = |tail| run(&format!("(seq 3 | gzip; {tail}) > n.gz; hoc -t n.gz -e 'sum(col1[])'"));
    for (tail, expected) in [
        ("head -c 1 /dev/zero", "6\n"),
        ("head -c 70000 /dev/zero", "6\n"),
        ("echo 4 | gzip; head -c 512 /dev/zero", "10\n"),
        ("head -c 512 /dev/zero; echo 4 | gzip", "10\n"),
    ] {
        assert_eq!(sum(tail), (expected.to_owned(), 0), "{tail}");
    }
    for tail in ["echo 4", "head -c 512 /dev/zero; echo 4"] {
        let (said, status) = sum(tail);
        assert!(status == 1 && said.starts_with("error: cannot read"), "{tail}: {said}");
    }
}
