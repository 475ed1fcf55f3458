//! Files as people save them give the clean file's result, or a message that names the cause.

use crate::driver::{ENDS, Ran, Sandbox};

const STUDY: &str = "solution = { times = [0.5], intervals = 1000, dt = 0.001, scheme = 'crank-nicolson' }\n";
const LAYERS: &str =
    "name,thickness,diffusivity,initial,transfer\nbéton,0.5,1,-0.25,1500\nwool,0.5,0.001,0,\n";
const SERIES: &str = "time,value\n0,1.5\n0.25,-2\n1,0\n";

fn experiment() -> String {
    let left = "left.value = { series = 'my data/air.csv', repeat = true }";
    format!(
        "title = 'Façade'\nlayers = 'my data/layers.csv'\nstart = -0.5\n{}{STUDY}",
        ENDS.replace("left.value = 1", left)
    )
}

fn run(files: [&[u8]; 3]) -> (Sandbox, Ran) {
    let sandbox = Sandbox::with(files[0]);
    sandbox.write("experiments/my data/layers.csv", files[1]).write("experiments/my data/air.csv", files[2]);
    let ran = sandbox.run("all --formats csv");
    (sandbox, ran)
}

#[track_caller]
fn result(files: [&[u8]; 3]) -> String {
    let (sandbox, ran) = run(files);
    ran.exits(0);
    sandbox.read("output/data/layers.csv") + &sandbox.read("output/data/balance.csv")
}

/// Checks each variant of one of the three files.
#[track_caller]
fn assert_same(which: usize, variants: impl IntoIterator<Item = impl AsRef<[u8]>>) {
    let experiment = experiment();
    let clean = [experiment.as_bytes(), LAYERS.as_bytes(), SERIES.as_bytes()];
    let expected = result(clean);
    for variant in variants {
        let mut files = clean;
        files[which] = variant.as_ref();
        assert_eq!(result(files), expected, "{}", String::from_utf8_lossy(variant.as_ref()));
    }
}

#[test]
fn any_encoding_and_line_end() {
    for (which, text) in [&experiment(), LAYERS, SERIES].into_iter().enumerate() {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let variants: [Vec<u8>; 6] = [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            marked.clone().into(),
            text.chars().map(|latin| latin as u8).collect(),
            text.replace('\n', "\r").into(),
        ];
        assert_same(which, variants);
    }
}

#[test]
fn any_spelling_in_an_experiment() {
    let spellings = [
        ("crank-nicolson", "Crank-Nicolson"),
        ("crank-nicolson", "CRANK_NICOLSON"),
        ("0.001", "1.0D-3"),
        ("0.001", "'1.0d-3'"),
        ("0.001", ".001"),
        ("-0.5", "−0.5"),
        ("-0.5", "'−0.5'"),
        ("-0.5", "-0,5"),
        ("1000", "1e3"),
        ("1000", "[1000.0, '10^3']"),
        ("true", "True"),
        ("[0.5]", "0.5"),
        ("[0.5]", "[0.5, '1/2']"),
        ("my data/air", "./my data\\air"),
        ("start = ", "start =\u{a0}"),
    ];
    assert_same(0, spellings.map(|(from, to)| experiment().replacen(from, to, 1)));
}

#[test]
fn any_layout_of_a_table() {
    for (which, text) in [(1, LAYERS), (2, SERIES)] {
        let (header, rows) = text.split_once('\n').unwrap();
        let european = text.replace(',', ";").replace('.', ",");
        let reversed = |line: &str| line.split(',').rev().collect::<Vec<_>>().join(",") + "\n";
        let variants = [
            text.replace(',', "\t"),
            format!("sep=;\n{european}"),
            european.replace(';', "\t"),
            european.lines().map(|line| format!("\"{}\"\n", line.replace(';', "\",\""))).collect(),
            format!("{}\n{rows}", header.to_uppercase()).replace(',', " , "),
            text.lines().map(reversed).collect(),
            format!("Our wall, 2024\n\n{header}\n,,\n{rows}\n\n"),
            text.lines().map(|line| format!(",{line},,\n")).collect(),
            text.replace('-', "−").replace("0.25", "2.5D-1"),
        ];
        assert_same(which, variants);
    }
    assert_same(1, [LAYERS.replace("1500", "1 500"), LAYERS.replace("1500", "\"1,500.0\"")]);
    assert_same(2, [SERIES.replace("time,value\n", "")]);
}

#[test]
fn nothing_is_guessed_or_dropped_in_silence() {
    let experiment = experiment();
    let layers = |text: &str| run([experiment.as_bytes(), text.as_bytes(), SERIES.as_bytes()]).1;
    layers(&format!("Our wall\n{LAYERS}")).exits(0).says("layers.csv:1").says("title");
    layers(&LAYERS.replace("initial", "colour")).exits(0).says("`colour` is not one of a layer's keys");
    layers(&LAYERS.replace("thickness", "thickness (mm)")).exits(2).says("add `units =");
    layers(&LAYERS.replace("0.001,0,", "0,001,0,7")).exits(2).says("layers.csv:3").says("no header");
    layers(&LAYERS.replace("1500", "\"1,500\"")).exits(2).says("`1,500` is ambiguous");
    layers("thickness;diffusivity\n0,5;1.500\n").exits(2).says("`1.500` is ambiguous");
    layers(&format!("{LAYERS}\n\ntotal,1\n")).exits(0).says("layers.csv:6");
    layers(&LAYERS.replace("0.001,0,", "0.001,0,7")).exits(2).says("the last row has none");

    let series = |text: &str| {
        run([experiment.replace("true", "false").as_bytes(), LAYERS.as_bytes(), text.as_bytes()]).1
    };
    series("0,1\n\n2,1\n1,1\n").exits(2).says("air.csv:4").says("backwards");
    series("t,v\n0,1\n0.3,1\n").exits(2).says("air.csv:3").says("ends at 0.3");
    series("0,1x\n0.1,1\n1,1\n").exits(2).says("air.csv:1").says("`1x` is not a number");
    series("t,v\nO,1\n0.1,1\n1,1\n").exits(2).says("air.csv:2");
    series("0,1\n0.1,\n1,1\n").exits(0).says("air.csv:2");
}
