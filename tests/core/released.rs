//! The public interface of release 1, item by item. If this file stops compiling, so do users' programs.
//! Later releases add to it, and never change a line.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use mlfv_report::accuracy::{AccuracyError, Answer, Reading, Request, Snapshot, Warning, solve};
use mlfv_report::exact::{Exact, Expansion, Steady};
use mlfv_report::formula::{Formula, FormulaError, Parameters};
use mlfv_report::problem::{
    Balance, End, Geometry, Interface, Layer, Place, Problem, ProblemBuilder, ProblemError, Series, Signal,
};
use mlfv_report::solver::{Engine, Mesh, Options, Profile, Row, Scheme, SolveError, System};
use mlfv_report::stability::{Condition, NodeKind, Stability};

/// Requires the bounds of each listed type.
macro_rules! require {
    ([$($bounds:tt)+] $($type:ty),+) => {
        const _: () = {
            const fn holds<T: $($bounds)+>() {}
            $(holds::<$type>();)+
        };
    };
}

require!([Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]
    AccuracyError, Answer, Reading, Request, Snapshot, Warning, Exact, Expansion, Steady, Formula,
    FormulaError, Balance, End, Geometry, Interface, Layer, Place, Problem, ProblemBuilder, ProblemError,
    Series, Signal, Engine, Mesh, Options, Profile, Row, Scheme, SolveError, System, Condition, NodeKind,
    Stability);
require!([Copy + PartialEq] Warning, Steady, Balance, Interface, Place, Options, Row, Condition);
require!([Copy + Eq] Geometry, Engine, Scheme, NodeKind);
require!([PartialEq] Formula, Mesh, Profile, SolveError);
require!([Eq] FormulaError, ProblemError);
require!([Default] Geometry, ProblemBuilder, Engine, Options);
require!([Display] Warning, Formula, Scheme, Condition, NodeKind);
require!([Error] AccuracyError, FormulaError, ProblemError, SolveError);
require!([From<f64> + std::str::FromStr<Err = FormulaError>] Formula);
require!([From<f64> + From<Formula> + From<Series>] Signal);
require!([From<ProblemError>] SolveError);
require!([From<SolveError>] AccuracyError);

type Solved<T> = Result<T, SolveError>;
type Valid<T> = Result<T, ProblemError>;

