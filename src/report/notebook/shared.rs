//! What a notebook is given: its variables, and the calls that it can make.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minijinja::value::{Kwargs, Serde};
use minijinja::{Environment, Error, State, Value, context};
use serde::Serialize;

use crate::batch::Batch;
use crate::experiment::Variation;
use crate::report::block::Content;
use crate::report::calls::{Query, Requests, figure_named, table_named};
use crate::results::Tally;

/// Empirical: a call takes as long as this many of a template's instructions, before it looks at any row.
const FUEL_FOR_CALL: u64 = 100;
/// Empirical: this many rows, blocks or experiments are looked at in the time of one instruction.
const VISITS_FOR_ONE_FUEL: u64 = 4;

#[derive(Serialize)]
struct Listed<'a> {
    name: &'a str,
    title: &'a str,
    failed: bool,
    /// How many it has; 0 if nothing varies.
    variants: usize,
}

/// What the calls share.
pub(super) struct Shared {
    batch: Arc<Batch>,
    requests: Mutex<Requests>,
}

impl Shared {
    pub(super) fn new(batch: &Arc<Batch>) -> Self {
        Self { batch: Arc::clone(batch), requests: Mutex::default() }
    }

    /// What has been asked for so far. The next pass starts afresh.
    pub(super) fn take_requests(&self) -> Requests {
        std::mem::take(&mut *self.requests())
    }

    pub(super) fn requests(&self) -> MutexGuard<'_, Requests> {
        self.requests.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes a call, and charges its work to the template, so that a runaway loop of calls ends too.
    fn call<T>(
        &self,
        state: &State,
        call: impl FnOnce(&mut Requests, &Batch) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut requests = self.requests();
        let outcome = call(&mut requests, &self.batch)?;
        let visits = std::mem::take(&mut requests.visits) as u64;
        state.consume_fuel(FUEL_FOR_CALL + visits / VISITS_FOR_ONE_FUEL)?;
        Ok(outcome)
    }

    /// The indices of the experiments that have variants or a history, and of the others.
    pub(super) fn recent_and_plain(&self) -> (BTreeSet<usize>, BTreeSet<usize>) {
        let is_recent = |&index: &usize| {
            let experiment = self.batch.cases[index].experiment.as_ref();
            experiment.is_some_and(|experiment| experiment.has_history() || !experiment.variation.is_empty())
        };
        (0..self.batch.cases.len()).partition(is_recent)
    }

    /// A template's variables. The experiments with an index in `left_out` are not listed.
    pub(super) fn context(&self, has_notebook: bool, left_out: &BTreeSet<usize>) -> Value {
        let mut listed = Vec::new();
        for (index, case) in self.batch.cases.iter().enumerate() {
            if !left_out.contains(&index) {
                let variation = case.experiment.as_ref().map(|experiment| &experiment.variation);
                listed.push(Listed {
                    name: case.name(),
                    title: case.title(),
                    failed: !case.failures.is_empty(),
                    variants: variation.filter(|variation| !variation.is_empty()).map_or(0, Variation::count),
                });
            }
        }
        context! {
            experiments => Serde(listed),
            claims => Serde(Tally::of(&self.batch.results.findings)),
            has_notebook,
        }
    }
}

pub(super) fn add_calls(environment: &mut Environment, shared: &Arc<Shared>) {
    add_placing_call(environment, shared, "figure", figure_named);
    add_placing_call(environment, shared, "table", table_named);

    let for_value = Arc::clone(shared);
    let value = move |state: &State, table: &str, experiment: &str, column: &str, conditions: Kwargs| {
        for_value.call(state, |requests, batch| {
            requests.value(batch, Query { table, experiment, column }, &conditions)
        })
    };
    environment.add_function("value", value);

    let for_values = Arc::clone(shared);
    let values = move |state: &State, table: &str, experiment: &str, column: &str, conditions: Kwargs| {
        for_values.call(state, |requests, batch| {
            requests.values(batch, Query { table, experiment, column }, &conditions)
        })
    };
    environment.add_function("values", values);

    let for_ref = Arc::clone(shared);
    environment.add_function("ref", move |state: &State, id: &str| {
        for_ref.call(state, |requests, _| requests.reference(id))
    });

    let for_has = Arc::clone(shared);
    environment.add_function("has", move |state: &State, kind: &str, experiment: &str| {
        for_has.call(state, |requests, batch| requests.has(batch, kind, experiment))
    });

    let for_description = Arc::clone(shared);
    environment.add_function("description", move |state: &State, experiment: &str| {
        for_description.call(state, |requests, batch| requests.description(batch, experiment))
    });
}

fn add_placing_call(
    environment: &mut Environment,
    shared: &Arc<Shared>,
    name: &'static str,
    content_named: fn(&str) -> Result<Content, Error>,
) {
    let shared = Arc::clone(shared);
    let place = move |state: &State, kind: &str, experiments: Option<Value>, options: Kwargs| {
        let content = content_named(kind)?;
        shared.call(state, |requests, batch| requests.place(batch, kind, content, experiments, &options))
    };
    environment.add_function(name, place);
}
