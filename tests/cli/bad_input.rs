//! Bad input gets exit 2, with the file, the line, the text and the remedy.

use crate::driver::{CASE_A, SOLUTION, Sandbox, repository};

#[test]
fn each_mistake_is_named_with_its_line() {
    let mistakes = [
        ("thickness = 0.5", "thicknes = 0.5", 2, "did you mean `thickness`"),
        ("diffusivity = 1\n", "diffusivity = -1\n", 3, "must be a positive"),
        ("diffusivity = 1\n", "diffusivity = nan\n", 3, "not NaN"),
        ("diffusivity = 1\n", "diffusivity = '2 * Dee'\n", 3, "unknown name `Dee`"),
        ("diffusivity = 1\n", "diffusivity = '1 + t'\n", 3, "cannot depend on t"),
        ("diffusivity = 1\n", "diffusivity = 2^-3\n", 3, "quotes"),
        ("diffusivity = 1\n", "diffusivity = 1\nconductivity = 2\ncapacity = 3\n", 3, "does not agree"),
        ("diffusivity = 1\n", "conductivity = 1\n", 1, "make it an interface"),
        ("diffusivity = 1\n", "diffusivity = 1\ninitial = 'log(x)'\n", 1, "not a finite number at x = 0"),
        ("[left]", "[[interface]]\n[[interface]]\n[left]", 7, "need 1 interface"),
        ("value = 1", "a = 0\nb = 0\nc = 1", 7, "both zero"),
        ("value = 1", "value = 1\nflux = 1", 7, "exactly one form"),
        ("value = 1", "value = { series = 'none.csv' }", 8, "cannot read `none.csv`"),
        ("[[layer]]", "geometry = 'sphere'\n[[layer]]", 8, "has no left end"),
        ("[[layer]]", "format = 2\n[[layer]]", 1, "newer release"),
        ("[[layer]]", "parameters = { p = 'q', q = 'p' }\n[[layer]]", 1, "depends on itself"),
        ("[0.25]", "[1.25]", 13, "outside the stack"),
        ("[0.1, 0.5]", "[-1]", 12, "zero or a positive"),
        ("probes", "scheme = 'crank-nicholson'\nprobes", 13, "did you mean `crank-nicolson`"),
        ("probes", "intervals = 2.5\nprobes", 13, "whole number"),
        ("probes", "intervals = 1e15\nprobes", 13, "limit of 5000000 nodes"),
        ("0.5]\n", "0.5, 1]\nintervals = 2e6\n", 12, "limit of 10000000 output rows"),
        ("probes", "intervals = 9\ndt = 1e-300\nprobes", 11, "limit"),
    ];
    for (from, to, line, remedy) in mistakes {
        let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}"));
        let text = sandbox.edit("experiments/a.toml", from, to).read("experiments/a.toml");
        let offending = text.lines().nth(line - 1).unwrap();
        for command in ["check", "all --formats csv"] {
            sandbox.run(command).exits(2).says(&format!("a.toml:{line}: ")).says(offending).says(remedy);
        }
        // The folder is written all the same, and records a failure in place of a solution.
        assert!(sandbox.read("output/manifest.json").contains("\"failed\": true"), "{to}");
        assert!(!sandbox.path("output/data/probes.csv").exists(), "{to}");
    }
}

#[test]
fn all_of_a_files_mistakes_show_at_once() {
    let text = format!("{CASE_A}{SOLUTION}tolerence = 1")
        .replace("0.1\n", "0\n")
        .replace("flux = 0", "flux = 'oops'");
    assert_eq!(Sandbox::with(text).run("all").exits(2).text.matches("error: ").count(), 3);
}

#[test]
fn the_limit_on_work_can_be_lifted() {
    let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}intervals = 50\ndt = 1e-13"));
    sandbox.run("all --engine step").exits(2).says("limit on work").says("--max-work");
    sandbox.run("check --engine step --max-work inf").exits(0).says("5e14 node-steps");
    sandbox.run("all").exits(0);
}

#[test]
fn bad_usage_exits_with_two() {
    let sandbox = Sandbox::new();
    sandbox
        .write("huge.toml", "")
        .write("empty/notes.txt", "")
        .write("x/a.toml", CASE_A)
        .write("y/a.toml", CASE_A);
    std::fs::File::options().write(true).open(sandbox.path("huge.toml")).unwrap().set_len(1 << 30).unwrap();
    sandbox.run("check huge.toml").exits(2).says("limit of 32 MiB");
    sandbox.run("all --experiments empty").exits(2).says("holds no *.toml");
    sandbox.run("run x/a.toml y/a.toml").exits(2).says("rename one");
    let slips = [
        ("all --experiments nowhere", "error: cannot read the folder nowhere"),
        ("run nowhere.toml", "error: nowhere.toml: cannot read the file"),
        ("all --jobs 0", "0 is not in 1..=1024"),
        ("all --formats doc", "invalid value 'doc' for '--formats"),
        ("verify empty", "manifest.json, so this is no finished output folder"),
        ("diff empty empty", "error: empty holds no result tables"),
        ("watch --experiments nowhere", "error: cannot read the folder nowhere"),
    ];
    for (line, message) in slips {
        sandbox.run(line).exits(2).says("error: ").says(message);
    }
    assert!(!sandbox.path("output").exists());
}

#[test]
fn mangled_files_are_read_or_refused_without_a_panic() {
    let originals = [
        "case_e.toml",
        "gallery/wall.toml",
        "gallery/soil.toml",
        "gallery/soil_layers.csv",
        "gallery/wall_outdoor.csv",
    ];
    let originals = originals.map(|path| std::fs::read(repository(&format!("experiments/{path}"))).unwrap());
    let splinters: [&[u8]; 16] = [
        b"\"",
        b"[",
        b"]]",
        b"{",
        b",",
        b";",
        b"\n",
        b"=",
        b"-",
        b"e999",
        b"0",
        b"\xff",
        b"\0",
        "−".as_bytes(),
        b"True",
        b"(((((",
    ];
    let sandbox = Sandbox::new();
    let mut rng = fastrand::Rng::with_seed(5);
    for round in 0..400 {
        let [case_e, wall, soil, layers, series] = originals.clone().map(|mut bytes| {
            for _ in 0..rng.usize(..3) {
                let at = rng.usize(..bytes.len() - 4);
                bytes
                    .splice(at..at + rng.usize(..4), splinters[rng.usize(..splinters.len())].iter().copied());
            }
            bytes
        });
        let numbered =
            |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).replace(".csv", &format!("{round}.csv"));
        sandbox
            .write(format!("experiments/e{round}.toml"), case_e)
            .write(format!("experiments/w{round}.toml"), numbered(wall));
        sandbox.write(format!("experiments/s{round}.toml"), numbered(soil));
        sandbox
            .write(format!("experiments/soil_layers{round}.csv"), layers)
            .write(format!("experiments/wall_outdoor{round}.csv"), series);
    }
    let text = sandbox.run("check").exits(2).text;
    assert!(text.matches("work ahead").count() > 200 && text.matches("error: ").count() > 200);
}
