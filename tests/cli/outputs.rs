//! Outputs, events and extremes against closed forms, and what is said where they have no answer.

use std::f64::consts::PI;

use crate::driver::{CASE_A, Row, SOLUTION, Sandbox, number};

/// u = sin(π x) exp(−π² t). With a `0 * t` at an end, the solver has to step.
fn mode(end: &str, rest: &str) -> Sandbox {
    Sandbox::with(format!(
        "layer = [{{ thickness = 0.25, diffusivity = 1 }}, {{ thickness = 0.75, diffusivity = 1 }}]\n\
         initial = 'sin(pi * x)'\nleft.value = 0\nright.value = {end}\nsolution.times = [0.5]\n{rest}"
    ))
}

/// Each end, with the most that an error may then be.
const ROUTES: [(&str, f64); 2] = [("0", 1e-6), ("'0 * t'", 5e-3)];

#[track_caller]
fn assert_within(row: &Row, [value, error]: [&str; 2], expected: f64, most: f64) {
    let stated = number(row, error);
    assert!((number(row, value) - expected).abs() <= stated && stated <= most, "{expected} in {row:?}");
}

#[test]
fn every_reading_has_its_value_within_its_error() {
    let fade = libm::exp(-PI * PI / 2.0);
    let (sin, cos) = libm::sincos(PI / 4.0);
    let readings = [
        ("u_at(0.25)", sin * fade),
        ("u_at(0.25, 2) * t", sin * fade / 2.0),
        ("flux_at(0.25)", -PI * cos * fade),
        ("flux_at(0.75)", PI * cos * fade),
        ("flux_at(1) - flux_left", 2.0 * PI * fade),
        ("layer_content(1)", (1.0 - cos) / PI * fade),
        ("content / content_initial", fade),
        ("total_right", (1.0 - fade) / PI),
        ("o7 - total_left", 2.0 * (1.0 - fade) / PI),
    ];
    let outputs: Vec<String> =
        readings.iter().enumerate().map(|(index, (formula, _))| format!("o{index} = '{formula}'")).collect();
    for (end, most) in ROUTES {
        let sandbox = mode(end, &format!("[outputs]\n{}", outputs.join("\n")));
        sandbox.run("all").exits(0).never_says("warning");
        for (row, (_, expected)) in sandbox.table("outputs").iter().zip(readings) {
            assert_within(row, ["value", "error"], expected, most);
        }
    }
}

#[test]
fn extremes_and_events_are_found_between_the_rows() {
    let rate = PI * PI;
    let peak = 1.0 / (rate * std::f64::consts::E);
    for (end, most) in ROUTES {
        let sandbox = mode(
            end,
            "outputs = { bump = 't * u_at(0.5)', above = 'u_at(0.5) > 0.5', blink = 'u_at(0.5) * (0.1 < t < 0.100001)' }\n\
             events = { half = 'u_at(0.5) <= 0.5', brief = '0.3 < u_at(0.5) < 0.300001', start = 'content > 0', \
             never = 'bump > 0.04', timed = 't >= 0.125' }",
        );
        sandbox.run("all").exits(0);
        let extremes = sandbox.table("extremes");
        assert_within(&extremes[0], ["max", "max_error"], peak, most);
        assert_within(&extremes[0], ["time_of_max", "time_of_max_error"], 1.0 / rate, most.sqrt());
        let mean = 2.0 * (1.0 - (1.0 + rate / 2.0) * libm::exp(-rate / 2.0)) / (rate * rate);
        assert_within(&extremes[0], ["mean", "mean_error"], mean, most);
        assert_within(&extremes[1], ["mean", "mean_error"], 2.0 * libm::log(2.0) / rate, most);
        assert_within(&extremes[2], ["max", "max_error"], libm::exp(-rate / 10.0), most);

        let events = sandbox.table("events");
        assert_within(&events[0], ["time", "error"], libm::log(2.0) / rate, most);
        assert!((number(&events[1], "time") + libm::log(0.300001) / rate).abs() < most);
        assert_eq!([&events[2]["time"], &events[3]["time"]], ["0.0", ""]);
        assert_within(&events[4], ["time", "error"], 0.125, 1e-12);
    }
}

