//! What the verdict rests on, in the words of the experiment files.

use serde::Serialize;

use crate::batch::Batch;
use crate::text::{counted, listed_in_part};

/// The most experiments that one assumption names.
const MOST_TITLES: usize = 6;

#[derive(Debug, Serialize)]
pub(crate) struct Assumption {
    pub text: String,
    /// "109 printed numbers of Case A and Case B".
    pub scope: String,
}

/// Who makes one assumption.
struct Users<'a> {
    text: &'a str,
    titles: Vec<&'a str>,
    printed_numbers: usize,
}

/// Each assumption once, in the order of first use.
pub(super) fn of(batch: &Batch) -> Vec<Assumption> {
    let mut all_users: Vec<Users> = Vec::new();
    for case in &batch.cases {
        let Some(experiment) = &case.experiment else { continue };
        let of_experiment = experiment.assumptions.iter().map(|text| (text, 0));
        let findings = batch.results.findings.iter().filter(|finding| finding.experiment == case.name());
        let of_numbers = findings.flat_map(|finding| &finding.assumptions).map(|text| (text, 1));
        for (text, printed_numbers) in of_experiment.chain(of_numbers) {
            let index = all_users.iter().position(|users| users.text == text).unwrap_or(all_users.len());
            if index == all_users.len() {
                all_users.push(Users { text, titles: Vec::new(), printed_numbers: 0 });
            }
            let users = &mut all_users[index];
            users.printed_numbers += printed_numbers;
            if users.titles.last() != Some(&case.title()) {
                users.titles.push(case.title());
            }
        }
    }
    all_users.iter().map(Users::in_words).collect()
}

impl Users<'_> {
    fn in_words(&self) -> Assumption {
        let titles = listed_in_part(&self.titles, MOST_TITLES);
        let scope = match self.printed_numbers {
            0 => titles,
            count => format!("{} of {titles}", counted(count, "printed number")),
        };
        let full_stop = if self.text.ends_with(['.', '!', '?']) { "" } else { "." };
        Assumption { text: format!("{}{full_stop}", self.text), scope }
    }
}
