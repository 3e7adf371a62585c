//! A tree of XML elements. All text is escaped here, as it is written out.

/// The attributes that an element inherits, and that only matter on shapes.
const INHERITED: [&str; 12] = [
    "fill",
    "fill-opacity",
    "fill-rule",
    "stroke",
    "stroke-opacity",
    "stroke-width",
    "stroke-linecap",
    "stroke-linejoin",
    "stroke-miterlimit",
    "stroke-dasharray",
    "stroke-dashoffset",
    "shape-rendering",
];

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Element {
    pub(crate) name: &'static str,
    pub(crate) attributes: Vec<(&'static str, String)>,
    /// It comes before the children.
    pub(crate) text: String,
    pub(crate) children: Vec<Element>,
}

impl Element {
    pub(crate) fn new(name: &'static str) -> Self {
        Self { name, ..Self::default() }
    }

    pub(crate) fn group(children: Vec<Self>) -> Self {
        Self::new("g").holding(children)
    }

    /// The only element, or a group of all.
    pub(crate) fn one_of(mut elements: Vec<Self>) -> Self {
        if elements.len() == 1 { elements.remove(0) } else { Self::group(elements) }
    }

    /// A `use` of the element with this id.
    pub(crate) fn use_of(id: &str) -> Self {
        Self::new("use").with("xlink:href", format!("#{id}"))
    }

    pub(crate) fn holding(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    pub(crate) fn with(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.set(name, value);
        self
    }

    /// The same, if there is a value.
    pub(crate) fn with_any(self, name: &'static str, value: Option<impl Into<String>>) -> Self {
        value.into_iter().fold(self, |element, value| element.with(name, value))
    }

    pub(crate) fn set(&mut self, name: &'static str, value: impl Into<String>) {
        debug_assert!(self.get(name).is_none(), "{name} is set twice");
        self.attributes.push((name, value.into()));
    }

    /// Adds a property that has no attribute of its own.
    pub(crate) fn style(&mut self, declaration: &str) {
        match self.attributes.iter_mut().find(|(name, _)| *name == "style") {
            Some((_, style)) => *style = format!("{style};{declaration}"),
            None => self.set("style", declaration),
        }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| *own == name).map(|(_, value)| &**value)
    }

    /// Whether its user space is not that of its parent.
    pub(crate) fn is_moved(&self) -> bool {
        let is_shifted = self.name == "use" && self.get("x").or(self.get("y")).is_some();
        is_shifted || self.get("transform").is_some()
    }

    /// Takes over what all its children have in common, and would inherit.
    pub(crate) fn hoist(&mut self) {
        for name in INHERITED {
            let [first, second, rest @ ..] = &self.children[..] else { return };
            let Some(value) = first.get(name) else { continue };
            if [second].into_iter().chain(rest).all(|child| child.get(name) == Some(value)) {
                self.set(name, value.to_owned());
                for child in &mut self.children {
                    child.attributes.retain(|(own, _)| *own != name);
                }
            }
        }
    }

    pub(crate) fn has_link(&self) -> bool {
        self.get("xlink:href").is_some() || self.children.iter().any(Self::has_link)
    }

    pub(crate) fn to_text(&self) -> String {
        let mut text = String::new();
        self.write(&mut text, true);
        text
    }

    fn write(&self, out: &mut String, ends_line: bool) {
        out.extend(["<", self.name]);
        for (name, value) in &self.attributes {
            out.extend([" ", name, "=\""]);
            escape(value, out);
            out.push('"');
        }
        if self.children.is_empty() && self.text.is_empty() {
            out.push_str("/>");
        } else {
            // White space in a text would show.
            let has_lines = ends_line && self.name != "text";
            out.push_str(if has_lines { ">\n" } else { ">" });
            escape(&self.text, out);
            self.children.iter().for_each(|child| child.write(out, has_lines));
            out.extend(["</", self.name, ">"]);
        }
        out.extend(ends_line.then_some('\n'));
    }
}

/// Whether XML can hold a character at all.
pub(crate) fn is_allowed(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

fn escape(text: &str, out: &mut String) {
    for character in text.chars() {
        match character {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '"' => out.push_str("&quot;"),
            _ if !is_allowed(character) => out.push(char::REPLACEMENT_CHARACTER),
            _ if character.is_control() => out.push_str(&format!("&#{};", u32::from(character))),
            _ => out.push(character),
        }
    }
}
