//! The fonts that a file lists, and the glyphs that it embeds.

use std::collections::HashMap;
use std::sync::Arc;

use kurbo::PathEl;

use super::reader::{Reader, Typefaces};
use crate::lottie::json::Object;
use crate::lottie::model::{Glyph, Item, Typeface};
use crate::{Error, Limit};

impl<'a> Reader<'a> {
    pub(super) fn typeface(&mut self, name: &str) -> Result<Arc<Typeface>, Error> {
        let all = match self.typefaces.take() {
            Some(all) => all,
            None => self.all_typefaces()?,
        };
        let all = self.typefaces.insert(all);
        Ok(all.by_name.get(name).unwrap_or(&all.first).clone())
    }

    fn all_typefaces(&mut self) -> Result<Typefaces<'a>, Error> {
        let mut glyphs = HashMap::<_, HashMap<_, _>>::new();
        let mark = self.mark();
        for character in self.root.objects("chars")? {
            let face =
                glyphs.entry([character.name("fFamily"), character.name("style")]).or_default();
            face.entry(character.name("ch").into_owned()).or_insert(self.glyph(character)?);
        }
        self.changes.truncate(mark);
        let listed =
            self.root.object("fonts")?.map_or(Ok(Vec::new()), |fonts| fonts.objects("list"))?;
        let mut all = Typefaces {
            by_name: HashMap::new(),
            first: self.with_font(Typeface::default(), None)?.into(),
        };
        for &font in listed.iter().rev() {
            let embedded = glyphs
                .get(&[font.name("fFamily"), font.name("fStyle")])
                .cloned()
                .unwrap_or_default();
            self.usage.spend_as(Limit::Nodes, embedded.len() as u64, "glyphs")?;
            let ascent = font.number("ascent")?.unwrap_or(0.0);
            let typeface = Typeface::new(font.name("fFamily").into_owned(), ascent, embedded);
            all.first = self.with_font(typeface, Some(font))?.into();
            all.by_name.insert(font.name("fName"), all.first.clone());
        }
        Ok(all)
    }

    fn glyph(&mut self, character: Object<'a>) -> Result<Glyph, Error> {
        let mut elements = Vec::new();
        match character.object("data")? {
            Some(data) if data.get("refId").is_some() => {
                self.leave_out("a glyph that is a precomposition")
            }
            Some(data) => {
                let items = self.items(data, "shapes")?;
                self.trace(&items.list, &mut elements)?;
            }
            None => {}
        }
        Ok(Glyph {
            outline: elements.into_iter().collect(),
            advance: character.number("w")?.unwrap_or(0.0),
        })
    }

    fn trace(&self, items: &[Item], elements: &mut Vec<PathEl>) -> Result<(), Error> {
        for item in items {
            match item {
                Item::Group(group) => self.trace(&group.items, elements)?,
                Item::Figure(figure) => {
                    let contour = figure.at(0.0);
                    self.usage.spend(Limit::Points, 3 * contour.vertices.len() as u64)?;
                    elements.extend(contour.elements());
                }
                _ => {}
            }
        }
        Ok(())
    }

    #[cfg(not(feature = "text"))]
    fn with_font(&mut self, typeface: Typeface, _: Option<Object<'a>>) -> Result<Typeface, Error> {
        Ok(typeface)
    }

    /// Tells it where to find the glyphs that are not embedded.
    #[cfg(feature = "text")]
    fn with_font(
        &mut self,
        mut typeface: Typeface,
        font: Option<Object<'a>>,
    ) -> Result<Typeface, Error> {
        typeface.fonts = self.options.fonts.clone();
        let Some(font) = font else { return Ok(typeface) };
        for word in font.name("fStyle").to_lowercase().split(' ') {
            typeface.style = match word {
                "italic" => typeface.style.italic(),
                "thin" | "light" => typeface.style.weight(200),
                "medium" => typeface.style.weight(500),
                "bold" => typeface.style.weight(700),
                "black" => typeface.style.weight(900),
                _ => typeface.style,
            };
        }
        if let Ok(weight @ 1..=1000) = font.name("fWeight").parse() {
            typeface.style = typeface.style.weight(weight);
        }
        let link = font.name("fPath");
        if !link.is_empty() {
            // Most lead to the network, and the family is then looked for by its name.
            match self.container.asset("", &link).and_then(crate::Font::new) {
                Ok(own) => {
                    typeface.font = Some(own).into();
                    typeface.has_own_font = true;
                }
                Err(error @ Error::Limit { .. }) => return Err(error),
                Err(_) => {}
            }
        }
        Ok(typeface)
    }
}
