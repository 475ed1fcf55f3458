//! What the standard report leads with, and what it leaves out.

use crate::driver::{CASE_A, MODE, Ran, SOLUTION, Sandbox, repository};

#[test]
fn an_overview_comes_first_then_the_results_and_the_numerics_are_folded() {
    let sandbox = Sandbox::with(format!("title = 'Gel'\n{MODE}"));
    sandbox.write("experiments/b.toml", format!("{CASE_A}{SOLUTION}")).run("all").exits(0);
    let report = sandbox.read("output/report.md").replace('\u{a0}', " ");
    // ln 2 L² / (π² D) is 702 s and 2809 s.
    let parts = [
        "## Overview",
        "| [Gel](#section-gel) | Slab, 1 layer, 2 variants | half: 11.7 min to 46.8 min;",
        "## Gel",
        ".** When each event first happens",
        "of any variant is",
        "<summary>Numerical details</summary>",
        "| Scheme | Nodes |",
        "## b",
    ];
    let places = parts.map(|part| report.find(part).unwrap_or_else(|| panic!("no {part} in {report}")));
    assert!(places.is_sorted(), "{places:?}");
    assert!(
        !report.contains("experiments ran") && !sandbox.read("output/report.html").contains("id=\"verdict\"")
    );
}

#[test]
fn flat_lines_and_perfect_contacts_go_without_saying() {
    let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}"));
    let sealed = CASE_A
        .replace("value = 1", "flux = 0")
        .replace("diffusivity = 1\n", "diffusivity = 1\ninitial = 1\n");
    sandbox.write("experiments/sealed.toml", sealed + SOLUTION).run("all").exits(0);
    sandbox.shows("a-fluxes", &["(right end: 0 throughout)"]);
    assert!(!sandbox.wording("a-layers").contains(['∞', 'θ']));
    for (figure, is_shown) in [("a-content", true), ("sealed-content", false), ("sealed-fluxes", false)] {
        assert_eq!(sandbox.path(&format!("output/figures/{figure}.svg")).exists(), is_shown, "{figure}");
    }
}

#[test]
fn an_outflow_that_the_inflow_dwarfs_has_a_panel_of_its_own() {
    let sandbox = Sandbox::new();
    Ran::of(&mut sandbox.command(&["run", &repository("experiments/gallery/pipe.toml")])).exits(0);
    sandbox.shows("pipe-fluxes", &["(b) right end, lagging"]).shows("pipe-profiles", &["steel"]);
}

#[test]
fn a_figure_says_how_many_probes_and_steps_it_leaves_out() {
    let studies = "[solution]\ntimes = [0.1]\nprobes = { from = 0.02, to = 0.4, points = 20 }\n\
        [stability]\nintervals = 4\ndt = { from = 1e-3, to = 9e-3, points = 9 }";
    let sandbox = Sandbox::with(format!("{CASE_A}{studies}"));
    sandbox.run("all --formats svg").exits(0);
    sandbox.shows("a-probes", &["of 20 probes"]).shows("a-growth", &["of 9 listed steps"]);
}

#[test]
fn a_steady_state_alone_has_no_values_over_time() {
    for (times, fold) in [("inf", "<summary>Values<"), ("1, inf", "<summary>Values over time<")] {
        let experiment = format!("{CASE_A}[solution]\ntimes = [{times}]\n");
        Sandbox::with(experiment).rendered().has("output/report.md", &[fold]);
    }
}
