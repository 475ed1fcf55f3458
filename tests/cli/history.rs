//! Ranges, histories, totals, the curves of long runs, and the wide file.

use std::f64::consts::{PI, TAU};

use crate::driver::{CASE_A, Sandbox, assert_close, number};

const SLAB: &str = "layer = { thickness = 1, diffusivity = 1 }\n";

fn ran(experiment: &str) -> Sandbox {
    let sandbox = Sandbox::with(experiment);
    sandbox.run("all").exits(0);
    sandbox
}

#[test]
fn a_range_stands_wherever_a_list_does() {
    let sandbox = ran(&format!(
        "{CASE_A}[solution]\ntimes = [5, {{ from = 0.1, to = 0.35, step = 0.1 }}]\n\
         probes = {{ from = 0.01, to = 1, points = 3, scale = 'log' }}\n\
         [stability]\nintervals = 4\nschemes = ['backward-euler']\ndt = {{ from = 0.3, to = 0.1, points = 3 }}"
    ));
    assert_eq!(sandbox.column("balance", "time"), [5.0, 0.1, 0.2, 0.3]);
    assert_eq!(sandbox.column("probes", "x")[..3], [0.01, 0.1, 1.0]);
    assert_eq!(sandbox.column("spectral_radius", "dt"), [0.3, 0.2, 0.1]);
}

#[test]
fn a_bad_range_names_its_cause() {
    let ranges = [
        ("{ from = 0, to = 1 }", "needs `step` or `points`"),
        ("{ from = 0, to = 1, step = 0.1, points = 3 }", "keep one"),
        ("{ from = 2, to = 1, step = 0.1 }", "`to` lies before `from`"),
        ("{ from = 1, to = 2, step = 0.1, scale = 'log' }", "takes `points`"),
        ("{ from = 0, to = 1, points = 3, scale = 'log' }", "`from` must be"),
        ("{ from = 0, to = 1, step = 1e-300 }", "the limit of 1000000"),
        ("{ from = 0, to = 1, stpe = 1 }", "did you mean `step`"),
        ("[]", "at least one"),
    ];
    for (range, cause) in ranges {
        Sandbox::with(format!("{CASE_A}[solution]\nhistory = {range}")).run("check").exits(2).says(cause);
    }
}

#[test]
fn a_history_has_each_time_once_in_order_and_no_profiles() {
    for (value, scheme) in [("1", ""), ("'1 + t'", ""), ("1", "scheme = 'crank-nicolson'")] {
        let sandbox = ran(&format!(
            "{SLAB}left.value = {value}\nright.flux = 0\n[solution]\ntimes = [0.25, '0.1 + 0.2']\n\
             history = {{ from = 0, to = 0.4, step = 0.1 }}\nprobes = [0.5]\n{scheme}"
        ));
        let times = [0.0, 0.1, 0.2, 0.25, 0.1 + 0.2, 0.4];
        assert_eq!(sandbox.column("balance", "time"), times);
        assert_eq!(sandbox.column("probes", "time"), times);
        let mut profiled = sandbox.column("profiles", "time");
        profiled.dedup();
        assert_eq!(profiled, times[3..5]);
        sandbox.run("verify output").exits(0);
    }
}

#[test]
fn the_tolerance_covers_every_row_of_a_history() {
    // u = sin(π x) exp(−t), with the source that it takes.
    let sandbox = ran("layer = { thickness = 1, diffusivity = 1, initial = 'sin(pi * x)', \
         source = '(pi^2 - 1) * sin(pi * x) * exp(-t)' }\nleft.value = 0\nright.value = 0\n\
         solution = { history = { from = 0, to = 3, step = 0.01 }, probes = [0.3], tolerance = 1e-6 }");
    for row in sandbox.table("probes") {
        assert!((number(&row, "u") - libm::sin(0.3 * PI) * libm::exp(-number(&row, "time"))).abs() < 1e-6);
    }
    for row in sandbox.table("balance") {
        let total = PI * (1.0 - libm::exp(-number(&row, "time")));
        assert!((number(&row, "total_right") - total).abs() <= number(&row, "total_error"), "{row:?}");
    }
    assert!(!sandbox.path("output/data/profiles.csv").exists());
}

