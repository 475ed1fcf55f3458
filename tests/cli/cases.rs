//! Every claim in tests/cases, whose values were computed independently or published.

use crate::driver::{Ran, Sandbox, number, repository};

fn holds(folder: &str, engine: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    Ran::of(&mut sandbox.command(&["all", "--experiments", &repository(folder), "--engine", engine]))
        .exits(0);
    sandbox
}

/// Also holds each value to its tolerance alone, since "0" or "297" would pass by rounding.
fn holds_to_its_tolerances(folder: &str, engine: &str) {
    let computed = holds(folder, engine).table("claims");
    let mut tolerances = Vec::new();
    for (_, bytes) in crate::driver::tree(repository(folder).as_ref()) {
        for claim in String::from_utf8(bytes).unwrap().split("[[claim]]").skip(1) {
            let field = |key: &str| claim.lines().find_map(|line| line.strip_prefix(key));
            let tolerance = field("tolerance = ").map(|text| text.parse::<f64>().unwrap());
            tolerances.extend(field("printed = ").unwrap().split(',').map(|_| tolerance));
        }
    }
    assert_eq!(computed.len(), tolerances.len());
    for (row, tolerance) in computed.iter().zip(tolerances) {
        let difference = (number(row, "computed") - number(row, "printed")).abs();
        assert!(tolerance.is_none_or(|tolerance| difference <= tolerance), "{row:?}");
    }
}

#[test]
fn the_paper() {
    holds_to_its_tolerances("tests/cases/paper", "auto");
}

#[test]
fn the_scheme_node_by_node() {
    ["auto", "step"].into_iter().for_each(|engine| holds_to_its_tolerances("tests/cases/scheme", engine));
}

#[test]
fn problems_from_practice() {
    ["auto", "step"].into_iter().for_each(|engine| holds_to_its_tolerances("tests/cases/field", engine));
}

#[test]
fn changing_ends_reactions_and_curved_layers() {
    holds_to_its_tolerances("tests/cases/beyond", "auto");
}

#[test]
fn the_gallery_meets_its_tolerances_in_a_page_under_three_megabytes() {
    let sandbox = holds("experiments/gallery", "auto");
    assert!(sandbox.table("accuracy").iter().all(|row| number(row, "error") <= 1e-4));
    assert!(sandbox.read("output/report.html").len() < 3_000_000);
}
