//! The names of units, and their sizes. The imperial ones are exact, from NIST Special Publication 811.

use super::unit::Base::{Amount, Energy, Length, Mass, Pressure, Temperature, Time};
use super::unit::{Factor, Powers, Unit};
use crate::input::{DAY, HOUR, MINUTE};

/// The Julian year.
const YEAR: f64 = 365.25 * DAY;

const LENGTH: Powers = Powers::of(Length);
const TIME: Powers = Powers::of(Time);
const ENERGY: Powers = Powers::of(Energy);
const TEMPERATURE: Powers = Powers::of(Temperature);
const PRESSURE: Powers = Powers::of(Pressure);

struct Symbol {
    /// Names of three letters or more may be in any case, and in the plural.
    names: &'static [&'static str],
    size: Factor,
    powers: Powers,
    /// The prefixes that its first name takes. Only those in use, so that `mK` is a metre kelvin.
    prefixes: &'static str,
}

const fn symbol(names: &'static [&'static str], above: f64, below: f64, powers: Powers) -> Symbol {
    Symbol { names, size: Factor::new(above, below), powers, prefixes: "" }
}

impl Symbol {
    const fn taking(self, prefixes: &'static str) -> Self {
        Self { prefixes, ..self }
    }
}

const CELSIUS: &[&str] = &["°C", "C", "degC", "oC", "celsius", "degreeC", "degreesC"];
const FAHRENHEIT: &[&str] = &["°F", "F", "degF", "oF", "fahrenheit", "degreeF", "degreesF"];

const SYMBOLS: &[Symbol] = &[
    symbol(&["m", "metre", "meter"], 1.0, 1.0, LENGTH).taking("pnµmcdk"),
    symbol(&["micron"], 1.0, 1e6, LENGTH),
    symbol(&["Å", "angstrom"], 1.0, 1e10, LENGTH),
    symbol(&["in", "inch", "inches"], 254.0, 1e4, LENGTH),
    symbol(&["ft", "foot", "feet"], 3048.0, 1e4, LENGTH),
    symbol(&["s", "sec", "second"], 1.0, 1.0, TIME).taking("pnµm"),
    symbol(&["min", "minute"], MINUTE, 1.0, TIME),
    symbol(&["h", "hr", "hrs", "hour"], HOUR, 1.0, TIME),
    symbol(&["d", "day"], DAY, 1.0, TIME),
    symbol(&["wk", "week"], 7.0 * DAY, 1.0, TIME),
    symbol(&["yr", "yrs", "y", "a", "year"], YEAR, 1.0, TIME).taking("kM"),
    symbol(&["J", "joule"], 1.0, 1.0, ENERGY).taking("mkMG"),
    symbol(&["Wh"], HOUR, 1.0, ENERGY).taking("kM"),
    symbol(&["cal"], 4184.0, 1e3, ENERGY).taking("k"),
    symbol(&["Btu"], 1_055.055_852_62, 1.0, ENERGY),
    symbol(&["W", "watt"], 1.0, 1.0, ENERGY.with(Time, -1)).taking("µmkMG"),
    symbol(&["g", "gram"], 1.0, 1e3, Powers::of(Mass)).taking("pnµmkM"),
    symbol(&["lb", "lbm"], 0.453_592_37, 1.0, Powers::of(Mass)),
    symbol(&["mol", "mole"], 1.0, 1.0, Powers::of(Amount)).taking("pnµmk"),
    symbol(&["L", "litre", "liter"], 1.0, 1e3, Powers::NONE.with(Length, 3)).taking("µmd"),
    symbol(&["l"], 1.0, 1e3, Powers::NONE.with(Length, 3)).taking("µmd"),
    symbol(&["M"], 1e3, 1.0, Powers::of(Amount).with(Length, -3)).taking("nµm"),
    symbol(&["K", "kelvin"], 1.0, 1.0, TEMPERATURE),
    symbol(CELSIUS, 1.0, 1.0, TEMPERATURE),
    symbol(FAHRENHEIT, 5.0, 9.0, TEMPERATURE),
    symbol(&["Pa", "pascal"], 1.0, 1.0, PRESSURE).taking("hkMG"),
    symbol(&["bar"], 1e5, 1.0, PRESSURE).taking("m"),
    symbol(&["atm"], 101_325.0, 1.0, PRESSURE),
    symbol(&["%", "percent"], 1.0, 100.0, Powers::NONE),
    symbol(&["ppm"], 1.0, 1e6, Powers::NONE),
];

const PREFIXES: [(char, &str, Factor); 10] = [
    ('p', "pico", Factor::new(1.0, 1e12)),
    ('n', "nano", Factor::new(1.0, 1e9)),
    ('µ', "micro", Factor::new(1.0, 1e6)),
    ('m', "milli", Factor::new(1.0, 1e3)),
    ('c', "centi", Factor::new(1.0, 100.0)),
    ('d', "deci", Factor::new(1.0, 10.0)),
    ('h', "hecto", Factor::new(100.0, 1.0)),
    ('k', "kilo", Factor::new(1e3, 1.0)),
    ('M', "mega", Factor::new(1e6, 1.0)),
    ('G', "giga", Factor::new(1e9, 1.0)),
];
/// A name this long is a word, and no longer a symbol whose case matters.
const WORD_LENGTH: usize = 3;

/// The unit with this one name.
pub(super) fn named(name: &str) -> Option<Unit> {
    let (symbol, prefix) = match SYMBOLS.iter().find(|symbol| symbol.is_called(name)) {
        Some(symbol) => (symbol, Factor::ONE),
        None => SYMBOLS.iter().find_map(|symbol| Some((symbol, symbol.prefix_in(name)?)))?,
    };
    Some(Unit {
        text: name.to_owned(),
        size: symbol.size.times(prefix, 1),
        powers: symbol.powers,
        has_own_zero: symbol.names == CELSIUS || symbol.names == FAHRENHEIT,
    })
}

impl Symbol {
    fn is_called(&self, name: &str) -> bool {
        let singular = name.strip_suffix(['s', 'S']).unwrap_or(name);
        self.names.iter().any(|&own| {
            let is_word = own.len() >= WORD_LENGTH;
            own == name || is_word && (own.eq_ignore_ascii_case(name) || own.eq_ignore_ascii_case(singular))
        })
    }

    /// The prefix, if `name` is this symbol with one: "mm", "um" or "millimetres".
    fn prefix_in(&self, name: &str) -> Option<Factor> {
        let lower_case = name.to_lowercase();
        for (letter, word, size) in
            PREFIXES.into_iter().filter(|(letter, ..)| self.prefixes.contains(*letter))
        {
            let spellings = if letter == 'µ' { ['µ', 'μ', 'u'] } else { [letter; 3] };
            let is_short = name.strip_prefix(spellings) == Some(self.names[0]);
            if is_short || lower_case.strip_prefix(word).is_some_and(|rest| self.is_called(rest)) {
                return Some(size);
            }
        }
        None
    }
}
