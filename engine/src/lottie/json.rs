//! JSON as a flat list of tokens, which can be read in any order, and whose faults name their place.

use std::borrow::Cow;
use std::fmt;

use serde_core::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::error::printable;
use crate::{Error, Limit, Limits};

/// serde_json's limit.
const MOST_DEPTH: u64 = 127;
/// Numbers are cut to this size, so that what is worked out from a few of them stays finite.
const LARGEST: f64 = 1e12;

enum Token<'t> {
    Null,
    /// A boolean is 0 or 1, since Lottie has both forms.
    Number(f64),
    Text(Cow<'t, str>),
    /// Its items follow, up to this index.
    Array(usize),
    /// Its keys and values follow by turns, up to this index.
    Object(usize),
}

pub(super) struct Json<'t> {
    text: &'t str,
    tokens: Vec<Token<'t>>,
}

impl<'t> Json<'t> {
    pub(super) fn parse(text: &'t str, limits: &Limits) -> Result<Self, Error> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let most = limits.get(Limit::UnpackedBytes) / size_of::<Token<'_>>() as u64;
        let mut lexer =
            Lexer { tokens: Vec::new(), most: usize::try_from(most).unwrap_or(usize::MAX) };
        let Err(error) = lexer.run(text) else { return Ok(Self { text, tokens: lexer.tokens }) };
        let bytes = (lexer.tokens.len() * size_of::<Token<'_>>()) as u64;
        limits.check_as(Limit::UnpackedBytes, bytes, "bytes of parsed JSON")?;
        let message = error.to_string();
        let message = match message.rsplit_once(" at line ").map_or(&*message, |it| it.0) {
            "recursion limit exceeded" => {
                return Err(Limit::Depth.passed(MOST_DEPTH, "levels of nesting in JSON"));
            }
            _ if error.is_eof() => "the JSON is cut short".to_owned(),
            cause => format!("the JSON is broken: {cause}"),
        };
        Err(Error::Malformed { message, position: Some(position(&error)) })
    }

    pub(super) fn root(&self) -> Value<'_> {
        Value { json: self, index: 0 }
    }
}

fn position(error: &serde_json::Error) -> (u32, u32) {
    (error.line() as u32, error.column().max(1) as u32)
}

#[derive(Clone, Copy)]
pub(super) struct Value<'j> {
    json: &'j Json<'j>,
    index: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Object<'j>(Value<'j>);

impl<'j> Value<'j> {
    fn token(self) -> &'j Token<'j> {
        &self.json.tokens[self.index]
    }

    /// The index after all that it holds.
    fn end(self) -> usize {
        match self.token() {
            Token::Array(end) | Token::Object(end) => *end,
            _ => self.index + 1,
        }
    }

    /// How many values it is made of.
    pub(super) fn size(self) -> u64 {
        (self.end() - self.index) as u64
    }

    /// The same, where a string counts as one more for each eight bytes.
    pub(super) fn weight(self) -> u64 {
        let tokens = self.json.tokens[self.index..self.end()].iter();
        let bytes = tokens.map(|token| if let Token::Text(text) = token { text.len() } else { 0 });
        self.size() + bytes.sum::<usize>() as u64 / 8
    }

    /// What tells it from every other value of the file.
    pub(super) fn place(self) -> usize {
        self.index
    }

    fn children(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.end();
        let at = move |index| (index < end).then_some(Self { index, ..self });
        std::iter::successors(at(self.index + 1), move |child| at(child.end()))
    }

    pub(super) fn as_object(self) -> Option<Object<'j>> {
        matches!(self.token(), Token::Object(_)).then_some(Object(self))
    }

    pub(super) fn as_text(self) -> Option<&'j str> {
        if let Token::Text(text) = self.token() { Some(text) } else { None }
    }

    pub(super) fn is_array(self) -> bool {
        matches!(self.token(), Token::Array(_))
    }

    /// The first item of an array that has one, and any other value itself.
    pub(super) fn first(self) -> Self {
        self.children().next().filter(|_| self.is_array()).unwrap_or(self)
    }

    pub(super) fn object(self) -> Result<Object<'j>, Error> {
        self.as_object().ok_or_else(|| self.fault("should be an object"))
    }

    pub(super) fn items(self) -> Result<impl Iterator<Item = Self> + Clone, Error> {
        if self.is_array() { Ok(self.children()) } else { Err(self.fault("should be an array")) }
    }

    pub(super) fn text(self) -> Result<&'j str, Error> {
        self.as_text().ok_or_else(|| self.fault("should be a string"))
    }

    /// As in JavaScript, null is zero and a string may spell a number.
    pub(super) fn number(self) -> Result<f64, Error> {
        let number = match self.token() {
            Token::Null => Some(0.0),
            Token::Number(number) => Some(*number),
            Token::Text(text) => text.parse().ok().filter(|it: &f64| it.is_finite()),
            Token::Array(_) | Token::Object(_) => None,
        };
        number.map(|it| it.clamp(-LARGEST, LARGEST)).ok_or_else(|| self.fault("should be a number"))
    }

    /// An error that says where it lies, and then `complaint`.
    #[cold]
    pub(super) fn fault(self, complaint: &str) -> Error {
        let mut lexer = Lexer { tokens: Vec::new(), most: self.index };
        let position = lexer.run(self.json.text).err().map(|error| position(&error));
        Error::Malformed { message: printable(&format!("{} {complaint}", self.path())), position }
    }

    /// Such as `layers[2].ks.p`.
    fn path(self) -> String {
        let mut path = String::new();
        let mut outer = self.json.root();
        while outer.index != self.index {
            let before = Vec::from_iter(outer.children().take_while(|it| it.index <= self.index));
            path += &match (&before[..], outer.is_array()) {
                ([.., key, _], false) => format!(".{:.40}", key.as_text().unwrap_or_default()),
                _ => format!("[{}]", before.len() - 1),
            };
            outer = before[before.len() - 1];
        }
        if path.is_empty() {
            "the file".to_owned()
        } else {
            path.trim_start_matches('.').to_owned()
        }
    }
}

