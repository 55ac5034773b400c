//! Tables on the command line: several files, gzip, and what a message's advice leads to.

use crate::shell::run;

const MONTHS: &str = "printf 'item,qty\\nnut,4\\n' > 1.csv; printf 'Qty;Item\\n6;pin\\n' > 2.csv
    printf 'item,kg\\npin,6\\n' > other.csv; echo 'sum(qty[])' > p.hoc";

#[test]
fn several_files_make_one_table() {
    for (script, expected) in [
        ("hoc -t 1.csv -t 2.csv -e 'qty[]'", "4\n6\n"),
        ("hoc -9 -t [12].csv p.hoc", "10\n"),
        ("cat 1.csv 1.csv | hoc --each 's += qty' -e s", "8\n"),
        ("gzip 2.csv; hoc -t 1.csv 2.csv.gz -e 'sum(qty[])'", "10\n"),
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
fn a_newer_warning_sets_the_status_only_under_strict() {
    for (when, status) in [("error", 0), ("strict", 1)] {
        let (said, actual) = run(&format!("printf 'p\\n$5\\n€7' | hoc --warnings {when} --each p"));
        assert!(said.contains("mixes currencies") && actual == status, "{said}");
    }
}
