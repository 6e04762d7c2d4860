//! Each case round-trips or fails with its cause, and `docs/support.md` says which.

use std::collections::BTreeMap;

use crate::case::{Case, Verdict, assert_none};
use crate::{cases, formats};

fn columns() -> Vec<&'static str> {
    let mut columns: Vec<_> = formats::all().iter().map(|f| f.column()).collect();
    columns.dedup();
    columns
}

/// A cell shows the worst that happens to any value under any setting.
fn row(case: &Case, problems: &mut Vec<String>) -> String {
    let mut worst = BTreeMap::new();
    for format in formats::all() {
        let cell = worst.entry(format.column()).or_insert(Verdict::RoundTrips);
        match case.verdicts(&case.prepare(&format)) {
            Ok(verdicts) => *cell = verdicts.into_iter().fold(*cell, Verdict::max),
            Err(problem) => problems.push(format!("{}, {}: {problem}", case.id, format.name)),
        }
    }
    let cells = columns().into_iter().map(|column| match worst[column] {
        Verdict::RoundTrips => " yes |",
        Verdict::FailsOnWriting => " **no** |",
        Verdict::FailsOnReading => " **no**, on reading |",
        Verdict::Misread => " **avoid** |",
    });
    format!("| {} |{}\n", case.title, String::from_iter(cells))
}

#[test]
fn every_case_round_trips_or_names_its_cause_as_the_docs_say() {
    let head = format!(
        "| | {} |\n|---|{}\n",
        columns().join(" | "),
        "---|".repeat(columns().len())
    );
    let mut problems = Vec::new();
    let mut tables = String::new();
    for (heading, cases) in cases::groups() {
        let rows: String = cases.iter().map(|case| row(case, &mut problems)).collect();
        tables += &format!("\n## {heading}\n\n{head}{rows}");
    }
    assert_none(&problems);
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/support.md");
    let docs = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    if std::env::var_os("POLYWIRE_RECORD").is_some() {
        let (introduction, _) = docs.split_once("\n## ").unwrap();
        return std::fs::write(path, format!("{introduction}{tables}")).unwrap();
    }
    assert!(
        docs.ends_with(&tables),
        "docs/support.md should end with:\n{tables}"
    );
}
