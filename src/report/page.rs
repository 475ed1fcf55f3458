//! Puts the report together from its templates, in each language.

use std::collections::BTreeSet;

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::value::Serde;
use minijinja::{Environment, Error, Value, context};

use super::block::Content;
use super::engine::{Language, failure};
use super::exhibit::Exhibit;
use super::notebook::Notebook;
use super::placeholder::{HEADING, fill_placeholders};
use super::summary::Summary;
use super::tables::{claims_by_source, every_claim};
use crate::archive::{GENERATED, Manifest, OutputFile};
use crate::batch::Batch;
use crate::figure::embedded_font;
use crate::markup::{to_github, to_html};

/// Bytes of figures, data and listings that the page holds, which keeps it under 3 MB.
const PAGE_BUDGET: usize = 2_000_000;
const MATHS_FONT: &[u8] = include_bytes!("../../assets/STIXTwoMath-subset.woff2");

pub(super) struct Page<'a> {
    environment: &'a Environment<'static>,
    batch: &'a Batch,
    notebook: &'a Notebook,
    summary: &'a Summary,
    manifest: &'a Manifest,
    /// One for each of the notebook's blocks.
    exhibits: Vec<Exhibit>,
    /// The claims by source, and all of them.
    appendix: [Exhibit; 2],
}

impl<'a> Page<'a> {
    pub(super) fn new(
        environment: &'a Environment<'static>,
        (batch, manifest): (&'a Batch, &'a Manifest),
        notebook: &'a Notebook,
        summary: &'a Summary,
        exhibits: Vec<Exhibit>,
    ) -> Self {
        let findings = &batch.results.findings;
        let appendix =
            [("claims-by-source", claims_by_source(findings)), ("every-claim", every_claim(findings))];
        let appendix = appendix.map(|(anchor, grid)| Exhibit {
            anchor: anchor.to_owned(),
            grid: Some(grid),
            ..Exhibit::default()
        });
        let mut page = Self { environment, batch, notebook, summary, manifest, exhibits, appendix };
        page.anchor_exceptions();
        page.keep_within_budget();
        page
    }

    /// Each exception links to the first cell that shows it.
    fn anchor_exceptions(&mut self) {
        let mut pending: Vec<_> = self.summary.exceptions.iter().collect();
        for mark in self
            .exhibits
            .iter_mut()
            .chain(&mut self.appendix)
            .flat_map(|exhibit| &mut exhibit.grid)
            .flat_map(|grid| grid.marks())
        {
            mark.anchor = pending
                .iter()
                .position(|exception| exception.index == mark.index)
                .map(|at| pending.swap_remove(at).anchor.clone());
        }
    }

    /// Figures come first. What does not fit is linked to its file, where there is one.
    fn keep_within_budget(&mut self) {
        let mut used = 0;
        let mut fits = |size: usize| {
            used += size;
            used <= PAGE_BUDGET
        };
        for exhibit in
            self.exhibits.iter_mut().filter(|exhibit| !fits(exhibit.svg.len()) && exhibit.image.is_some())
        {
            exhibit.svg.clear();
        }
        for exhibit in &mut self.exhibits {
            for listing in exhibit.listings.iter_mut().filter(|listing| !fits(listing.text.len())) {
                listing.text = listing.pointer_to_file();
            }
            exhibit
                .downloads
                .iter_mut()
                .for_each(|download| drop(download.embedded.take_if(|data| !fits(data.len()))));
        }
    }

    fn exhibit(&self, template: &str, language: Language, exhibit: &Exhibit) -> Result<String, Error> {
        self.environment.get_template(&format!("{template}.{}", language.extension()))?.render(Serde(exhibit))
    }

    pub(super) fn latex_tables(&self) -> Result<Vec<OutputFile>, Error> {
        let tables = self.exhibits.iter().filter(|exhibit| exhibit.grid.is_some());
        tables
            .map(|table| {
                Ok(OutputFile::new(
                    table.tex_path(),
                    self.exhibit("table", Language::Latex, table)?.into_bytes(),
                ))
            })
            .collect()
    }

    pub(super) fn report(&self, language: Language) -> Result<OutputFile, Error> {
        let (notebook, convert) =
            (self.notebook, if language == Language::Html { to_html } else { to_github });
        let blocks = notebook.blocks.iter().zip(&self.exhibits).map(|(block, exhibit)| match block.content {
            Content::Figure(_) => self.exhibit("figure", language, exhibit),
            Content::Table(_) => self.exhibit("table", language, exhibit),
            Content::Description => Ok(block
                .subjects(self.batch)
                .iter()
                .map(|subject| convert(&subject.experiment.description))
                .collect()),
        });
        let blocks = blocks.collect::<Result<Vec<_>, _>>()?;
        let body = fill_placeholders(&convert(&notebook.text), |kind, index| match kind {
            HEADING => Some(format!("<a id=\"{}\"></a>", notebook.headings.get(index)?.id)),
            _ => blocks.get(index).cloned(),
        });
        let [by_source, every] = self
            .appendix
            .each_ref()
            .map(|table| self.exhibit("table", language, table).map(Value::from_safe_string));

        let fonts = (language == Language::Html).then(|| self.fonts(body.contains("<math")));
        let name = format!("report.{}", language.extension());
        let context = context! {
            title => notebook.title.as_deref().unwrap_or("Diffusion through layered materials"),
            summary => Serde(self.summary),
            contents => Serde(&notebook.headings),
            body => Value::from_safe_string(body.trim().to_owned()),
            claims_by_source => by_source?,
            every_claim => every?,
            manifest => Serde(self.manifest),
            command => self.manifest.regenerating_command(),
            engines => self.engines(),
            fonts => Value::from_safe_string(fonts.transpose().map_err(failure)?.unwrap_or_default()),
        };
        let text = self.environment.get_template(&name)?.render(context)?;
        Ok(OutputFile::new(name, format!("{}\n\n{GENERATED}\n", text.trim_end()).into_bytes()))
    }

    fn fonts(&self, has_maths: bool) -> anyhow::Result<String> {
        let characters: BTreeSet<char> =
            self.exhibits.iter().flat_map(|exhibit| &exhibit.characters).copied().collect();
        let maths = || {
            format!(
                "@font-face{{font-family:'Report Maths';src:url(data:font/woff2;base64,{})}}",
                BASE64_STANDARD.encode(MATHS_FONT)
            )
        };
        let maths = if has_maths { maths() } else { String::new() };
        Ok(format!(
            "<style id=\"figure-font\">{}</style>\n<style>{maths}</style>",
            embedded_font(&characters)?
        ))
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
        let counts = ways.map(|(name, way)| (engines.iter().filter(|&&engine| engine == name).count(), way));
        let parts: Vec<String> = counts
            .iter()
            .filter(|count| count.0 > 0)
            .map(|(count, way)| format!("{} {way}", crate::text::counted(*count, "run")))
            .collect();
        crate::text::listed(&parts)
    }
}
