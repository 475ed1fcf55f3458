//! `diff`.

use crate::driver::{CASE_A, Sandbox};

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
