//! How a comparison is printed.

use super::console::{say, show_remainder};
use crate::results::{Agreement, Change, Comparison};
use crate::text::{counted, listed, significant};

/// The significant digits of a difference or an allowance. Chosen: only its size matters.
const SIZE_DIGITS: usize = 2;

/// Opens with the counts, then lists the changed verdicts, the largest changes, and the rows.
pub(super) fn show_differences(comparison: &Comparison, most: usize) {
    let mut parts = Vec::new();
    let mut mention = |count: usize, noun: &str, verb: &str| {
        if count > 0 {
            parts.push(format!("{} {verb}", counted(count, noun)));
        }
    };
    mention(comparison.verdicts.len(), "verdict", "changed");
    mention(comparison.values.len(), "value", "changed");
    mention(comparison.added.len(), "row", "added");
    mention(comparison.removed.len(), "row", "removed");
    let verdicts = if comparison.verdicts.is_empty() { "No verdict changed; " } else { "" };
    say(format_args!("{verdicts}{}.", listed(&parts)));

    show_list("changed verdict", comparison.verdicts.iter().map(describe), most);
    show_list("changed value", comparison.values.iter().map(describe), most);
    show_list("added row", comparison.added.iter().cloned(), most);
    show_list("removed row", comparison.removed.iter().cloned(), most);
}

/// Says which kind of agreement was found, as the end of a sentence.
pub(super) fn kind_of_agreement(comparison: &Comparison) -> &'static str {
    if comparison.is_to_rounding() {
        "to rounding."
    } else {
        "within the stated errors where the tool made the choices, and to rounding elsewhere:"
    }
}

/// Lists whatever differs and is yet no disagreement.
pub(super) fn show_allowances(comparison: &Comparison, most: usize) {
    for agreement in comparison.within_errors.iter().take(most) {
        say(format_args!("  {}", describe_agreement(agreement)));
    }
    show_remainder(comparison.within_errors.len(), most);
    for experiment in comparison.refitted.iter().take(most) {
        say(format_args!(
            "  {experiment}: the model's values at the measurements, or the fit, move within their errors"
        ));
    }
    show_remainder(comparison.refitted.len(), most);
    show_allowed_changes(
        "Passing still, with a value that moved within its errors",
        &comparison.shifted_verdicts,
        most,
    );
    show_allowed_changes("Corrected since the older release", &comparison.corrections, most);
    if !comparison.left_out.is_empty() {
        say(format_args!(
            "Left out, since only the newer results have them: {}.",
            listed(&comparison.left_out)
        ));
    }
}

fn show_allowed_changes(remark: &str, changes: &[Change], most: usize) {
    for change in changes.iter().take(most) {
        say(format_args!("{remark}: {}", describe(change)));
    }
    show_remainder(changes.len(), most);
}

fn show_list(heading: &str, lines: impl ExactSizeIterator<Item = String>, most: usize) {
    let count = lines.len();
    if count == 0 {
        return;
    }
    say(format_args!("{}:", counted(count, heading)));
    for line in lines.take(most) {
        say(format_args!("  {line}"));
    }
    show_remainder(count, most);
}

fn describe(change: &Change) -> String {
    let mut line = format!("{}: {} -> {}", change.place, or_empty(&change.old), or_empty(&change.new));
    if change.size.is_finite() {
        line += &format!(" (relative {:.1e})", change.size);
    }
    if let Some(allowed) = change.allowed {
        line += &format!("; the stated errors allow {}", significant(allowed, SIZE_DIGITS));
    }
    line
}

fn or_empty(text: &str) -> &str {
    if text.is_empty() { "empty" } else { text }
}

fn describe_agreement(agreement: &Agreement) -> String {
    let Agreement { experiment, chosen, largest, allowed, unconfirmed, largest_unconfirmed } = agreement;
    let mut line = if chosen.is_empty() {
        format!("{experiment}: only the estimate of the error or the sampling of the curves differs")
    } else {
        let largest = significant(*largest, SIZE_DIGITS);
        let allowed = significant(*allowed, SIZE_DIGITS);
        format!(
            "{experiment}: with the {chosen} chosen, values move by up to {largest} of their scale, where \
             {allowed} is allowed"
        )
    };
    if *unconfirmed > 0 {
        let values = counted(*unconfirmed, "value");
        line += &format!(
            "; {values} on the drawn curves, or at time 0 or a jump, cannot be confirmed, having no stated error"
        );
    }
    if *largest_unconfirmed > 0.0 {
        line += &format!(" (off by up to {} of their scale)", significant(*largest_unconfirmed, SIZE_DIGITS));
    }
    line
}
