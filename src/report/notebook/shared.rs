//! What a notebook is given: its variables, and the calls that it can make.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minijinja::value::{Kwargs, Rest, Serde};
use minijinja::{Environment, Error, State, Value, context};
use serde::Serialize;

use crate::batch::{Attachments, Batch};
use crate::experiment::Variation;
use crate::report::calls::{Call, Requests};
use crate::report::engine::failure;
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
#[derive(Clone)]
pub(super) struct Shared {
    batch: Arc<Batch>,
    attachments: Arc<Attachments>,
    requests: Arc<Mutex<Requests>>,
}

impl Shared {
    pub(super) fn new(batch: &Arc<Batch>, attachments: &Arc<Attachments>) -> Self {
        Self { batch: Arc::clone(batch), attachments: Arc::clone(attachments), requests: Arc::default() }
    }

    /// What has been asked for so far. The next pass starts afresh.
    pub(super) fn take_requests(&self) -> Requests {
        std::mem::take(&mut *self.requests())
    }

    pub(super) fn requests(&self) -> MutexGuard<'_, Requests> {
        self.requests.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes a call, and charges its work to the template, so that a runaway loop of calls ends too.
    fn call<T>(&self, state: &State, call: impl FnOnce(&mut Call) -> Result<T, String>) -> Result<T, Error> {
        let requests = &mut *self.requests();
        let outcome = call(&mut Call { requests, batch: &self.batch, attachments: &self.attachments });
        let visits = std::mem::take(&mut requests.visits) as u64;
        state.consume_fuel(FUEL_FOR_CALL + visits / VISITS_FOR_ONE_FUEL)?;
        outcome.map_err(failure)
    }

    /// The indices of the experiments that have variants, a history or measurements, and of the others.
    pub(super) fn recent_and_plain(&self) -> (BTreeSet<usize>, BTreeSet<usize>) {
        let is_recent = |&index: &usize| {
            let experiment = self.batch.cases[index].experiment.as_ref();
            experiment.is_some_and(|experiment| {
                experiment.has_history()
                    || !experiment.variation.is_empty()
                    || !experiment.measured.is_empty()
            })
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

    pub(super) fn add_calls(&self, environment: &mut Environment) {
        self.add_with_experiments(environment, "figure", |call, kind, names, rest| {
            call.figure(kind, names, rest)
        });
        self.add_with_experiments(environment, "table", |call, kind, names, rest| {
            call.table(kind, names, rest)
        });
        self.add_with_experiments(environment, "series", |call, source, names, rest| {
            call.series(source, names, rest)
        });
        self.add_with_any(environment, "plot", |call, given, rest| call.plot(given, rest));
        self.add_with_any(environment, "value", |call, names, rest| call.value(names, rest));
        self.add_with_any(environment, "values", |call, names, rest| call.values(names, rest));

        let shared = self.clone();
        environment.add_function(
            "parameter",
            move |state: &State, experiment: &str, name: &str, rest: Kwargs| {
                shared.call(state, |call| call.parameter(experiment, name, &rest))
            },
        );
        let shared = self.clone();
        environment.add_function("ref", move |state: &State, id: &str| {
            shared.call(state, |call| call.reference(id))
        });
        let shared = self.clone();
        environment.add_function("has", move |state: &State, kind: &str, experiment: &str| {
            shared.call(state, |call| call.has(kind, experiment))
        });
        let shared = self.clone();
        environment.add_function("description", move |state: &State, experiment: &str| {
            shared.call(state, |call| call.description(experiment))
        });
        let shared = self.clone();
        environment.add_filter("folded", move |state: &State, body: &str, title: &str| {
            shared.call(state, |call| Ok(call.folded(body, title)))
        });
    }

    /// A call that takes a name, then any experiments, then keyword arguments.
    fn add_with_experiments(
        &self,
        environment: &mut Environment,
        name: &'static str,
        make: fn(&mut Call, &str, Option<Value>, &Kwargs) -> Result<Value, String>,
    ) {
        let shared = self.clone();
        environment.add_function(
            name,
            move |state: &State, kind: &str, experiments: Option<Value>, rest: Kwargs| {
                shared.call(state, |call| make(call, kind, experiments, &rest))
            },
        );
    }

    /// A call that takes any number of values, then keyword arguments.
    fn add_with_any(
        &self,
        environment: &mut Environment,
        name: &'static str,
        make: fn(&mut Call, &[Value], &Kwargs) -> Result<Value, String>,
    ) {
        let shared = self.clone();
        environment.add_function(name, move |state: &State, given: Rest<Value>, rest: Kwargs| {
            shared.call(state, |call| make(call, &given, &rest))
        });
    }
}
