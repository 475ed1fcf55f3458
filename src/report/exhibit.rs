//! A block made ready for its template: drawn or tabulated, captioned, and with its downloads.

use std::collections::BTreeSet;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::block::{Block, Content};
use super::caption::caption;
use super::tables::{Claims, Grid};
use crate::archive::{Format, OutputFile};
use crate::batch::Batch;
use crate::figure::{Drawing, FigureKind, Subject};
use crate::input::decode;
use crate::results::Selection;
use crate::text::listed;

/// Data with more rows than this are linked, and not held in the page.
const MOST_EMBEDDED_ROWS: usize = 250;
const MOST_LISTED_LINES: usize = 160;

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
        let subjects = block.subjects(batch);
        let cases = || block.cases.iter().map(|&index| &batch.cases[index]);
        let absent: Vec<&str> = cases()
            .filter(|case| subjects.iter().all(|subject| subject.name != case.name()))
            .map(|case| case.title())
            .collect();
        let mut exhibit = Self {
            id: block.id.clone(),
            anchor: block.anchor(),
            label: block.label.clone(),
            caption: caption(block, &subjects),
            absent: listed(&absent),
            listings: cases()
                .filter_map(|case| Some(listing(&case.file.file_name, case.file.contents.as_ref().ok()?)))
                .collect(),
            ..Self::default()
        };
        let data: Vec<Selection> = match block.content {
            Content::Description => return Ok(Self::default()),
            content if subjects.is_empty() && content != Content::Figure(FigureKind::Regions) => Vec::new(),
            Content::Figure(kind) => {
                exhibit.add_drawing(
                    kind.draw(&subjects, block.options.norm),
                    alt_text(kind, &subjects),
                    formats,
                )?;
                subjects.iter().map(|&subject| kind.data(subject)).collect()
            }
            Content::Table(kind) => {
                exhibit.grid = Some(kind.grid(&subjects, block.options, claims));
                exhibit.downloads.extend(
                    formats.contains(&Format::Tex).then(|| Download::of_file("LaTeX", exhibit.tex_path())),
                );
                subjects.iter().map(|&subject| kind.data(subject)).collect()
            }
        };
        exhibit.add_data(&data, formats)?;
        Ok(exhibit)
    }

    pub(super) fn tex_path(&self) -> String {
        format!("tables/{}.tex", self.id)
    }

    fn add_drawing(&mut self, drawing: Drawing, alt: String, formats: &[Format]) -> Result<()> {
        for format in formats.iter().filter_map(|format| format.image()) {
            let path = format!("figures/{}.{}", self.id, format.extension());
            self.downloads.push(Download::of_file(&format.extension().to_uppercase(), path.clone()));
            self.image = self.image.take().or((format.extension() != "pdf").then(|| path.clone()));
            self.files.push(OutputFile::new(path, drawing.export(&alt, format)?));
        }
        (self.svg, self.width) = (drawing.svg(&alt, ""), drawing.width);
        (self.alt, self.characters) = (alt, drawing.characters);
        Ok(())
    }

    fn add_data(&mut self, data: &[Selection], formats: &[Format]) -> Result<()> {
        let Some(first) = data.first() else { return Ok(()) };
        let path = formats.iter().find_map(|format| format.data()).map(|format| format.path(first.table));
        let mut download = Download { label: "Data".to_owned(), name: String::new(), path, embedded: None };
        if formats.contains(&Format::Html)
            && data.iter().map(Selection::len).sum::<usize>() <= MOST_EMBEDDED_ROWS
        {
            let parts = data.iter().enumerate().map(|(index, rows)| rows.to_csv(index == 0));
            let encoded = BASE64_STANDARD.encode(parts.collect::<Result<Vec<_>>>()?.concat());
            (download.name, download.embedded) =
                (format!("{}.csv", self.id), Some(format!("data:text/csv;base64,{encoded}")));
        }
        self.downloads.push(download);
        Ok(())
    }
}

fn alt_text(kind: FigureKind, subjects: &[Subject]) -> String {
    let name =
        FigureKind::ALL.iter().find(|entry| entry.1 == kind).map_or("", |entry| entry.0).replace('_', " ");
    let titles: Vec<&str> = subjects.iter().map(|subject| subject.title).collect();
    if titles.is_empty() { format!("Stability {name}") } else { format!("{}: {name}", listed(&titles)) }
}

fn listing(name: &str, bytes: &[u8]) -> Listing {
    let text = decode(bytes).unwrap_or_default();
    let mut lines: Vec<String> =
        text.lines().take(MOST_LISTED_LINES).map(|line| crate::text::clipped(line, 300)).collect();
    let listing = Listing { name: name.to_owned(), text: String::new() };
    lines.extend(text.lines().nth(MOST_LISTED_LINES).map(|_| listing.pointer_to_file()));
    Listing { text: lines.join("\n"), ..listing }
}
