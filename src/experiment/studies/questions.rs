//! The `[outputs]` and `[events]` tables. Outputs may use one another, in any order.

use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, all};
use crate::experiment::model::check_name;
use crate::experiment::vocabulary::Vocabulary;
use crate::formula::{Formula, Named, Names};
use crate::input::Remark;
use crate::limits::MAX_OUTPUTS;
use crate::problem::{Gauge, Problem};
use crate::readings::{Gauges, PLAIN_NAMES, check_output};
use crate::text::{LONGEST_QUOTE, clipped};
use crate::units::{Dimension, Measure, with_units_converted};

/// What is asked of a solution beyond its rows.
#[derive(Debug, Default)]
pub(crate) struct Questions {
    /// What each slot of the formulas reads.
    pub gauges: Vec<Gauge>,
    pub outputs: Vec<Question>,
    pub events: Vec<Question>,
}

#[derive(Debug)]
pub(crate) struct Question {
    pub place: Remark,
    pub name: String,
    pub formula: Formula,
    /// A lone reading has a dimension, and so can be converted even where the model has no label for it.
    pub measure: Measure,
}

impl Question {
    /// An output's label; empty if it is not known.
    pub(crate) fn unit(&self) -> &str {
        &self.measure.own().symbol
    }
}

impl Questions {
    pub(crate) fn is_empty(&self) -> bool {
        self.outputs.is_empty() && self.events.is_empty()
    }

    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.outputs.iter().chain(&self.events).map(|question| &question.formula)
    }
}

/// An entry of either table, not yet parsed.
#[derive(Clone, Copy)]
struct Written<'a> {
    entry: Entry<'a>,
    text: &'a str,
    unit: &'a str,
}

/// Parses formulas of the solution.
pub(super) struct Reader<'a> {
    vocabulary: &'a Vocabulary,
    pub gauges: Gauges<'a>,
    /// The series, and the outputs that have been parsed so far.
    named: Named,
    outputs: Vec<Written<'a>>,
}

pub(in crate::experiment) fn read(root: Fields, problem: Checked<&Problem>) -> Checked<Questions> {
    let events = root.read_or("events", Vec::new(), |table| entries(table, root.has("solution"), plain));
    let reader = Reader::new(root, problem)?;
    let events = all(events?.iter().map(|written| reader.event(written)))?;
    let outputs = reader.outputs.iter().map(|written| reader.output(written)).collect();
    Ok(Questions { gauges: reader.gauges.slots.into_inner(), outputs, events })
}

fn entries<'a>(
    table: Entry<'a>,
    has_times: bool,
    read: fn(Entry<'a>) -> Checked<Written<'a>>,
) -> Checked<Vec<Written<'a>>> {
    if !has_times {
        return Err(table.report(format!("[{}] needs times; add a [solution]", table.key)));
    }
    let entries = table.entries()?;
    if entries.len() > MAX_OUTPUTS {
        return Err(table.report(format!("there are more {} than the limit of {MAX_OUTPUTS}", table.key)));
    }
    all(entries.map(read))
}

