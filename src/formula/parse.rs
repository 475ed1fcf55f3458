//! Recursive descent over the tokens, one method for each level of precedence.

use std::f64::consts::{E, PI};
use std::iter::Peekable;

use super::expr::{Comparison, Expr, Operator};
use super::function::Function;
use super::token::{Token, tokens};
use super::{FormulaError, Parameters, Variable};
use crate::limits::{MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH};
use crate::text::did_you_mean;

type Parsed = Result<Expr, FormulaError>;

const COMPARISONS: [(&str, Comparison); 6] = [
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=", Comparison::AtLeast),
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
];

pub(super) fn parse(text: &str, parameters: &Parameters) -> Parsed {
    if text.chars().count() > MAX_FORMULA_LENGTH {
        return fail(format!(
            "the formula is longer than the limit of {MAX_FORMULA_LENGTH} characters; \
             move parts of it to [parameters]"
        ));
    }
    let mut parser = Parser { tokens: tokens(text)?.into_iter().peekable(), parameters, depth: 0 };
    let expr = parser.chain()?;
    match parser.tokens.next() {
        None => Ok(expr),
        Some(Token::Symbol(")")) => fail("a `)` has no `(` before it"),
        Some(Token::Symbol(",")) => fail("unexpected `,`; the decimal mark in a formula is a point"),
        Some(token) => fail(format!(
            "an operator is missing before {}; write products with `*`, and leave units out",
            token.quoted()
        )),
    }
}

fn fail<T>(message: impl Into<String>) -> Result<T, FormulaError> {
    Err(FormulaError(message.into()))
}

struct Parser<'a> {
    tokens: Peekable<std::vec::IntoIter<Token>>,
    parameters: &'a Parameters,
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, symbol: &'static str) -> bool {
        self.tokens.next_if_eq(&Token::Symbol(symbol)).is_some()
    }

    fn take_any<T: Copy>(&mut self, choices: &[(&'static str, T)]) -> Option<T> {
        choices.iter().find(|(symbol, _)| self.take(symbol)).map(|choice| choice.1)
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
        self.sequence(&[("+", Operator::Add), ("-", Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.sequence(&[("*", Operator::Multiply), ("/", Operator::Divide)], Self::signed)
    }

    fn sequence(
        &mut self,
        operators: &[(&'static str, Operator)],
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        let mut left = operand(self)?;
        while let Some(operator) = self.take_any(operators) {
            left = left.then(operator, operand(self)?);
        }
        Ok(left)
    }

    /// Every recursion passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_FORMULA_DEPTH {
            return fail(format!(
                "the formula's nesting is deeper than the limit of {MAX_FORMULA_DEPTH} levels; simplify it"
            ));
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
        match self.tokens.next() {
            Some(Token::Number(value)) => Ok(Expr::Number(value)),
            Some(Token::Name(name)) if self.take("(") => {
                let mut arguments = vec![self.chain()?];
                while self.take(",") {
                    arguments.push(self.chain()?);
                }
                self.close()?;
                call(&name, arguments)
            }
            Some(Token::Name(name)) => self.name(&name),
            Some(Token::Symbol("(")) => {
                let inner = self.chain()?;
                self.close()?;
                Ok(inner)
            }
            Some(token) => fail(format!("a number or a name is missing before {}", token.quoted())),
            None => fail("a number or a name is missing at the end of the formula"),
        }
    }

    fn close(&mut self) -> Result<(), FormulaError> {
        match self.tokens.next() {
            Some(Token::Symbol(")")) => Ok(()),
            Some(token) => fail(format!("an operator or a `)` is missing before {}", token.quoted())),
            None => fail("a `(` is never closed; add a `)`"),
        }
    }

    fn name(&self, name: &str) -> Parsed {
        if let Some(variable) = Variable::ALL.into_iter().find(|variable| variable.name() == name) {
            return Ok(Expr::Variable(variable));
        }
        match (self.parameters.get(name), name) {
            (Some(&value), _) => Ok(Expr::Number(value)),
            (None, "pi" | "π") => Ok(Expr::Number(PI)),
            (None, "e") => Ok(Expr::Number(E)),
            (None, "inf") => Ok(Expr::Number(f64::INFINITY)),
            _ if Function::named(name).is_some() => fail(format!("`{name}` is a function; write {name}(…)")),
            _ => {
                let known = self.parameters.keys().map(String::as_str).chain(["pi"]);
                let remedy = did_you_mean(name, known).unwrap_or("define it under [parameters]".into());
                fail(format!("unknown name `{name}`; {remedy}"))
            }
        }
    }
}

fn call(name: &str, arguments: Vec<Expr>) -> Parsed {
    fn exactly<const N: usize>(name: &str, arguments: Vec<Expr>) -> Result<[Expr; N], FormulaError> {
        let given = arguments.len();
        arguments.try_into().or_else(|_| fail(format!("`{name}` takes {N} argument(s), not {given}")))
    }
    match name {
        "if" => Ok(Expr::If(Box::new(exactly(name, arguments)?)).folded()),
        "mod" | "pow" => {
            let operator = if name == "mod" { Operator::Mod } else { Operator::Power };
            let [left, right] = exactly(name, arguments)?;
            Ok(left.then(operator, right))
        }
        "min" | "max" => {
            let operator = if name == "min" { Operator::Min } else { Operator::Max };
            let several = arguments.len() > 1;
            let extreme = arguments.into_iter().reduce(|a, b| a.then(operator, b));
            extreme
                .filter(|_| several)
                .map_or_else(|| fail(format!("`{name}` takes two or more arguments")), Ok)
        }
        _ => {
            let Some(function) = Function::named(name) else {
                let known = || Function::names().chain(["if", "max", "min", "mod", "pow"]);
                let remedy = did_you_mean(name, known())
                    .unwrap_or_else(|| format!("use one of {}", known().collect::<Vec<_>>().join(", ")));
                return fail(format!("unknown function `{name}`; {remedy}"));
            };
            let [argument] = exactly(name, arguments)?;
            Ok(Expr::Call(function, Box::new(argument)).folded())
        }
    }
}
