//! An experiment for each combination of the varied parameters. One with a mistake does not stop the others.

use std::collections::BTreeMap;

use super::fields::Fields;
use super::log::{Checked, borrowed};
use super::model::Instance;
use super::recipe::{Attempt, Recipe};
use super::setup::Setup;
use super::studies::mesh::check_how_many;
use super::vary::Variation;
use crate::input::Remark;
use crate::limits::MAX_HISTORY_ROWS;
use crate::parallel;
use crate::text::counted;

/// A remark that more variants make than this is shown once, with a count. Chosen: a few lines.
const MOST_REPEATS: usize = 3;

#[derive(Debug)]
pub(crate) struct Variant {
    /// From 1; `None` where nothing varies.
    pub number: Option<usize>,
    /// `None` if its values bring mistakes.
    pub setup: Option<Setup>,
}

/// The variants, and the mistakes of those that cannot run. `own` has the file's own values.
pub(super) fn read(
    root: Fields,
    recipe: &Recipe,
    own: Instance,
    variation: Checked<&Variation>,
) -> Checked<(Vec<Variant>, Vec<Remark>)> {
    let log = root.context.log;
    // After a mistake, the studies are still checked for the file's own values.
    let variation = log.check_clean().and(variation).ok().filter(|variation| !variation.is_empty());
    let Some((variation, table)) = variation.zip(root.get("vary")) else {
        return Ok((
            vec![Variant { number: None, setup: Some(Setup::read(root, &recipe.model, own)?) }],
            Vec::new(),
        ));
    };
    let attempt = |number: usize| recipe.setup(&variation.overrides(number));

    let count = variation.count();
    check_how_many(table, count, borrowed(&own.problem))?;
    let rows_of = |attempt: Attempt<Setup>| Some(attempt.made?.solution?.row_count());
    let rows = [1, count].into_iter().filter_map(|number| rows_of(attempt(number))).max().unwrap_or(0);
    if count * rows > MAX_HISTORY_ROWS {
        return Err(table.report(format!(
            "{count} variants of {rows} rows each are beyond the limit of {MAX_HISTORY_ROWS} rows; use fewer \
             values, or fewer times"
        )));
    }

    let attempts: Vec<Attempt<Setup>> = parallel::map(1..=count, attempt);
    let mistakes = variation.gathered(attempts.iter().map(|attempt| &attempt.mistakes[..]));
    for note in variation.gathered(attempts.iter().map(|attempt| &attempt.notes[..])) {
        log.note(note);
    }
    if attempts.iter().all(|attempt| attempt.made.is_none()) {
        for mistake in &mistakes {
            log.report(mistake.clone());
        }
    }
    let variant =
        |(number, attempt): (usize, Attempt<Setup>)| Variant { number: Some(number), setup: attempt.made };
    Ok(((1..).zip(attempts).map(variant).collect(), mistakes))
}

impl Variation {
    /// The remarks of every variant in turn, each saying whose it is. One that they all make is the file's own,
    /// and of many that differ only in their numbers, the first stands for all.
    pub(crate) fn gathered<'a>(&self, remarks: impl Iterator<Item = &'a [Remark]>) -> Vec<Remark> {
        if self.is_empty() {
            return remarks.flatten().cloned().collect();
        }
        let mut kinds: BTreeMap<_, Vec<(usize, &Remark)>> = BTreeMap::new();
        for (number, own) in (1..).zip(remarks) {
            for remark in own {
                kinds
                    .entry((&remark.file, remark.line, remark.wording()))
                    .or_default()
                    .push((number, remark));
            }
        }
        let mut gathered = Vec::new();
        for alike in kinds.into_values() {
            let labelled = |&(number, remark): &(usize, &Remark), others: &str| {
                remark.saying(format!(
                    "variant {number} ({}){others}: {}",
                    self.in_words(number),
                    remark.message
                ))
            };
            let variants = alike.chunk_by(|a, b| a.0 == b.0).count();
            if variants == self.count() && alike.iter().all(|(_, remark)| *remark == alike[0].1) {
                gathered.push(alike[0].1.clone());
            } else if variants > MOST_REPEATS {
                gathered
                    .push(labelled(&alike[0], &format!(", and {} like it", counted(variants - 1, "other"))));
            } else {
                gathered.extend(alike.iter().map(|one| labelled(one, "")));
            }
        }
        gathered
    }
}
