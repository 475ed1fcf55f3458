//! Puts the report together from its templates, in each language.

use std::collections::BTreeSet;

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::value::Serde;
use minijinja::{Environment, Error, Value, context};

use super::block::{Block, Content};
use super::engine::{Language, failure};
use super::exhibit::Exhibit;
use super::notebook::Notebook;
use super::placeholder::{HEADING, fill_placeholders};
use super::summary::Summary;
use super::tables::{Grid, claims_by_source, every_claim};
use crate::archive::{GENERATED, Manifest, OutputFile};
use crate::batch::Batch;
use crate::figure::embedded_font;
use crate::markup::{to_github, to_html};
use crate::text::{counted, listed};

/// Empirical: the bytes of figures, data and listings that the page holds, which keeps it under 3 MB.
const PAGE_BUDGET: usize = 2_000_000;
const MATHS_FONT: &[u8] = include_bytes!("../../assets/STIXTwoMath-subset.woff2");
const DEFAULT_TITLE: &str = "Diffusion through layered materials";

pub(super) struct Page<'a> {
    environment: &'a Environment<'static>,
    batch: &'a Batch,
    notebook: &'a Notebook,
    summary: &'a Summary,
    manifest: &'a Manifest,
    /// One for each of the notebook's blocks.
    exhibits: Vec<Exhibit>,
    // The two tables of the appendix.
    claims_by_source: Exhibit,
    every_claim: Exhibit,
}

impl<'a> Page<'a> {
    pub(super) fn new(
        environment: &'a Environment<'static>,
        batch: &'a Batch,
        manifest: &'a Manifest,
        notebook: &'a Notebook,
        summary: &'a Summary,
        exhibits: Vec<Exhibit>,
    ) -> Self {
        let findings = &batch.results.findings;
        let mut page = Self {
            environment,
            batch,
            notebook,
            summary,
            manifest,
            exhibits,
            claims_by_source: appendix_table("claims-by-source", claims_by_source(findings)),
            every_claim: appendix_table("every-claim", every_claim(findings)),
        };
        page.anchor_exceptions();
        page.keep_within_budget();
        page
    }

    /// Each exception links to the first cell that shows it.
    fn anchor_exceptions(&mut self) {
        let mut pending: Vec<_> = self.summary.exceptions.iter().collect();
        let appendix = [&mut self.claims_by_source, &mut self.every_claim];
        for exhibit in self.exhibits.iter_mut().chain(appendix) {
            let Some(grid) = &mut exhibit.grid else { continue };
            for mark in grid.marks() {
                mark.anchor = None;
                if let Some(at) = pending.iter().position(|exception| exception.index == mark.index) {
                    mark.anchor = Some(pending.swap_remove(at).anchor.clone());
                }
            }
        }
    }

    /// Figures come first. What does not fit is linked to its file, where there is one.
    fn keep_within_budget(&mut self) {
        // What is left out counts too, so nothing is held after the first thing that does not fit.
        let mut used = 0;
        for exhibit in &mut self.exhibits {
            used += exhibit.svg.len();
            if used > PAGE_BUDGET && exhibit.image.is_some() {
                exhibit.svg.clear();
            }
        }
        for exhibit in &mut self.exhibits {
            for listing in &mut exhibit.listings {
                used += listing.text.len();
                if used > PAGE_BUDGET {
                    listing.text = listing.pointer_to_file();
                }
            }
            for download in &mut exhibit.downloads {
                let Some(data) = &download.embedded else { continue };
                used += data.len();
                if used > PAGE_BUDGET {
                    download.embedded = None;
                }
            }
        }
    }

    fn exhibit(&self, template: &str, language: Language, exhibit: &Exhibit) -> Result<String, Error> {
        let name = format!("{template}.{}", language.extension());
        self.environment.get_template(&name)?.render(Serde(exhibit))
    }

    /// A file for each table, and one of macros for the values.
    pub(super) fn latex_files(&self) -> Result<Vec<OutputFile>, Error> {
        let macros = context! { macros => Serde(self.notebook.macros.clone().with_standard(self.batch)) };
        let values = self.environment.get_template("values.tex")?.render(macros)?;
        let mut files = Vec::new();
        for exhibit in &self.exhibits {
            if exhibit.grid.is_some() {
                let table = self.exhibit("table", Language::Latex, exhibit)?;
                files.push(OutputFile::new(exhibit.tex_path(), table.into_bytes()));
            }
        }
        files.push(OutputFile::new("tables/values.tex".to_owned(), values.into_bytes()));
        Ok(files)
    }

