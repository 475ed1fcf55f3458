//! Verdicts.

use std::f64::consts::PI;

use crate::driver::{CASE_A, SOLUTION, Sandbox, number};

/// Claims about the classical limit, which is 1/288 = 0.00347222… here.
fn claiming(keys: &str) -> Sandbox {
    Sandbox::with(format!(
        "{CASE_A}[stability]\nintervals = 6\n[[claim]]\nsource = 's'\ntable = 'limits'\ncolumn = \
         'dt_classical'\n{keys}"
    ))
}

#[test]
fn each_verdict_follows_the_contract() {
    let cases = [
        ("printed = '3.47e-3'", "reproduced", 0),
        ("printed = ['0.0035']", "reproduced", 0),
        ("printed = '3.48e-03'", "last-digit", 0),
        ("printed = '3.46e-03'", "failed", 1),
        ("printed = '3.470e-3'", "failed", 1),
        ("printed = '-3.47e-3'", "failed", 1),
        ("printed = '3.60e-3'\ntolerance = 2e-4", "reproduced", 0),
        ("printed = '3.48e-3'\ntolerance = 1e-9", "failed", 1),
        ("printed = '3.60e-3'\ntolerance = '4%'", "reproduced", 0),
        ("printed = '3.60e-3'\ntolerance = '3,5 %'", "failed", 1),
        ("printed = '3.472 × 10⁻³'", "reproduced", 0),
        ("printed = '3.470 × 10⁻³'", "failed", 1),
        ("printed = '3.74e-3'\nerratum = 'swapped'", "erratum", 0),
        ("printed = '3.74e-3'\nerratum = 'swapped'\ncorrected = '3.47e-3'", "erratum", 0),
        ("printed = '3.74e-3'\nerratum = 'swapped'\ncorrected = '3.48e-3'", "failed", 1),
        ("printed = '3.47e-3'\nerratum = 'not so'", "failed", 1),
    ];
    for (keys, verdict, code) in cases {
        let sandbox = claiming(keys);
        sandbox.run("all --formats csv").exits(code);
        assert_eq!(sandbox.table("claims")[0]["verdict"], verdict, "{keys}");
    }
}

#[test]
fn a_claim_that_cannot_be_checked_is_an_error() {
    claiming("printed = ['1', '2']")
        .run("all")
        .exits(2)
        .says("a.toml:13")
        .says("2 printed numbers but matches 1 value");
    claiming("printed = []").run("all").exits(2).says("checks nothing");
    claiming("printed = '1'\nwhere = { bindng = 'x' }").run("all").exits(2).says("did you mean `binding`");
}

/// A slab held at 1 and 0, with `keys` in its solution and `claim` in a claim on its probe.
fn slab(keys: &str, claim: &str) -> Sandbox {
    Sandbox::with(format!(
        "layer = [{{ thickness = 1, diffusivity = 1 }}]\nleft.value = 1\nright.value = 0\n\
         [solution]\ntimes = [0.1]\nprobes = [0.5]\n{keys}\n\
         [[claim]]\nsource = 's'\ntable = 'probes'\ncolumn = 'u'\n{claim}"
    ))
}

/// Runs the one claim, and gives its verdict.
#[track_caller]
fn verdict(sandbox: &Sandbox, code: i32) -> String {
    sandbox.run("all --formats csv").exits(code);
    sandbox.table("claims")[0]["verdict"].clone()
}

#[test]
fn a_claim_on_a_chosen_mesh_is_judged_on_the_exact_solution() {
    // Fourier's series gives 0.26275627.
    let sandbox = slab("", "printed = '0.2627563'");
    sandbox.run("all").exits(0).says("There are no exceptions");
    assert!(sandbox.read("output/report.md").contains("✓ 0.2627563 (judged on 0.262756270)"));

    let on_our_mesh = number(&sandbox.table("probes")[0], "u");
    assert_eq!(verdict(&slab("", &format!("printed = '{on_our_mesh:.7}'")), 1), "failed");
    assert_eq!(verdict(&slab("", "printed = '0.26275626981912'"), 2), "undecidable");
}