fn plain(entry: Entry<'_>) -> Checked<Written<'_>> {
    Ok(Written { entry, text: entry.text()?.trim(), unit: "" })
}

/// A formula, or `{ formula, unit }`.
fn output(entry: Entry<'_>) -> Checked<Written<'_>> {
    check_name(entry)?;
    let written = if entry.is_table() {
        let fields = entry.fields(&["formula", "unit"])?;
        let unit = fields.read_or("unit", "", Entry::text);
        Written { entry, text: fields.require("formula")?.text()?.trim(), unit: unit?.trim() }
    } else {
        plain(entry)?
    };
    let name = entry.key;
    let is_built_in = name == "e" || name == "inf" || (PLAIN_NAMES.contains(&name) && written.text != name);
    if is_built_in || entry.context.vocabulary.is_name(name) {
        return Err(entry.report(format!("`{name}` already has a meaning in formulas; choose another name")));
    }
    Ok(written)
}

impl<'a> Reader<'a> {
    /// One that knows the file's outputs.
    pub(super) fn new(root: Fields<'a>, problem: Checked<&'a Problem>) -> Checked<Self> {
        let has_times = root.has("solution") || root.has("measured");
        let outputs = root.read_or("outputs", Vec::new(), |table| entries(table, has_times, output))?;
        let vocabulary = root.context.vocabulary;
        let mut reader = Self {
            vocabulary,
            gauges: Gauges::new(problem?),
            named: vocabulary.named.clone(),
            outputs: outputs.clone(),
        };
        reader.define(&outputs)?;
        Ok(reader)
    }

    /// An output's name, or such a formula.
    pub(super) fn observed(&self, entry: Entry) -> Checked<Question> {
        let written = plain(entry)?;
        let formula = entry.accept(self.parse(written.text))?;
        let unit = self
            .outputs
            .iter()
            .find(|output| output.entry.key == written.text)
            .map_or("", |output| output.unit);
        let measure = self.measure_of(&formula, unit);
        Ok(Question { name: written.text.to_owned(), ..written.question(formula, measure) })
    }

    /// Parses the outputs in rounds: each takes those that use only the ones known.
    fn define(&mut self, outputs: &[Written]) -> Checked<()> {
        let mut pending: Vec<&Written> = outputs.iter().collect();
        loop {
            let count = pending.len();
            pending.retain(|written| match self.parse(written.text) {
                Ok(formula) => {
                    self.named.insert(written.entry.key.to_owned(), formula);
                    false
                }
                Err(_) => true,
            });
            if pending.len() == count {
                return self.report_unresolved(&pending);
            }
        }
    }

    /// Each of these has a fault of its own, or waits for one that has, or they wait for each other.
    fn report_unresolved(&mut self, waiting: &[&Written]) -> Checked<()> {
        let Some(first) = waiting.first() else { return Ok(()) };
        self.named.extend(waiting.iter().map(|written| (written.entry.key.to_owned(), Formula::from(1.0))));
        all(waiting.iter().map(|written| written.entry.accept(self.parse(written.text))))?;
        Err(first.entry.report(format!("`{}` depends on an output that depends on itself", first.entry.key)))
    }

    fn parse(&self, text: &str) -> Result<Formula, String> {
        let Vocabulary { parameters, units, .. } = self.vocabulary;
        let names = Names { parameters, named: &self.named, readings: Some(&self.gauges) };
        let is_name = |word: &str| {
            self.vocabulary.is_name(word) || self.outputs.iter().any(|output| output.entry.key == word)
        };
        let dated = self.vocabulary.with_dates_converted(text)?;
        let parsed = Formula::parse_with(&dated, names).or_else(|_| {
            let converted = with_units_converted(&dated, units, is_name)?;
            Formula::parse_with(&converted, names).map_err(|fault| fault.to_string())
        });
        parsed
            .and_then(check_output)
            .map(|formula| formula.shown_as(text))
            .map_err(|fault| format!("in \"{}\": {fault}", clipped(text, LONGEST_QUOTE)))
    }

    fn output(&self, written: &Written) -> Question {
        let formula = self.named[written.entry.key].clone();
        let measure = self.measure_of(&formula, written.unit);
        written.question(formula, measure)
    }

    /// `unit` is the one that the file states, or empty.
    fn measure_of(&self, formula: &Formula, unit: &str) -> Measure {
        let dimension = match formula.lone_slot().map(|slot| self.gauges.slots.borrow()[slot]) {
            Some(Gauge::Value(_)) => Dimension::Value,
            Some(Gauge::Flux(_) | Gauge::EndFlux(_)) => Dimension::Flux,
            Some(Gauge::Total(_)) => Dimension::Total,
            Some(Gauge::Content | Gauge::LayerContent(_)) => Dimension::Content,
            Some(Gauge::Reservoir(side)) if self.gauges.is_like_u(side) => Dimension::Value,
            Some(Gauge::Reservoir(_)) | None => Dimension::Mixed,
        };
        if unit.is_empty() { Measure::of(dimension, &self.vocabulary.units) } else { Measure::stated(unit) }
    }

    fn event(&self, written: &Written) -> Checked<Question> {
        let formula = written.entry.accept(self.parse(written.text))?;
        // A comparison of parameters has become a plain 0 or 1.
        if !formula.compares_sizes() && !matches!(formula.constant(), Some(0.0 | 1.0)) {
            let message = "an event is a condition with <, <=, > or >=, such as \"flux_right >= 0.5\"";
            return Err(written.entry.report(message));
        }
        Ok(written.question(formula, Measure::stated("")))
    }
}

impl Written<'_> {
    fn question(&self, formula: Formula, measure: Measure) -> Question {
        let place = self.entry.context.source.remark(self.entry.item.line, "");
        Question { place, name: self.entry.key.to_owned(), formula, measure }
    }
}
