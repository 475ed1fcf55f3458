//! Every claim in tests/cases, whose values were computed independently or published.

use std::collections::BTreeMap;

use crate::driver::{Ran, Row, Sandbox, number, repository};

fn holds(folder: &str, engine: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    Ran::of(&mut sandbox.command(&["all", "--experiments", &repository(folder), "--engine", engine]))
        .exits(0);
    sandbox
}

/// Also holds each cell to its claim's tolerance alone. A claim would let "0" or "297" pass by
/// rounding, and is judged on the exact solution where the scheme's own value is what is tested here.
fn holds_to_its_tolerances(folder: &str, engine: &str) {
    let sandbox = holds(folder, engine);
    let mut tables = BTreeMap::new();
    let mut checked = 0;
    for claim in sandbox.table("claims").iter().filter(|claim| !claim["tolerance"].is_empty()) {
        let rows = tables.entry(claim["table"].clone()).or_insert_with(|| sandbox.table(&claim["table"]));
        let row = rows.iter().find(|row| is_selected(row, claim)).unwrap();
        let difference = (number(row, &claim["column"]) - number(claim, "printed")).abs();
        assert!(difference <= number(claim, "tolerance"), "{claim:?} in {row:?}");
        checked += 1;
    }
    assert!(checked > 0);
}

/// Whether `row` has the keys that `claim` gives in words, as in "crank-nicolson, h = 0.125".
fn is_selected(row: &Row, claim: &Row) -> bool {
    let has_key = |key: &str| match key.split_once(" = ") {
        Some((column, value)) => {
            let value: f64 = value.parse().unwrap();
            number(row, column) == value || (number(row, column) - value).abs() <= 1e-6 * value.abs()
        }
        None => key.is_empty() || row.values().any(|cell| cell == key),
    };
    row["experiment"] == claim["experiment"] && claim["selection"].split(", ").all(has_key)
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
fn fronts_stiff_sinks_and_narrow_sources() {
    holds_to_its_tolerances("tests/cases/hard", "auto");
}

#[test]
fn weather_logger_and_spreadsheet_files() {
    holds_to_its_tolerances("tests/cases/files", "auto");
}

#[test]
fn outputs_events_extremes_and_variants() {
    holds_to_its_tolerances("tests/cases/outputs", "auto");
}

#[test]
fn radiation_changing_properties_baths_and_flow() {
    holds_to_its_tolerances("tests/cases/physics", "auto");
}

#[test]
fn fitted_values_and_their_standard_errors() {
    holds_to_its_tolerances("tests/cases/fit", "auto");
}

#[test]
fn the_gallery_meets_its_tolerances_in_a_page_under_three_megabytes() {
    let sandbox = holds("experiments/gallery", "auto");
    assert!(sandbox.table("accuracy").iter().all(|row| number(row, "error") <= 1e-4));
    assert!(sandbox.read("output/report.html").len() < 3_000_000);
}
