//! A fit as a program asks for it.

use std::error::Error;

use super::error::FitError;
use super::measured::{Kind, Measured, Points};
use super::outcome::Fit;
use super::parameter::Parameter;
use super::search::Task;
use super::trial::{Observed, Trial};
use crate::accuracy::Request;
use crate::formula::{Formula, Named, Names, Parameters};
use crate::limits::MAX_FITTED;
use crate::problem::Problem;
use crate::readings::{Gauges, check_output};
use crate::solver::Options;

/// Finds the values of `parameters` with which the problem that `build` makes comes nearest to the measurements.
///
/// `build` gets the values by name. It may fail for any of them, and the search then goes elsewhere.
/// With no parameters, the problem is only set against the measurements. `options.max_work` limits the whole fit.
///
/// # Errors
/// If a parameter or a set makes no sense, the problem cannot be solved anywhere, or the search does not converge.
pub fn fit(
    build: impl Fn(&Parameters) -> Result<Problem, Box<dyn Error>> + Sync,
    parameters: &[Parameter],
    measured: &[Measured],
    options: Options,
) -> Result<Fit, FitError> {
    check(parameters, measured).map_err(FitError::Invalid)?;
    let trial = |values: &[f64]| {
        let names = parameters.iter().map(|parameter| parameter.name.clone());
        let values: Parameters = names.zip(values.iter().copied()).collect();
        trial(build(&values).map_err(|fault| fault.to_string())?, &values, measured)
    };
    let sets: Vec<&Points> = measured.iter().map(|set| &set.points).collect();
    let task = Task { build: &trial, parameters, sets: &sets, tolerance: Request::at([]).tolerance, options };
    Ok(task.run(|_| Vec::new())?.fit)
}

fn check(parameters: &[Parameter], measured: &[Measured]) -> Result<(), String> {
    if measured.is_empty() {
        return Err("there are no measurements".to_owned());
    }
    if parameters.len() > MAX_FITTED {
        return Err(format!("there are more parameters to fit than the limit of {MAX_FITTED}"));
    }
    for (index, parameter) in parameters.iter().enumerate() {
        parameter.check()?;
        if parameters[..index].iter().any(|earlier| earlier.name == parameter.name) {
            return Err(format!("there are two parameters named `{}`", parameter.name));
        }
    }
    measured.iter().try_for_each(Measured::check)
}

fn trial(problem: Problem, values: &Parameters, measured: &[Measured]) -> Result<Trial, String> {
    let gauges = Gauges::new(&problem);
    let names = Names { parameters: values, named: &Named::default(), readings: Some(&gauges) };
    let observed = |set: &Measured| match set.kind {
        Kind::Output(ref text) => {
            let formula =
                Formula::parse_with(text, names).map_err(|fault| fault.to_string()).and_then(check_output);
            formula.map(Observed::Output).map_err(|fault| format!("in \"{text}\": {fault}"))
        }
        Kind::Profile { time } => {
            gauges.check_profile(&set.points.along).map(|()| Observed::Profile { time })
        }
    };
    let sets = measured.iter().map(observed).collect::<Result<_, _>>()?;
    Ok(Trial { gauges: gauges.slots.into_inner(), sets, problem })
}