#[test]
fn the_content_changes_by_the_totals() {
    let ends = [
        "left.value = 1\nright = { transfer = 3, ambient = -1 }",
        "left.value = 'if(t < 0.3, 1, -2)'\nright.flux = 'sin(9 * t)'",
    ];
    for ends in ends {
        let sandbox = ran(&format!(
            "geometry = 'cylinder'\nstart = 0.5\n{ends}\ninterface = {{ partition = 3 }}\n\
             layer = [{{ thickness = 0.2, diffusivity = 0.1, initial = 'x' }}, {{ thickness = 0.3, diffusivity = 1 }}]\n\
             solution.history = {{ from = 0, to = 1, step = 0.125 }}"
        ));
        let rows = sandbox.table("balance");
        for row in &rows {
            let gain = TAU * (0.5 * number(row, "total_left") - number(row, "total_right"));
            assert!((number(row, "content") - number(&rows[0], "content") - gain).abs() < 1e-9, "{row:?}");
        }
    }
}

#[test]
fn a_long_curve_keeps_every_peak_and_is_drawn_as_a_band() {
    for scheme in ["", "scheme = 'crank-nicolson'\nintervals = 40\ndt = 0.01"] {
        let sandbox = ran(&format!(
            "{SLAB}left.value = 'sin(2 * pi * t)'\nright.flux = 0\n[solution]\ntimes = [600]\nprobes = [0]\n{scheme}"
        ));
        let values = sandbox.column("probe_history", "u");
        for sign in [-1.0, 1.0] {
            assert_eq!(values.iter().filter(|&&u| sign * u > 0.995).count(), 600);
        }
        assert!(sandbox.read("output/figures/a-probes.svg").contains("a band spans"));
    }
}

#[test]
fn evenly_spaced_times_never_get_a_log_axis() {
    let first_sample =
        |times: &str| ran(&format!("{CASE_A}[solution]\n{times}")).column("balance_history", "time")[0];
    // On a linear axis the curves start near 0, and on a logarithmic one at the first time.
    assert!(first_sample("times = { from = 1, to = 1000, points = 5 }") < 0.1);
    assert!(first_sample("history = { from = 1, to = 1000, step = 1 }") < 0.1);
    assert_eq!(first_sample("times = [1, 30, 1000]"), 1.0);
}

#[test]
fn the_wide_file_has_a_column_for_each_probe_flux_and_output() {
    let sandbox = ran("units = { x = 'mm', t = 'h', u = '°C', flux = 'W/m²' }\norigin = 2031-05-06\n\
         layer = [{ thickness = 1, diffusivity = 1 }, { thickness = 1, diffusivity = 2 }]\n\
         interface = { transfer = 2 }\nleft.value = 1\nright.value = 0\n\
         solution = { history = { from = 0, to = '1 d', step = '30 min' }, probes = [0.5, 1] }\n\
         outputs = { '_twice' = { formula = '2 * u_at(0.5)', unit = '=K' } }");
    let text = sandbox.read("output/histories/a.csv");
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(
        lines[0],
        "\u{feff}time (h),date,u at 0.5 mm (°C),u at 1 mm in layer 1 (°C),u at 1 mm in layer 2 (°C),\
         flux_left (W/m²),flux_right (W/m²),content,_twice (=K)"
    );
    assert_eq!(lines.len(), 50);
    assert_eq!(lines[1], "0,2031-05-06 00:00:00,0,0,0,,0,0,0");
    let cells: Vec<&str> = lines[2].split(',').collect();
    assert_eq!(cells[..2], ["0.5", "2031-05-06 00:30:00"]);
    let mut expected = sandbox.column("probes", "u")[3..6].to_vec();
    expected.extend(
        ["flux_left", "flux_right", "content"].map(|name| number(&sandbox.table("balance")[1], name)),
    );
    expected.push(2.0 * expected[0]);
    assert_close(&cells[2..].iter().map(|cell| cell.parse().unwrap()).collect::<Vec<_>>(), &expected, 1e-9);
}

#[test]
fn a_total_is_right_through_a_metal_film_that_rounding_hides() {
    let film = "{ thickness = 1e-8, diffusivity = 1e-4, conductivity = 400 }";
    let bulk = "{ thickness = 0.1, diffusivity = 1e-7, conductivity = 0.1 }";
    let [exact, stepped] = ["", " + 0 * t"].map(|suffix| {
        ran(&format!(
            "layer = [{film}, {bulk}, {film}]\ninitial = 300\nleft.value = '300.001{suffix}'\nright.value = 300\n\
             solution.times = [1e5]"
        ))
    });
    for column in ["total_left", "total_right"] {
        assert_close(&stepped.column("balance", column), &exact.column("balance", column), 1e-4);
    }
    assert!(stepped.column("balance", "total_error")[0] < 0.1);
}
