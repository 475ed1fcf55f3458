//! `diff`.

use crate::driver::{CASE_A, SOLUTION, Sandbox};

const STUDY: &str = "[solution]\ntimes = [0.1, 0.5]\nintervals = 2\ndt = 0.01\nscheme = 'backward-euler'\n";

fn before_and_after(experiment: &str, from: &str, to: &str) -> Sandbox {
    let sandbox = Sandbox::with(experiment);
    sandbox.run("all --output old --formats parquet").exits(0);
    sandbox.edit("experiments/a.toml", from, to).run("all --output new --formats csv");
    sandbox
}

#[test]
fn changes_are_listed_largest_first_at_any_magnitude() {
    for size in ["1e-30", "1", "1e30"] {
        let sandbox = before_and_after(
            &format!("{CASE_A}{STUDY}").replace("value = 1", &format!("value = {size}")),
            "0.1\n",
            "0.10001\n",
        );
        let text = sandbox
            .run("diff old new --limit 9999")
            .exits(1)
            .says("profiles: a, time = 0.5, layer = 2, node = 1: u")
            .text;
        let sizes: Vec<f64> = text
            .split("(relative ")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap().parse().unwrap())
            .collect();
        assert!(sizes.len() > 20 && sizes.is_sorted_by(|a, b| a >= b));
        sandbox.run("diff old new --rtol 0.05").exits(0);
    }
}

#[test]
fn rows_are_joined_on_their_keys() {
    let experiment = format!("{CASE_A}{STUDY}");
    before_and_after(&experiment, "[0.1, 0.5]", "[0.5, 0.1]")
        .run("diff old new")
        .exits(0)
        .says("No differences");
    let sandbox = before_and_after(&experiment, "[0.1, 0.5]", "[0.2, 0.5]");
    let text = sandbox.run("diff old new --limit 9999").exits(1).text;
    let (added, removed) = text.split_once("added rows").unwrap().1.split_once("removed rows").unwrap();
    assert!(added.contains("balance: a, time = 0.2\n") && removed.contains("balance: a, time = 0.1\n"));
}

#[test]
fn a_changed_verdict_is_named() {
    let claim = "[[claim]]\nsource = 'Eq. 1'\ntable = 'steady'\ncolumn = 'content'\nprinted = '1.00'";
    let sandbox = before_and_after(&format!("{CASE_A}{STUDY}{claim}"), "'1.00'", "'1.50'");
    sandbox.run("diff old new").exits(1).says("1 changed verdict").says("reproduced -> failed");
}

#[test]
fn the_summary_comes_first_and_then_the_verdicts() {
    let claim = "[[claim]]\nsource = 'Eq. 1'\ntable = 'steady'\ncolumn = 'content'\nprinted = '1.00'";
    let sandbox = before_and_after(&format!("{CASE_A}{STUDY}{claim}"), "value = 1", "value = 2");
    let text = sandbox.run("diff old new").exits(1).says("… and ").text;
    let lines: Vec<&str> = text.lines().collect();
    assert!(
        lines[0].starts_with("1 verdict changed and ") && lines[0].ends_with(" values changed."),
        "{text}"
    );
    assert!(lines[2].contains("reproduced -> failed") && lines[3].ends_with("changed values:"), "{text}");
}

#[test]
fn on_request_what_the_tool_chose_need_only_agree_within_the_stated_errors() {
    let experiment = format!("{CASE_A}{SOLUTION}tolerance = 1e-4");
    let sandbox = before_and_after(&experiment, "1e-4", "1e-6");
    sandbox.run("diff old new").exits(1);
    for command in ["diff old new --within-errors", "diff new old --within-errors"] {
        sandbox
            .run(command)
            .exits(0)
            .says("within the stated errors")
            .says("a: with the scheme, mesh and steps");
    }
    let sandbox = before_and_after(&experiment, "diffusivity = 0.1", "diffusivity = 0.1002");
    sandbox
        .run("diff old new --within-errors --limit 9999")
        .exits(1)
        .says("profiles: a")
        .says("errors allow");
    let sandbox = before_and_after(&format!("{CASE_A}{STUDY}"), "dt = 0.01", "dt = 0.00999");
    sandbox.run("diff old new --within-errors").exits(1);
}
