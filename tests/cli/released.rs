//! What users of release 1 hold still works. See tests/archives/README.md.

use crate::driver::{Ran, Sandbox, repository};

#[test]
fn archives_of_release_1_still_verify() {
    for archive in ["format-1", "format-1-chosen"] {
        let folder = repository(&format!("tests/archives/{archive}"));
        Ran::of(&mut Sandbox::new().command(&["verify", &folder])).exits(0).says("same results");
    }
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