#[test]
fn what_the_user_fixed_stays_part_of_the_claim() {
    // Two intervals leave one unknown, with u′ = 4 − 8u. One step of backward Euler gives 0.4 / 1.8.
    let in_time = (1.0 - (-0.8_f64).exp()) / 2.0;
    let given_mesh = slab("intervals = 2\ntolerance = 0.05", &format!("printed = '{in_time:.8}'"));
    assert_eq!(verdict(&given_mesh, 0), "reproduced");
    let given_all = slab("intervals = 2\ndt = 0.1\nscheme = 'backward-euler'", "printed = '0.22222222'");
    assert_eq!(verdict(&given_all, 0), "reproduced");
}

/// `u = exp(−t) cos(x)` with a nonlinear source, so that there is only an estimate.
fn manufactured(table: &str, column: &str, printed: &str) -> Sandbox {
    Sandbox::with(format!(
        "layer = [{{ thickness = 1, diffusivity = 1, initial = 'cos(x)', \
         source = 'u^2 - (exp(-t) * cos(x))^2' }}]\n\
         left.flux = 0\nright.value = 'exp(-t) * cos(1)'\n\
         solution = {{ times = [0.7], probes = ['1 / pi'] }}\n\
         claim = [{{ source = 's', table = '{table}', column = '{column}', printed = '{printed}' }}]"
    ))
}

#[test]
fn without_an_exact_solution_a_claim_is_refined_or_said_to_be_undecidable() {
    let decay = (-0.7_f64).exp();
    let truths = [
        ("probes", "u", decay * PI.recip().cos()),
        ("balance", "flux_right", decay * 1_f64.sin()),
        ("balance", "content", decay * 1_f64.sin()),
    ];
    for (table, column, truth) in truths {
        assert_eq!(verdict(&manufactured(table, column, &format!("{truth:.7}")), 0), "reproduced");
        assert_eq!(verdict(&manufactured(table, column, &format!("{:.7}", truth + 3e-7)), 1), "failed");
    }
    let sandbox = manufactured("probes", "u", &format!("{:.14}", truths[0].2));
    sandbox.run("all --max-work 1e8").exits(2).says("1 claim cannot be decided").says("print fewer digits");
    assert_eq!(sandbox.table("claims")[0]["verdict"], "undecidable");
}

#[test]
fn a_number_that_passes_only_by_a_tolerance_says_so_everywhere() {
    let sandbox = slab("", "printed = '0.9000'\ntolerance = 0.7");
    let text = sandbox.run("all").exits(0).says("1 only by a tolerance").says("tolerance of 0.7").text;
    assert!(!text.contains("no exceptions"));
    for report in ["output/report.html", "output/report.md"].map(|path| sandbox.read(path)) {
        assert!(report.contains("tolerance of 0.7") && report.contains("∼ 0.9000 ±\u{a0}0.7"));
    }
    let row = &sandbox.table("claims")[0];
    assert_eq!((&*row["tolerance"], &*row["by_tolerance"]), ("0.7", "true"));

    let sandbox = slab("", "printed = '0.2628'\ntolerance = '1%'");
    sandbox.run("all").exits(0).says("There are no exceptions");
    let row = &sandbox.table("claims")[0];
    assert!((number(row, "tolerance") - 0.002628).abs() < 1e-15 && row["by_tolerance"] == "false");
}

