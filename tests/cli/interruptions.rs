//! Killed runs, full disks, runs at once, and `watch`, all with real processes.

use std::fs;

use crate::driver::{CASE_A, ENDS, Running, SOLUTION, Sandbox, tree, wait_until};

/// Two folders of experiments, `a` and `b`, with their finished outputs in `a.out` and `b.out`.
fn two_studies() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, value) in [("a", "value = 1"), ("b", "value = 2")] {
        let experiment = format!("{CASE_A}{SOLUTION}").replace("value = 1", value);
        sandbox
            .write(format!("{name}/both.toml"), &experiment)
            .write(format!("{name}/only_{name}.toml"), experiment);
        sandbox.run(&format!("all --experiments {name} --output {name}.out")).exits(0);
    }
    sandbox
}

#[test]
fn a_killed_run_leaves_no_mixture_that_looks_finished_and_the_next_recovers() {
    let sandbox = two_studies();
    let finished = ["a.out", "b.out"].map(|folder| tree(&sandbox.path(folder)));
    let mut interrupted = 0;
    for attempt in 0..60 {
        sandbox.run("all --experiments a").exits(0);
        assert!(tree(&sandbox.path("output")) == finished[0]);
        if attempt >= 8 && interrupted > 0 {
            return;
        }
        let sign =
            [".mlfv-report-staging", ".mlfv-report-journal", "figures/only_b-profiles.svg"][attempt % 3];
        let mut run = Running::start(&sandbox, "all --experiments b");
        wait_until(|| sandbox.path("output").join(sign).exists() || run.has_ended());
        drop(run);

        let mut left = tree(&sandbox.path("output"));
        interrupted += usize::from(!finished.contains(&left));
        left.retain(|path, _| !path.to_string_lossy().starts_with(".mlfv-report"));
        let looks_finished = ["report.html", "report.md", "manifest.json"]
            .iter()
            .any(|name| sandbox.path("output").join(name).exists());
        let is_all_one_run = finished.iter().any(|whole| {
            left.iter().all(|(path, bytes)| whole.get(path) == Some(bytes)) && left.len() + 3 >= whole.len()
        });
        assert!(!looks_finished || is_all_one_run);
        assert!(finished.contains(&left) || sandbox.run("verify output").code == Some(2));
    }
    panic!("no run was caught while it wrote");
}

/// A limit on file size makes writes fail part of the way, as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_report_whole() {
    use crate::driver::{BINARY, Ran};
    use std::process::Command;

    let sandbox = two_studies();
    sandbox.run("all --experiments a").exits(0);
    let script = "trap '' XFSZ; ulimit -f 100; exec \"$0\" all --experiments b";
    Ran::of(Command::new("sh").args(["-c", script, BINARY]).current_dir(sandbox.path("")))
        .exits(2)
        .says("cannot write to output");
    assert!(tree(&sandbox.path("output")) == tree(&sandbox.path("a.out")));
}

#[test]
fn runs_at_once_leave_the_whole_of_one() {
    let sandbox = two_studies();
    for _ in 0..4 {
        let runs =
            ["a", "b", "a", "b"].map(|name| Running::start(&sandbox, &format!("all --experiments {name}")));
        runs.into_iter().for_each(|mut run| assert!(run.0.wait().unwrap().success()));
        assert!(
            ["a.out", "b.out"]
                .iter()
                .any(|whole| tree(&sandbox.path(whole)) == tree(&sandbox.path("output")))
        );
    }
}

#[test]
fn watch_follows_every_input_through_broken_edits_and_renames() {
    let experiment = |title: &str| format!("title = '{title}'\nlayers = '../layers.csv'\n{ENDS}");
    let sandbox = Sandbox::with(experiment("First"));
    sandbox.write("layers.csv", "thickness,diffusivity\n1,1\n").write("mine/figure.md", "");
    let mut watch = Running::start(&sandbox, "watch --formats md --templates mine");
    let shows = |text: &str| {
        wait_until(|| {
            fs::read_to_string(sandbox.path("output/report.md")).is_ok_and(|report| report.contains(text))
        })
    };
    shows("# First");
    sandbox.write("experiments/a.toml", "title = ");
    shows("invalid TOML");
    sandbox.write("experiments/.a.swp", experiment("Second"));
    fs::rename(sandbox.path("experiments/.a.swp"), sandbox.path("experiments/a.toml")).unwrap();
    shows("# Second");
    for (path, text, shown) in [
        ("layers.csv", "thickness,diffusivity\n1,777\n", "777"),
        ("mine/figure.md", "my figure", "my figure"),
        ("experiments/report.md", "my notebook", "my notebook"),
        ("experiments/report.md", "{{ value('data.csv', 'b') }}", "cannot read \\`data.csv"),
        ("experiments/data.csv", "a,b\n1,4321\n", "4321"),
        ("experiments/b.toml", &experiment("Third"), "# Third"),
    ] {
        sandbox.write(path, text);
        shows(shown);
    }
    assert!(!watch.has_ended());
}
