//! Races hoc's tables against Polars and DuckDB.
//!
//! hoc's time is that of its whole process. The peers are timed inside Python, after their imports.

use super::{Bench, ROUNDS};
use std::fs;
use std::path::Path;

/// Some work, as hoc's arguments, as a Polars query on `table`, and as SQL on `t`.
struct Race {
    work: &'static str,
    hoc: &'static [&'static str],
    polars: &'static str,
    sql: &'static str,
}

const RACES: &[Race] = &[
    Race {
        work: "a weighted sum",
        hoc: &["--each", "s += price * qty", "-e", "s"],
        polars: "table.select((col('price') * col('qty')).sum())",
        sql: "select sum(price * qty) from t",
    },
    Race {
        work: "`mean`, `median` and `sd`",
        hoc: &["-e", "mean(price[]); median(price[]); sd(price[])"],
        polars: "table.select(a=col('price').mean(), b=col('price').median(), c=col('price').std())",
        sql: "select avg(price), median(price), stddev(price) from t",
    },
    Race {
        work: "a filter by text",
        hoc: &["--where", "item == \"part no 7\"", "-e", "sum(price[])"],
        polars: "table.filter(col('item') == 'part no 7').select(col('price').sum())",
        sql: "select sum(price) from t where item = 'part no 7'",
    },
    Race {
        work: "a mean by 7 texts",
        hoc: &["--by", "state", "-e", "mean(price[])"],
        polars: "table.group_by('state').agg(col('price').mean()).sort('state')",
        sql: "select state, avg(price) from t group by 1 order by 1",
    },
    Race {
        work: "a mean by 7 values of an expression",
        hoc: &["--by", "qty % 7", "-e", "mean(price[])"],
        polars: "table.group_by(col('qty') % 7).agg(col('price').mean()).sort('qty')",
        sql: "select qty % 7, avg(price) from t group by 1 order by 1",
    },
    Race {
        work: "a sum by 100,000 keys",
        hoc: &["--by", "id % 100000", "-e", "sum(price[])"],
        polars: "table.group_by(col('id') % 100000).agg(col('price').sum()).sort('id')",
        sql: "select id % 100000, sum(price) from t group by 1 order by 1",
    },
];

pub fn race(bench: &Bench) {
    if !bench.wants(&["tables"]) {
        return;
    }
    let path = bench.scratch.path().join("table.csv");
    write_table(&path);
    let path = path.to_string_lossy();
    println!("\n| tables | hoc, ms | hoc, MB | ÷ Polars | ÷ DuckDB |\n{}|", "| --- ".repeat(5));
    for Race { work, hoc, polars, sql } in RACES {
        let hoc = [&[&bench.hoc, "-t", &*path], *hoc].concat();
        let polars = python(
            "from polars import col, scan_csv",
            &format!("table = scan_csv(sys.argv[1]); result = {polars}.collect()"),
            "result.rows()",
        );
        let duckdb = python(
            "import duckdb",
            &format!(
                "result = duckdb.execute(\"with t as (from read_csv(?)) {sql}\", sys.argv[1:]).fetchall()"
            ),
            "result",
        );
        let mut best = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            let (milliseconds, answer) = bench.time(&hoc, None);
            best[0] = best[0].min(milliseconds);
            for (program, best) in [&polars, &duckdb].into_iter().zip(&mut best[1..]) {
                let output = numbers(&bench.time(&["python3", "-c", program, &path], None).1);
                assert!(agree(&numbers(&answer), &output[1..]), "{program} disagrees");
                *best = best.min(output[0]);
            }
        }
        let [ours, polars, duckdb] = best;
        let megabytes = peak_megabytes(bench, &hoc);
        println!(
            "| {work} | {ours:.0} | {megabytes:.0} | {:.2} | {:.2} |",
            ours / polars,
            ours / duckdb
        );
    }
}

/// Two million rows of eight columns, with a header and a quoted text column.
fn write_table(path: &Path) {
    let rows = (0..2_000_000u64).map(|n| {
        let [price, qty, weight] = [n * 7919 % 99_991, n * 31 % 47, n * 104_729 % 9973];
        let (price, weight) = (price as f64 / 100.0, weight as f64 / 1000.0);
        let (day, part, shop) = (n % 28 + 1, n % 5003, n % 89);
        format!(
            "{n},2024-03-{day:02},\"part no {part}\",{price:.2},{qty},{weight:.3},{shop},s{}\n",
            n % 7
        )
    });
    let header = String::from("id,date,item,price,qty,weight,shop,state\n");
    fs::write(path, header + &rows.collect::<String>()).expect("room for the table");
}

/// A Python program that prints the milliseconds that `work` takes, and then the cells of `rows`.
pub fn python(imports: &str, work: &str, rows: &str) -> String {
    format!(
        "import sys, time; {imports}; start = time.perf_counter(); {work}; \
         print((time.perf_counter() - start) * 1e3, *(cell for row in {rows} for cell in row))"
    )
}

pub fn numbers(output: &str) -> Vec<f64> {
    // The states are `s0` to `s6`.
    output
        .split_whitespace()
        .map(|word| word.trim_start_matches('s').parse().expect("a number"))
        .collect()
}

/// The peers add up in another order, so the last digits may differ.
fn agree(ours: &[f64], theirs: &[f64]) -> bool {
    ours.len() == theirs.len()
        && ours.iter().zip(theirs).all(|(ours, theirs)| (ours - theirs).abs() <= 1e-9 * ours.abs())
}

fn peak_megabytes(bench: &Bench, command: &[&str]) -> f64 {
    let report = bench.scratch.path().join("memory").display().to_string();
    bench.time(&[&["/usr/bin/time", "-f", "%M", "-o", &report], command].concat(), None);
    numbers(&fs::read_to_string(report).expect("the report of GNU time"))[0] / 1000.0
}
