//! Turns an experiment file, and the tables it names, into a problem and the studies to run on it.
//!
//! `log`, `place`, `vocabulary`, `expression`, `choice`, `fields` and `table_files` are the tools, each built
//! on those before it. With them `series` reads measured values, `model` the problem, `studies` what to do
//! with it, and `claim` what to expect. A `setup` is a problem with its studies, and there is one for each `variant`.
//! A `recipe` makes those, and the trials of a fit to the `measurements`; `fitted` then takes up the values found.

mod choice;
mod claim;
mod claimed;
mod expression;
mod fields;
mod fitted;
mod log;
mod measurements;
mod model;
mod place;
mod printed;
mod range;
mod recipe;
mod series;
mod setting;
mod setup;
mod studies;
mod table_files;
#[cfg(test)]
mod tests;
mod variant;
mod vary;
mod vocabulary;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use choice::scheme_named;
pub(crate) use claim::{Claim, Wanted};
pub(crate) use claimed::{Allowance, Claimed};
use fields::{Context, Entry, Fields};
use log::{Checked, Log, borrowed};
pub(crate) use measurements::MeasuredSet;
use model::Model;
pub(crate) use printed::Printed;
use recipe::Recipe;
pub(crate) use series::DataTable;
pub(crate) use setting::Setting;
pub(crate) use setup::Setup;
pub(crate) use studies::convergence::{Convergence, Norm, Refine};
pub(crate) use studies::questions::{Question, Questions};
pub(crate) use studies::solution::SolutionStudy;
pub(crate) use studies::stability::StabilityStudy;
pub(crate) use studies::sweep::SweepPoint;
use table_files::TableFiles;
pub(crate) use table_files::{DataFile, Fetch, Role};
pub(crate) use variant::Variant;
pub(crate) use vary::{Variation, Varied};
pub(crate) use vocabulary::Vocabulary;

use crate::formula::Parameters;
use crate::input::{Item, Remark, Source, Value, decode, parse_toml};
use crate::markup::unreadable_maths;
use crate::problem::Sign;
use crate::table::FileRow;
use crate::units::{Dimension, Units};

/// The version of the file format that this release reads.
const FORMAT: f64 = 1.0;

const KEYS: &[&str] = &[
    "format",
    "title",
    "description",
    "assumes",
    "geometry",
    "start",
    "flow",
    "units",
    "origin",
    "parameters",
    "series",
    "layer",
    "layers",
    "sheet",
    "interface",
    "initial",
    "left",
    "right",
    "solution",
    "outputs",
    "events",
    "vary",
    "measured",
    "fit",
    "convergence",
    "time_convergence",
    "stability",
    "claim",
];

#[derive(Debug)]
pub(crate) struct Experiment {
    pub title: Option<String>,
    pub description: String,
    /// What the results rest on, in the author's words.
    pub assumptions: Vec<String>,
    /// The units, and the names that formulas may use.
    pub vocabulary: Vocabulary,
    /// How each of its tables was read.
    pub files: Vec<FileRow>,
    pub layer_names: Vec<String>,
    pub variation: Variation,
    /// There is just one if nothing varies. Unless a fit has failed, at least one has a setup.
    pub variants: Vec<Variant>,
    pub claims: Vec<Claim>,
    pub measured: Vec<MeasuredSet>,
    /// Kept only where there are measurements.
    recipe: Option<Recipe>,
}

impl Experiment {
    pub(crate) fn units(&self) -> &Units {
        &self.vocabulary.units
    }

    pub(crate) fn has_history(&self) -> bool {
        self.setups().flat_map(|(_, setup)| &setup.solution).any(SolutionStudy::has_history)
    }

    /// The variants that can run, by their numbers.
    pub(crate) fn setups(&self) -> impl Iterator<Item = (Option<usize>, &Setup)> {
        self.variants.iter().filter_map(|variant| Some((variant.number, variant.setup.as_ref()?)))
    }
}

/// All that came of reading one file.
#[derive(Debug, Default)]
pub(crate) struct Loaded {
    /// `None` if there is any mistake, other than those of some variants.
    pub experiment: Option<Experiment>,
    pub mistakes: Vec<Remark>,
    /// What was passed over, such as a title row.
    pub notes: Vec<Remark>,
    pub data_files: BTreeMap<Role, DataFile>,
    /// The settings whose parameters the file has; `None` if it could not be parsed.
    pub applied: Option<Vec<Setting>>,
}

impl Loaded {
    /// A file that could not be read at all.
    pub(crate) fn refused(mistakes: Vec<Remark>) -> Self {
        Self { mistakes, ..Self::default() }
    }
}