impl<'j> Object<'j> {
    pub(super) fn value(self) -> Value<'j> {
        self.0
    }

    /// Those whose value is not null.
    pub(super) fn members(self) -> impl Iterator<Item = (&'j str, Value<'j>)> {
        let mut children = self.0.children();
        let all = std::iter::from_fn(move || Some((children.next()?.as_text()?, children.next()?)));
        all.filter(|(_, value)| !matches!(value.token(), Token::Null))
    }

    pub(super) fn get(self, key: &str) -> Option<Value<'j>> {
        self.members().find(|(own, _)| *own == key).map(|(_, value)| value)
    }

    pub(super) fn need(self, key: &str) -> Result<Value<'j>, Error> {
        self.get(key).ok_or_else(|| self.0.fault(&format!("has no \"{key}\"")))
    }

    pub(super) fn object(self, key: &str) -> Result<Option<Self>, Error> {
        self.get(key).map(Value::object).transpose()
    }

    /// The items of an array, or none if that is missing.
    pub(super) fn objects(self, key: &str) -> Result<Vec<Self>, Error> {
        self.get(key).map_or(Ok(Vec::new()), |all| all.items()?.map(Value::object).collect())
    }

    pub(super) fn number(self, key: &str) -> Result<Option<f64>, Error> {
        self.get(key).map(Value::number).transpose()
    }

    /// A whole number that stands for a choice.
    pub(super) fn code(self, key: &str) -> Result<Option<i32>, Error> {
        Ok(self.number(key)?.map(|number| number as i32))
    }

    pub(super) fn flag(self, key: &str) -> Result<bool, Error> {
        Ok(self.number(key)?.is_some_and(|number| number != 0.0))
    }

    /// A name or an id. Some tools write those as numbers.
    pub(super) fn name(self, key: &str) -> Cow<'j, str> {
        match self.get(key).map(Value::token) {
            Some(Token::Text(text)) => Cow::Borrowed(text),
            Some(Token::Number(number)) => number.to_string().into(),
            _ => "".into(),
        }
    }
}

/// Takes tokens from serde_json, and fails at the first past `most`.
struct Lexer<'t> {
    tokens: Vec<Token<'t>>,
    most: usize,
}

impl<'t> Lexer<'t> {
    fn run(&mut self, text: &'t str) -> serde_json::Result<()> {
        let mut parser = serde_json::Deserializer::from_str(text);
        self.deserialize(&mut parser)?;
        parser.end()
    }

    fn push<E: de::Error>(&mut self, token: Token<'t>) -> Result<(), E> {
        self.tokens.push(token);
        if self.tokens.len() > self.most {
            Err(E::custom("there are too many values"))
        } else {
            Ok(())
        }
    }
}

impl<'t> DeserializeSeed<'t> for &mut Lexer<'t> {
    type Value = ();

    fn deserialize<D: Deserializer<'t>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'t> Visitor<'t> for &mut Lexer<'t> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.push(Token::Null)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        self.push(Token::Number(value.into()))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.push(Token::Number(value as f64))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.push(Token::Number(value as f64))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        self.push(Token::Number(value))
    }

    fn visit_borrowed_str<E: de::Error>(self, value: &'t str) -> Result<(), E> {
        self.push(Token::Text(value.into()))
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<(), E> {
        self.push(Token::Text(value.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut items: A) -> Result<(), A::Error> {
        let index = self.tokens.len();
        self.push(Token::Null)?;
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.tokens[index] = Token::Array(self.tokens.len());
        Ok(())
    }

    fn visit_map<A: MapAccess<'t>>(self, mut members: A) -> Result<(), A::Error> {
        let index = self.tokens.len();
        self.push(Token::Null)?;
        while members.next_key_seed(&mut *self)?.is_some() {
            members.next_value_seed(&mut *self)?;
        }
        self.tokens[index] = Token::Object(self.tokens.len());
        Ok(())
    }
}
