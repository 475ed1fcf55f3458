//! What `verify` lets a later solver change, and what it does not.
//!
//! Another solver is played by this one at another tolerance, which gives other meshes and steps.

use crate::driver::{CASE_A, SOLUTION, Sandbox, repository};

/// The frozen archive, as the folder `output`.
fn release_1_archive() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in(repository("tests/archives/format-1-chosen").as_ref(), "output");
    sandbox
}

/// The same, with inputs for which the tool chooses finer meshes and steps than the archive has.
fn with_a_better_solver() -> Sandbox {
    let sandbox = release_1_archive();
    sandbox.forge("inputs/reacting.toml", "1e-3", "2e-5").forge("inputs/coated.toml", "2e-3", "1e-6");
    sandbox.forge("inputs/stepped.toml", "1e-3", "7e-5");
    sandbox
}

/// Changes a number in the archive: in the middle one of an experiment's rows.
fn shift(sandbox: &Sandbox, table: &str, experiment: &str, column: &str, change: f64) {
    sandbox.forge_with(&format!("data/{table}.csv"), |text| {
        let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
        let index = lines[0].split(',').position(|name| name == column).unwrap();
        let mut own: Vec<&mut String> =
            lines.iter_mut().filter(|line| line.starts_with(experiment)).collect();
        let line = own.swap_remove(own.len() / 2);
        let mut cells: Vec<String> = line.split(',').map(str::to_owned).collect();
        cells[index] = (cells[index].parse::<f64>().unwrap() + change).to_string();
        *line = cells.join(",");
        lines.join("\n") + "\n"
    });
}

#[test]
fn the_same_solver_agrees_to_rounding_and_another_within_the_stated_errors() {
    let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}"));
    sandbox.run("all").exits(0);
    sandbox.run("verify output").exits(0).says("same results").says("values, to rounding.");

    let ran =
        with_a_better_solver().run("verify output").exits(0).says("same results, within the stated errors");
    ran.says("coated: with the scheme, mesh and steps chosen")
        .says("reacting: with the scheme, mesh and steps chosen")
        .says("stepped: with the scheme and steps chosen")
        .says("having no stated error");
}

#[test]
fn a_really_changed_number_is_caught_whichever_mesh_is_chosen() {
    // Each change is at most a few times the sum of the two stated errors.
    let changes = [
        ("profiles", "coated", "u", 2e-3),
        ("profiles", "reacting", "u", 1.2e-3),
        ("profiles", "stepped", "u", 4e-4),
        ("profiles", "coated", "exact", 1e-7),
        ("probes", "reacting", "u", 1.2e-3),
        ("probes", "coated", "exact", 1e-7),
        ("balance", "reacting", "flux_left", 6e-3),
        ("balance", "coated", "content", 8e-3),
        ("exact_curves", "coated", "exact", 1e-7),
        ("probe_history", "coated", "u", 1e-7),
        ("balance_history", "coated", "content", 1e-7),
        ("steady", "coated", "decay_time", 1e-7),
        ("mesh", "stepped", "intervals", 1.0),
        ("claims", "coated", "computed", 8e-3),
    ];
    for (table, experiment, column, change) in changes {
        for sandbox in [release_1_archive(), with_a_better_solver()] {
            shift(&sandbox, table, experiment, column, change);
            let ran = sandbox.run("verify output").exits(1).says("results have changed");
            ran.says("1 value changed").says(&format!("{table}: {experiment}"));
        }
    }
    let sandbox = release_1_archive();
    shift(&sandbox, "probe_history", "reacting", "u", 1.2e-3);
    sandbox.run("verify output").exits(1).says("probe_history: reacting");
}

#[test]
fn what_the_user_fixed_must_reproduce_to_rounding() {
    for (table, column) in
        [("profiles", "u"), ("probes", "u"), ("balance", "flux_left"), ("accuracy", "steps")]
    {
        let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}intervals = 4\ndt = 0.01"));
        sandbox.run("all --formats csv").exits(0);
        shift(&sandbox, table, "a", column, if column == "steps" { 1.0 } else { 1e-6 });
        sandbox.run("verify output").exits(1).says("1 value changed");
    }
}

#[test]
fn a_verdict_or_a_stated_error_cannot_be_edited_unnoticed() {
    release_1_archive()
        .forge("data/claims.csv", "reproduced", "last-digit")
        .forge("data/claims.csv", "reproduced", "failed")
        .run("verify output")
        .exits(1)
        .says("failed -> reproduced");
    let sandbox = release_1_archive();
    sandbox.forge("data/accuracy.csv", "0.0003588508396235862", "0.5");
    shift(&sandbox, "probes", "reacting", "u", 0.1);
    sandbox.run("verify output").exits(1).says("`reacting` states an error beyond its tolerance");
}

#[test]
fn a_table_that_the_archive_lacks_is_left_out_but_a_missing_row_is_not() {
    let sandbox = release_1_archive();
    sandbox.edit("output/manifest.json", "data/steady.csv", "data/unknown.csv");
    std::fs::rename(sandbox.path("output/data/steady.csv"), sandbox.path("output/data/unknown.csv")).unwrap();
    sandbox.run("verify output").exits(0).says("Left out").says("steady");
    sandbox.forge("data/probes.csv", "coated,0.05,", "coated,0.06,");
    sandbox.run("verify output").exits(1).says("1 row added and 1 row removed");
}

#[test]
fn noise_in_a_decayed_solution_is_not_measured_against_itself() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(repository("tests/archives/format-1-chosen/inputs").as_ref(), "inputs");
    sandbox.run("run inputs/decayed.toml --formats csv").exits(0);
    for (table, column) in
        [("probes", "exact"), ("balance", "flux_right_exact"), ("balance", "content_exact")]
    {
        shift(&sandbox, table, "decayed", column, 1e-15);
    }
    sandbox.run("verify output").exits(0).says("to rounding.");
}

#[test]
fn a_flux_at_a_jump_in_the_data_is_marked_as_having_no_stated_error() {
    let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}tolerance = 1e-3"));
    sandbox.edit("experiments/a.toml", "value = 1", "transfer = 50\nambient = 'if(t < 0.1, 1, 0)'");
    sandbox.run("all --formats csv").exits(0);
    let marks: Vec<String> = sandbox.table("balance").iter().map(|row| row["at_jump"].clone()).collect();
    assert_eq!(marks, ["true", ""]);
    sandbox.forge("inputs/a.toml", "1e-3", "1e-5").run("verify output").exits(0).says("cannot be confirmed");
}
