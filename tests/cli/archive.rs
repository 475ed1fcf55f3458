//! The output folder as an archive: its bytes, its manifest and `verify`.

use std::fs;

use sha2::{Digest, Sha256};

use crate::driver::{CASE_A, ENDS, Ran, SOLUTION, Sandbox, repository, tree, with_slashes};

fn archived() -> Sandbox {
    let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}"));
    sandbox.run("all").exits(0);
    sandbox
}

#[test]
fn the_same_inputs_give_the_same_bytes() {
    let (first, second) = (Sandbox::new(), Sandbox::new());
    let formats = "--formats=html,md,tex,svg,pdf,png,csv,parquet";
    first.run(&format!("all --jobs 1 {formats}")).exits(0);
    let experiments = repository("experiments");
    let mut command =
        second.command(&["all", "--jobs", "5", "--experiments", &experiments, "--output", "a b/c", formats]);
    Ran::of(command.env("TZ", "Asia/Tokyo").env("LC_ALL", "de_DE.UTF-8").env("POLARS_MAX_THREADS", "3"))
        .exits(0);
    let (first, second) = (tree(&first.path("output")), tree(&second.path("a b/c")));
    assert!(first.keys().eq(second.keys()));
    first.iter().for_each(|(path, bytes)| assert!(second[path] == *bytes, "{}", path.display()));
}

#[test]
fn the_manifest_hashes_every_file_and_the_reports_command_makes_them_again() {
    let sandbox = archived();
    let (manifest, files) = (sandbox.read("output/manifest.json"), tree(&sandbox.path("output")));
    for (path, bytes) in files.iter().filter(|(path, _)| !path.ends_with("manifest.json")) {
        let path = with_slashes(path);
        assert!(manifest.contains(&format!("\"{path}\": \"{:x}\"", Sha256::digest(bytes))), "{path}");
    }
    let report = sandbox.read("output/report.md");
    let arguments: Vec<&str> =
        report.lines().find_map(|line| line.strip_prefix("mlfv-report ")).unwrap().split(' ').collect();
    Ran::of(sandbox.command(&arguments).current_dir(sandbox.path("output"))).exits(0);
    assert!(tree(&sandbox.path("regenerated")) == files);
}

#[test]
fn an_archive_needs_nothing_outside_it() {
    let sandbox = Sandbox::new();
    sandbox.write("common.csv", "thickness,diffusivity\n1,1\n");
    for (name, path) in [("a", "t.csv"), ("b", "t.csv"), ("c", "../common.csv")] {
        sandbox.write(format!("{name}/t.csv"), format!("thickness,diffusivity\n1,{}\n", name.as_bytes()[0]));
        sandbox.write(format!("{name}/{name}.toml"), format!("layers = '{path}'\n{ENDS}{SOLUTION}"));
    }
    sandbox.run("run a/a.toml b/b.toml c/c.toml").exits(0);
    Sandbox::new()
        .copy_in(&sandbox.path("output"), "moved")
        .run("verify moved")
        .exits(0)
        .says("same results");
}

#[test]
fn a_damaged_file_is_told_from_a_changed_result() {
    let sandbox = archived();
    fs::remove_file(sandbox.path("output/figures/a-profiles.pdf")).unwrap();
    sandbox.edit("output/data/probes.csv", "0.25", "0.26");
    sandbox
        .run("verify output")
        .exits(1)
        .says("damaged")
        .says("data/probes.csv")
        .says("a-profiles.pdf: it is missing");
    for (path, from, to) in
        [("inputs/a.toml", "0.1\n", "0.100001\n"), ("data/ends.csv", ",1.0,", ",1.00001,")]
    {
        let sandbox = archived();
        sandbox.forge(path, from, to);
        sandbox.run("verify output").exits(1).says("intact").says("results have changed");
    }
    let sandbox = archived();
    sandbox.forge("data/ends.csv", ",1.0,", ",1.0000000000002,");
    sandbox.run("verify output").exits(0);
}

