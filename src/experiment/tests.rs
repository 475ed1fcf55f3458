//! An experiment gives problems for other parameters without reading its files again.

use super::{Loaded, Role, load};

const FILE: &str = "\
layers = 'layers.csv'
parameters = { a = 2, b = '3 * a', root = 'sqrt(a + 5)' }
left = { transfer = 'a', ambient = { series = 'ambient.csv' } }
right.value = 'b * t'
";
const LAYERS: &str = "thickness,diffusivity\n1,a\nb,0.5\n";
const AMBIENT: &str = "t,u\n0,1\n1,2\n";

/// The experiment with these values of `a`, and the tables that were fetched for it.
fn with_values(values: &str) -> (Loaded, Vec<Role>) {
    let mut fetched = Vec::new();
    let loaded = load("a.toml", format!("{FILE}vary.a = {values}").as_bytes(), &[], &mut |role, _| {
        fetched.push(role.clone());
        let text = if *role == Role::Layers { LAYERS } else { AMBIENT };
        Ok(text.as_bytes().into())
    });
    (loaded, fetched)
}

#[test]
fn a_varied_parameter_reaches_tables_and_other_parameters() {
    let (loaded, fetched) = with_values("{ from = 1, to = 99, step = 1 }");
    assert_eq!(fetched, [Role::Layers, Role::Left]);
    let experiment = loaded.experiment.unwrap();
    assert_eq!(experiment.setups().count(), 99);
    for (number, setup) in experiment.setups() {
        let a = number.unwrap() as f64;
        assert_eq!(setup.problem.layers[0].diffusivity, a);
        assert_eq!(setup.problem.layers[1].thickness, 3.0 * a);
    }
}

#[test]
fn a_bad_value_gives_every_mistake_with_its_line_and_spares_the_other_variants() {
    let places = |a: f64| -> Vec<String> {
        let (loaded, _) = with_values(&format!("[1, {a}]"));
        assert_eq!(loaded.experiment.unwrap().setups().count(), 1);
        loaded.mistakes.iter().map(|mistake| mistake.place()).collect()
    };
    assert_eq!(places(-1.0), ["a.toml:3", "layers.csv:2", "layers.csv:3"]);
    assert_eq!(places(-6.0), ["a.toml:2", "a.toml:3", "layers.csv:2", "layers.csv:3"]);
}

#[test]
fn a_mistake_in_an_unused_parameter_is_not_hidden_by_its_stand_in() {
    let text = "parameters = { a = 1, root = 'sqrt(a)' }\nlayer = { thickness = 1, diffusivity = 1 }\n\
                left.value = 1\nright.flux = 0\nvary.a = [1, -1]";
    let mistakes = load("a.toml", text.as_bytes(), &[], &mut |_, _| unreachable!()).mistakes;
    assert_eq!(mistakes[0].message, "variant 2 (a = -1): `root` must be a finite number, not NaN");
}