#[test]
fn an_infinite_flux_has_no_greatest_value_but_has_a_mean() {
    for (value, time) in [("1", 0.0), ("'1 + 0 * t'", 0.0), ("'t > 1'", 1.0)] {
        let sandbox = Sandbox::with(format!(
            "layer = {{ thickness = 1, diffusivity = 1 }}\nleft.value = {value}\nright.flux = 0\n\
             solution.times = [20]\noutputs.inflow = 'flux_left'\nevents.huge = 'inflow > 1e30'"
        ));
        sandbox.run("all").exits(0);
        let row = &sandbox.table("extremes")[0];
        assert_eq!(row["max"], "");
        assert!((number(row, "time_of_max") - time).abs() < 1e-12);
        assert!((sandbox.column("events", "time")[0] - time).abs() < 1e-12);
        assert_within(row, ["mean", "mean_error"], 1.0 / 20.0, 1e-3);
        assert!(sandbox.read("output/report.md").contains("unbounded"));
    }
}

#[test]
fn an_answer_that_the_error_leaves_open_draws_a_warning() {
    let doubts = [
        ("events.full = 'content >= 1'", "`full`"),
        ("events.over = 'content > 1 + 1e-12'", "comes within the error"),
        ("outputs.pole = '1 / (content - 0.5)'", "`pole`"),
        ("outputs.root = 'sqrt(0.5 - content)'", "has no mean"),
    ];
    for (question, warning) in doubts {
        Sandbox::with(format!("{question}\n{CASE_A}[solution]\ntimes = [100]"))
            .run("all")
            .exits(0)
            .says(warning);
    }
}

#[test]
fn a_mistake_in_a_formula_names_its_cause() {
    let mistakes = [
        ("outputs.a = 'u_at(2)'", "outside the stack"),
        ("outputs.a = 'u_at(t)'", "do not change in time"),
        ("outputs.a = 'u_at(0.25, 2)'", "lies in layer 1"),
        ("outputs.a = 'u_at(0.5)'\ninterface.partition = 2", "u_at(0.5, 1) or u_at(0.5, 2)"),
        ("outputs.a = 'layer_content(3)'", "no layer 3"),
        ("outputs.a = '2 * u'", "write a position"),
        ("outputs.a = 'flux_rigth'", "did you mean `flux_right`"),
        ("outputs = { a = 'b', b = 'a' }", "depends on itself"),
        ("outputs.content = '2 * content'", "already has a meaning"),
        ("outputs.k = 't'\nparameters.k = 1", "already has a meaning"),
        ("events.a = 'content - 0.5'", "an event is a condition"),
        ("events.a = 'content == 0.5'", "an event is a condition"),
    ];
    for (question, cause) in mistakes {
        Sandbox::with(format!("{question}\n{CASE_A}{SOLUTION}")).run("check").exits(2).says(cause);
    }
    Sandbox::with(format!("outputs.a = 't'\n{CASE_A}")).run("check").exits(2).says("add a [solution]");
    let doubling: Vec<String> = (1..40).map(|n| format!("o{n} = 'o{0} + o{0}'", n - 1)).collect();
    let experiment = format!("{CASE_A}{SOLUTION}[outputs]\no0 = 't'\n{}", doubling.join("\n"));
    Sandbox::with(experiment).run("check").exits(2).says("the limit of 5000 terms");
}

