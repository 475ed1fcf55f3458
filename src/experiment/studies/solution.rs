//! The `[solution]` table.

use super::mesh;
use super::questions::Questions;
use super::schemes::scheme;
use crate::accuracy::{Request, from_steady};
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, all};
use crate::experiment::range::Kind;
use crate::input::Remark;
use crate::limits::{MAX_HISTORY, MAX_HISTORY_ROWS, MAX_LIST};
use crate::numeric::suits_log_scale;
use crate::problem::{Problem, Sign};
use crate::solver::{Mesh, check_rows, check_times};
use crate::units::Dimension;

const KEYS: [&str; 10] = [
    "times",
    "history",
    "probes",
    "scheme",
    "intervals",
    "spacing",
    "dt",
    "tolerance",
    "allow_unstable",
    "from_steady",
];
const TIMES: Kind = Kind { dimension: Dimension::Time, sign: Sign::NotNegative, most: MAX_LIST };
const HISTORY: Kind = Kind { most: MAX_HISTORY, ..TIMES };
const PROBES: Kind = Kind { dimension: Dimension::Length, sign: Sign::Any, most: MAX_LIST };
/// Empirical: two times this close, as a fraction of them, are one time reached by two routes.
const SAME_TIME: f64 = 1e-13;

#[derive(Debug)]
pub(crate) struct SolutionStudy {
    pub place: Remark,
    /// Its times are those of all the rows.
    pub request: Request,
    /// Whether missing the tolerance is a failure: it is given, or something is chosen to meet it.
    pub is_binding: bool,
    /// Whether curves are sampled, and drawn, against the logarithm of time.
    pub is_logarithmic: bool,
    pub questions: Questions,
}

impl SolutionStudy {
    pub(crate) fn has_history(&self) -> bool {
        self.request.profiled.is_some()
    }

    /// Those of `probes`, `balance` and `outputs`.
    pub(in crate::experiment) fn row_count(&self) -> usize {
        self.request.times.len() * (self.request.probes.len() + 1 + self.questions.outputs.len())
    }
}

pub(in crate::experiment) fn read(
    entry: Entry,
    problem: Checked<&Problem>,
    questions: Checked<Questions>,
) -> Checked<SolutionStudy> {
    let fields = entry.fields(&KEYS)?;
    let history = fields.optional("history", |list| list.numbers(HISTORY)).unwrap_or(None);
    let times = match (fields.get("times"), fields.has("history")) {
        (Some(list), true) => list.numbers_or_infinity(TIMES),
        (Some(list), false) => list.numbers_or_infinity(TIMES).and_then(|times| list.at_least_one(times)),
        (None, true) => Ok(Vec::new()),
        (None, false) => Err(fields.lacks("`solution` needs `times` or `history`; add one")),
    };
    let probes = fields.read_or("probes", Vec::new(), |list| probes(list, problem));

    // A key with a mistake counts as absent, so that the checks of the whole request are still made.
    // The log stops the run all the same.
    let mut request = Request::at(times.unwrap_or_default());
    let is_logarithmic = suits_log_scale(history.as_ref().unwrap_or(&request.finite_times().collect()));
    if let Some(history) = history {
        add_history(&mut request, history);
    }
    request.probes = probes.unwrap_or_default();
    request.scheme = fields.optional("scheme", scheme).unwrap_or(None);
    request.mesh = optional_mesh(fields, problem).unwrap_or(None);
    request.dt = fields.optional("dt", Entry::duration).unwrap_or(None);
    let tolerance =
        fields.optional("tolerance", |entry| entry.number(Dimension::Ratio, Sign::Positive)).unwrap_or(None);
    if let Some(tolerance) = tolerance {
        request.tolerance = tolerance;
    }
    request.options.allow_unstable = fields.read_or("allow_unstable", false, Entry::flag)?;

    let mut values_at_each_time = request.probes.len();
    if let Some(mesh) = &request.mesh {
        values_at_each_time += mesh.node_count();
    }
    let times_entry = fields.get("history").or(fields.get("times")).unwrap_or(entry);
    times_entry.accept(check_rows(values_at_each_time, request.times.len()))?;

    if let Ok(problem) = problem
        && request.wants_steady_state()
    {
        let times_entry = fields.get("times").unwrap_or(entry);
        times_entry.accept(check_steady_state(problem, &request, questions.as_ref().ok()))?;
    }

    let is_binding = tolerance.is_some() || request.mesh.is_none() || request.dt.is_none();
    let study =
        SolutionStudy { place: fields.place(), request, is_binding, is_logarithmic, questions: questions? };
    if study.row_count() > MAX_HISTORY_ROWS {
        return Err(times_entry.report(format!(
            "the probes, the balance and the outputs would have more rows than the limit of {MAX_HISTORY_ROWS}"
        )));
    }
    Ok(study)
}

