//! The model of an experiment gives problems for other parameters without its files.

use rayon::prelude::*;

use super::{Experiment, Role, load};
use crate::formula::Parameters;

const FILE: &str = "\
layers = 'layers.csv'
parameters = { a = 2, b = '3 * a', root = 'sqrt(a + 5)' }
left = { transfer = 'a', ambient = { series = 'ambient.csv' } }
right.value = 'b * t'
";
const LAYERS: &str = "thickness,diffusivity\n1,a\nb,0.5\n";
const AMBIENT: &str = "t,u\n0,1\n1,2\n";

/// The experiment, and the tables that were fetched for it.
fn experiment() -> (Experiment, Vec<Role>) {
    let mut fetched = Vec::new();
    let loaded = load("a.toml", FILE.as_bytes(), &mut |role, _| {
        fetched.push(role.clone());
        let text = if *role == Role::Layers { LAYERS } else { AMBIENT };
        Ok(text.as_bytes().into())
    });
    assert_eq!(loaded.mistakes, []);
    (loaded.experiment.unwrap(), fetched)
}

fn with_a(value: f64) -> Parameters {
    Parameters::from([("a".to_owned(), value)])
}

#[test]
fn without_overrides_the_model_gives_the_files_own_problem() {
    let (experiment, fetched) = experiment();
    let again = experiment.model.problem(&Parameters::new()).unwrap();
    assert_eq!(format!("{again:?}"), format!("{:?}", experiment.problem));
    assert_eq!(fetched, [Role::Layers, Role::Left]);
}

#[test]
fn an_override_reaches_tables_and_other_parameters_from_any_thread() {
    let (experiment, _) = experiment();
    (1..100).into_par_iter().map(f64::from).for_each(|a| {
        let problem = experiment.model.problem(&with_a(a)).unwrap();
        assert_eq!(problem.layers[0].diffusivity, a);
        assert_eq!(problem.layers[1].thickness, 3.0 * a);
    });
}

#[test]
fn a_bad_override_gives_every_mistake_with_its_line() {
    let (experiment, _) = experiment();
    let places = |a: f64| -> Vec<String> {
        let mistakes = experiment.model.problem(&with_a(a)).unwrap_err();
        mistakes.iter().map(|mistake| mistake.place()).collect()
    };
    assert_eq!(places(-1.0), ["a.toml:3", "layers.csv:2", "layers.csv:3"]);
    assert_eq!(places(-6.0), ["a.toml:2", "a.toml:3", "layers.csv:2", "layers.csv:3"]);
}

#[test]
fn a_mistake_in_an_unused_parameter_is_not_hidden_by_its_stand_in() {
    let text = "parameters = { a = 1, root = 'sqrt(a)' }\nlayer = { thickness = 1, diffusivity = 1 }\n\
                left.value = 1\nright.flux = 0";
    let experiment = load("a.toml", text.as_bytes(), &mut |_, _| unreachable!()).experiment.unwrap();
    let mistakes = experiment.model.problem(&with_a(-1.0)).unwrap_err();
    assert_eq!(mistakes[0].message, "`root` must be a finite number, not NaN");
}
