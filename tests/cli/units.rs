//! Numbers that carry their units.

use crate::driver::{Ran, Sandbox, assert_close};

const WALL: &str = "\
parameters = { h = '25 W/(m^2 K)', L = '4 in', half = 'L / 2' }
layer = [
    { thickness = 'L', conductivity = '0.8 W/(m K)', density = '1.8 g/cm^3', specific_heat = '0.84 kJ/(kg K)' },
    { thickness = '50 mm', diffusivity = '5e-3 cm^2/s', conductivity = '0.04 W/mK', decay = '0.1/d', source = '1 K/h' },
]
interface.transfer = '5 W/m2K'
left = { transfer = 'h', ambient = '10 + 5 * sin(2 * pi * t / 24 hours)' }
right.flux = '-3 W/m²'
initial = '20 °C'
solution = { times = ['90 min', '6 h'], probes = ['half', '12 cm'], tolerance = 1e-7 }
";

fn run(text: &str) -> (Sandbox, Ran) {
    let sandbox = Sandbox::with(text);
    let ran = sandbox.run("all --formats csv,svg");
    (sandbox, ran)
}

fn in_units(x: &str, t: &str, wall: &str) -> (Sandbox, Ran) {
    run(&format!("units = {{ x = '{x}', t = '{t}', u = '°C' }}\n{wall}"))
}

#[test]
fn the_models_units_change_no_temperature() {
    let (plain, ran) = run("\
        layer = [{ thickness = 0.1016, conductivity = 0.8, capacity = 1512e3, initial = 20 },\n\
        { thickness = 0.05, diffusivity = 5e-7, conductivity = 0.04, decay = '0.1 / 86400', source = '1 / 3600', initial = 20 }]\n\
        interface.transfer = 5\nleft = { transfer = 25, ambient = '10 + 5 * sin(2 * pi * t / 86400)' }\nright.flux = -3\n\
        solution = { times = [5400, 21600], probes = [0.0508, 0.12], tolerance = 1e-7 }");
    ran.exits(0);
    for (x, t) in [("m", "s"), ("mm", "h"), ("feet", "years")] {
        let (sandbox, ran) = in_units(x, t, WALL);
        ran.exits(0).never_says("warning");
        assert_close(&sandbox.column("probes", "u"), &plain.column("probes", "u"), 1e-6);
    }
    let (sandbox, _) = in_units("cm", "h", WALL);
    assert_close(&sandbox.column("balance", "time"), &[1.5, 6.0], 0.0);
    assert_close(&sandbox.column("balance", "flux_right"), &[1.08, 1.08], 1e-12);
}

#[test]
fn a_unit_of_the_wrong_dimension_is_an_error() {
    let slips = [
        ("'50 mm'", "'50 min'", "`min` is not a unit of length"),
        ("'4 in'", "'4 s'", "in `L`: `s` is not a unit of length"),
        ("'6 h'", "'6 m'", "`m` is not a unit of time"),
        ("0.8 W/(m K)", "0.8 W/(m^2 K)", "not a unit of conductivity"),
        ("5 W/m2K", "5 m/s", "does not go with"),
        ("1 K/h", "1 W/m^3", "is a `generation`"),
        ("20 °C", "293 K", "never converted"),
        ("'50 mm'", "'50 furlongs'", "`furlongs` is not a unit that is known"),
        ("'50 mm'", "2031-05-06", "this is a date"),
        ("'6 h'", "'2031-05-06'", "add `origin"),
        ("'6 h'", "'1/2 d'", "not clear"),
        ("24 hours", "24 h", "`h` is a name in this file"),
        ("tolerance = 1e-7", "intervals = '5 mm'", "takes no unit"),
    ];
    for (right, wrong, message) in slips {
        in_units("m", "s", &WALL.replace(right, wrong)).1.exits(2).says(message);
    }
    run(WALL).1.exits(2).says("add `units = { x = \"m\", t = \"s\" }`");
    in_units("m", "τ", WALL).1.exits(2).says("`units.t` must name a time");
}

#[test]
fn a_plain_number_among_converted_ones_draws_a_warning_where_it_is_not_si() {
    let plain_transfer = WALL.replace("'5 W/m2K'", "5");
    in_units("m", "s", &plain_transfer).1.exits(0).never_says("warning");
    in_units("m", "h", &plain_transfer).1.exits(0).says("a.toml:7").says("multiplied by 3600");
    in_units("m", "s", &WALL.replace(" conductivity = '0.04 W/mK',", "")).1.says("capacity of 1");
    run(&format!("units = {{ x = 'm', t = 'h', u = '°C', flux = 'W/m²' }}\n{WALL}"))
        .1
        .exits(0)
        .says("J/(m² h)");
}

/// 5 mg on each square metre of a layer of 1 cm is 0.5 mg in each litre.
#[test]
fn a_flux_and_a_source_are_converted_to_the_unit_of_u() {
    let (sandbox, ran) = run("\
        units = { x = 'cm', t = 'h', u = 'mg/L' }\nleft.flux = '5 mg/(m^2 d)'\nright.flux = 0\n\
        layer = { thickness = 1, diffusivity = 1, source = '2 g/(m^3 d)' }\nsolution.times = '1 d'");
    ran.exits(0);
    assert_close(&sandbox.column("balance", "content"), &[2.5], 1e-9);
}

#[test]
fn claims_and_notebooks_select_by_units_and_figures_use_those_of_a_person() {
    let sandbox = Sandbox::with(
        "units = { x = 'm', t = 's' }\nlayer = { thickness = '30 µm', diffusivity = 1e-15 }\nleft.value = 1\nright.flux = 0\n\
         solution = { times = ['12 h', '9 d'], probes = [0, 1e-5] }\n\
         claim = { source = 's', table = 'probes', where = { time = '9 d', x = '10 um' }, column = 'time', printed = '777000', tolerance = '1 h' }",
    );
    sandbox.run("all").exits(0);
    let profiles = sandbox.read("output/figures/a-profiles.svg");
    assert!([">d<", ">h<", "µm)"].iter().all(|text| profiles.contains(text)) && !profiles.contains("777600"));
    assert!(sandbox.read("output/report.md").contains("10.4\u{a0}d"));
    sandbox
        .write("experiments/report.md", "It is {{ value('probes', 'a', 'u', time='12 h', x=0) }}.")
        .run("all")
        .exits(0);
    assert!(sandbox.read("output/report.md").contains("It is 1."));
}
