//! The columns that each kind of table lists, with their headings and notations.

use std::ops::Range;

use super::TableKind;
use crate::dataset::Subject;
use crate::experiment::{Norm, Refine};
use crate::markup::escape_markdown;
use crate::markup::number::Notation::{self, Fixed, Scientific, Short, Significant};
use crate::results::NormColumns;
use crate::table::{
    AnyColumn, Role, Table, accuracy, balance, conditions, convergence, events, expansion, extremes, fit,
    fit_correlation, fit_summary, layers, limits, mesh, outputs, probes, residuals, spectral_radius, steady,
    sweep,
};

// The notations here, and those in the lists below, are chosen by eye.
const MOST_DIGITS: usize = 6;
const GLANCE_DIGITS: usize = 3;
const USUAL: Notation = Short(MOST_DIGITS);
/// Times and positions that the user gave, which must be told apart.
const REQUESTED: Notation = Short(9);
const PROPERTY: Notation = Short(4);
pub(super) const PARAMETER: Notation = Short(6);
pub(super) const STATED_ERROR: Notation = Short(2);
const STEP_LIMIT: Notation = Scientific(5);
const BALANCE: Notation = Significant(5);
pub(super) const ERROR: Notation = Scientific(3);
/// A ratio or an order of convergence.
pub(super) const RATE: Notation = Fixed(2);

/// Empirical: for these ranges of `u`, fixed decimals read well.
const PLAIN_RANGES: Range<f64> = 1e-2..1e5;
/// Empirical: they show `u` to this many powers of ten below its range.
const DECADES_OF_VALUE: f64 = 5.0;
const VALUE_OF_OTHER_RANGES: Notation = Significant(7);

pub(super) struct Spec {
    pub column: AnyColumn,
    /// The heading over several columns, or nothing.
    pub group: String,
    pub heading: String,
    pub notation: Notation,
    /// Whether each entry has its own unit, the one that a person would use.
    pub is_in_words: bool,
    /// However small its error, or however odd its unit, a number shows no more significant digits.
    pub most_digits: usize,
}

impl Spec {
    fn new(column: impl Into<AnyColumn>, heading: &str) -> Self {
        Self {
            column: column.into(),
            group: String::new(),
            heading: heading.to_owned(),
            notation: USUAL,
            is_in_words: false,
            most_digits: MOST_DIGITS,
        }
    }

    /// For a number that stands in running text, with its unit.
    pub(super) fn at_a_glance(column: AnyColumn) -> Self {
        Self { most_digits: GLANCE_DIGITS, ..Self::new(column, "").written(Short(GLANCE_DIGITS)).in_words() }
    }

