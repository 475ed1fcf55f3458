//! A block made ready for its template: drawn or tabulated, captioned, and with its downloads.

use std::collections::BTreeSet;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::block::{Block, Content, history_path};
use super::caption::caption;
use super::tables::{Claims, Grid};
use crate::archive::{Format, OutputFile};
use crate::batch::Batch;
use crate::figure::{Drawing, FigureKind, ImageFormat, Subject, by_experiment};
use crate::input::decode;
use crate::results::Selection;
use crate::text::{clipped, listed};

/// Empirical: data with more rows than this are linked, and not held in the page.
const MOST_EMBEDDED_ROWS: usize = 250;
/// Empirical: the most lines of an experiment file that the page shows, and the most characters of each.
const MOST_LISTED_LINES: usize = 160;
const LONGEST_LISTED_LINE: usize = 300;

#[derive(Debug, Default, Serialize)]
pub(super) struct Exhibit {
    pub id: String,
    pub anchor: String,
    pub label: String,
    /// Markdown.
    pub caption: String,
    /// What the figure shows, in plain words.
    pub alt: String,
    /// The figure as an element for the page, and its width in points.
    pub svg: String,
    pub width: f64,
    /// The figure's file that Markdown can show.
    pub image: Option<String>,
    pub grid: Option<Grid>,
    /// The experiments that should be here but failed.
    pub absent: String,
    pub downloads: Vec<Download>,
    pub listings: Vec<Listing>,
    #[serde(skip)]
    pub characters: BTreeSet<char>,
    #[serde(skip)]
    pub files: Vec<OutputFile>,
}

#[derive(Debug, Serialize)]
pub(super) struct Download {
    label: String,
    name: String,
    /// The file in the output folder, and the same rows held in the page. Either may be missing.
    path: Option<String>,
    pub embedded: Option<String>,
}

/// An experiment file, to unfold.
#[derive(Debug, Serialize)]
pub(super) struct Listing {
    name: String,
    pub text: String,
}

impl Listing {
    fn of(name: &str, bytes: &[u8]) -> Self {
        let mut listing = Self { name: name.to_owned(), text: String::new() };
        let text = decode(bytes).unwrap_or_default();
        let mut lines: Vec<String> =
            text.lines().take(MOST_LISTED_LINES).map(|line| clipped(line, LONGEST_LISTED_LINE)).collect();
        if text.lines().nth(MOST_LISTED_LINES).is_some() {
            lines.push(listing.pointer_to_file());
        }
        listing.text = lines.join("\n");
        listing
    }

    /// What stands for the lines that are left out.
    pub(super) fn pointer_to_file(&self) -> String {
        format!("… the whole file is inputs/{}", self.name)
    }
}

impl Download {
    fn of_file(label: &str, path: String) -> Self {
        Self {
            label: label.to_owned(),
            name: path.rsplit('/').next().unwrap_or_default().to_owned(),
            path: Some(path),
            embedded: None,
        }
    }
}

impl Exhibit {
    pub(super) fn prepare(batch: &Batch, block: &Block, claims: &Claims, formats: &[Format]) -> Result<Self> {
        if block.content == Content::Description {
            return Ok(Self::default());
        }
        let subjects = block.subjects(batch);
        let mut absent = Vec::new();
        let mut listings = Vec::new();
        for pick in &block.cases {
            let case = &batch.cases[pick.case];
            if subjects.iter().all(|subject| subject.name != case.name()) {
                absent.push(case.title());
            }
            if let Ok(bytes) = &case.file.contents {
                listings.push(Listing::of(&case.file.file_name, bytes));
            }
        }
        let mut exhibit = Self {
            id: block.id.clone(),
            anchor: block.anchor(),
            label: block.label.clone(),
            caption: caption(block, &subjects),
            absent: listed(&absent),
            listings,
            ..Self::default()
        };
        if subjects.is_empty() && block.content != Content::Figure(FigureKind::Regions) {
            return Ok(exhibit);
        }

        let data: Vec<Selection> = match block.content {
            Content::Figure(kind) => {
                let drawing = kind.draw(&subjects, block.options.norm);
                exhibit.add_drawing(drawing, alt_text(kind, &subjects), formats)?;
                subjects.iter().map(|&subject| kind.data(subject)).collect()
            }
            Content::Table(kind) => {
                exhibit.grid = Some(kind.grid(&subjects, block.options, claims));
                if formats.contains(&Format::Tex) {
                    exhibit.downloads.push(Download::of_file("LaTeX", exhibit.tex_path()));
                }
                subjects.iter().map(|&subject| kind.data(subject)).collect()
            }
            Content::Description => Vec::new(),
        };
        exhibit.add_data(&data, formats)?;
        if block.content.is_against_time() && formats.contains(&Format::Csv) {
            for first in by_experiment(&subjects).map(|variants| variants[0]) {
                let wide = first
                    .experiment
                    .has_history()
                    .then(|| Download::of_file("Spreadsheet", history_path(first.name)));
                exhibit.downloads.extend(wide);
            }
        }
        Ok(exhibit)
    }

    pub(super) fn tex_path(&self) -> String {
        format!("tables/{}.tex", self.id)
    }

    fn add_drawing(&mut self, drawing: Drawing, alt: String, formats: &[Format]) -> Result<()> {
        for format in formats.iter().filter_map(|format| format.image()) {
            let path = format!("figures/{}.{}", self.id, format.extension());
            self.downloads.push(Download::of_file(&format.extension().to_uppercase(), path.clone()));
            if self.image.is_none() && format != ImageFormat::Pdf {
                self.image = Some(path.clone());
            }
            self.files.push(OutputFile::new(path, drawing.export(&alt, format)?));
        }
        self.svg = drawing.svg(&alt, "");
        self.width = drawing.width;
        self.alt = alt;
        self.characters = drawing.characters;
        Ok(())
    }

    fn add_data(&mut self, data: &[Selection], formats: &[Format]) -> Result<()> {
        let Some(first) = data.first() else { return Ok(()) };
        let path = formats.iter().find_map(|format| format.data()).map(|format| format.path(first.table));
        let mut download = Download { label: "Data".to_owned(), name: String::new(), path, embedded: None };
        let rows: usize = data.iter().map(Selection::len).sum();
        if formats.contains(&Format::Html) && rows <= MOST_EMBEDDED_ROWS {
            download.name = format!("{}.csv", self.id);
            download.embedded = Some(data_url(data)?);
        }
        self.downloads.push(download);
        Ok(())
    }
}

/// The rows as one CSV file, held in a link.
fn data_url(data: &[Selection]) -> Result<String> {
    let mut csv = Vec::new();
    for (index, rows) in data.iter().enumerate() {
        let with_header = index == 0;
        csv.extend(rows.to_csv(with_header)?);
    }
    Ok(format!("data:text/csv;base64,{}", BASE64_STANDARD.encode(csv)))
}

fn alt_text(kind: FigureKind, subjects: &[Subject]) -> String {
    let name = kind.name().replace('_', " ");
    let titles: Vec<&str> = by_experiment(subjects).map(|variants| variants[0].title).collect();
    if titles.is_empty() { format!("Stability {name}") } else { format!("{}: {name}", listed(&titles)) }
}
