//! Random problems, solved both exactly and by steps. The steps must be right to the errors that they state.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::driver::{Row, Sandbox, number};

/// `STATED_ERRORS=2000` tries that many instead.
const PROBLEMS: u64 = 30;

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn between_decades(rng: &mut Rng, low: f64, high: f64) -> f64 {
    libm::pow(10.0, low + (high - low) * rng.f64())
}

fn end(rng: &mut Rng, suffix: &str) -> String {
    let drive = format!("'{}{suffix}'", pick(rng, &["0", "1", "2", "-1"]));
    match rng.u8(..4) {
        0 => format!("{{ flux = {drive} }}"),
        1 => format!("{{ transfer = {}, ambient = {drive} }}", between_decades(rng, -1.0, 1.5)),
        _ => format!("{{ value = {drive} }}"),
    }
}

/// `suffix` follows the right end's drive. With a `t` in it, the solver knows no exact solution.
fn experiment(seed: u64, suffix: &str) -> String {
    let rng = &mut Rng::with_seed(seed);
    let geometry = pick(rng, &["slab", "slab", "cylinder", "sphere"]);
    let start = if geometry == "slab" || rng.bool() { 0.0 } else { 0.1 + rng.f64() };
    let mut text = format!("geometry = '{geometry}'\nstart = {start}\nright = {}\n", end(rng, suffix));
    if geometry == "slab" || start > 0.0 {
        text += &format!("left = {}\n", end(rng, ""));
    }
    let mut edges = vec![start];
    let mut root_of_time = 0.0;
    for index in 0..rng.usize(1..=3) {
        if index > 0 {
            let transfer = pick(rng, &["inf", "inf", "3"]);
            text += &format!(
                "[[interface]]\ntransfer = {transfer}\npartition = {}\n",
                pick(rng, &["1", "2", "0.3", "15"])
            );
        }
        let thickness = between_decades(rng, -1.0, 0.0);
        let diffusivity = between_decades(rng, -1.5, 0.5);
        text += &format!(
            "[[layer]]\nthickness = {thickness}\ndiffusivity = {diffusivity}\ncapacity = {}\ninitial = '{}'\n\
             decay = {}\nsource = {}\n",
            between_decades(rng, -0.7, 0.7),
            pick(rng, &["0", "0", "1", "0.3", "sin(3 * x)", "x^2"]),
            pick(rng, &["0", "0", "1.5"]),
            pick(rng, &["0", "0", "1"]),
        );
        edges.push(edges[index] + thickness);
        root_of_time += thickness / diffusivity.sqrt();
    }
    let last = root_of_time * root_of_time * between_decades(rng, -1.5, 0.7);
    let [x, y] = [rng.f64(), rng.f64()].map(|share| start + share * (edges[edges.len() - 1] - start));
    text + &format!(
        "[solution]\nhistory = {{ from = 0, to = {last}, points = {} }}\n\
         [outputs]\nvalue = 'u_at({x})'\nflux = 'flux_at({y})'\nedge = 'u_at({}, 1)'\nout = 'flux_right'\n\
         total = 'total_right'\nfirst = 'layer_content(1)'\nsquare = 'value^2'\n\
         [events]\nwarm = 'value > 0.2'\ncalm = 'abs(out) < 0.3'\nmuch = 'abs(total) > 0.05'",
        pick(rng, &["2", "20"]),
        edges[1]
    )
}

#[test]
fn the_answers_by_steps_lie_within_their_errors_of_the_exact_ones() {
    let count = std::env::var("STATED_ERRORS").map_or(PROBLEMS, |count| count.parse().unwrap());
    let [exact, stepped] = ["", " + 0 * t"].map(|suffix| {
        let sandbox = Sandbox::new();
        for seed in 0..count {
            sandbox.write(format!("experiments/{seed}.toml"), experiment(seed, suffix));
        }
        sandbox.run("all --formats csv").exits(0);
        sandbox
    });
    let mut columns = vec![("outputs", "value", "error".to_owned()), ("events", "time", "error".to_owned())];
    columns.push(("balance", "total_left", "total_error".to_owned()));
    columns.extend(
        ["min", "max", "mean", "time_of_min", "time_of_max"]
            .map(|name| ("extremes", name, format!("{name}_error"))),
    );

    let mut shares: Vec<(f64, Row)> = Vec::new();
    let mut tables = BTreeMap::new();
    for (table, column, error) in columns {
        let [exact, stepped] =
            tables.entry(table).or_insert_with(|| [exact.table(table), stepped.table(table)]);
        for (exact, stepped) in exact.iter().zip(stepped) {
            assert_eq!(exact[column].is_empty(), stepped[column].is_empty(), "{exact:?} and {stepped:?}");
            if !exact[&error].is_empty() && !stepped[&error].is_empty() && exact[column] != stepped[column] {
                let difference = (number(exact, column) - number(stepped, column)).abs();
                shares
                    .push((difference / (number(exact, &error) + number(stepped, &error)), stepped.clone()));
            }
        }
    }
    shares.sort_by(|a, b| a.0.total_cmp(&b.0));
    let beyond = shares.iter().filter(|(share, _)| *share > 1.0).count();
    let (worst, row) = shares.last().unwrap();
    let median = shares[shares.len() / 2].0;
    println!(
        "{beyond} of {} beyond their errors; the median share is {median}, the worst {worst}",
        shares.len()
    );
    assert!(shares.len() as u64 > 40 * count && median > 0.02, "the errors say nothing");
    // The errors are estimates. Of the usual few thousand numbers, none may lie beyond.
    assert!(beyond <= shares.len() / 10_000, "{worst} times its error: {row:?}");
}