    fn written(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    fn at_most(self, most_digits: usize) -> Self {
        Self { most_digits, ..self }
    }

    fn in_words(self) -> Self {
        Self { is_in_words: true, ..self }
    }

    fn under(self, group: &str) -> Self {
        Self { group: group.to_owned(), ..self }
    }
}

pub(super) fn specs(kind: TableKind, subjects: &[Subject]) -> Vec<Spec> {
    let mut specs = without_units(kind, subjects);
    // The times of a history are many steps long, and seldom round in the model's unit.
    if kind == TableKind::Outputs || subjects.iter().any(|subject| subject.experiment.has_history()) {
        for spec in specs.iter_mut().filter(|spec| spec.column.role() == Role::When) {
            spec.is_in_words = true;
        }
    }
    for spec in specs.iter_mut().filter(|spec| !spec.is_in_words) {
        let heading = if spec.group.is_empty() { &mut spec.heading } else { &mut spec.group };
        *heading = with_unit(heading, spec.column, subjects);
    }
    specs
}

fn without_units(kind: TableKind, subjects: &[Subject]) -> Vec<Spec> {
    match kind {
        TableKind::Layers => vec![
            Spec::new(layers::LAYER, "Layer"),
            Spec::new(layers::NAME, "Name"),
            Spec::new(layers::THICKNESS, "Thickness"),
            Spec::new(layers::DIFFUSIVITY, "$D$").written(PROPERTY),
            Spec::new(layers::CONDUCTIVITY, "$\\gamma$").written(PROPERTY),
            Spec::new(layers::CONDUCTIVITY_FORMULA, "$\\gamma(x, u)$"),
            Spec::new(layers::CAPACITY, "$C$").written(PROPERTY),
            Spec::new(layers::CAPACITY_FORMULA, "$C(x, u)$"),
            Spec::new(layers::PECLET, "Peclet number").written(Short(3)),
            Spec::new(layers::DIFFUSION_TIME, "$L^2/D$").written(Short(3)).in_words(),
            Spec::new(layers::DECAY, "$k$"),
            Spec::new(layers::SOURCE, "Source"),
            Spec::new(layers::GENERATION, "Generation"),
            Spec::new(layers::INITIAL, "Initial"),
            Spec::new(layers::TRANSFER, "$H$").written(PROPERTY),
            Spec::new(layers::PARTITION, "$\\theta$"),
        ],
        TableKind::Accuracy => vec![
            Spec::new(accuracy::SCHEME, "Scheme"),
            Spec::new(accuracy::NODES, "Nodes"),
            Spec::new(accuracy::STEPS, "Steps"),
            Spec::new(accuracy::DT_MAX, "Longest step").written(Short(3)),
            Spec::new(accuracy::ENGINE, "Engine"),
            Spec::new(accuracy::TOLERANCE, "Tolerance"),
            Spec::new(accuracy::ERROR, "Error").written(Scientific(2)),
            Spec::new(accuracy::REFERENCE, "Reference"),
        ],
        TableKind::Mesh => vec![
            Spec::new(mesh::LAYER, "Layer"),
            Spec::new(mesh::INTERVALS, "Intervals"),
            Spec::new(mesh::SPACING, "Mean spacing"),
            Spec::new(mesh::NARROWEST, "Narrowest"),
            Spec::new(mesh::WIDEST, "Widest"),
        ],
        TableKind::Probes => vec![
            Spec::new(probes::TIME, "$t$").written(REQUESTED),
            Spec::new(probes::X, &format!("${}$", subjects[0].coordinate())).written(REQUESTED),
            Spec::new(probes::LAYER, "Layer"),
            Spec::new(probes::U, "$u$").written(value_notation(subjects)),
            Spec::new(probes::EXACT, "Exact").written(value_notation(subjects)),
        ],
        TableKind::Balance => of_balance(subjects),
        TableKind::Outputs => vec![
            Spec::new(outputs::TIME, "$t$").written(REQUESTED),
            Spec::new(outputs::NAME, "Output"),
            Spec::new(outputs::VALUE, "Value"),
            Spec::new(outputs::ERROR, "Error").written(STATED_ERROR),
        ],
        TableKind::Events => vec![
            Spec::new(events::NAME, "Event"),
            Spec::new(events::TIME, "Time").in_words(),
            Spec::new(events::ERROR, "Error").written(STATED_ERROR).in_words(),
        ],
        TableKind::Extremes => vec![
            Spec::new(extremes::NAME, "Output"),
            Spec::new(extremes::MIN, "Value").under("Least"),
            Spec::new(extremes::TIME_OF_MIN, "Time").in_words().under("Least"),
            Spec::new(extremes::MAX, "Value").under("Greatest"),
            Spec::new(extremes::TIME_OF_MAX, "Time").in_words().under("Greatest"),
            Spec::new(extremes::MEAN, "Mean"),
        ],
        TableKind::Residuals => vec![
            Spec::new(residuals::NAME, "Set"),
            Spec::new(residuals::TIME, "$t$").in_words(),
            Spec::new(residuals::X, &format!("${}$", subjects[0].coordinate())).written(REQUESTED),
            Spec::new(residuals::MEASURED, "Measured"),
            Spec::new(residuals::SIGMA, "Sigma").written(Short(GLANCE_DIGITS)),
            Spec::new(residuals::MODEL, "Model"),
            Spec::new(residuals::RESIDUAL, "Residual").at_most(GLANCE_DIGITS),
        ],
        TableKind::Fit => vec![
            Spec::new(fit::PARAMETER, "Parameter"),
            Spec::new(fit::VALUE, "Estimate"),
            Spec::new(fit::STANDARD_ERROR, "Standard error"),
            Spec::new(fit::LOWER, "From").under("95% interval"),
            Spec::new(fit::UPPER, "To").under("95% interval"),
        ],
        TableKind::FitCorrelation => vec![
            Spec::new(fit_correlation::PARAMETER, "Parameter"),
            Spec::new(fit_correlation::OTHER, "Other"),
            Spec::new(fit_correlation::CORRELATION, "Correlation").at_most(4),
        ],
        TableKind::FitSummary => vec![
            Spec::new(fit_summary::POINTS, "Points"),
            Spec::new(fit_summary::PARAMETERS, "Parameters"),
            Spec::new(fit_summary::RSS, "Sum of squares").at_most(4),
            Spec::new(fit_summary::RMS, "Root mean square").at_most(GLANCE_DIGITS),
            Spec::new(fit_summary::AUTOCORRELATION, "Autocorrelation").at_most(2),
        ],
        TableKind::Variants | TableKind::Overview => Vec::new(),
        TableKind::Steady => vec![
            Spec::new(steady::FLUX_LEFT, "Left flux"),
            Spec::new(steady::FLUX_RIGHT, "Right flux"),
            Spec::new(steady::CONTENT, "Content").written(Short(7)),
            Spec::new(steady::RESERVOIR_LEFT, "Left reservoir"),
            Spec::new(steady::RESERVOIR_RIGHT, "Right reservoir"),
            Spec::new(steady::DECAY_TIME, "Decay time"),
            Spec::new(steady::LAG_TIME, "Lag time"),
        ],
        TableKind::Convergence(refine) => of_convergence(refine, subjects[0].norm(refine)),
        TableKind::Expansion => vec![
            Spec::new(expansion::TIME, "$t$"),
            Spec::new(expansion::TERMS, "Terms"),
            Spec::new(expansion::DIFFERENCE, "Difference").written(Scientific(1)),
        ],
        TableKind::Limits => vec![
            Spec::new(limits::DT_CLASSICAL, "Classical").written(STEP_LIMIT),
            Spec::new(limits::DT_SUFFICIENT, "Sufficient").written(STEP_LIMIT),
            Spec::new(limits::DT_SHARP, "Sharp").written(STEP_LIMIT),
            Spec::new(limits::CLASSICAL_OVER_SUFFICIENT, "Ratio").written(Short(3)),
            Spec::new(limits::BINDING, "Binding condition"),
        ],
        TableKind::Conditions => vec![
            Spec::new(conditions::LAYER, "Layer"),
            Spec::new(conditions::NODE, "Node"),
            Spec::new(conditions::CONDITION, "Kind of node"),
            Spec::new(conditions::DT, "Largest step").written(Scientific(4)),
        ],
        TableKind::Radius => vec![
            Spec::new(spectral_radius::SCHEME, "Scheme"),
            Spec::new(spectral_radius::DT, "$\\tau$").written(STEP_LIMIT),
            Spec::new(spectral_radius::RADIUS, "$\\rho$").written(Fixed(5)),
            Spec::new(spectral_radius::STABLE, "Stable"),
        ],
        TableKind::Sweep => vec![
            Spec::new(sweep::PARAMETER, "Parameter"),
            Spec::new(sweep::VALUE, "Value").written(PROPERTY),
            Spec::new(sweep::DT_CLASSICAL, "Classical").written(STEP_LIMIT),
            Spec::new(sweep::DT_SUFFICIENT, "Sufficient").written(STEP_LIMIT),
            Spec::new(sweep::DT_SHARP, "Sharp").written(STEP_LIMIT),
        ],
    }
}

fn of_balance(subjects: &[Subject]) -> Vec<Spec> {
    let has_exact = subjects.iter().any(|subject| {
        let rows = subject.rows(Table::Balance);
        let contents = rows.numbers(balance::CONTENT_EXACT);
        // The rows of an exact history are the exact values, and are shown once.
        contents.iter().any(|content| content.is_finite()) && contents != rows.numbers(balance::CONTENT)
    });
    let mut specs = vec![Spec::new(balance::TIME, "$t$").written(REQUESTED)];
    for (name, computed, exact) in [
        ("Left flux", balance::FLUX_LEFT, balance::FLUX_LEFT_EXACT),
        ("Right flux", balance::FLUX_RIGHT, balance::FLUX_RIGHT_EXACT),
        ("Content", balance::CONTENT, balance::CONTENT_EXACT),
        ("Left reservoir", balance::RESERVOIR_LEFT, balance::RESERVOIR_LEFT_EXACT),
        ("Right reservoir", balance::RESERVOIR_RIGHT, balance::RESERVOIR_RIGHT_EXACT),
    ] {
        if has_exact {
            specs.push(Spec::new(computed, "Scheme").written(BALANCE).under(name));
            specs.push(Spec::new(exact, "Exact").written(BALANCE).under(name));
        } else {
            specs.push(Spec::new(computed, name).written(BALANCE));
        }
    }
    specs.push(Spec::new(balance::TOTAL_LEFT, "Left").under("Total"));
    specs.push(Spec::new(balance::TOTAL_RIGHT, "Right").under("Total"));
    specs
}

fn of_convergence(refine: Refine, first_norm: Norm) -> Vec<Spec> {
    let mut specs =
        vec![Spec::new(convergence::SCHEME, "Scheme"), Spec::new(refine.column(), level_symbol(refine))];
    let norms = match first_norm {
        Norm::L2 => [Norm::L2, Norm::Max],
        Norm::Max => [Norm::Max, Norm::L2],
    };
    for norm in norms {
        let group = match norm {
            Norm::L2 => "2-norm",
            Norm::Max => "Max norm",
        };
        let NormColumns { error, ratio, order } = norm.columns();
        specs.push(Spec::new(error, "Error").written(ERROR).under(group));
        specs.push(Spec::new(ratio, "Ratio").written(RATE).under(group));
        specs.push(Spec::new(order, "Order").written(RATE).under(group));
    }
    specs
}

/// The symbol of what a convergence study refines.
pub(super) fn level_symbol(refine: Refine) -> &'static str {
    match refine {
        Refine::Space => "$h$",
        Refine::Time => "$\\tau$",
    }
}

/// Enough digits to show how `u` varies, however large its offset.
fn value_notation(subjects: &[Subject]) -> Notation {
    let mut decimals = 0;
    for subject in subjects {
        let Some(row) = subject.rows(Table::Accuracy).first() else { return VALUE_OF_OTHER_RANGES };
        let range = row.number(accuracy::RANGE);
        if !PLAIN_RANGES.contains(&range) {
            return VALUE_OF_OTHER_RANGES;
        }
        decimals = decimals.max((DECADES_OF_VALUE - libm::log10(range).floor()) as usize);
    }
    Fixed(decimals)
}

/// A heading with the column's unit, if all the experiments give the same one.
pub(super) fn with_unit(heading: &str, column: AnyColumn, subjects: &[Subject]) -> String {
    let mut units = subjects.iter().map(|subject| subject.experiment.units().label(column.dimension()));
    let first = units.next().unwrap_or_default();
    if !first.is_empty() && units.all(|other| other == first) {
        format!("{heading} ({})", escape_markdown(first))
    } else {
        heading.to_owned()
    }
}
