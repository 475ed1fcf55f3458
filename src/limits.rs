//! The sizes beyond which input is refused. docs/limits.md lists them for users.

pub(crate) const MAX_FORMULA_LENGTH: usize = 4_000;
pub(crate) const MAX_FORMULA_DEPTH: usize = 64;
pub(crate) const MAX_FORMULA_PIECES: usize = 200_000;
pub(crate) const MAX_LAYERS: usize = 100_000;
pub(crate) const MAX_NODES: usize = 5_000_000;
/// Values that one solution holds: nodes times output times.
pub(crate) const MAX_ROWS: usize = 10_000_000;
/// Corners of a series, repeats included, that the automatic step lands on.
pub(crate) const MAX_CORNERS: usize = 5_000_000;
/// Steps times readings that outputs and events keep, at 80 bytes each.
pub(crate) const MAX_STRETCHES: usize = 20_000_000;
/// The last output time over the first, where the steps are chosen.
pub(crate) const MAX_TIME_SPAN: f64 = 1e40;
/// Steps in one run: beyond this, a count no longer fits a float exactly.
pub(crate) const MAX_STEPS: f64 = 9e15;
/// Node-steps of literal stepping, a minute or two on one core.
pub(crate) const DEFAULT_MAX_WORK: f64 = 1e11;
/// Bytes in an experiment file, a notebook or a template.
pub(crate) const MAX_FILE_SIZE: u64 = 32 << 20;
/// Bytes in a table, or in all that a workbook unpacks to: a logger's million rows.
pub(crate) const MAX_TABLE_SIZE: u64 = 128 << 20;
/// Cells in a workbook's sheet, with the empty ones between them.
pub(crate) const MAX_CELLS: usize = 20_000_000;
pub(crate) const MAX_PARAMETERS: usize = 1_000;
/// Entries in a list of times, probes, steps or meshes, and points in a sweep.
pub(crate) const MAX_LIST: usize = 10_000;
/// Times in a history: a century of hours.
pub(crate) const MAX_HISTORY: usize = 1_000_000;
pub(crate) const MAX_VARIANTS: usize = 10_000;
/// Rows of `probes`, `balance` and `outputs` in all the variants of an experiment.
pub(crate) const MAX_HISTORY_ROWS: usize = 20_000_000;
/// Outputs, or events.
pub(crate) const MAX_OUTPUTS: usize = 200;
/// Numbers, names and operations in an output or an event, with the outputs that it uses written out.
pub(crate) const MAX_OUTPUT_SIZE: usize = 5_000;
/// Layers times the number of meshes, sweep points or variants, all of which are held at once.
pub(crate) const MAX_VARIANT_LAYERS: usize = 1_000_000;
/// Parameters in one fit.
pub(crate) const MAX_FITTED: usize = 30;
/// Measured points, in all the variants of an experiment.
pub(crate) const MAX_MEASURED: usize = 2_000_000;
