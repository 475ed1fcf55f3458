//! Reads a unit as people write it: `W/(m K)`, `W/mK`, `W m-1 K-1`, `W·m⁻¹·K⁻¹` or `10^-6 m2/s`.
//!
//! All that follows a `/` is below the line, as engineers mean it. The check of dimensions catches the rest.

use super::symbols::named;
use super::unit::{Factor, Powers, Unit};
use crate::text::lowered;

/// Chosen: several times the longest unit in use. It also bounds the nesting.
const LONGEST_UNIT: usize = 60;
const JOINERS: [char; 8] = [' ', '*', '·', '⋅', '∙', '×', '.', '-'];
/// Other ways to write the characters that the reader knows.
const SPELLINGS: [(&str, &str); 16] = [
    ("**", "^"),
    ("−", "-"),
    ("–", "-"),
    ("\u{a0}", " "),
    ("\u{202f}", " "),
    ("℃", "°C"),
    ("º", "°"),
    ("° ", "°"),
    ("deg ", "deg"),
    ("Deg ", "deg"),
    ("degrees ", "deg"),
    // Common slips, which would otherwise be read as a kelvin times something.
    ("Kg", "kg"),
    ("KJ", "kJ"),
    ("KW", "kW"),
    ("KPa", "kPa"),
    // Nobody means "per millisecond" by this.
    ("ms-1", "m s-1"),
];

impl Unit {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if text.chars().count() > LONGEST_UNIT {
            return None;
        }
        let mut plain: String = text.chars().map(|c| lowered(c).unwrap_or(c)).collect();
        if text.starts_with(['1', '×', 'x']) {
            plain = with_raised_ten_marked(text);
        }
        for (written, meant) in SPELLINGS {
            plain = plain.replace(written, meant);
        }
        let mut reader = Reader { rest: &plain };
        let multiplier = reader.multiplier();
        let mut unit = reader.quotient()?;
        unit.size = unit.size.times(multiplier, 1);
        unit.text = text.to_owned();
        let is_sound = reader.rest.is_empty() && unit.size.apply(1.0).is_normal();
        is_sound.then_some(unit)
    }

    fn times(self, other: &Self, power: i32) -> Self {
        Self {
            size: self.size.times(other.size, power),
            powers: self.powers.times(other.powers, power),
            has_own_zero: self.powers == Powers::NONE && other.has_own_zero && power == 1,
            ..self
        }
    }
}

