//! What the verdict rests on, in the words of the experiment files.

use serde::Serialize;

use crate::batch::Batch;
use crate::text::{counted, listed_in_part};

/// Empirical: the most experiments that one assumption names.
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
        for text in &experiment.assumptions {
            add_user(&mut all_users, text, case.title());
        }
        for finding in batch.results.findings.iter().filter(|finding| finding.experiment == case.name()) {
            for text in &finding.assumptions {
                add_user(&mut all_users, text, case.title()).printed_numbers += 1;
            }
        }
    }
    all_users.iter().map(Users::in_words).collect()
}

/// Notes that the experiment with this title makes the assumption, and returns all who do.
fn add_user<'u, 'a>(all_users: &'u mut Vec<Users<'a>>, text: &'a str, title: &'a str) -> &'u mut Users<'a> {
    let index = match all_users.iter().position(|users| users.text == text) {
        Some(index) => index,
        None => {
            all_users.push(Users { text, titles: Vec::new(), printed_numbers: 0 });
            all_users.len() - 1
        }
    };
    let users = &mut all_users[index];
    if users.titles.last() != Some(&title) {
        users.titles.push(title);
    }
    users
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