#[expect(dead_code, reason = "compiling is the test")]
#[expect(clippy::type_complexity, reason = "each signature is written out")]
fn functions<'a>(_: &'a ()) {
    let _: fn(&Problem, &Request) -> Result<Answer, AccuracyError> = solve;
    let _: fn(Vec<f64>) -> Request = Request::at;

    let _: fn(&'a Problem) -> Solved<Exact<'a>> = Exact::new;
    let _: fn(&Exact<'a>, f64, &[Place]) -> Solved<Vec<f64>> = Exact::values;
    let _: fn(&Exact<'a>, f64) -> Solved<Balance> = Exact::balance;
    let _: fn(&Exact<'a>) -> Solved<Steady> = Exact::steady;
    let _: fn(&'a Problem, f64) -> Solved<Expansion<'a>> = Expansion::new;
    let _: fn(&Expansion<'a>) -> Vec<f64> = Expansion::rates;
    let _: fn(&Expansion<'a>, &[Place]) -> Solved<Vec<f64>> = Expansion::values;

    let _: Parameters = BTreeMap::<String, f64>::new();
    let _: fn(&str, &Parameters) -> Result<Formula, FormulaError> = Formula::parse;
    let _: fn(&Formula, f64, f64, f64) -> f64 = Formula::eval;
    let _: fn(&Formula) -> Option<f64> = Formula::constant;

    let _: [fn(Signal) -> End; 2] = [End::value, End::flux];
    let _: fn(f64, Signal) -> End = End::transfer;
    let _: fn(f64, f64, Signal) -> End = End::robin;
    let _: fn(Vec<(f64, f64)>, bool) -> Valid<Series> = Series::new;
    let _: fn(f64, f64) -> Layer = Layer::new;
    let _: [fn(Layer, f64) -> Layer; 2] = [Layer::conductivity, Layer::decay];
    let _: [fn(Layer, Formula) -> Layer; 2] = [Layer::initial, Layer::source];
    let _: Interface = const { Interface::PERFECT };
    let _: [fn(Interface, f64) -> Interface; 2] = [Interface::transfer, Interface::partition];
    let _: fn() -> ProblemBuilder = Problem::builder;
    let _: fn(ProblemBuilder, Geometry) -> ProblemBuilder = ProblemBuilder::geometry;
    let _: fn(ProblemBuilder, f64) -> ProblemBuilder = ProblemBuilder::start;
    let _: fn(ProblemBuilder, Layer) -> ProblemBuilder = ProblemBuilder::layer;
    let _: fn(ProblemBuilder, Interface) -> ProblemBuilder = ProblemBuilder::interface;
    let _: [fn(ProblemBuilder, End) -> ProblemBuilder; 2] = [ProblemBuilder::left, ProblemBuilder::right];
    let _: fn(ProblemBuilder) -> Valid<Problem> = ProblemBuilder::build;
    let _: fn(&Problem, f64) -> Valid<Vec<Place>> = Problem::locate;
    let _: fn(&Place) -> usize = Place::layer;
    let _: fn(&Place) -> f64 = Place::x;
    let _: fn(Geometry) -> &'static str = Geometry::name;

    let _: fn(&Problem, &[usize]) -> Valid<Mesh> = Mesh::new;
    let _: fn(&Problem, usize) -> Valid<Mesh> = Mesh::uniform;
    let _: fn(&Problem, f64) -> Valid<Mesh> = Mesh::with_spacing;
    let _: fn(&Mesh) -> Vec<usize> = Mesh::intervals;
    let _: fn(&Mesh) -> usize = Mesh::node_count;
    let _: fn(&Mesh, &Problem) -> Vec<Place> = |mesh, problem| mesh.places(problem).collect();
    let _: [Scheme; 3] = Scheme::ALL;
    let _: fn(Scheme) -> &'static str = Scheme::name;
    let _: fn(Scheme) -> u8 = Scheme::order;
    let _: fn(Scheme, f64) -> f64 = Scheme::growth;
    let _: fn(&'a Problem, &Mesh) -> Solved<System<'a>> = System::new;
    let _: fn(&System<'a>) -> usize = System::unknowns;
    let _: fn(&System<'a>) -> Vec<Row> = |system| system.rows().collect();
    let _: fn(&System<'a>, Scheme, f64, &[f64], Options) -> Solved<Vec<Profile>> = System::solve;
    let _: fn(&System<'a>, f64) -> Option<Profile> = System::solve_exactly_in_time;
    let _: fn(&System<'a>) -> Option<Profile> = System::steady_state;
    let _: fn(&System<'a>, usize) -> Option<f64> = System::eigenvalue;

    let _: fn(&System) -> Stability = Stability::of;
    let _: fn(&Stability) -> String = Stability::binding;
    let _: fn(&Stability, Scheme, f64) -> f64 = Stability::spectral_radius;
    let _: fn(&Stability, Scheme, f64) -> bool = Stability::is_stable;
}

/// Requires each type to have these public fields.
macro_rules! require_fields {
    ($($type:ty { $($field:ident: $field_type:ty),+ })+) => {
        $($(const _: fn($type) -> $field_type = |value| value.$field;)+)+
    };
}

require_fields! {
    Request {
        times: Vec<f64>, probes: Vec<f64>, tolerance: f64, scheme: Option<Scheme>, mesh: Option<Mesh>,
        dt: Option<f64>, options: Options
    }
    Reading { nodes: Vec<f64>, probes: Vec<f64>, balance: Balance }
    Snapshot { time: f64, computed: Reading, exact: Option<Reading> }
    Answer {
        snapshots: Vec<Snapshot>, probes: Vec<Place>, error: f64, flux_error: f64, is_estimate: bool,
        scheme: Scheme, mesh: Mesh, warnings: Vec<Warning>
    }
    Steady { balance: Option<Balance>, decay_time: f64, lag_time: Option<f64> }
    Balance { flux_left: f64, flux_right: f64, content: f64 }
    Options { engine: Engine, allow_unstable: bool, max_work: f64 }
    Profile { values: Vec<f64>, balance: Balance }
    Row { lower: f64, diagonal: f64, upper: f64, constant: f64 }
    Condition { layer: usize, node: usize, kind: NodeKind, centre: f64, radius: f64, dt: f64 }
    Stability { dt_classical: f64, dt_sufficient: f64, dt_sharp: f64, conditions: Vec<Condition> }
}

/// Building a variant needs all its fields, so none can be added or changed unnoticed.
#[expect(dead_code, reason = "compiling is the test")]
fn variants(number: f64, index: usize, best: Box<Answer>, invalid: ProblemError, series: Series) {
    let _ = [Geometry::Slab, Geometry::Cylinder, Geometry::Sphere];
    let _ = [Engine::Auto, Engine::Step];
    let _ = [Scheme::ForwardEuler, Scheme::BackwardEuler, Scheme::CrankNicolson];
    let _ = [Signal::Formula(Formula::from(number)), Signal::Series(series)];
    let _ = [
        Warning::Ringing { time: number, size: number },
        Warning::UnresolvedFront { time: number, layer: index, depth: number },
        Warning::Unstable { limit: number },
    ];
    let _ =
        [AccuracyError::Failed(SolveError::OutOfRange), AccuracyError::Unmet { reason: String::new(), best }];
    let _ = [
        SolveError::Invalid(invalid),
        SolveError::Unstable { dt: number, limit: number },
        SolveError::TooMuchWork { work: number, limit: number },
        SolveError::BlowUp { time: number },
        SolveError::NoConvergence { time: number },
        SolveError::SourceUndefined { x: number, time: number, u: number },
        SolveError::EndUndefined { time: number },
        SolveError::InitialUndefined,
        SolveError::NoExactSolution(String::new()),
    ];
    let _ = [
        NodeKind::Interior,
        NodeKind::BesideFixedEnd,
        NodeKind::NeumannEnd,
        NodeKind::RobinEnd,
        NodeKind::Centre,
        NodeKind::PerfectInterface,
        NodeKind::BesidePartition,
        NodeKind::ResistiveInterface,
    ];
}
