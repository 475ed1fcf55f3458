//! Other programs, disks and shells.

use std::fs;
use std::process::Command;

use crate::driver::{CASE_A, Ran, SOLUTION, Sandbox, repository, tree};

fn archived() -> Sandbox {
    let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}"));
    sandbox.run("all").exits(0);
    sandbox
}

/// Runs `all` with faulty_disk.c preloaded, and one of its faults switched on.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn run_on_faulty_disk(sandbox: &Sandbox, fault: &str, setting: &str) -> Ran {
    let library = sandbox.path("faulty_disk.so");
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", &repository("tests/cli/faulty_disk.c"), "-ldl", "-o"]).arg(&library);
    Ran::of(&mut compiler).exits(0);
    Ran::of(sandbox.command(&["all"]).env("LD_PRELOAD", library).env(fault, setting))
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_file_that_cannot_be_replaced_is_named_and_the_earlier_report_stays_whole() {
    let sandbox = archived();
    let before = tree(&sandbox.path("output"));
    run_on_faulty_disk(&sandbox, "HELD_FILE", "probes.csv").exits(0);

    sandbox.edit("experiments/a.toml", "value = 1", "value = 2").write("experiments/b.toml", CASE_A);
    for held in ["data/probes.csv", "report.html", "manifest.json", "figures/b-layers.svg"] {
        run_on_faulty_disk(&sandbox, "HELD_FILE", held).exits(2).says(held).says("The folder is as it was");
        assert!(tree(&sandbox.path("output")) == before, "{held}");
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_disk_without_locks_is_written_to() {
    let sandbox = Sandbox::with(CASE_A);
    run_on_faulty_disk(&sandbox, "NO_LOCKS", "1").exits(0);
    sandbox.run("verify output").exits(0);
}

/// Where the disk heeds case, a hard link plays the second spelling of each file.
#[test]
fn an_experiment_can_change_the_case_of_its_name_on_a_disk_that_ignores_case() {
    let sandbox = Sandbox::new();
    sandbox.write("experiments/Wall.toml", format!("{CASE_A}{SOLUTION}")).run("all").exits(0);
    let output = sandbox.path("output");
    for path in tree(&output).into_keys() {
        let respelt = output.join(path.to_string_lossy().replace("Wall", "wall"));
        if !respelt.exists() {
            fs::hard_link(output.join(path), respelt).unwrap();
        }
    }
    fs::rename(sandbox.path("experiments/Wall.toml"), sandbox.path("experiments/wall.toml")).unwrap();
    sandbox.edit("experiments/wall.toml", "value = 1", "value = 2").run("all").exits(0);
    sandbox.run("verify output").exits(0);
    assert!(tree(&output).keys().all(|path| !path.to_string_lossy().contains("Wall")));
}

/// Commits the folder `output`, and clones it as git on Windows would, into `clone`.
fn clone_with_crlf(sandbox: &Sandbox) {
    let settings = ["-c", "core.autocrlf=true", "-c", "user.name=test", "-c", "user.email=test@example.org"];
    let commands: [&[&str]; 4] = [
        &["init", "--quiet", "."],
        &["add", "--force", "output"],
        &["commit", "--quiet", "--no-gpg-sign", "--message", "Archive"],
        &["clone", "--quiet", ".", "clone"],
    ];
    for arguments in commands {
        Ran::of(Command::new("git").current_dir(sandbox.path("")).args(settings).args(arguments)).exits(0);
    }
}

#[test]
fn an_archive_survives_git_on_windows() {
    let sandbox = archived();
    sandbox.write("experiments/b.toml", CASE_A.replace('\n', "\r\n")).run("all").exits(0);
    clone_with_crlf(&sandbox);
    assert!(tree(&sandbox.path("clone/output")) == tree(&sandbox.path("output")));

    let sandbox = Sandbox::new();
    sandbox.copy_in(repository("tests/archives/format-1").as_ref(), "output");
    clone_with_crlf(&sandbox);
    sandbox.run("verify clone/output").exits(0).says("git has changed the line ends");
}

#[test]
fn the_git_attributes_may_be_lost_or_be_the_users_own() {
    let sandbox = archived();
    fs::remove_file(sandbox.path("output/.gitattributes")).unwrap();
    sandbox.run("verify output").exits(0);
    sandbox.write("output/.gitattributes", "* -text\n").run("all").exits(0);
    assert_eq!(sandbox.read("output/.gitattributes"), "* -text\n");
    sandbox.run("verify output").exits(0);
}

#[test]
fn a_report_is_never_read_back_as_an_input() {
    let sandbox = Sandbox::with(CASE_A);
    for command in ["all --output experiments/.", "watch --output experiments"] {
        sandbox.run(command).exits(2).says("--output and --experiments are the same folder");
    }
    sandbox
        .write("mine/figure.md", "")
        .run("all --templates mine --output mine")
        .exits(2)
        .says("--templates");
    assert_eq!(tree(&sandbox.path("")).len(), 2);
    sandbox.run("run experiments/a.toml --output experiments").exits(0);
    sandbox.run("all").exits(2).says("report.md is a report that an earlier run wrote");
}

#[test]
fn a_png_knows_that_it_has_300_dots_to_the_inch() {
    let sandbox = Sandbox::with(CASE_A);
    sandbox.run("all --formats png").exits(0);
    let file = fs::File::open(sandbox.path("output/figures/a-layers.png")).unwrap();
    let reader = png::Decoder::new(std::io::BufReader::new(file)).read_info().unwrap();
    let density = reader.info().pixel_dims.unwrap();
    assert_eq!((density.xppu, density.yppu, density.unit), (11811, 11811, png::Unit::Meter));
    let width_in_points = f64::from(reader.info().width) / f64::from(density.xppu) / 0.0254 * 72.0;
    assert!((width_in_points - 384.0).abs() < 0.5);
}

#[cfg(unix)]
#[test]
fn bash_completes_the_flags_of_every_command() {
    let sandbox = Sandbox::new();
    sandbox.write("script", sandbox.run("completions bash").exits(0).text);
    let completions = [
        ("ve", "verify"),
        ("all --max", "--max-work"),
        ("run wall.toml --engine s", "step"),
        ("diff --with", "--within-errors"),
        ("init --pa", "--paper"),
    ];
    for (typed, completed) in completions {
        // As bash does: find the function registered for the program, and give it the last two words.
        let script = format!(
            "source ./script; read -r -a registered <<<\"$(complete -p mlfv-report)\"; \
             COMP_WORDS=(mlfv-report {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); \
             \"${{registered[${{#registered[@]}} - 2]}}\" mlfv-report \
             \"${{COMP_WORDS[COMP_CWORD]}}\" \"${{COMP_WORDS[COMP_CWORD - 1]}}\"; echo \"${{COMPREPLY[*]}}\""
        );
        let ran = Ran::of(Command::new("bash").args(["-c", &script]).current_dir(sandbox.path(""))).exits(0);
        assert_eq!(ran.text.trim(), completed);
    }
}

/// Windows gives the first thread 1 MB.
#[cfg(target_os = "linux")]
#[test]
fn a_small_first_stack_is_enough_for_the_deepest_maths() {
    let maths = format!("{}x{}", "{".repeat(999), "}".repeat(999));
    let sandbox = Sandbox::with(format!("description = '${maths}$'\n{CASE_A}"));
    let script = "ulimit -s 1024; exec \"$0\" all";
    Ran::of(Command::new("sh").args(["-c", script, crate::driver::BINARY]).current_dir(sandbox.path("")))
        .exits(0);
}

/// The committed report tells its reader to run this in its folder.
#[test]
fn the_committed_output_verifies() {
    Ran::of(Sandbox::new().command(&["verify", "."]).current_dir(repository("output"))).exits(0);
}
