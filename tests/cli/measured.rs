//! Measurements as their files give them, set against the model.

use crate::driver::{Sandbox, assert_close};

/// Its content is 2 t, and u is that everywhere.
const RAMP: &str = "\
layer = [{ thickness = 1, diffusivity = 1, source = 2 }]
left.flux = 0
right.flux = 0
";

fn with(keys: &str, rest: &str, table: &str) -> Sandbox {
    let sandbox = Sandbox::with(format!("{RAMP}measured = [{{ file = 'data.csv', {keys} }}]\n{rest}"));
    sandbox.write("experiments/data.csv", table);
    sandbox
}

#[test]
fn rows_may_repeat_have_gaps_and_come_in_any_order() {
    let sandbox = with("output = 'content'", "", "t,y\n3,6.5\n1,\n0,0.25\n3,5\n2,NaN\n1,2.5\n").rendered();
    assert_eq!(sandbox.column("residuals", "time"), [3.0, 0.0, 3.0, 1.0]);
    assert_close(&sandbox.column("residuals", "residual"), &[0.5, 0.25, -1.0, 0.5], 1e-9);
    assert_close(&sandbox.column("fit_summary", "rss"), &[1.5625], 1e-9);
    assert_close(&sandbox.column("fit_summary", "autocorrelation"), &[(0.125 + 0.25 - 0.5) / 1.5625], 1e-9);
    assert!(sandbox.table("residuals").iter().all(|row| row["name"] == "data" && row["x"].is_empty()));
    assert!(!sandbox.path("output/data/fit.csv").exists());
    sandbox.has("output/report.md", &["2 values missing, and left out", "Nothing is fitted"]);
    sandbox.shows("a-fit", &["measured", "model", "residual", "content"]);
}

#[test]
fn dates_count_from_the_earliest_wherever_it_stands() {
    let table = "when,y\n2031-05-02,1\n2031-05-01,1\n2031-05-04,1\n2031-05-03,1\n";
    let sandbox = with("output = 'content'", "units.t = 'd'", table).rendered();
    assert_eq!(sandbox.column("residuals", "time"), [1.0, 0.0, 3.0, 2.0]);
}

#[test]
fn sigma_is_a_number_a_share_or_a_column_and_weights_the_sum_of_squares() {
    for (sigma, table, sigmas) in [
        ("0.5", "t,y\n1,4\n2,5\n", [0.5, 0.5]),
        ("'10%'", "t,y\n1,4\n2,5\n", [0.4, 0.5]),
        ("'sd'", "t,sd,y\n1,2,4\n2,0.1,5\n", [2.0, 0.1]),
    ] {
        let sandbox = with(&format!("output = 'content', sigma = {sigma}"), "", table).rendered();
        assert_close(&sandbox.column("residuals", "sigma"), &sigmas, 1e-12);
        assert_close(&sandbox.column("residuals", "residual"), &[2.0, 1.0], 1e-9);
        let rss = (2.0 / sigmas[0]).powi(2) + sigmas[1].powi(-2);
        assert_close(&sandbox.column("fit_summary", "rss"), &[rss], 1e-9);
    }
}

#[test]
fn units_in_headers_are_converted_or_warned_of() {
    let rest = "units = { x = 'm', t = 's', u = 'K' }\noutputs.mass = { formula = 'content', unit = 'g' }";
    for (sigma_header, sigma) in [("sd", 0.002), ("sd (g)", 2.0)] {
        let table = format!("t (min),m (mg),{sigma_header}\n1,119000,2\n");
        let sandbox = with("output = 'mass', sigma = 'sd'", rest, &table).rendered();
        assert_close(&sandbox.column("residuals", "residual"), &[-1.0], 1e-7);
        assert_close(&sandbox.column("residuals", "sigma"), &[sigma], 1e-12);
    }
    with("output = 'mass'", rest, "t,m (mm)\n1,1\n").run("all").exits(2).says("does not suit the output");
    with("output = '2 * mass'", rest, "t,m (g)\n1,1\n").run("all").exits(0).says("is not converted");
    with("output = 'u_at(0)'", rest, "t,T (°C)\n1,1\n").run("all").exits(0).says("u is never converted");
    let profile = with("position = 'z', at_time = '1 min'", rest, "z (mm),T (K)\n500,121\n").rendered();
    assert_eq!(
        (profile.column("residuals", "x"), profile.column("residuals", "time")),
        (vec![0.5], vec![60.0])
    );
}

#[test]
fn two_sets_from_one_file_get_names_of_their_own() {
    let keys =
        "column = 'a', output = 'content' }, { file = 'data.csv', column = 'b', output = 'u_at(0.5) + t'";
    let sandbox = with(keys, "", "t,a,b\n1,2,4\n2,5,\n").rendered();
    let names: Vec<String> = sandbox.table("residuals").iter().map(|row| row["name"].clone()).collect();
    assert_eq!(names, ["data", "data", "data 2"]);
    assert_close(&sandbox.column("residuals", "model"), &[2.0, 4.0, 3.0], 1e-9);
}

#[test]
fn a_steady_profile_needs_no_capacity() {
    let sandbox = Sandbox::with(
        "layer = [{ thickness = 1, conductivity = '1 + u' }]\nleft.value = 1\nright.value = 0\n\
         measured = { file = 'data.csv', at_time = inf }",
    );
    sandbox.write("experiments/data.csv", "x,u\n0.5,0.6\n").run("all").exits(0);
    let miss = sandbox.column("residuals", "model")[0] - (2.5_f64.sqrt() - 1.0);
    assert!(miss.abs() <= sandbox.column("residuals", "error")[0].min(1e-4), "{miss}");
}

#[test]
fn mistakes_are_named_with_their_remedy() {
    let sound = "t,y\n1,2\n";
    for (keys, table, words) in [
        ("name = 'n'", sound, "needs `output`"),
        ("output = 'contnet'", sound, "contnet"),
        ("output = 'u'", sound, "u_at(0.5)"),
        ("position = 't'", sound, "needs `at_time`"),
        ("at_time = 1, output = 'content'", sound, "remove `output`"),
        ("at_time = 1", "x,y\n2,1\n", "the point at"),
        ("output = 'content', period = 3", sound, "unknown key `period`"),
        ("output = 'content', sigma = 0", sound, "sigma"),
        ("output = 'content', sigma = 'sd'", sound, "unknown column `sd`"),
        ("output = 'content', sigma = 'sd'", "t,y,sd\n1,2,\n2,3,1\n", "data.csv:2"),
        ("output = 'content', sigma = '5%'", "t,y\n1,0\n", "a value is zero"),
        ("output = 'content'", "t,y\n1,2\n-1,3\n", "before time 0"),
        ("output = 'content'", "t,y\n1,2\n2,3\n3,-999\n", "missing = [-999]"),
        ("output = 'log(content)'", "t,y\n0,2\n", "not a finite number at t = 0"),
    ] {
        with(keys, "", table).run("all").exits(2).says(words);
    }
}