#[test]
fn a_wrong_count_of_rows_is_a_mistake_in_the_file_with_its_remedy() {
    let mistakes = [
        ("[0.5]", "where = { time = 0.1 }\nprinted = '0.3'", "add `layer = 1` to `where`"),
        (
            "[0.75, 0.5, 0.25]",
            "where = { time = 0.1 }\nprinted = ['0.1', '0.3', '0.6']",
            "x = 0.5 is on an interface",
        ),
        ("[0.25]", "printed = '0.6'", "such as `time = 0.1`"),
        ("[0.25]", "where = { x = 0.3 }\nprinted = '0.6'", "add 0.3 to `probes` in [solution]"),
        ("[0.25]", "printed = ['0.6', '0.8', '0.9']", "add what is missing to `times`"),
        ("[]", "printed = '0.6'", "add `probes` to [solution]"),
    ];
    for (probes, keys, remedy) in mistakes {
        let solution = SOLUTION.replace("[0.25]", probes);
        let claim = format!("[[claim]]\nsource = 's'\ntable = 'probes'\ncolumn = 'u'\n{keys}");
        let sandbox = Sandbox::with(format!("{CASE_A}{solution}{claim}"));
        for command in ["check", "all --formats md"] {
            let text = sandbox.run(command).exits(2).says("a.toml:14").says(remedy).text;
            assert!(!text.contains("not hold"), "{text}");
        }
    }
}

#[test]
fn the_claims_of_an_experiment_that_could_not_run_are_not_said_to_be_wrong() {
    let sandbox = slab("intervals = 50\ndt = 0.01\nscheme = 'forward-euler'", "printed = '0.26'");
    sandbox.run("all").exits(2).says("1 is undecidable").says("failed before the value was computed");
}

#[test]
fn one_entry_of_a_list_can_be_an_erratum() {
    let forms = [
        "printed = ['0.0035', { printed = '0.074', erratum = 'swapped', corrected = '0.047' }]",
        "printed = ['0.0035', '0.074']\nerratum = 'swapped'\ncorrected = ['0.0035', '0.047']",
    ];
    for form in forms {
        let sandbox = Sandbox::with(format!(
            "{CASE_A}[stability]\nintervals = 6\ndt = [0.0035, 0.047]\nschemes = ['backward-euler']\n\
             [[claim]]\nsource = 's'\ntable = 'spectral_radius'\ncolumn = 'dt'\n{form}"
        ));
        sandbox.run("all --formats csv").exits(0).says("printed 0.074").says("swapped");
        let verdicts: Vec<_> = sandbox.table("claims").iter().map(|row| row["verdict"].clone()).collect();
        assert_eq!(verdicts, ["reproduced", "erratum"]);
    }
}

#[test]
fn an_erratum_that_fails_says_which_way() {
    let reproduces = claiming("printed = '3.47e-3'\nerratum = 'not so'").run("all --formats csv").exits(1);
    reproduces.says("reproduces after all").says("1 is marked as an erratum but reproduces");
    let wrong_again = claiming("printed = '3.74e-3'\nerratum = 'swapped'\ncorrected = '3.44e-3'");
    wrong_again.run("all --formats csv").exits(1).says("its correction, 3.44e-3, does not reproduce");
}

#[test]
fn assumptions_stand_in_the_opening_box_and_in_the_terminal() {
    let sandbox = claiming("printed = '3.47e-3'\nassumes = ['Six <intervals>']");
    sandbox.edit("experiments/a.toml", "[[layer]]", "assumes = 'It starts cold.'\n[[layer]]");
    let ran = sandbox.run("all").exits(0);
    ran.says("assumed for 1 printed number of a: It starts cold.").says("Six <intervals>.");
    for (path, end_of_box) in [("output/report.html", "</header>"), ("output/report.md", "## Contents")] {
        let report = sandbox.read(path);
        let opening = report.split_once(end_of_box).unwrap().0;
        assert!(opening.contains("It starts cold.") && opening.contains("Six &lt;intervals&gt;."), "{path}");
    }
    assert_eq!(sandbox.table("claims")[0]["assumes"], "It starts cold.; Six <intervals>");
}

#[test]
fn a_long_list_of_exceptions_says_how_many_it_leaves_out() {
    let claim = "[[claim]]\nsource = 's'\ntable = 'limits'\ncolumn = 'dt_classical'\nprinted = '7.7'\n";
    let sandbox = Sandbox::with(format!("{CASE_A}[stability]\nintervals = 6\n{}", claim.repeat(45)));
    for command in ["all", "all --quiet"] {
        sandbox.run(command).exits(1).says("and 5 more");
    }
    assert!(sandbox.read("output/report.md").contains("And 5 more"));
}
