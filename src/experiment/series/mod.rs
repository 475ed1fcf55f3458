//! Measured values against time or position, read from tables as loggers and spreadsheets write them.
//!
//! `layout` finds a table's header and rows, and `columns` the ones that are meant. `argument`, `dates` and
//! `weather` read the times, and `values` the values. That gives a `Recording`, whose times become the
//! model's once `origin` has seen all the files. The result is a `SeriesModel`, or a `MeasuredTable`.
//! A `DataTable` reads any column of an author's file in the same way, for the notebook.

mod account;
mod argument;
mod columns;
mod data_table;
mod dates;
mod keys;
mod layout;
mod marker;
mod measured;
mod model;
mod origin;
mod recording;
mod values;
mod weather;

pub(crate) use data_table::DataTable;
pub(super) use keys::Along;
pub(super) use measured::{MeasuredColumn, MeasuredTable};
pub(super) use model::SeriesSet;
pub(super) use origin::{Settled, settle};
pub(super) use recording::Recordings;