    pub(super) fn report(&self, language: Language) -> Result<OutputFile, Error> {
        let body = self.body(language)?;
        let claims_by_source = self.exhibit("table", language, &self.claims_by_source)?;
        let every_claim = self.exhibit("table", language, &self.every_claim)?;
        let fonts = match language {
            Language::Html => self.fonts(body.contains("<math")).map_err(failure)?,
            Language::Markdown | Language::Latex => String::new(),
        };
        let context = context! {
            title => self.notebook.title.as_deref().unwrap_or(DEFAULT_TITLE),
            summary => Serde(self.summary),
            contents => Serde(&self.notebook.headings),
            body => Value::from_safe_string(body.trim().to_owned()),
            claims_by_source => Value::from_safe_string(claims_by_source),
            every_claim => Value::from_safe_string(every_claim),
            manifest => Serde(self.manifest),
            command => self.manifest.regenerating_command(),
            engines => self.engines(),
            fonts => Value::from_safe_string(fonts),
        };
        let name = format!("report.{}", language.extension());
        let text = self.environment.get_template(&name)?.render(context)?;
        Ok(OutputFile::new(name, format!("{}\n\n{GENERATED}\n", text.trim_end()).into_bytes()))
    }

    /// The notebook's text, with its blocks and anchors in place.
    fn body(&self, language: Language) -> Result<String, Error> {
        let mut blocks = Vec::new();
        for (block, exhibit) in self.notebook.blocks.iter().zip(&self.exhibits) {
            blocks.push(self.block(block, exhibit, language)?);
        }
        let text = converted(&self.notebook.text, language);
        Ok(fill_placeholders(&text, |kind, index| match kind {
            HEADING => Some(format!("<a id=\"{}\"></a>", self.notebook.headings.get(index)?.id)),
            _ => blocks.get(index).cloned(),
        }))
    }

    fn block(&self, block: &Block, exhibit: &Exhibit, language: Language) -> Result<String, Error> {
        match block.content {
            Content::Figure(_) => self.exhibit("figure", language, exhibit),
            Content::Table(_) => self.exhibit("table", language, exhibit),
            Content::Description => {
                let mut text = String::new();
                for experiment in block.cases.iter().flat_map(|pick| &self.batch.cases[pick.case].experiment)
                {
                    text += &converted(&experiment.description, language);
                }
                Ok(text)
            }
        }
    }

    fn fonts(&self, has_maths: bool) -> anyhow::Result<String> {
        let characters: BTreeSet<char> =
            self.exhibits.iter().flat_map(|exhibit| &exhibit.characters).copied().collect();
        let figures = embedded_font(&characters)?;
        let maths = if has_maths { maths_font() } else { String::new() };
        Ok(format!("<style id=\"figure-font\">{figures}</style>\n<style>{maths}</style>"))
    }

    /// How many runs each engine served, in words.
    fn engines(&self) -> String {
        use crate::table::{accuracy, convergence};
        let mut engines: Vec<&str> = Vec::new();
        for case in &self.batch.cases {
            for column in [accuracy::ENGINE, convergence::ENGINE] {
                let runs = self.batch.results.select(column.table(), case.name());
                engines.extend(runs.rows().map(|row| row.text(column)));
            }
        }
        let ways = [
            ("step", "took every step"),
            ("contour", "skipped the steps by a contour integral"),
            ("mixed", "stepped to some times and skipped to others"),
        ];
        let mut parts = Vec::new();
        for (name, way) in ways {
            let count = engines.iter().filter(|&&engine| engine == name).count();
            if count > 0 {
                parts.push(format!("{} {way}", counted(count, "run")));
            }
        }
        listed(&parts)
    }
}

fn appendix_table(anchor: &str, grid: Grid) -> Exhibit {
    Exhibit { anchor: anchor.to_owned(), grid: Some(grid), ..Exhibit::default() }
}

/// Paragraphs of Markdown, for a report in this language.
fn converted(markdown: &str, language: Language) -> String {
    if language == Language::Html { to_html(markdown) } else { to_github(markdown) }
}

/// The CSS rule that embeds the font for maths.
fn maths_font() -> String {
    let data = BASE64_STANDARD.encode(MATHS_FONT);
    format!("@font-face{{font-family:'Report Maths';src:url(data:font/woff2;base64,{data})}}")
}
