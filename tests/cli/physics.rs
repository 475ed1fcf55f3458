//! Flow, reservoirs, properties in `x` and `u`, and steady states, from a file to the report.

use crate::driver::{Sandbox, assert_close, number};

/// All of them at once.
const EVERYTHING: &str = r#"flow = 0.5
layer = [
  { thickness = 0.5, conductivity = "1 + u", capacity = "1 + x * u", generation = 2 },
  { thickness = 0.5, diffusivity = "2 - x", initial = 0.5 },
]
left = { transfer = "2 + sin(t)", ambient = 1, flux = "1 - u^4" }
right.reservoir = { capacity = 0.3, partition = 2 }
solution = { times = [0, 0.1, 1], probes = [0.25] }
outputs = { bath = "reservoir_right" }
"#;

const STEADY: &str = r#"layer = [{ thickness = 1, conductivity = "1 + u" }]
left.value = 2
right.value = 0
solution = { times = [inf], probes = [0.625] }
outputs = { through = "flux_right" }
"#;

#[test]
fn content_and_bath_change_by_the_totals_and_the_generation() {
    let sandbox = Sandbox::with(EVERYTHING).rendered();
    for row in sandbox.table("balance") {
        let [left, right] = ["total_left", "total_right"].map(|column| number(&row, column));
        let expected = [0.25 + left - right + number(&row, "time"), right / 0.3];
        assert_close(&[number(&row, "content"), number(&row, "reservoir_right")], &expected, 1e-9);
    }
}

#[test]
fn the_diagram_and_the_tables_know_every_part_and_the_archive_verifies() {
    let sandbox = Sandbox::with(EVERYTHING).rendered();
    assert_eq!(sandbox.table("accuracy")[0]["reference"], "estimate");
    assert_eq!(sandbox.table("layers")[0]["capacity_formula"], "1 + x * u");
    assert_eq!(sandbox.column("layers", "flow"), [0.5, 0.5]);
    let ends = sandbox.table("ends");
    assert_eq!([&ends[0]["transfer_signal"], &ends[0]["added_flux"]], ["2 + sin(t)", "1 - u^4"]);
    assert_eq!([number(&ends[1], "capacity"), number(&ends[1], "partition")], [0.3, 2.0]);
    sandbox.shows("a-layers", &["reservoir", "flow"]);
    assert!(sandbox.path("output/figures/a-reservoirs.svg").exists());
    sandbox.run("verify output").exits(0);
}

#[test]
fn a_steady_state_needs_no_capacity_and_can_be_asked_for_in_a_notebook() {
    let notebook = r#"It is {{ value("probes", "a", "u", time="inf") | fixed(3) }} there.

{{ table("probes", "a", columns=["time", "u"]) }}"#;
    let sandbox = Sandbox::with_notebook(STEADY, notebook).rendered();
    assert_eq!(sandbox.table("probes")[0]["time"], "inf");
    assert_close(&sandbox.column("outputs", "value"), &[4.0], 1e-6);
    assert_eq!(sandbox.table("balance")[0]["content"], "");
    sandbox.has("output/report.md", &["It is 1.000 there.", "| steady | 1"]).run("verify output").exits(0);
}

#[test]
fn a_map_ends_at_the_last_finite_time() {
    let text = STEADY.replace("[inf]", "[0.3, inf]").replace("conductivity", "diffusivity");
    Sandbox::with_notebook(&text, r#"{{ figure("map", "a") }}"#).rendered().shows("a-map", &["0.30"]);
}

#[test]
fn the_times_before_a_property_turns_negative_keep_their_rows() {
    let text = "layer = [{ thickness = 1, diffusivity = 1 }, { thickness = 1, diffusivity = '1 - u' }]
        left.value = 3
        right.flux = 0
        solution = { times = [0.1, 5] }";
    let sandbox = Sandbox::with(text);
    sandbox
        .run("all")
        .exits(2)
        .says("layer 2: the diffusivity turns negative or undefined at x = 1, t = 0.40");
    assert_eq!(sandbox.column("balance", "time"), [0.1]);
}

#[test]
fn each_mistake_is_named_with_its_line() {
    for (text, from, to, line, remedy) in [
        (EVERYTHING, "flow = 0.5", "flow = 0.5\ngeometry = 'cylinder'\nstart = 1", 1, "slabs only"),
        (EVERYTHING, "2 - x", "2 - t", 4, "cannot depend on t"),
        (EVERYTHING, "2 - x", "0.7 - x", 4, "must be positive"),
        (EVERYTHING, "capacity = 0.3", "capacity = 0", 7, "positive"),
        (EVERYTHING, "partition = 2", "partiton = 2", 7, "did you mean `partition`"),
        (EVERYTHING, "[0, 0.1, 1]", "[1, inf]", 8, "changes with t"),
        (EVERYTHING, "reservoir_right", "reservoir_left", 9, "reservoir"),
        (STEADY, "[inf]", "[1, inf]", 1, "capacity"),
        (STEADY, "left.value = 2", "left.value = 'u'", 2, "cannot depend on u"),
    ] {
        let sandbox = Sandbox::with(text.replace(from, to));
        sandbox.run("check").exits(2).says(&format!("a.toml:{line}: ")).says(remedy);
    }
}

#[test]
fn the_verification_suite_is_built_in_and_holds() {
    let sandbox = Sandbox::new();
    sandbox.run("check --builtin verification").exits(0);
    sandbox.run("all --builtin verification").exits(0).never_says("warning");
    let claims = sandbox.table("claims");
    assert!(claims.len() >= 40 && claims.iter().all(|claim| claim["verdict"] == "reproduced"));
    sandbox.has("output/report.md", &["Heat transfer", "Soil", "Permeation", "Contaminant transport"]);
    sandbox.run("verify output").exits(0);
}