#[test]
fn an_archive_without_csv_is_still_checked() {
    for formats in ["parquet", "md"] {
        let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}"));
        sandbox.run(&format!("all --formats {formats}")).exits(0);
        sandbox.run("verify output").exits(0);
        sandbox.forge("inputs/a.toml", "0.1\n", "0.2\n");
        assert_ne!(sandbox.run("verify output").code, Some(0));
    }
}

#[test]
fn nothing_in_an_archive_leads_outside_it() {
    let sandbox = archived();
    sandbox.write("secret.csv", "thickness,diffusivity\n1,1\n");
    sandbox.forge("inputs/a.toml", CASE_A, &format!("layers = '../../secret.csv'\n{ENDS}"));
    sandbox.run("verify output").exits(2).says("not in the archive");

    let hash = format!("{:x}", Sha256::digest(sandbox.read("secret.csv")));
    sandbox.edit(
        "output/manifest.json",
        "\"outputs\": {",
        &format!("\"outputs\": {{\"../secret.csv\": \"{hash}\","),
    );
    sandbox.run("verify output").exits(2).says("outside the folder");
    sandbox.run("all").exits(0);
    assert!(sandbox.path("secret.csv").exists());

    sandbox
        .edit("output/manifest.json", "\"format\": 1", "\"format\": 2")
        .run("verify output")
        .exits(2)
        .says("newer release");
}

#[cfg(unix)]
#[test]
fn symbolic_links_in_an_output_folder_are_never_followed() {
    let sandbox = archived();
    fs::rename(sandbox.path("output/data"), sandbox.path("elsewhere")).unwrap();
    std::os::unix::fs::symlink("../elsewhere", sandbox.path("output/data")).unwrap();
    sandbox.run("verify output").exits(1).says("symbolic link");
    sandbox.run("diff output output").exits(2).says("symbolic link");
    sandbox.run("all").exits(2).says("symbolic link");
}

#[test]
fn only_the_tools_own_files_are_removed_or_replaced() {
    let sandbox = archived();
    sandbox
        .write("output/notes.txt", "mine")
        .write("output/figures/mine.svg", "mine")
        .write("output/figures/a-content.svg", "edited");
    sandbox.run("all --formats csv").exits(0);
    let left: Vec<_> = tree(&sandbox.path("output"))
        .into_keys()
        .filter(|path| !path.starts_with("data") && !path.starts_with("inputs"))
        .map(|path| with_slashes(&path))
        .collect();
    assert_eq!(
        left,
        [".gitattributes", "figures/a-content.svg", "figures/mine.svg", "manifest.json", "notes.txt"]
    );
    sandbox
        .write("output/report.md", "my own")
        .run("all --formats md")
        .exits(2)
        .says("was not written by mlfv-report");
    assert_eq!(sandbox.read("output/report.md"), "my own");
}

#[test]
fn a_committed_output_without_its_manifest_is_replaced() {
    let sandbox = archived();
    fs::remove_file(sandbox.path("output/manifest.json")).unwrap();
    sandbox.edit("experiments/a.toml", "0.1\n", "0.2\n").run("all").exits(0);
    sandbox.run("verify output").exits(0);
}

/// glibc picks its `exp`, `sin` and `pow` by the processor, and this hides the features that it goes by.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn another_maths_library_gives_the_same_bytes() {
    for folder in ["experiments", "experiments/gallery"] {
        let sandbox = Sandbox::new();
        let experiments = repository(folder);
        let arguments = ["all", "--experiments", &experiments];
        Ran::of(&mut sandbox.command(&arguments)).exits(0);
        let mut other = sandbox.command(&arguments);
        other.args(["--output", "other"]).env("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4");
        Ran::of(&mut other).exits(0);
        assert_eq!(sandbox.read("other/manifest.json"), sandbox.read("output/manifest.json"));
    }
}
