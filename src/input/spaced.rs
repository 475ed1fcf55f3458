//! Tables whose columns are parted by spaces, though a name, a unit or a date may hold one too.

use std::collections::BTreeMap;
use std::ops::Range;

use super::clock::{clock_seconds, utc_offset};
use super::delimited::unquoted;
use super::number::is_number;
use super::sheet::{Sheet, is_blank};

/// The last rows with numbers, from which the columns are counted. Chosen: more than any footer takes.
const SAMPLE_ROWS: usize = 50;

/// Whether most rows with numbers have several words, and no comma but a decimal one.
pub(super) fn suits(text: &str) -> bool {
    let is_spaced = |line: &str| {
        let words: Vec<&str> = words(line).into_iter().map(|word| &line[word]).collect();
        let is_whole = |word: &&str| {
            !word.contains(',')
                || word.starts_with('"')
                || (is_number(word) && word.trim_matches(',') == *word)
        };
        let figures =
            words.iter().filter(|word| is_number(word) || word.starts_with(char::is_numeric)).count();
        // "0,5 kg" is more likely two cells, the second with a unit.
        let least_figures = if line.contains(',') { 2 } else { 1 };
        words.len() > 1 && figures >= least_figures && words.iter().all(is_whole)
    };
    let sample: Vec<&str> = last_rows(text).collect();
    2 * sample.iter().filter(|line| is_spaced(line)).count() > sample.len()
}

pub(super) fn split(text: &str) -> Sheet {
    let width = usual_width(text);
    let mut sheet = Sheet::new();
    sheet.is_spaced = true;
    for (index, line) in text.lines().enumerate() {
        let mut cells = words(line);
        if cells.len() != width {
            cells = phrases(line, &cells);
        }
        sheet.push(index + 1, cells.into_iter().map(|cell| unquoted(&line[cell])));
    }
    sheet
}

fn last_rows(text: &str) -> impl Iterator<Item = &str> {
    let is_data = |line: &&str| !line.starts_with('#') && line.contains(|c: char| c.is_ascii_digit());
    text.lines().rev().filter(is_data).take(SAMPLE_ROWS)
}

fn usual_width(text: &str) -> usize {
    let mut counts = BTreeMap::new();
    for line in last_rows(text) {
        *counts.entry(phrases(line, &words(line)).len()).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(width, _)| width)
}

/// The parts of a line between spaces, each with whatever cannot stand alone after it.
fn words(line: &str) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    while let Some(skipped) = line[start..].find(|c| !is_gap(c)) {
        start += skipped;
        let end = start + word_length(&line[start..]);
        match words.last_mut() {
            Some(last) if belongs_to(&line[last.clone()], &line[start..end]) => last.end = end,
            _ => words.push(start..end),
        }
        start = end;
    }
    words
}

fn is_gap(character: char) -> bool {
    character == ' ' || character == '\t'
}

/// Up to the first space outside quotes and brackets.
fn word_length(text: &str) -> usize {
    let mut depth = 0;
    let mut is_quoted = false;
    for (index, character) in text.char_indices() {
        match character {
            '"' if is_quoted || index == 0 => is_quoted = !is_quoted,
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            _ if is_gap(character) && depth <= 0 && !is_quoted => return index,
            _ => {}
        }
    }
    text.len()
}

/// A unit belongs to its name, a header to its `#`, and AM or an offset to its clock.
fn belongs_to(before: &str, word: &str) -> bool {
    let is_bracketed = |text: &str| text.starts_with(['(', '[']);
    if before == "#" || (is_bracketed(word) && !is_bracketed(before) && !before.ends_with([')', ']'])) {
        return true;
    }
    if before.contains(':') {
        let is_zone = !is_number(word) && utc_offset(word).is_some();
        return is_zone || word.eq_ignore_ascii_case("am") || word.eq_ignore_ascii_case("pm");
    }
    false
}

/// The same with words of text joined where only one space parts them, as in "mineral wool".
fn phrases(line: &str, words: &[Range<usize>]) -> Vec<Range<usize>> {
    let is_text = |word: &Range<usize>| {
        let word = &line[word.clone()];
        let is_figure = is_number(word) || clock_seconds(word).is_some();
        !is_figure && !is_blank(word) && !word.starts_with(|c: char| c.is_ascii_digit() || c == '"')
    };
    let has_wide_gap = words.windows(2).any(|pair| pair[1].start > pair[0].end + 1);
    let may_join = has_wide_gap || !words.iter().all(is_text);
    let mut phrases: Vec<Range<usize>> = Vec::new();
    for word in words {
        match phrases.last_mut() {
            Some(last) if may_join && word.start == last.end + 1 && is_text(last) && is_text(word) => {
                last.end = word.end;
            }
            _ => phrases.push(word.clone()),
        }
    }
    phrases
}
