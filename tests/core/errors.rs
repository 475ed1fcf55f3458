//! Every way in which a problem, a formula or a run is refused, told apart by its type.

use mlfv_report::exact::Exact;
use mlfv_report::formula::{Formula, FormulaErrorKind};
use mlfv_report::problem::{
    End, Interface, Layer, Part, Problem, ProblemBuilder, ProblemErrorKind, Series, Side,
};
use mlfv_report::solver::{Engine, Mesh, Options, Scheme, SolveError, System};

use crate::stack::formula;

fn sealed(layer: Layer) -> ProblemBuilder {
    Problem::builder().layer(layer).left(End::flux(0.0)).right(End::flux(0.0))
}

fn unit_layer() -> Layer {
    Layer::new(1.0, 1.0)
}

/// The error of a run on four intervals up to time 2.
fn failure(stack: ProblemBuilder, scheme: Scheme, dt: f64) -> SolveError {
    let problem = stack.build().unwrap();
    let mut options = Options::default();
    options.engine = Engine::Step;
    let system = System::new(&problem, &Mesh::uniform(&problem, 4).unwrap());
    system.and_then(|system| system.solve(scheme, dt, &[2.0], options)).unwrap_err()
}

#[test]
fn a_run_is_refused_before_it_starts() {
    let refusal = |scheme, dt| failure(sealed(unit_layer()), scheme, dt);
    let SolveError::Invalid(invalid) = refusal(Scheme::BackwardEuler, -1.0) else { panic!("accepted") };
    assert_eq!(invalid.kind(), ProblemErrorKind::InvalidValue);

    // h² / 2D is 1/32.
    let unstable = refusal(Scheme::ForwardEuler, 0.1);
    assert!(
        matches!(unstable, SolveError::Unstable { dt: 0.1, limit } if (32.0 * limit - 1.0).abs() < 1e-12)
    );

    let long = refusal(Scheme::BackwardEuler, 1e-12);
    assert!(matches!(long, SolveError::TooMuchWork { work, limit } if work > limit));
    assert!(long.to_string().ends_with("`Options::max_work`"));

    let overflowing = sealed(Layer::new(1e-200, 1e200));
    assert_eq!(failure(overflowing, Scheme::BackwardEuler, 0.1), SolveError::OutOfRange);
}

#[test]
fn a_run_that_breaks_down_says_how_and_when() {
    // u′ = u² from 1 blows up at t = 1.
    let explosive = || sealed(unit_layer().initial(1.0).source(formula("u^2")));
    let explicit = failure(explosive(), Scheme::ForwardEuler, 1e-3);
    assert!(matches!(explicit, SolveError::BlowUp { time } if (time - 1.0).abs() < 0.02), "{explicit:?}");
    assert_eq!(failure(explosive(), Scheme::BackwardEuler, 1.0), SolveError::NoConvergence { time: 0.0 });
}

#[test]
fn a_formula_that_is_not_a_number_is_named() {
    let fail = |stack| failure(stack, Scheme::BackwardEuler, 0.25);
    let source = fail(sealed(unit_layer().source(formula("0 * sqrt(1.1 - t)"))));
    assert_eq!(source, SolveError::SourceUndefined { x: 0.0, time: 1.25, u: 0.0 });

    let end = fail(sealed(unit_layer()).left(End::value(formula("sqrt(1.1 - t)"))));
    assert_eq!(end, SolveError::EndUndefined { time: 1.25 });

    // The formula is smooth on both sides, and only a node meets its one gap.
    let initial = fail(sealed(unit_layer().initial(formula("sin(x - 0.25) / (x - 0.25)"))));
    assert_eq!(initial, SolveError::InitialUndefined);
}

#[test]
fn an_end_that_changes_has_no_exact_solution() {
    let problem = sealed(unit_layer()).left(End::value(formula("t"))).build().unwrap();
    assert!(problem.is_linear() && !problem.is_autonomous() && !problem.has_exact_solution());
    assert!(matches!(Exact::new(&problem), Err(SolveError::NoExactSolution(_))));
}

#[test]
fn a_faulty_problem_has_a_kind_and_a_part() {
    let fault = |stack: ProblemBuilder| {
        let error = stack.build().unwrap_err();
        (error.kind(), error.part())
    };
    assert_eq!(
        fault(sealed(unit_layer()).layer(Layer::new(-1.0, 1.0))),
        (ProblemErrorKind::InvalidValue, Part::Layer(1))
    );
    assert_eq!(
        fault(sealed(unit_layer()).interface(Interface::PERFECT.partition(0.0)).layer(unit_layer())),
        (ProblemErrorKind::InvalidValue, Part::Interface(0))
    );
    assert_eq!(
        fault(Problem::builder().layer(unit_layer()).left(End::flux(0.0))),
        (ProblemErrorKind::Structure, Part::End(Side::Right))
    );
    assert_eq!(
        fault(sealed(unit_layer()).left(End::value(formula("x")))),
        (ProblemErrorKind::Formula, Part::End(Side::Left))
    );

    let problem = sealed(unit_layer()).build().unwrap();
    assert_eq!(problem.locate(2.0).unwrap_err().kind(), ProblemErrorKind::OutsideStack);
    assert_eq!(Mesh::with_spacing(&problem, 1e-12).unwrap_err().kind(), ProblemErrorKind::BeyondLimit);
    assert_eq!(Series::new(vec![(0.0, 1.0)], false).unwrap_err().kind(), ProblemErrorKind::Series);
}

#[test]
fn a_faulty_formula_has_a_kind_and_a_position() {
    for (text, kind, position) in [
        ("1 + * x", FormulaErrorKind::Syntax, 4),
        ("(1 + x", FormulaErrorKind::Syntax, 6),
        ("2 * sine(x)", FormulaErrorKind::UnknownName, 4),
        ("x + sin(1, 2)", FormulaErrorKind::Arguments, 4),
    ] {
        let error = text.parse::<Formula>().unwrap_err();
        assert_eq!((error.kind(), error.position()), (kind, position), "{text}: {error}");
    }
}
