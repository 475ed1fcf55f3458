//! The arguments by which a call picks variants: `variant=2`, or a varied parameter, as in `L="50 µm"`.

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Error, Value};

use crate::experiment::Experiment;
use crate::report::engine::failure;
use crate::table::Dimension;
use crate::text::counted;

/// The variants that have this value of a parameter; `None` if no parameter of that name varies.
pub(super) fn with_value(
    experiment: &Experiment,
    name: &str,
    value: &Value,
) -> Result<Option<Vec<usize>>, Error> {
    let Some(position) = experiment.variation.position(name) else { return Ok(None) };
    let number = match value.kind() {
        ValueKind::Number => f64::try_from(value.clone())?,
        _ => experiment.vocabulary.number(&value.to_string(), Dimension::Mixed).map_err(failure)?,
    };
    experiment.variation.with_value(position, number).map(Some).map_err(failure)
}

/// The variants that the arguments of a figure or a table pick; `None` if they name none.
pub(super) fn picked(experiment: &Experiment, arguments: &Kwargs) -> Result<Option<Vec<usize>>, Error> {
    let variation = &experiment.variation;
    let mut picked: Option<Vec<usize>> = None;
    for name in arguments.args().filter(|&name| name == "variant" || variation.position(name).is_some()) {
        let numbers = match with_value(experiment, name, &arguments.get(name)?)? {
            Some(numbers) => numbers,
            None => match arguments.get::<usize>(name)? {
                number if (1..=variation.count()).contains(&number) => vec![number],
                number => {
                    let count = counted(variation.count(), "variant");
                    return Err(failure(format!("there is no variant {number}, only {count}")));
                }
            },
        };
        match &mut picked {
            Some(earlier) => earlier.retain(|number| numbers.binary_search(number).is_ok()),
            None => picked = Some(numbers),
        }
    }
    Ok(picked)
}
