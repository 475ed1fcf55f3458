//! Text with italics, subscripts and superscripts.

use super::font;

/// The size of a subscript or superscript against its text.
const SCRIPT_SIZE: f64 = 0.72;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Level {
    #[default]
    Base,
    Sub,
    Super,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Run {
    pub text: String,
    pub italic: bool,
    pub level: Level,
}

impl Run {
    pub(super) fn size(&self, base: f64) -> f64 {
        if self.level == Level::Base { base } else { SCRIPT_SIZE * base }
    }

    /// Slanted letters lean into what follows, so they get a little more room.
    pub(super) fn width(&self, base: f64) -> f64 {
        (font::width(&self.text) + if self.italic { 0.05 } else { 0.0 }) * self.size(base)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label(pub Vec<Run>);

impl Label {
    /// From our own markup: `*italic*`, `_{sub}` and `^{super}`. Users' text never comes this way.
    pub(crate) fn markup(markup: &str) -> Self {
        let (mut runs, mut run) = (Vec::new(), Run::default());
        let mut characters = markup.chars().peekable();
        while let Some(character) = characters.next() {
            let (italic, level) = match character {
                '*' => (!run.italic, run.level),
                '_' if characters.next_if_eq(&'{').is_some() => (run.italic, Level::Sub),
                '^' if characters.next_if_eq(&'{').is_some() => (run.italic, Level::Super),
                '}' => (run.italic, Level::Base),
                _ => {
                    run.text.push(character);
                    continue;
                }
            };
            runs.push(std::mem::replace(&mut run, Run { text: String::new(), italic, level }));
        }
        Self(runs.into_iter().chain([run]).filter(|run| !run.text.is_empty()).collect())
    }

    pub(crate) fn then_markup(mut self, markup: &str) -> Self {
        self.0.extend(Self::markup(markup).0);
        self
    }

    /// Adds text that is shown exactly as it is.
    pub(crate) fn then_text(mut self, text: &str) -> Self {
        self.0.extend(
            (!text.is_empty()).then(|| Run { text: crate::text::clipped(text, 200), ..Run::default() }),
        );
        self
    }

    pub(crate) fn width(&self, size: f64) -> f64 {
        self.0.iter().map(|run| run.width(size)).sum()
    }

    /// Cut short with an ellipsis, if it is wider than `room`.
    pub(crate) fn fitted(&self, size: f64, room: f64) -> Self {
        let mut label = self.clone();
        if self.width(size) > room {
            while label.width(size) > room - size
                && label.0.last_mut().is_some_and(|run| run.text.pop().is_some())
            {
                label.0.pop_if(|run| run.text.is_empty());
            }
            label = label.then_text("…");
        }
        label
    }
}

/// A number as markup, to `digits` significant digits, with a true minus and a power of ten.
pub(crate) fn number(value: f64, digits: usize) -> String {
    let plain = crate::text::significant(value, digits).replace('-', "−");
    match plain.split_once('e') {
        Some(("1", exponent)) => format!("10^{{{exponent}}}"),
        Some((mantissa, exponent)) => format!("{mantissa}×10^{{{exponent}}}"),
        None => plain,
    }
}

/// Numbers as markup, to as few digits from `least` up as tell them apart.
pub(crate) fn distinct_numbers(values: &[f64], least: usize) -> Vec<String> {
    let written = |digits| values.iter().map(|&value| number(value, digits)).collect::<Vec<_>>();
    let tells_apart = |texts: &Vec<String>| {
        (0..texts.len()).all(|i| (0..i).all(|j| texts[i] != texts[j] || values[i] == values[j]))
    };
    (least..15).map(written).find(tells_apart).unwrap_or_else(|| written(15))
}
