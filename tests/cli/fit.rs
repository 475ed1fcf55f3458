//! Fits from files: what the other studies, the claims, the notebook and the archive make of them.

use crate::driver::{Sandbox, assert_close, tree};

const PAINT: &str = include_str!("../../experiments/gallery/paint.toml");
const UPTAKE: &str = include_str!("../../experiments/gallery/paint_uptake.csv");

fn paint(edits: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(PAINT);
    sandbox.write("experiments/paint_uptake.csv", UPTAKE);
    for (from, to) in edits {
        sandbox.edit("experiments/a.toml", from, to);
    }
    sandbox
}

/// The same with a surface that takes a moment to wet, and so with no exact solution.
const BY_STEPS: (&str, &str) = ("value = \"saturation\"", "value = 'saturation * (1 - exp(-t / 20))'");

#[test]
fn the_report_and_the_manual_have_the_same_rounded_estimates() {
    let sandbox = paint(&[]).rendered();
    let manual = include_str!("../../docs/fitting.md");
    let rows: Vec<&str> =
        manual.lines().filter(|line| line.starts_with("| D ") || line.starts_with("| saturation")).collect();
    let report = sandbox.read("output/report.md").replace('\u{a0}', " ");
    assert!(rows.len() == 2 && rows.iter().all(|row| report.contains(row)), "{report}");
    sandbox.shows("a-fit", &["fitted model", "95% confidence band", "residual"]);
}

#[test]
fn the_other_studies_the_claims_and_the_notebook_have_the_fitted_values() {
    let claim = "\nprobes = ['D * 1e8']\n[[claim]]\nsource = 's'\ntable = 'probes'\nwhere = { x = 'D * 1e8', time = '8 h' }\n\
                 column = 'layer'\nprinted = ['1']\n[events]";
    let sandbox = paint(&[("\n\n[events]", claim), ("1e-10 m^2/s", "1e-13 m^2/s")]);
    let notebook = "{{ D | sci(9) }} = {{ value('fit', 'a', 'value', parameter='D') | sci(9) }}, and in cm²/s \
        {{ parameter('a', 'D', unit='cm^2/s') | pm(value('fit', 'a', 'standard_error', parameter='D', unit='cm^2/s')) }}";
    sandbox.write("experiments/report.md", notebook).run("all").exits(0).says("1 of 1");
    let fitted = sandbox.column("fit", "value")[0];
    assert_eq!(sandbox.column("layers", "diffusivity"), [fitted]);
    assert_close(&sandbox.column("probes", "x")[..1], &[fitted * 1e8], 1e-12);
    let written = format!("{:.8}\u{a0}×\u{a0}10⁻¹³", fitted * 1e13);
    sandbox.has("output/report.md", &[&format!("{written} = {written}"), ")\u{a0}×\u{a0}10⁻⁹"]);
    sandbox.has("output/tables/values.tex", &["mlfvAFitStandardErrorSaturation"]);
}

#[test]
fn a_claim_finer_than_the_fits_own_error_is_undecidable() {
    let sandbox = paint(&[BY_STEPS]).rendered();
    let [value, error] = ["value", "error"].map(|column| sandbox.column("fit", column)[1]);
    for (printed, code) in
        [(format!("{value:.2e}"), 0), (format!("{:.9e}", value + error / 2.0), 2), ("9e4".into(), 1)]
    {
        let claim = format!(
            "[[claim]]\nsource = 's'\ntable = 'fit'\nwhere.parameter = 'saturation'\ncolumn = 'value'\nprinted = ['{printed}']\n[events]"
        );
        paint(&[BY_STEPS, ("[events]", &claim)]).run("all").exits(code);
    }
}

#[test]
fn a_fitted_archive_has_the_same_bytes_for_any_jobs_and_verifies() {
    for edits in [&[][..], &[BY_STEPS]] {
        let sandbox = paint(edits);
        sandbox.run("all --jobs 1 --output one").exits(0);
        sandbox.run("all --jobs 7").exits(0);
        assert!(tree(&sandbox.path("one")) == tree(&sandbox.path("output")));
        std::fs::remove_dir_all(sandbox.path("experiments")).unwrap();
        sandbox.run("verify output").exits(0).says("to rounding");
        let value = &sandbox.table("fit")[1]["value"];
        sandbox
            .forge("data/fit.csv", value, "25000")
            .run("verify output")
            .exits(1)
            .says("fit: a, saturation");
    }
}