/// The text with plain digits, in which 10³ has become 10^3 and not 103.
fn with_raised_ten_marked(text: &str) -> String {
    let mut plain = String::new();
    for character in text.chars() {
        if lowered(character).is_some() && plain.ends_with("10") && !plain.contains('^') {
            plain.push('^');
        }
        plain.push(lowered(character).unwrap_or(character));
    }
    plain
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn take(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// A leading power of ten. Plain 10 and 100 are none, since `(10 cm)` in a header is a depth.
    fn multiplier(&mut self) -> Factor {
        let start = self.rest.trim_start_matches(['×', 'x', '*', '·', ' ']);
        let (number, rest) = start.split_at(start.find([' ', '/']).unwrap_or(0));
        let exponent = match number {
            "1" if rest.trim_start().starts_with('/') => Some(0),
            "0.1" => Some(-1),
            "0.01" => Some(-2),
            "0.001" => Some(-3),
            "1000" => Some(3),
            _ => {
                let marked = ["10^", "1e", "1E"].iter().find_map(|ten| number.strip_prefix(ten));
                let signed = marked.or(number.strip_prefix("10").filter(|rest| rest.starts_with('-')));
                signed.and_then(|digits| digits.trim_matches(['(', ')', '{', '}']).parse().ok())
            }
        };
        let Some(exponent) = exponent else { return Factor::ONE };
        self.rest = rest.trim_start();
        Factor::ONE.times(Factor::new(10.0, 1.0), exponent)
    }

    fn quotient(&mut self) -> Option<Unit> {
        let mut unit = if self.rest.starts_with('/') { Unit::one() } else { self.product()? };
        while self.take("/") {
            self.rest = self.rest.trim_start();
            unit = unit.times(&self.product()?, -1);
        }
        Some(unit)
    }

    fn product(&mut self) -> Option<Unit> {
        let mut unit = Unit::one();
        loop {
            let (before, last) = self.factor()?;
            unit = unit.times(&before, 1).times(&last, self.exponent()?);
            self.rest = self.rest.trim_start();
            if self.rest.is_empty() || self.rest.starts_with(['/', ')']) {
                return Some(unit);
            }
            self.take_while(|c| JOINERS.contains(&c));
        }
    }

    /// A bracket or a word, in two parts: an exponent after `Wm` belongs to the `m` alone.
    fn factor(&mut self) -> Option<(Unit, Unit)> {
        if self.take("(") {
            self.rest = self.rest.trim_start();
            let inside = self.quotient()?;
            return self.take(")").then(|| (Unit::one(), inside));
        }
        let word = self.take_while(|c| c.is_alphabetic() || c == '°' || c == '%');
        if let Some(unit) = named(word) {
            return Some((Unit::one(), unit));
        }
        // Two symbols may run together where one is a capital, as in `kgK`.
        word.char_indices().rev().find_map(|(index, character)| {
            let (first, second) = word.split_at(index);
            let is_capital = |c: char| c.is_uppercase() || c == '°';
            let is_seam = is_capital(character) || first.ends_with(is_capital);
            Some((named(first).filter(|_| is_seam)?, named(second)?))
        })
    }

    /// `^2`, `^-1`, `^{-1}`, `2` or `-1`; 1 if there is none.
    fn exponent(&mut self) -> Option<i32> {
        let is_marked = self.take("^");
        let is_bracketed = is_marked && (self.take("(") || self.take("{"));
        let unsigned = self.rest.strip_prefix('-').unwrap_or(self.rest);
        if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            return (!is_marked).then_some(1);
        }
        let sign = if self.take("-") { -1 } else { 1 };
        let digit = self.take_while(|c| c.is_ascii_digit());
        let is_closed = !is_bracketed || self.take(")") || self.take("}");
        digit.parse::<i32>().ok().filter(|_| is_closed && digit.len() == 1).map(|power| sign * power)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::raised;
    use crate::units::unit::Base;

    /// Sizes in SI, written out apart from the table of symbols.
    const SAMPLES: [(&str, f64, Base); 14] = [
        ("mm", 1e-3, Base::Length),
        ("µm", 1e-6, Base::Length),
        ("cm", 1e-2, Base::Length),
        ("ft", 0.3048, Base::Length),
        ("h", 3600.0, Base::Time),
        ("days", 86_400.0, Base::Time),
        ("yr", 31_557_600.0, Base::Time),
        ("kJ", 1e3, Base::Energy),
        ("kWh", 3.6e6, Base::Energy),
        ("mg", 1e-6, Base::Mass),
        ("mmol", 1e-3, Base::Amount),
        ("K", 1.0, Base::Temperature),
        ("°F", 1.0 / 1.8, Base::Temperature),
        ("hPa", 100.0, Base::Pressure),
    ];

    fn with_power(name: &str, power: i32, rng: &mut fastrand::Rng) -> String {
        match rng.u8(..5) {
            _ if power == 1 => name.to_owned(),
            0 => format!("{name}^{power}"),
            1 => format!("{name}{power}"),
            2 => format!("{name}**{power}"),
            3 => format!("{name}^({power})"),
            _ => name.chars().chain(power.to_string().chars().filter_map(raised)).collect(),
        }
    }

    #[test]
    fn any_product_in_any_notation_has_its_size_and_dimension() {
        let mut rng = fastrand::Rng::with_seed(13);
        for _ in 0..5000 {
            let is_fraction = rng.bool();
            let mut above = Vec::new();
            let mut below = Vec::new();
            let mut size = 1.0;
            let mut powers = Powers::NONE;
            for _ in 0..rng.usize(1..5) {
                let (name, own_size, base) = rng.choice(SAMPLES).unwrap();
                let power = rng.choice([-3, -2, -1, 1, 2, 3]).unwrap();
                size *= own_size.powi(power);
                powers = powers.with(base, power);
                if is_fraction && power < 0 {
                    below.push(with_power(name, -power, &mut rng));
                } else {
                    above.push(with_power(name, power, &mut rng));
                }
            }
            let joiner = rng.choice([" ", "·", "*", " * ", "."]).unwrap();
            let top = if above.is_empty() { "1".to_owned() } else { above.join(joiner) };
            let text = match rng.u8(..3) {
                _ if below.is_empty() => top,
                0 => format!("{top}/({})", below.join(joiner)),
                1 => format!("{top} / {}", below.join(joiner)),
                _ => format!("{top}/{}", below.join("/")),
            };
            let unit = Unit::parse(&text).unwrap_or_else(|| panic!("{text}"));
            assert_eq!(unit.powers, powers, "{text}");
            assert!((unit.size.apply(1.0) / size - 1.0).abs() < 1e-12, "{text}");
        }
    }

    #[test]
    fn the_usual_spellings_are_one_unit() {
        let families: [&[&str]; 6] = [
            &["W/(m K)", "W/mK", "W/m-K", "W/m.K", "W/m°C", "Wm-1K-1", "W m⁻¹ K⁻¹", "J/(s m K)"],
            &["W/(m^2 K)", "W/m2K", "W/m²/K"],
            &["J/(kg K)", "J/kgK", "J/Kg K", "0.001 kJ/kg-K"],
            &["°C", "degC", "Deg C", "C", "℃", "ºC", "Celsius"],
            &["mm²/s", "10^-6 m2/s", "×10⁻⁶ m²/s", "1e-6 m^2/s", "10-6 m2 s-1", "millimetres^2/second"],
            &["m/s", "ms-1", "m s⁻¹", "10³ mm/s"],
        ];
        for family in families {
            for text in family {
                assert!(Unit::parse(text).unwrap().is_same(&Unit::parse(family[0]).unwrap()), "{text}");
            }
        }
        assert!(!Unit::parse("K").unwrap().is_same(&Unit::parse("°C").unwrap()));
    }

    #[test]
    fn other_text_is_no_unit_and_causes_no_panic() {
        for text in ["", "10 cm", "m^", "m/", "(m", "m)", "m^0.5", "hhmm", "mean", "month", "m 2", "m *", "1"]
        {
            assert!(Unit::parse(text).is_none(), "{text}");
        }
        let mut rng = fastrand::Rng::with_seed(3);
        let parts = ["m", "K", "µ", "°", "(", ")", "/", "^", "9", "-", "⁹", " ", "10", "1e", "×", "{", "yr"];
        let mut random_text = || (0..rng.usize(..12)).map(|_| rng.choice(parts).unwrap()).collect::<String>();
        let units: Vec<Unit> = (0..30_000).filter_map(|_| Unit::parse(&random_text())).collect();
        assert!(units.len() > 500 && units.iter().all(|unit| unit.size.apply(1.0).is_normal()));
    }
}