/// Reads an experiment, finding as many of its mistakes as it can.
pub(crate) fn load<'a>(
    file_name: &str,
    bytes: &[u8],
    settings: &[Setting],
    fetch: &'a mut Fetch<'a>,
) -> Loaded {
    let source = match decode(bytes) {
        Ok(text) => Arc::new(Source::new(file_name, text)),
        Err(fault) => return Loaded::refused(vec![Remark::on_file(file_name, fault)]),
    };
    let mut document = match parse_toml(&source) {
        Ok(document) => document,
        Err(mistakes) => return Loaded::refused(mistakes),
    };
    let applied: Vec<Setting> =
        settings.iter().filter(|setting| setting.apply(&mut document)).cloned().collect();
    let document = Arc::new(document);
    let log = Log::default();
    let mut files = TableFiles::new(fetch);
    let context = Context { source: &source, log: &log, vocabulary: &Vocabulary::default() };
    let outcome =
        context.fields(&document, "the file", KEYS).and_then(|root| read(root, &document, &mut files));
    let (mut experiment, mistakes) = match outcome {
        Ok((experiment, of_variants)) => (Some(experiment), of_variants),
        Err(_) => (None, log.take_mistakes()),
    };
    if let Some(experiment) = &mut experiment {
        let in_words = |Setting { name, value }: &Setting| match experiment.is_fitted(name) {
            true => format!("the search for {name} starts from {value}, as set on the command line"),
            false => format!("{name} is set to {value} on the command line"),
        };
        let settings: Vec<String> = applied.iter().map(in_words).collect();
        experiment.assumptions.extend(settings);
    }
    Loaded {
        experiment,
        mistakes,
        notes: log.take_notes(),
        data_files: files.into_fetched(),
        applied: Some(applied),
    }
}

/// The experiment, and the mistakes of those variants that cannot run.
fn read(root: Fields, document: &Arc<Item>, files: &mut TableFiles) -> Checked<(Experiment, Vec<Remark>)> {
    let log = root.context.log;
    refuse_other_formats(root)?;
    let names = ["parameters", "series"].into_iter().flat_map(|table| root.names_in(table));
    let blank = Vocabulary {
        units: Arc::new(root.read_or("units", Units::default(), read_units).unwrap_or_default()),
        declared: Arc::new(names.map(str::to_owned).collect()),
        ..Vocabulary::default()
    };
    let model = Model::read(root.with(&blank), files);
    let mut own = model.instantiate(&Parameters::new(), log);
    if let (Some(medium), Ok(problem)) =
        (model.check_coherence(root.with(&own.vocabulary).context.scope()), &own.problem)
    {
        for warning in
            Arc::make_mut(&mut own.vocabulary.units).label_results(medium, problem.geometry.power())
        {
            root.context.note(root.get("units").map_or(0, |entry| entry.item.line), warning);
        }
    }
    let vocabulary = own.vocabulary.clone();
    let root = root.with(&vocabulary);
    let variation = Variation::read(root);
    let measured = measurements::read(root, &model, borrowed(&own.problem));
    let recipe = Recipe {
        source: Arc::clone(root.context.source),
        document: Arc::clone(document),
        model,
        vocabulary: vocabulary.clone(),
    };
    let variants = variant::read(root, &recipe, own, borrowed(&variation));
    if let Ok(measured) = &measured
        && let Ok(variation) = &variation
    {
        measurements::check_size(measured, variation.count(), log);
    }

    let assumptions = claim::assumptions(root);
    let claims = claim::read(root, borrowed(&variation));
    let title = trimmed_text(root, "title");
    let description = trimmed_text(root, "description");
    warn_of_unreadable_maths(root, "description");

    // Some mistakes, such as an unknown key, spoil no value.
    log.check_clean()?;
    let (variants, mistakes) = variants?;
    let measured = measured?;
    let mut files = recipe.model.accounts();
    files.extend(measured.iter().map(|set| set.account.clone()));
    let experiment = Experiment {
        title: Some(title?).filter(|title| !title.is_empty()),
        description: description?,
        assumptions,
        vocabulary,
        files,
        layer_names: recipe.model.layer_names()?,
        variation: variation?,
        variants,
        claims: claims?,
        recipe: (!measured.is_empty()).then_some(recipe),
        measured,
    };
    Ok((experiment, mistakes))
}

/// Another format may give the keys other meanings, so nothing more is said about such a file.
fn refuse_other_formats(root: Fields) -> Checked<()> {
    let Some(entry) = root.get("format") else { return Ok(()) };
    match entry.number(Dimension::Count, Sign::Any) {
        Ok(version) if version != FORMAT => {
            Err(entry.report("this release reads `format = 1` only; a newer release may read this file"))
        }
        Ok(_) | Err(_) => Ok(()),
    }
}

fn read_units(entry: Entry) -> Checked<Units> {
    let keys = ["x", "t", "u", "flux", "content"];
    let fields = entry.fields(&keys)?;
    let [x, t, u, flux, content] = keys.map(|key| trimmed_text(fields, key));
    Ok(Units { x: x?, t: t?, u: u?, flux: flux?, content: content?, ..Units::default() })
}

/// Empty if `key` is absent.
fn trimmed_text(fields: Fields, key: &str) -> Checked<String> {
    Ok(fields.read_or(key, "", Entry::text)?.trim().to_owned())
}

fn warn_of_unreadable_maths(fields: Fields, key: &str) {
    let Some(entry) = fields.get(key) else { return };
    let Value::Text(markdown) = &entry.item.value else { return };
    let Context { source, log, .. } = fields.context;
    for unreadable in unreadable_maths(markdown) {
        let line = source.line_with(&unreadable.maths, entry.item.line);
        log.note(source.remark(line, unreadable.message));
    }
}
