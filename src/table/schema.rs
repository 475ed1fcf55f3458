//! Every table and column. docs/results.md explains what each holds.
//!
//! A table is `Variant name RowType [KEYS] { columns }`.
//! A column is `CONSTANT name: type, Dimension`, then any field of [`Definition`] that is not as in
//! [`Definition::plain`]. A new column goes last in its table, with the release that adds it.

use super::Role::{
    Layer, LeftFlux, LeftReservoir, Method, Position, RightFlux, RightReservoir, Scheme, When,
};
use super::Scale::{Claimed, Error, Exact, FluxError, RateOf, Record, Solution, Steady, Step, Within};
use super::cell::{Field, Instant};
use super::declare::tables;
use super::definition::Definition;
use super::{AnyColumn, Cell, Column, Dimension, RowList};

tables! {
    Layers layers LayerRow [LAYER] {
        LAYER layer: usize, Count;
        NAME name: String, Label;
        START start: f64, Length;
        THICKNESS thickness: f64, Length;
        DIFFUSIVITY diffusivity: f64, Diffusivity;
        CONDUCTIVITY conductivity: f64, Conductivity;
        CAPACITY capacity: f64, Capacity;
        DECAY decay: f64, Rate;
        INITIAL initial: String, Label;
        SOURCE source: String, Label;
        TRANSFER transfer: Option<f64>, Transfer;
        PARTITION partition: Option<f64>, Ratio;
        VOLUME volume: f64, Volume, release: 2;
        DIFFUSION_TIME diffusion_time: f64, Time, release: 2;
        CONDUCTIVITY_FORMULA conductivity_formula: String, Label, release: 3;
        CAPACITY_FORMULA capacity_formula: String, Label, release: 3;
        GENERATION generation: String, Label, release: 3;
        FLOW flow: f64, Transfer, release: 3;
        PECLET peclet: Option<f64>, Ratio, words: "Peclet number", release: 3;
    }

    Files files FileRow [ROLE] {
        ROLE role: String, Label, release: 2;
        FILE file: String, Label, scale: Record, release: 2;
        ROWS rows: usize, Count, release: 2;
        FIRST first: Option<f64>, Mixed, release: 2;
        LAST last: Option<f64>, Mixed, release: 2;
        MIN min: Option<f64>, Mixed, release: 2;
        MAX max: Option<f64>, Mixed, release: 2;
        GAPS gaps: Option<usize>, Count, release: 2;
        LONGEST_GAP longest_gap: Option<f64>, Mixed, release: 2;
        SUMMARY summary: String, Label, scale: Record, release: 2;
    }

    Ends ends EndRow [END] {
        END end: &'static str, Label;
        KIND kind: &'static str, Label;
        TRANSFER transfer: Option<f64>, Transfer;
        VALUE value: Option<f64>, Mixed;
        SIGNAL signal: String, Label;
        TRANSFER_SIGNAL transfer_signal: String, Label, release: 3;
        ADDED_FLUX added_flux: String, Label, release: 3;
        CAPACITY capacity: Option<f64>, Holding, release: 3;
        PARTITION partition: Option<f64>, Ratio, release: 3;
        DECAY decay: Option<f64>, Rate, release: 3;
    }

    Accuracy accuracy AccuracyRow [] {
        SCHEME scheme: &'static str, Label, role: Scheme;
        NODES nodes: usize, Count;
        STEPS steps: usize, Count;
        DT_MIN dt_min: f64, Time, scale: Step;
        DT_MAX dt_max: f64, Time, scale: Step;
        CHOSEN chosen: String, Label;
        TOLERANCE tolerance: Option<f64>, Ratio;
        ERROR error: f64, Ratio, scale: Error;
        FLUX_ERROR flux_error: f64, Ratio, scale: FluxError;
        RANGE range: f64, Value;
        REFERENCE reference: &'static str, Label;
        ENGINE engine: &'static str, Label, scale: Record;
        CONTENT_ERROR content_error: f64, Ratio, scale: FluxError, release: 2;
        RESERVOIR_ERROR reservoir_error: Option<f64>, Ratio, scale: FluxError, release: 3;
    }

    Mesh mesh MeshRow [LAYER] {
        LAYER layer: usize, Count;
        INTERVALS intervals: usize, Count;
        SPACING spacing: f64, Length;
        NARROWEST narrowest: f64, Length, release: 2;
        WIDEST widest: f64, Length, release: 2;
    }

    Profiles profiles ProfileRow [TIME, LAYER, NODE] {
        TIME time: Instant, Time, role: When;
        LAYER layer: usize, Count, role: Layer;
        NODE node: usize, Count;
        X x: f64, Length, role: Position;
        U u: f64, Value, scale: Solution;
        EXACT exact: Option<f64>, Value, scale: Exact;
    }

    Probes probes ProbeRow [TIME, X, LAYER] {
        TIME time: Instant, Time, role: When;
        X x: f64, Length, role: Position;
        LAYER layer: usize, Count, role: Layer;
        U u: f64, Value, scale: Solution;
        EXACT exact: Option<f64>, Value, scale: Exact;
    }

    Balance balance BalanceRow [TIME] {
        TIME time: Instant, Time, role: When;
        FLUX_LEFT flux_left: f64, Flux, scale: Solution, role: LeftFlux;
        FLUX_RIGHT flux_right: f64, Flux, scale: Solution, role: RightFlux;
        CONTENT content: f64, Content, scale: Solution;
        FLUX_LEFT_EXACT flux_left_exact: Option<f64>, Flux, scale: Exact, role: LeftFlux;
        FLUX_RIGHT_EXACT flux_right_exact: Option<f64>, Flux, scale: Exact, role: RightFlux;
        CONTENT_EXACT content_exact: Option<f64>, Content, scale: Exact;
        AT_JUMP at_jump: Option<bool>, Label, release: 2;
        TOTAL_LEFT total_left: Option<f64>, Total, scale: Within(balance::TOTAL_ERROR), release: 2;
        TOTAL_RIGHT total_right: Option<f64>, Total, scale: Within(balance::TOTAL_ERROR), release: 2;
        TOTAL_ERROR total_error: Option<f64>, Total, scale: Record, release: 2;
        RESERVOIR_LEFT reservoir_left: Option<f64>, Mixed, scale: Solution, role: LeftReservoir, release: 3;
        RESERVOIR_RIGHT reservoir_right: Option<f64>, Mixed, scale: Solution, role: RightReservoir, release: 3;
        RESERVOIR_LEFT_EXACT reservoir_left_exact: Option<f64>, Mixed, scale: Exact, role: LeftReservoir, release: 3;
        RESERVOIR_RIGHT_EXACT reservoir_right_exact: Option<f64>, Mixed, scale: Exact, role: RightReservoir, release: 3;
    }

    Outputs outputs OutputRow [TIME, NAME] {
        TIME time: Instant, Time, role: When, release: 2;
        NAME name: String, Label, release: 2;
        VALUE value: f64, Mixed, scale: Within(outputs::ERROR), release: 2;
        ERROR error: f64, Mixed, scale: Record, release: 2;
    }

    Events events EventRow [NAME] {
        NAME name: String, Label, release: 2;
        TIME time: f64, Time, scale: Within(events::ERROR), release: 2;
        ERROR error: f64, Time, scale: Record, release: 2;
    }

    Extremes extremes ExtremeRow [NAME] {
        NAME name: String, Label, release: 2;
        MIN min: f64, Mixed, scale: Within(extremes::MIN_ERROR), release: 2;
        TIME_OF_MIN time_of_min: f64, Time, scale: Within(extremes::TIME_OF_MIN_ERROR), release: 2;
        MAX max: f64, Mixed, scale: Within(extremes::MAX_ERROR), release: 2;
        TIME_OF_MAX time_of_max: f64, Time, scale: Within(extremes::TIME_OF_MAX_ERROR), release: 2;
        MEAN mean: f64, Mixed, scale: Within(extremes::MEAN_ERROR), release: 2;
        MIN_ERROR min_error: f64, Mixed, scale: Record, release: 2;
        TIME_OF_MIN_ERROR time_of_min_error: f64, Time, scale: Record, release: 2;
        MAX_ERROR max_error: f64, Mixed, scale: Record, release: 2;
        TIME_OF_MAX_ERROR time_of_max_error: f64, Time, scale: Record, release: 2;
        MEAN_ERROR mean_error: f64, Mixed, scale: Record, release: 2;
    }

    Variants variants VariantRow [PARAMETER] {
        PARAMETER parameter: String, Label, release: 2;
        VALUE value: f64, Mixed, release: 2;
    }

    Residuals residuals ResidualRow [NAME, TIME, X] {
        NAME name: String, Label, release: 4;
        TIME time: Instant, Time, role: When, release: 4;
        X x: Option<f64>, Length, role: Position, release: 4;
        MEASURED measured: f64, Mixed, release: 4;
        MODEL model: f64, Mixed, scale: Within(residuals::ERROR), release: 4;
        RESIDUAL residual: f64, Mixed, scale: Within(residuals::ERROR), release: 4;
        SIGMA sigma: Option<f64>, Mixed, release: 4;
        ERROR error: f64, Mixed, scale: Record, release: 4;
    }

    Fit fit FitRow [PARAMETER] {
        PARAMETER parameter: String, Label, release: 4;
        VALUE value: f64, Mixed, scale: Within(fit::ERROR), release: 4;
        STANDARD_ERROR standard_error: Option<f64>, Mixed, scale: Within(fit::ERROR), release: 4;
        LOWER lower: Option<f64>, Mixed, scale: Within(fit::ERROR), release: 4;
        UPPER upper: Option<f64>, Mixed, scale: Within(fit::ERROR), release: 4;
        ERROR error: Option<f64>, Mixed, scale: Record, release: 4;
    }

    FitCorrelation fit_correlation CorrelationRow [PARAMETER, OTHER] {
        PARAMETER parameter: String, Label, release: 4;
        OTHER other: String, Label, release: 4;
        CORRELATION correlation: Option<f64>, Ratio, scale: Within(fit_correlation::ERROR), release: 4;
        ERROR error: f64, Ratio, scale: Record, release: 4;
    }

    FitSummary fit_summary FitSummaryRow [] {
        POINTS points: usize, Count, release: 4;
        PARAMETERS parameters: usize, Count, release: 4;
        RSS rss: f64, Mixed, scale: Within(fit_summary::RSS_ERROR), words: "sum of squares", release: 4;
        RMS rms: f64, Mixed, scale: Within(fit_summary::RMS_ERROR), words: "root mean square", release: 4;
        AUTOCORRELATION autocorrelation: f64, Ratio, scale: Within(fit_summary::AUTOCORRELATION_ERROR), release: 4;
        RSS_ERROR rss_error: f64, Mixed, scale: Record, release: 4;
        RMS_ERROR rms_error: f64, Mixed, scale: Record, release: 4;
        AUTOCORRELATION_ERROR autocorrelation_error: f64, Ratio, scale: Record, release: 4;
        REFERENCE reference: &'static str, Label, scale: Record, release: 4;
        STARTS starts: usize, Count, scale: Record, release: 4;
        WARNINGS warnings: String, Label, scale: Record, release: 4;
    }

    FitCurves fit_curves FitCurveRow [NAME, TIME, X] {
        NAME name: String, Label, release: 4;
        TIME time: Instant, Time, role: When, release: 4;
        X x: Option<f64>, Length, role: Position, release: 4;
        MODEL model: f64, Mixed, release: 4;
        LOWER lower: f64, Mixed, release: 4;
        UPPER upper: f64, Mixed, release: 4;
    }

    Steady steady SteadyRow [] {
        FLUX_LEFT flux_left: Option<f64>, Flux, scale: Steady, role: LeftFlux;
        FLUX_RIGHT flux_right: Option<f64>, Flux, scale: Steady, role: RightFlux;
        CONTENT content: Option<f64>, Content, scale: Steady;
        DECAY_TIME decay_time: f64, Time;
        LAG_TIME lag_time: Option<f64>, Time;
        RESERVOIR_LEFT reservoir_left: Option<f64>, Mixed, scale: Steady, role: LeftReservoir, release: 3;
        RESERVOIR_RIGHT reservoir_right: Option<f64>, Mixed, scale: Steady, role: RightReservoir, release: 3;
    }

    ExactCurves exact_curves CurveRow [TIME, LAYER, NODE] {
        TIME time: Instant, Time, role: When;
        LAYER layer: usize, Count, role: Layer;
        NODE node: usize, Count;
        X x: f64, Length, role: Position;
        EXACT exact: f64, Value, scale: Exact;
    }

    ProbeHistory probe_history ProbeHistoryRow [TIME, X, LAYER] {
        TIME time: f64, Time, role: When;
        X x: f64, Length, role: Position;
        LAYER layer: usize, Count, role: Layer;
        U u: f64, Value, scale: Solution;
        METHOD method: &'static str, Label, role: Method;
    }

    BalanceHistory balance_history BalanceHistoryRow [TIME] {
        TIME time: f64, Time, role: When;
        FLUX_LEFT flux_left: f64, Flux, scale: Solution, role: LeftFlux;
        FLUX_RIGHT flux_right: f64, Flux, scale: Solution, role: RightFlux;
        CONTENT content: f64, Content, scale: Solution;
        METHOD method: &'static str, Label, role: Method;
        RESERVOIR_LEFT reservoir_left: Option<f64>, Mixed, scale: Solution, role: LeftReservoir, release: 3;
        RESERVOIR_RIGHT reservoir_right: Option<f64>, Mixed, scale: Solution, role: RightReservoir, release: 3;
    }

    OutputHistory output_history OutputHistoryRow [NAME, TIME] {
        NAME name: String, Label, release: 2;
        TIME time: f64, Time, role: When, release: 2;
        VALUE value: f64, Mixed, release: 2;
    }

    Convergence convergence ConvergenceRow [REFINE, SCHEME, H, DT] {
        REFINE refine: &'static str, Label;
        SCHEME scheme: &'static str, Label, role: Scheme;
        H h: f64, Length;
        DT dt: f64, Time;
        UNKNOWNS unknowns: usize, Count;
        ERROR_L2 error_l2: f64, Ratio, scale: Error, words: "2-norm error";
        RATIO_L2 ratio_l2: Option<f64>, Ratio, scale: RateOf(convergence::ERROR_L2), words: "2-norm ratio";
        ORDER_L2 order_l2: Option<f64>, Ratio, scale: RateOf(convergence::ERROR_L2), words: "2-norm order";
        ERROR_MAX error_max: f64, Ratio, scale: Error, words: "max-norm error";
        RATIO_MAX ratio_max: Option<f64>, Ratio, scale: RateOf(convergence::ERROR_MAX), words: "max-norm ratio";
        ORDER_MAX order_max: Option<f64>, Ratio, scale: RateOf(convergence::ERROR_MAX), words: "max-norm order";
        TIME time: f64, Time;
        STEPS steps: usize, Count;
        REFERENCE reference: &'static str, Label;
        ENGINE engine: &'static str, Label, scale: Record;
    }

    Expansion expansion ExpansionRow [TIME] {
        TIME time: f64, Time;
        TERMS terms: usize, Count;
        DIFFERENCE difference: f64, Ratio, scale: Error;
    }

    Limits limits LimitRow [] {
        DT_CLASSICAL dt_classical: f64, Time, words: "classical limit";
        DT_SUFFICIENT dt_sufficient: f64, Time, words: "sufficient limit";
        DT_SHARP dt_sharp: f64, Time, words: "sharp limit";
        BINDING binding: String, Label;
        CLASSICAL_OVER_SUFFICIENT classical_over_sufficient: f64, Ratio;
        CAVEAT caveat: String, Label, scale: Record, release: 3;
    }

    Conditions conditions ConditionRow [LAYER, NODE] {
        LAYER layer: usize, Count;
        NODE node: usize, Count;
        CONDITION condition: String, Label;
        CENTRE centre: f64, Rate;
        RADIUS radius: f64, Rate;
        DT dt: f64, Time;
    }

    Eigenvalues eigenvalues EigenvalueRow [INDEX] {
        INDEX index: usize, Count;
        EIGENVALUE eigenvalue: f64, Rate;
    }

    SpectralRadius spectral_radius RadiusRow [SCHEME, DT] {
        SCHEME scheme: &'static str, Label, role: Scheme;
        DT dt: f64, Time;
        RADIUS radius: f64, Ratio, words: "spectral radius";
        STABLE stable: bool, Label;
    }

    Growth growth GrowthRow [DT, STEP] {
        DT dt: f64, Time;
        STEP step: usize, Count;
        OBSERVED observed: f64, Ratio;
        PREDICTED predicted: f64, Ratio;
    }

    Sweep sweep SweepRow [PARAMETER, VALUE] {
        PARAMETER parameter: String, Label;
        VALUE value: f64, Mixed;
        DT_CLASSICAL dt_classical: f64, Time, words: "classical limit";
        DT_SUFFICIENT dt_sufficient: f64, Time, words: "sufficient limit";
        DT_SHARP dt_sharp: f64, Time, words: "sharp limit";
    }

    Claims claims ClaimRow [SOURCE, TABLE, COLUMN, SELECTION] {
        SOURCE source: String, Label;
        TABLE table: &'static str, Label;
        COLUMN column: &'static str, Label;
        PRINTED printed: String, Label;
        COMPUTED computed: Option<f64>, Mixed, scale: Claimed;
        VERDICT verdict: &'static str, Label;
        SELECTION selection: String, Label;
        CORRECTED corrected: String, Label;
        ERRATUM erratum: String, Label;
        TOLERANCE tolerance: Option<f64>, Mixed, release: 2;
        BY_TOLERANCE by_tolerance: bool, Label, release: 2;
        ASSUMES assumes: String, Label, release: 2;
    }
}