/// Another start ends a little elsewhere, as another release's search might.
#[test]
fn an_archive_verifies_if_the_search_now_ends_within_its_error() {
    let sandbox = paint(&[BY_STEPS]).rendered();
    sandbox.forge("inputs/a.toml", "saturation = 1000", "saturation = 30000");
    sandbox.run("verify output").exits(0).says("within the stated errors");
}

#[test]
fn each_variant_has_its_own_fit() {
    let edits = [
        ("\"80 µm\"", "'L'"),
        ("u_at(80 µm)", "u_at(L)"),
        ("= 1000", "= 1000\nL = 1\n[vary]\nL = [4e-5, 8e-5]"),
    ];
    let values = paint(&edits).rendered().column("fit", "value");
    // The data fix D / L² and the saturation times L.
    assert_close(&[4.0 * values[0], values[1] / 2.0], &values[2..], 1e-7);
}

#[test]
fn a_setting_moves_the_start_and_says_so() {
    let sandbox = paint(&[]).rendered();
    let values = sandbox.column("fit", "value");
    sandbox.run("all --set D=1e-17").exits(0).says("the search for D starts from 1e-17");
    assert_close(&sandbox.column("fit", "value"), &values, 1e-7);
}

#[test]
fn a_doubt_is_a_warning_and_stands_by_the_estimates() {
    let sandbox = paint(&[
        ("diffusivity = \"D\"", "diffusivity = 'D * k'"),
        ("= 1000", "= 1000\nk = 1"),
        ("D = {}", "D = {}\nk = {}"),
    ]);
    let warning = format!("warning: experiments{}a.toml", std::path::MAIN_SEPARATOR);
    sandbox.run("all").exits(0).says(&warning).says("cannot tell `D` and `k` apart");
    sandbox.has("output/report.md", &["cannot be taken at face value", "not determined"]);
    sandbox.has("output/data/fit_summary.csv", &["cannot tell"]);
    assert!(
        sandbox.table("fit")[..2]
            .iter()
            .all(|row| row["standard_error"].is_empty() && row["lower"].is_empty())
    );
}

#[test]
fn a_search_that_does_not_converge_exits_2_and_leaves_no_numbers() {
    let walled = paint(&[("diffusivity = \"D\"", "diffusivity = '1e-12 + sqrt(D - 1e-11)^2'")]);
    walled.write(
        "experiments/report.md",
        "D is {{ parameter('a', 'D') }}. {{ table('fit', 'a') }} {{ figure('fit', 'a') }}",
    );
    walled.run("all").exits(2).says("the fit does not converge").says("set a bound");
    walled.has("output/report.md", &["D is n/a"]);
    assert!(
        ["fit", "layers", "events"]
            .iter()
            .all(|table| !walled.path(&format!("output/data/{table}.csv")).exists())
    );
    paint(&[]).run("all --max-work 1e6").exits(2).says("does not converge").says("--max-work");
}

#[test]
fn mistakes_are_named_with_their_remedy() {
    for (from, to, words) in [
        ("D = {}", "d = {}", "did you mean `D`"),
        ("D = {}", "D = 3", "write D = {}"),
        ("D = {}", "D = { min = 0 }", "unknown key `min`"),
        ("D = {}", "D = { from = 1e-9 }", "below its bound"),
        ("D = {}", "D = { from = 1, to = 0 }", "less than its upper"),
        ("D = {}", "D = { to = '1 mm' }", "cannot be in both"),
        ("[fit]", "[vary]\nD = [1e-9, 1e-8]\n[fit]", "both vary and be fitted"),
        ("[[measured]]\nfile = \"paint_uptake.csv\"\noutput = \"uptake\"", "", "add a [[measured]]"),
        ("\n\n[events]", "\nprobes = ['(1e-10 - D) * 1e6']\n[events]", "with the fitted values, the probe"),
    ] {
        paint(&[(from, to)]).run("all").exits(2).says(words);
    }
}