#[test]
fn a_parameter_hides_a_built_in_name_and_numbers_may_have_units() {
    let sandbox = Sandbox::with(format!(
        "units = {{ x = 'm', t = 's' }}\nparameters.content = 7\noutputs.a = 'content + u_at(250 mm) - u_at(0.25)'\n\
         events.late = 't > 200 ms'\n{CASE_A}{SOLUTION}"
    ));
    sandbox.run("all").exits(0);
    assert!(sandbox.column("outputs", "value").iter().all(|value| (value - 7.0).abs() < 1e-12));
    assert!((sandbox.column("events", "time")[0] - 0.2).abs() < 1e-12);
}

#[test]
fn a_claim_is_judged_on_as_many_digits_as_it_prints() {
    // ln 2 / π² = 0.07023049277
    for (printed, code) in [("0.0702305", 0), ("0.0702309", 1)] {
        let claim =
            format!("[[claim]]\nsource = 's'\ntable = 'events'\ncolumn = 'time'\nprinted = '{printed}'");
        for (end, _) in ROUTES {
            mode(end, &format!("events.half = 'u_at(0.5) <= 0.5'\n{claim}")).run("all --strict").exits(code);
        }
    }
}

#[test]
fn a_changed_answer_does_not_verify() {
    let sandbox = mode("'0 * t'", "events.half = 'u_at(0.5) <= 0.5'");
    sandbox.run("all --formats csv").exits(0);
    sandbox.run("verify output").exits(0);
    sandbox.forge("data/events.csv", "half,0.070", "half,0.071").run("verify output").exits(1).says("events");
}

#[test]
fn an_event_before_a_blow_up_is_kept_and_none_is_called_never() {
    let sandbox = Sandbox::with(
        "layer = { thickness = 1, diffusivity = 1, initial = 1, source = 'u^2' }\nleft.flux = 0\nright.flux = 0\n\
         solution.history = { from = 0, to = 2, step = 0.1 }\noutputs.v = 'u_at(0.5)'\n\
         events = { twice = 'v > 2', huge = 'v > 1e6' }",
    );
    sandbox.run("all").exits(2).says("blows up");
    let events = sandbox.table("events");
    assert_eq!(events.len(), 1);
    assert_within(&events[0], ["time", "error"], 0.5, 1e-3);
    assert!(!sandbox.path("output/data/extremes.csv").exists());
}

#[test]
fn a_start_on_a_slope_gives_the_flux_no_false_extreme() {
    // A steady state, which the mesh starts from only roughly at the interface.
    let sandbox = Sandbox::with(
        "layer = [{ thickness = 1, diffusivity = 1, initial = '5 - x' }, \
         { thickness = 1, diffusivity = 0.25, initial = '8 - 4 * x' }]\n\
         left.value = 5\nright.value = 'min(0, 5 - t)'\nsolution.times = [6]\n\
         outputs = { a = 'flux_left', b = 'flux_at(1)', c = 'flux_right' }\nevents.more = 'max(b, c) > 1.1'",
    );
    sandbox.run("all").exits(0).never_says("warning");
    for row in sandbox.table("extremes") {
        assert!((number(&row, "min") - 1.0).abs() < 1e-6, "{row:?}");
    }
    assert!(sandbox.column("events", "time")[0] > 5.0);
}

#[test]
fn a_date_in_a_formula_is_no_subtraction() {
    let experiment = "units = { x = 'm', t = 'd' }\nlayer = { thickness = 1, diffusivity = 1 }\nright.flux = 0\n\
                      left.flux = 't < 2031-05-04 12:00'\nsolution.times = [10]\nevents.late = 't > 2031-05-06'";
    let sandbox = Sandbox::with(format!("origin = 2031-05-01\n{experiment}"));
    sandbox.run("all").exits(0);
    assert!((sandbox.column("events", "time")[0] - 5.0).abs() < 1e-9);
    assert!((sandbox.column("balance", "total_left")[0] - 3.5).abs() < 1e-9);
    Sandbox::with(experiment.replace("t < 2031-05-04 12:00", "1")).run("check").exits(2).says("add `origin");
}
