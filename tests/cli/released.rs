//! What users of release 1 hold still works. See tests/archives/README.md.

use crate::driver::{Ran, Sandbox, repository, tree};

#[test]
fn archives_of_release_1_still_verify() {
    for archive in ["format-1", "format-1-chosen"] {
        let folder = repository(&format!("tests/archives/{archive}"));
        Ran::of(&mut Sandbox::new().command(&["verify", &folder])).exits(0).says("same results");
    }
}

#[test]
fn the_parquet_files_of_release_1_hold_what_its_csv_files_do() {
    let sandbox = Sandbox::new();
    for (path, bytes) in tree(repository("tests/archives/format-1/data").as_ref()) {
        let format = std::path::Path::new(path.extension().unwrap());
        sandbox.write(format.join("data").join(&path), bytes);
    }
    sandbox.run("diff csv parquet --rtol 0 --atol 0").exits(0).says("No differences");
}

#[test]
fn the_templates_of_release_1_still_render_every_kind_of_report() {
    let templates = repository("tests/archives/release-1-templates");
    let studies = [
        ("experiments", "Case F", "claim-"),
        ("experiments/gallery", "Fluxes and content", "Provenance"),
        ("tests/archives/format-1-chosen/inputs", "0.4900", "Every claim"),
    ];
    for (folder, first_part, second_part) in studies {
        let sandbox = Sandbox::new();
        let experiments = repository(folder);
        let arguments = ["all", "--experiments", &experiments, "--templates", &templates];
        Ran::of(&mut sandbox.command(&arguments)).exits(0);
        for report in ["output/report.html", "output/report.md"] {
            let text = sandbox.read(report);
            assert!(text.contains(first_part) && text.contains(second_part), "{report} of {folder}");
        }
        assert!(sandbox.read("output/tables/values.tex").contains("\\mlfvClaimsTotal"));
    }
}

#[test]
fn verify_names_what_has_been_added_or_corrected_since_release_1() {
    let folder = repository("tests/archives/format-1-chosen");
    let ran = Ran::of(&mut Sandbox::new().command(&["verify", &folder])).exits(0);
    ran.says("claims.tolerance").says("0.2 + 0.1 * t -> (0.2 + 0.1 * t) / 2");
}

#[test]
fn columns_added_since_release_1_are_no_difference() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(repository("tests/archives/format-1").as_ref(), "old");
    sandbox.run("all --experiments old/inputs --output new").exits(0);
    sandbox.run("diff old new").exits(0).says("No differences").says("layers.volume");
}

#[test]
fn curves_that_an_earlier_release_sampled_without_their_peaks_still_verify() {
    let sandbox = Sandbox::with(
        "layer = { thickness = 1, diffusivity = 1 }\nleft.value = 'sin(2 * pi * t)'\nright.flux = 0\n\
         solution.times = [600]",
    );
    sandbox.run("all --formats csv").exits(0);
    // Such a release had no `variant` either, and sampled this run at whole times.
    let is_sample =
        |line: &&str| line.split(',').nth(1).is_some_and(|time| time == "time" || time.ends_with(".0"));
    sandbox.forge_with("data/layers.csv", |text| before_variant(&text, |_| true));
    sandbox.forge_with("data/balance_history.csv", |text| before_variant(&text, is_sample));
    sandbox.run("verify output").exits(0).says("to rounding.").says("the peaks in balance_history");
}

#[test]
fn a_wrong_flux_at_time_zero_is_a_correction_only_in_an_earlier_releases_archive() {
    let sandbox = Sandbox::with(
        "layer = { thickness = 1, diffusivity = 1, initial = 'x' }\nleft = { transfer = 10, ambient = 1 }\n\
         right.flux = 0\nsolution.times = [0, 1]",
    );
    sandbox.run("all --formats csv").exits(0);
    sandbox.forge_with("data/balance.csv", |text| text.replace(",10.0,", ",9.9,"));
    sandbox.run("verify output").exits(1);
    sandbox.forge_with("data/balance.csv", |text| before_variant(&text, |_| true));
    sandbox.run("verify output").exits(0).says("Corrected since");
}

/// Some lines of a table, as a release without `variant` and the columns after it wrote them.
fn before_variant(text: &str, is_kept: fn(&&str) -> bool) -> String {
    let count = text.split([',', '\n']).position(|column| column == "variant").unwrap();
    let cut = |line: &str| line.split(',').take(count).collect::<Vec<_>>().join(",") + "\n";
    text.lines().filter(is_kept).map(cut).collect()
}
