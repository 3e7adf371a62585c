//! The parts that a CSS value is made of, before a property gives them a meaning.

use std::sync::Arc;

use cssparser::{ParseError, Parser, Token};

use crate::keywords::Keyword;

/// White space and comments are left out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Ident(Arc<str>),
    Number(f64),
    /// 1 is 100%.
    Percent(f64),
    /// The unit is in lower case.
    Dimension(f64, Arc<str>),
    Text(Arc<str>),
    Url(Arc<str>),
    Hash(Arc<str>),
    /// The name is in lower case, and empty for plain parentheses.
    Function(Arc<str>, Arc<[Value]>),
    Delim(char),
    /// What no property takes.
    Other,
}

impl Value {
    pub(crate) fn is(&self, word: &str) -> bool {
        matches!(self, Self::Ident(own) if own.eq_ignore_ascii_case(word))
    }

    /// Which of `words`, which have spaces between them, it is.
    pub(crate) fn among(&self, words: &'static str) -> Option<&'static str> {
        let Self::Ident(own) = self else { return None };
        words.split(' ').find(|word| own.eq_ignore_ascii_case(word))
    }

    /// The keyword of `K` that it is, where those are all in lower case.
    pub(crate) fn keyword<K: Keyword>(&self) -> Option<K> {
        if let Self::Ident(word) = self { K::named(&word.to_ascii_lowercase()) } else { None }
    }

    pub(crate) fn as_function(&self) -> Option<(&str, &[Self])> {
        if let Self::Function(name, arguments) = self { Some((name, arguments)) } else { None }
    }
}

pub(crate) fn parse(text: &str) -> Vec<Value> {
    read(&mut Parser::new(text))
}

/// All that is left of `parser`, which bounds how deeply it nests.
pub(crate) fn read(parser: &mut Parser<'_>) -> Vec<Value> {
    let own =
        |text: &str| -> Arc<str> { text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}").into() };
    let mut values = Vec::new();
    loop {
        parser.skip_whitespace();
        let start = parser.position();
        let Ok(token) = parser.next().cloned() else { break };
        // The tokenizer keeps only an `f32`, which moves a map's coordinates by metres.
        let number = |suffix: &str| parser.slice_from(start).strip_suffix(suffix)?.parse().ok();
        values.push(match &token {
            Token::Ident(name) => Value::Ident(own(name)),
            Token::Number { value, .. } => Value::Number(number("").unwrap_or((*value).into())),
            Token::Percentage { unit_value, .. } => {
                Value::Percent(number("%").map_or((*unit_value).into(), |it: f64| it / 100.0))
            }
            Token::Dimension { value, unit, .. } => {
                let number = number(unit).unwrap_or((*value).into());
                Value::Dimension(number, unit.to_ascii_lowercase().into())
            }
            Token::QuotedString(text) => Value::Text(own(text)),
            Token::UnquotedUrl(link) => Value::Url(own(link)),
            Token::Hash(digits) | Token::IDHash(digits) => Value::Hash(own(digits)),
            Token::Function(name) => function(name.to_ascii_lowercase(), parser),
            Token::ParenthesisBlock => function(String::new(), parser),
            Token::Delim(sign) => Value::Delim(*sign),
            Token::Comma => Value::Delim(','),
            Token::Colon => Value::Delim(':'),
            _ => Value::Other,
        });
    }
    values
}

fn function(name: String, parser: &mut Parser<'_>) -> Value {
    let arguments = parser.parse_nested_block(|inner| Ok::<_, ParseError<()>>(read(inner)));
    match (&*name, arguments.as_deref()) {
        ("url", Ok([Value::Text(link)])) => Value::Url(link.clone()),
        (_, Ok(arguments)) => Value::Function(name.into(), arguments.into()),
        (_, Err(_)) => Value::Other,
    }
}

pub(crate) fn split(values: &[Value], sign: char) -> impl Iterator<Item = &[Value]> {
    values.split(move |value| *value == Value::Delim(sign))
}

/// The values before `word`, and those after it if it is there.
pub(crate) fn split_at_word<'a>(
    values: &'a [Value],
    word: &str,
) -> (&'a [Value], Option<&'a [Value]>) {
    match values.iter().position(|value| value.is(word)) {
        Some(at) => (&values[..at], Some(&values[at + 1..])),
        None => (values, None),
    }
}

/// The arguments of a function, if each is one value.
pub(crate) fn singles(arguments: &[Value]) -> Option<Vec<&Value>> {
    split(arguments, ',').map(|part| if let [value] = part { Some(value) } else { None }).collect()
}

/// The name of a font family: a string, or some words.
pub(crate) fn family_name(values: &[Value]) -> Option<String> {
    if let [Value::Text(name)] = values {
        return Some(name.to_string());
    }
    let words = values.iter().map(|it| if let Value::Ident(it) = it { Some(&**it) } else { None });
    Some(words.collect::<Option<Vec<_>>>()?.join(" ")).filter(|name| !name.is_empty())
}