fn check_steady_state(
    problem: &Problem,
    request: &Request,
    questions: Option<&Questions>,
) -> Result<(), String> {
    check_times(problem, &[f64::INFINITY]).map_err(|fault| fault.to_string())?;
    let is_floating = problem.has_zero_eigenvalue() && problem.end_laws().next().is_none();
    if is_floating && !problem.has_capacities() {
        return Err("no end settles the level of u, so the steady state depends on what the layers store; \
                    give each a `capacity`, or fix an end"
            .to_owned());
    }
    if request.finite_times().next().is_none()
        && questions.is_some_and(|questions| !questions.events.is_empty())
    {
        return Err("events need a run through time; add a finite time".to_owned());
    }
    Ok(())
}

/// `problem` from its steady state, if the file's `[solution]` says so. Every study then has that start.
pub(in crate::experiment) fn started(root: Fields, problem: Checked<Problem>) -> Checked<Problem> {
    let find = |key: &str| root.get("solution")?.within(key);
    let Some(entry) = find("from_steady") else { return problem };
    if !entry.flag()? {
        return problem;
    }
    // A tolerance with a mistake is reported with the rest of the table.
    let stated = find("tolerance")
        .and_then(|entry| entry.expression(Dimension::Ratio).meaning(root.context.vocabulary).ok());
    let tolerance =
        stated.and_then(|meaning| meaning.formula.constant()).filter(|tolerance| tolerance.is_normal());
    let started = from_steady(&problem?, tolerance.map_or(Request::at([]).tolerance, f64::abs));
    entry.accept(
        started.map_err(|fault| format!("`from_steady` needs the steady state at t = 0, but {fault}")),
    )
}

/// Makes the request's times those of the profiles, and merges the history's into them.
fn add_history(request: &mut Request, mut history: Vec<f64>) {
    let mut profiled = std::mem::take(&mut request.times);
    profiled.sort_by(f64::total_cmp);
    history.retain(|&time| {
        let next = profiled.partition_point(|&own| own < time * (1.0 - SAME_TIME));
        profiled.get(next).is_none_or(|&own| own > time * (1.0 + SAME_TIME))
    });
    history.extend(&profiled);
    history.sort_by(f64::total_cmp);
    request.times = history;
    request.profiled = Some(profiled);
}

fn probes(list: Entry, problem: Checked<&Problem>) -> Checked<Vec<f64>> {
    let positions = list.numbers_or_none(PROBES)?;
    let problem = problem?;
    let check = |&x: &f64| problem.locate(x).map_err(|fault| list.report(format!("the probe at {fault}")));
    all(positions.iter().map(check))?;
    Ok(positions)
}

fn optional_mesh(fields: Fields, problem: Checked<&Problem>) -> Checked<Option<Mesh>> {
    match mesh::optional_entry(fields)? {
        Some(entry) => Ok(Some(mesh::read(entry, problem)?)),
        None => Ok(None),
    }
}
