//! Recursive descent over the tokens, one method for each level of precedence.

use std::collections::BTreeMap;
use std::f64::consts::{E, PI};
use std::iter::Peekable;

use super::Formula;
use super::error::FormulaError;
use super::error::FormulaErrorKind::{Arguments, BeyondLimit, Syntax, UnknownName};
use super::expr::{Comparison, Expr, Operator};
use super::function::Function;
use super::interp::Interp;
use super::point::Variable;
use super::token::{Token, tokens};
use crate::limits::{MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH};
use crate::text::did_you_mean;

/// Named numbers that a formula may use.
pub type Parameters = BTreeMap<String, f64>;

/// Names that stand for whole formulas, such as series. A parameter hides one of the same name.
pub(crate) type Named = BTreeMap<String, Formula>;

/// The names of the numbers that are read off a solution, such as `content` and `u_at(x)`.
pub(crate) trait Readings {
    /// Those that stand alone, or else those that take arguments.
    fn names(&self, with_arguments: bool) -> &[&str];

    /// What one of them stands for, with these arguments.
    fn read(&self, name: &str, arguments: &[f64]) -> Result<Formula, String>;
}

/// All the names that a formula may use, besides those that are built in.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub parameters: &'a Parameters,
    pub named: &'a Named,
    pub readings: Option<&'a dyn Readings>,
}

impl<'a> Names<'a> {
    fn of_readings(self, with_arguments: bool) -> &'a [&'a str] {
        self.readings.map_or(&[], |readings| readings.names(with_arguments))
    }

    /// `None` unless `name` is that of a reading.
    fn reading(self, name: &str, position: usize, arguments: &[Expr]) -> Option<Parsed> {
        let readings = self.readings.filter(|_| self.of_readings(!arguments.is_empty()).contains(&name))?;
        let numbers: Option<Vec<f64>> = arguments.iter().map(Expr::constant).collect();
        let formula = match numbers {
            Some(numbers) => readings.read(name, &numbers),
            None => Err(format!("`{name}` takes numbers and parameters, which do not change in time")),
        };
        let fault = |message| FormulaError::new(Arguments, position, message);
        Some(formula.map(|formula| Expr::clone(&formula.expr)).map_err(fault))
    }
}

type Parsed = Result<Expr, FormulaError>;

const COMPARISONS: [(&str, Comparison); 6] = [
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=", Comparison::AtLeast),
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
];

pub(super) fn parse(text: &str, names: Names) -> Parsed {
    if let Some((position, _)) = text.char_indices().nth(MAX_FORMULA_LENGTH) {
        let message = format!(
            "the formula is longer than the limit of {MAX_FORMULA_LENGTH} characters; \
             move parts of it to [parameters]"
        );
        return Err(FormulaError::new(BeyondLimit, position, message));
    }
    let tokens = tokens(text)?.into_iter().peekable();
    let mut parser = Parser { tokens, end: text.len(), names, depth: 0 };
    let expr = parser.chain()?;
    let Some((position, token)) = parser.tokens.next() else { return Ok(expr) };
    let message = match token {
        Token::Symbol(")") => "a `)` has no `(` before it".to_owned(),
        Token::Symbol(",") => "unexpected `,`; the decimal mark in a formula is a point".to_owned(),
        _ => format!("an operator is missing before {}; write products with `*`", token.quoted()),
    };
    Err(FormulaError::new(Syntax, position, message))
}

