//! The formula parser.

use std::cell::Cell;

use fastrand::Rng;
use mlfv_report::formula::{Formula, Parameters};
use mlfv_report::problem::{End, Layer, Part, Problem};
use mlfv_report::solver::{Mesh, Options, Scheme, System};

use crate::stack::{for_seeds, formula};

#[test]
fn formulas_follow_written_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("1/2", 0.5),
        ("2**-3", 0.125),
        ("8 - 2 - 1", 5.0),
        ("8/2/2", 2.0),
        ("1.0D-3", 1e-3),
        ("−2 × 3", -6.0),
        ("max(1, x, 2)", 3.0),
        ("1 < x <= 3", 1.0),
        ("5 < x < 9", 0.0),
        ("if(x != 3, 1/0, erfc(0))", 1.0),
        ("mod(-1, x)", 2.0),
        ("cos(pi) + log(e)", 0.0),
    ];
    for (text, expected) in cases {
        assert_eq!(formula(text).eval(3.0, 0.0, 0.0), expected, "{text}");
    }
    assert!(
        ["min(sqrt(-1), 0)", "sqrt(-1) < 1", "if(sqrt(-1), 1, 2)"]
            .iter()
            .all(|text| formula(text).eval(0.0, 0.0, 0.0).is_nan())
    );
}

#[test]
fn mistakes_name_the_remedy() {
    let parameters = Parameters::from([("hour".to_owned(), 3600.0)]);
    let nested = format!("{}1{}", "(".repeat(70), ")".repeat(70));
    let cases = [
        ("2 * huor", "did you mean `hour`"),
        ("sqr(2)", "did you mean `sqrt`"),
        ("2 x", "operator is missing"),
        ("(1", "never closed"),
        ("1,5", "decimal mark"),
        ("", "missing"),
        (&nested, "limit"),
        (&"1+".repeat(3000), "limit"),
    ];
    for (text, expected) in cases {
        let message = Formula::parse(text, &parameters).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

/// A random formula written with as few brackets as precedence allows, its value, and its precedence.
fn random_formula(rng: &mut Rng, depth: u8) -> (String, f64, u8) {
    if depth == 0 {
        let number = rng.u8(1..5);
        return if rng.bool() { ("x".into(), 0.75, 4) } else { (number.to_string(), number.into(), 4) };
    }
    let mut operand = |least: u8| {
        let depth = rng.u8(..depth);
        let (text, value, precedence) = random_formula(rng, depth);
        (if precedence < least { format!("({text})") } else { text }, value)
    };
    let [(sum, a), (product, b), (signed, c), (atom, d)] = [0, 1, 2, 4].map(&mut operand);
    match rng.u8(..6) {
        0 => (format!("{sum} + {product}"), a + b, 0),
        1 => (format!("{sum} - {product}"), a - b, 0),
        2 => (format!("{product} * {signed}"), b * c, 1),
        3 => (format!("{product} / {signed}"), b / c, 1),
        4 => (format!("-{signed}"), -c, 2),
        _ => (format!("{atom}^{signed}"), if d.is_nan() || c.is_nan() { f64::NAN } else { d.powf(c) }, 3),
    }
}

#[test]
fn random_formulas_mean_what_their_trees_do() {
    for_seeds(2000, |rng| {
        let (text, expected, _) = random_formula(rng, 4);
        let actual = formula(&text).eval(0.75, 0.0, 0.0);
        assert!(!expected.is_finite() || (actual - expected).abs() <= 1e-12 * expected.abs(), "{text}");
    });
}

#[test]
fn random_text_is_read_or_refused_with_a_reason() {
    let parts = [
        "x", "1", "0", ".5", "e9", "(", ")", ",", "+", "-", "*", "/", "^", "<", "=", "if(", "tan(", "abs(",
        "exp(", "é", "\0", " ",
    ];
    let solved = Cell::new(0);
    for_seeds(20_000, |rng| {
        let text: String = (0..rng.usize(..10)).map(|_| parts[rng.usize(..parts.len())]).collect();
        let initial = match text.parse::<Formula>() {
            Ok(initial) => initial,
            Err(error) => return assert!(text.is_char_boundary(error.position()), "{text}: {error:?}"),
        };
        assert_eq!(text.matches('(').count(), text.matches(')').count(), "{text}");
        assert!(!text.contains(['é', '\0']), "{text}");
        let stack = Problem::builder().layer(Layer::new(1.0, 1.0).initial(initial.clone()));
        match stack.left(End::flux(0.0)).right(End::flux(0.0)).build() {
            Ok(_) => {
                assert!([0.0, 0.3, 1.0].iter().all(|&x| initial.eval(x, 0.0, 0.0).is_finite()), "{text}");
                solved.set(solved.get() + 1);
            }
            Err(error) => {
                assert_eq!(error.part(), Part::Layer(0), "{text}");
                assert!(error.to_string().contains("`initial`"), "{text}: {error}");
            }
        }
    });
    assert!((500..5000).contains(&solved.get()), "{} were read", solved.get());
}

#[test]
fn the_longest_and_deepest_formulas_are_solved_on_a_small_stack() {
    const STACK_BYTES: usize = 512 << 10;
    let sum = vec!["u"; 1990].join("+");
    let product = format!("{}*u", vec!["t"; 1990].join("*"));
    let maximum = format!("max({}u)", "0,x,".repeat(990));
    let nested = format!("{}u{}", "sin(1+x*t*u+t+".repeat(60), ")".repeat(60));
    let check = move || {
        assert_eq!(formula(&sum).eval(0.0, 0.0, 2.0), 3980.0);
        assert_eq!(formula(&product).eval(0.0, -1.0, 2.0), 2.0);
        assert_eq!(formula(&maximum).eval(1.0, 0.0, 2.0), 2.0);
        for text in [sum, product, maximum, nested] {
            let layer = Layer::new(1.0, 1.0).source(formula(&text));
            let builder = Problem::builder().layer(layer);
            let problem = builder.left(End::value(1.0)).right(End::flux(0.0)).build().unwrap();
            let system = System::new(&problem, &Mesh::uniform(&problem, 4).unwrap()).unwrap();
            let profiles = system.solve(Scheme::CrankNicolson, 1e-5, &[1e-4], Options::default()).unwrap();
            assert!(profiles[0].values[1] > 0.0);
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(check).unwrap().join().unwrap();
}

#[test]
fn functions_are_undefined_outside_their_domains() {
    for text in ["acosh(x)", "acos(x)", "asin(x)", "atanh(x)", "log(x)", "log2(x)", "log10(x)", "x^0.5"] {
        for x in [-1.5, -3.0, -5e3, -7e5, -3e7, -1e20] {
            assert!(formula(text).eval(x, 0.0, 0.0).is_nan(), "{text} at {x}");
        }
    }
}
