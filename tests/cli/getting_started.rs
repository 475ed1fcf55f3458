//! The tutorial, the library example, and the commands that help a new user.

use crate::driver::{CASE_A, Sandbox, number, repository, tree};

#[path = "../../examples/wall.rs"]
#[expect(dead_code, reason = "the example's `main` only prints")]
mod example;

/// Runs the tutorial's commands in order, makes its edits, and looks for what it says is printed.
#[test]
fn the_tutorial_works_as_written() {
    let (sandbox, tutorial) =
        (Sandbox::new(), std::fs::read_to_string(repository("docs/tutorial.md")).unwrap());
    let (mut printed, mut commands) = (String::new(), 0);
    for (language, body) in
        tutorial.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        let marked = |mark: char| {
            body.lines().filter_map(|line| line.strip_prefix(mark)).collect::<Vec<_>>().join("\n")
        };
        match language {
            "sh" => {
                for line in body.lines().filter_map(|line| line.strip_prefix("mlfv-report ")) {
                    (printed, commands) = (sandbox.run(line).exits(0).text, commands + 1);
                }
            }
            "diff" => drop(sandbox.edit("wall/wall.toml", &marked('-'), &marked('+'))),
            _ => body
                .lines()
                .for_each(|line| assert!(printed.contains(line), "{line:?} is not in:\n{printed}")),
        }
    }
    assert!(commands >= 4 && sandbox.path("output/report.html").exists());
}

#[test]
fn the_library_example_gives_the_starters_numbers() {
    let sandbox = Sandbox::new();
    sandbox.run("init experiments").exits(0);
    sandbox.run("all").exits(0);
    let from_file = sandbox.table("probes").iter().rev().map(|row| number(row, "u")).next().unwrap();
    assert!((example::solve_wall().unwrap().snapshots[2].computed.probes[0] - from_file).abs() < 1e-9);
}

#[test]
fn init_writes_the_built_in_files_and_overwrites_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("init both --paper --templates").exits(0);
    assert!(tree(&sandbox.path("both/templates")) == tree(repository("templates").as_ref()));
    let mut paper = tree(repository("experiments").as_ref());
    paper.retain(|path, _| path.components().count() == 1);
    assert!(
        paper.iter().all(|(path, bytes)| std::fs::read(sandbox.path("both").join(path)).unwrap() == *bytes)
    );
    sandbox.write("mine/wall.toml", "my own").run("init mine").exits(2).says("exists already");
    assert_eq!(sandbox.read("mine/wall.toml"), "my own");
}

#[test]
fn init_writes_a_workflow_that_runs_the_repositorys_own_experiments() {
    let cases = [
        ("", None, "wall"),
        (" --paper", None, "case_a"),
        ("", Some("repo/experiments/below.toml"), "below"),
        ("", Some("repo/beside.toml"), "beside"),
    ];
    for (flag, own, first) in cases {
        let sandbox = Sandbox::new();
        if let Some(path) = own {
            sandbox.write(path, CASE_A);
        }
        sandbox.run(&format!("init repo --ci{flag}")).exits(0).says("MLFV_REPORT");
        assert!(own.is_none() || tree(&sandbox.path("repo")).len() == 2);

        let workflow = sandbox.read("repo/.github/workflows/report.yml");
        let folder = workflow.lines().find_map(|line| line.trim().strip_prefix("EXPERIMENTS: ")).unwrap();
        sandbox.run(&format!("all --formats csv --experiments repo/{folder}")).exits(0);
        assert_eq!(sandbox.table("layers")[0]["experiment"], first);
        sandbox.run("init repo --ci").exits(2).says("exists already");
    }
}

#[test]
fn help_has_examples_and_shells_get_completions() {
    let sandbox = Sandbox::new();
    for command in ["", "all ", "run ", "check ", "init ", "verify ", "diff ", "watch ", "completions "] {
        sandbox.run(&format!("{command}--help")).exits(0).says("Example");
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        sandbox.run(&format!("completions {shell}")).exits(0).says("max-work");
    }
}
