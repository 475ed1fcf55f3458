//! The text of one pass, traced back to the notebook's lines.

use minijinja::{OutputSpan, OutputSpanKind};

use crate::batch::NOTEBOOK;
use crate::input::{Remark, Source};
use crate::markup::unreadable_maths;
use crate::report::block::Block;
use crate::report::placeholder::{BLOCK, placeholder};

/// The line of a remark on the whole file.
const NO_LINE: usize = 0;

#[derive(Default)]
pub(super) struct Rendered {
    pub text: String,
    /// Where the notebook's own part of the text came from.
    pub spans: Vec<OutputSpan>,
}

impl Rendered {
    /// The maths that cannot be read, in the text and in the captions.
    pub(super) fn maths_warnings(&self, source: &Source, blocks: &[Block]) -> Vec<Remark> {
        let mut warnings = Vec::new();
        for unreadable in unreadable_maths(&self.text) {
            warnings.push(source.remark(self.line_of(unreadable.offset), unreadable.message));
        }
        for (index, block) in blocks.iter().enumerate() {
            for unreadable in unreadable_maths(block.caption.as_deref().unwrap_or_default()) {
                let line = source.line_with(&unreadable.maths, self.line_of_block(index));
                warnings.push(source.remark(line, unreadable.message));
            }
        }
        warnings.sort();
        warnings.dedup();
        warnings
    }

    /// The notebook's line that placed the block with this index.
    fn line_of_block(&self, index: usize) -> usize {
        match self.text.find(placeholder(BLOCK, index).trim()) {
            Some(offset) => self.line_of(offset),
            None => NO_LINE,
        }
    }

    /// The notebook's line that gave this byte of the text.
    fn line_of(&self, offset: usize) -> usize {
        let index = self.spans.partition_point(|span| span.output_range().end <= offset);
        let Some(span) = self.spans.get(index) else { return NO_LINE };
        if span.name() != NOTEBOOK {
            return NO_LINE;
        }
        if span.kind() == OutputSpanKind::Expression {
            return span.line();
        }
        span.line() + self.text[span.output_range().start..offset].matches('\n').count()
    }
}