struct Parser<'a> {
    tokens: Peekable<std::vec::IntoIter<(usize, Token)>>,
    /// The length of the text.
    end: usize,
    names: Names<'a>,
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, symbol: &'static str) -> bool {
        self.tokens.next_if(|(_, token)| *token == Token::Symbol(symbol)).is_some()
    }

    /// Takes the next token if it is one of these symbols, and gives its meaning.
    fn take_any<T: Copy>(&mut self, choices: &[(&'static str, T)]) -> Option<T> {
        for &(symbol, meaning) in choices {
            if self.take(symbol) {
                return Some(meaning);
            }
        }
        None
    }

    fn chain(&mut self) -> Parsed {
        let first = self.sum()?;
        let mut links = Vec::new();
        while let Some(comparison) = self.take_any(&COMPARISONS) {
            links.push((comparison, self.sum()?));
        }
        Ok(if links.is_empty() { first } else { Expr::Chain(Box::new(first), links).folded() })
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some(operator) = self.take_any(&[("+", Operator::Add), ("-", Operator::Subtract)]) {
            sum = sum.then(operator, self.product()?);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        while let Some(operator) = self.take_any(&[("*", Operator::Multiply), ("/", Operator::Divide)]) {
            product = product.then(operator, self.signed()?);
        }
        Ok(product)
    }

    /// Every recursion passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_FORMULA_DEPTH {
            let position = self.tokens.peek().map_or(self.end, |(position, _)| *position);
            let message = format!(
                "the formula's nesting is deeper than the limit of {MAX_FORMULA_DEPTH} levels; simplify it"
            );
            return Err(FormulaError::new(BeyondLimit, position, message));
        }
        self.depth += 1;
        let expr = match self.take_any(&[("-", -1.0), ("+", 1.0)]) {
            Some(sign) => Expr::Number(sign).then(Operator::Multiply, self.signed()?),
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        Ok(if self.take("^") { base.then(Operator::Power, self.signed()?) } else { base })
    }

    fn atom(&mut self) -> Parsed {
        let Some((position, token)) = self.tokens.next() else {
            return Err(FormulaError::new(
                Syntax,
                self.end,
                "a number or a name is missing at the end of the formula",
            ));
        };
        match token {
            Token::Number(value) => Ok(Expr::Number(value)),
            Token::Name(name) if self.take("(") => {
                let mut arguments = vec![self.chain()?];
                while self.take(",") {
                    arguments.push(self.chain()?);
                }
                self.close()?;
                let reading = self.names.reading(&name, position, &arguments);
                reading.unwrap_or_else(|| call(&name, position, arguments, self.names))
            }
            Token::Name(name) => self.name(&name, position),
            Token::Symbol("(") => {
                let inner = self.chain()?;
                self.close()?;
                Ok(inner)
            }
            Token::Symbol(_) => {
                let message = format!("a number or a name is missing before {}", token.quoted());
                Err(FormulaError::new(Syntax, position, message))
            }
        }
    }

    fn close(&mut self) -> Result<(), FormulaError> {
        match self.tokens.next() {
            Some((_, Token::Symbol(")"))) => Ok(()),
            Some((position, token)) => {
                let message = format!("an operator or a `)` is missing before {}", token.quoted());
                Err(FormulaError::new(Syntax, position, message))
            }
            None => Err(FormulaError::new(Syntax, self.end, "a `(` is never closed; add a `)`")),
        }
    }

    fn name(&self, name: &str, position: usize) -> Parsed {
        if let Some(variable) = Variable::ALL.into_iter().find(|variable| variable.name() == name) {
            return Ok(Expr::Variable(variable));
        }
        if let Some(&value) = self.names.parameters.get(name) {
            return Ok(Expr::Number(value));
        }
        if let Some(formula) = self.names.named.get(name) {
            return Ok(Expr::clone(&formula.expr));
        }
        if let Some(reading) = self.names.reading(name, position, &[]) {
            return reading;
        }
        let is_function = Function::named(name).is_some() || self.names.of_readings(true).contains(&name);
        match name {
            "pi" | "π" => Ok(Expr::Number(PI)),
            "e" => Ok(Expr::Number(E)),
            "inf" => Ok(Expr::Number(f64::INFINITY)),
            _ if is_function => Err(FormulaError::new(
                Arguments,
                position,
                format!("`{name}` is a function; write {name}(…)"),
            )),
            _ => {
                let Names { parameters, named, .. } = self.names;
                let defined = parameters.keys().chain(named.keys()).map(String::as_str);
                let known = defined.chain(self.names.of_readings(false).iter().copied()).chain(["pi"]);
                let remedy = did_you_mean(name, known).unwrap_or("define it under [parameters]".into());
                Err(FormulaError::new(UnknownName, position, format!("unknown name `{name}`; {remedy}")))
            }
        }
    }
}

/// The call of the function `name`, which stands at `position`.
fn call(name: &str, position: usize, arguments: Vec<Expr>, names: Names) -> Parsed {
    match name {
        "if" => Ok(Expr::If(Box::new(exactly(name, position, arguments)?)).folded()),
        "interp" => match Interp::new(arguments) {
            Ok(interp) => Ok(Expr::Interp(Box::new(interp)).folded()),
            Err(message) => Err(FormulaError::new(Arguments, position, message)),
        },
        "mod" | "pow" => {
            let operator = if name == "mod" { Operator::Mod } else { Operator::Power };
            let [left, right] = exactly(name, position, arguments)?;
            Ok(left.then(operator, right))
        }
        "min" | "max" => {
            let operator = if name == "min" { Operator::Min } else { Operator::Max };
            let count = arguments.len();
            match arguments.into_iter().reduce(|extreme, next| extreme.then(operator, next)) {
                Some(extreme) if count > 1 => Ok(extreme),
                _ => Err(FormulaError::new(
                    Arguments,
                    position,
                    format!("`{name}` takes two or more arguments"),
                )),
            }
        }
        _ => {
            let function = Function::named(name).ok_or_else(|| unknown_function(name, position, names))?;
            let [argument] = exactly(name, position, arguments)?;
            Ok(Expr::Call(function, Box::new(argument)).folded())
        }
    }
}

fn exactly<const N: usize>(
    name: &str,
    position: usize,
    arguments: Vec<Expr>,
) -> Result<[Expr; N], FormulaError> {
    arguments.try_into().map_err(|given: Vec<Expr>| {
        FormulaError::new(Arguments, position, format!("`{name}` takes {N} argument(s), not {}", given.len()))
    })
}

fn unknown_function(name: &str, position: usize, names: Names) -> FormulaError {
    let mut known: Vec<&str> =
        Function::names().chain(["if", "interp", "max", "min", "mod", "pow"]).collect();
    known.extend(names.of_readings(true));
    let remedy = did_you_mean(name, known.iter().copied())
        .unwrap_or_else(|| format!("use one of {}", known.join(", ")));
    FormulaError::new(UnknownName, position, format!("unknown function `{name}`; {remedy}"))
}
