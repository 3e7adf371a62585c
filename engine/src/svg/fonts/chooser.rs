//! Chooses faces for one document, among its own and the installed ones.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use data_url::DataUrl;
use runslice_resolve::{Face, Font, FontFace, FontSource};
use usvg::roxmltree::{Document, Node};
use usvg::{FontData, FontFamily, FontKey, FontResolver, FontStyle};

use super::matching::{Chosen, Looks};
use crate::fonts::{FaceFile, GenericFamily, Library, aliases};
use crate::svg::links;
use crate::svg::options::Options;
use crate::svg::usage::Usage;
use crate::svg::warnings::{Place, Warnings, quoted};
use crate::{Error, Limit};

/// A family of this and a key is that face and no other.
const KEYED: char = '\u{f8ff}';
/// Units of work for asking a face about a character.
const WORK_PER_FACE: u64 = 1000;

/// An `@font-face` rule.
struct Embedded {
    rule: FontFace,
    looks: Looks,
    /// Read when it is first needed. None inside if that failed.
    data: Option<Option<FaceFile>>,
}

#[derive(Default)]
struct Own {
    faces: Vec<Embedded>,
    /// Their numbers, by the family's name in lower case.
    families: HashMap<String, Vec<usize>>,
    /// A limit that was passed. usvg's callbacks cannot return one.
    failure: Option<Error>,
}

/// A document's own fonts, which each moment of an animation uses again.
#[derive(Clone, Default)]
pub(in crate::svg) struct OwnFonts(Arc<Mutex<Own>>);

pub(in crate::svg) struct Chooser<'a> {
    options: &'a Options,
    usage: &'a Usage<'a>,
    warnings: &'a Warnings,
    own: &'a OwnFonts,
}

/// A chooser with the text that its warnings point into.
#[derive(Clone, Copy)]
pub(in crate::svg) struct Resolver<'a>(
    pub(in crate::svg) &'a Chooser<'a>,
    pub(in crate::svg) &'a Document<'a>,
);

impl<'a> Chooser<'a> {
    pub(in crate::svg) fn new(
        options: &'a Options,
        usage: &'a Usage<'a>,
        warnings: &'a Warnings,
        own: &'a OwnFonts,
    ) -> Self {
        Self { options, usage, warnings, own }
    }

    pub(in crate::svg) fn add(&self, rule: FontFace) {
        let looks = Looks {
            weights: rule.weights.clone().unwrap_or(400..=400),
            is_italic: rule.is_italic,
            width: 5,
        };
        let Own { faces, families, .. } = &mut *self.own();
        families.entry(rule.family.to_lowercase()).or_default().push(faces.len());
        faces.push(Embedded { rule, looks, data: None });
    }

    /// Fails if a font passed a limit.
    pub(in crate::svg) fn check(&self) -> Result<(), Error> {
        self.own().failure.take().map_or(Ok(()), Err)
    }

    fn own(&self) -> MutexGuard<'_, Own> {
        self.own.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn installed(&self) -> &Library {
        let loaded = self.options.fonts.loaded();
        loaded.problems.iter().for_each(|problem| self.warnings.add_once(problem, || None));
        loaded
    }

    /// Whether there is time to ask so many faces.
    fn may_ask(&self, own: &mut Own, faces: usize) -> bool {
        let work = faces as u64 * WORK_PER_FACE;
        if let Err(error) =
            self.usage.spend_as(Limit::Work, work, "units of work on choosing fonts")
        {
            own.failure.get_or_insert(error);
        }
        own.failure.is_none()
    }

    /// The face of one of the document's families. Of those that suit the font best, the last counts first.
    fn embedded(&self, family: &str, font: &Font, character: Option<char>) -> Option<Chosen> {
        let own = &mut *self.own();
        let mut numbers = own.families.get(family)?.clone();
        let best = numbers.iter().map(|&number| own.faces[number].looks.distance(font)).min()?;
        numbers.retain(|&number| {
            let Embedded { rule: FontFace { characters, .. }, looks, .. } = &own.faces[number];
            let code = character.unwrap_or(' ').into();
            looks.distance(font) == best
                && (characters.is_empty() || characters.iter().any(|range| range.contains(&code)))
        });
        self.may_ask(own, own.families[family].len()).then_some(())?;
        numbers.into_iter().rev().find_map(|number| {
            let Embedded { rule, looks, data } = &mut own.faces[number];
            let data = data.get_or_insert_with(|| {
                self.read(rule).unwrap_or_else(|error| own.failure.replace(error).and(None))
            });
            let data = data.as_ref().filter(|data| character.is_none_or(|it| data.has(it)))?;
            Some(Chosen::new((number, true), (looks, data), font))
        })
    }

    /// The first of a rule's sources that can be read. Only a limit is an error.
    fn read(&self, rule: &FontFace) -> Result<Option<FaceFile>, Error> {
        let mut fault = Error::malformed("it is not installed");
        for source in &rule.sources {
            let read = match source {
                FontSource::Local(name) => Ok(by_full_name(self.installed(), name)),
                FontSource::Url(link) => self.file(link).map(Some),
            };
            match read {
                Ok(None) => {}
                Ok(data) => return Ok(data),
                Err(error @ Error::Limit { .. }) => return Err(error),
                Err(error) => fault = error,
            }
        }
        let message = format!("the font {} is left out: {fault}", quoted(&rule.family));
        self.warnings.add_once(message, || Some(rule.place.into()));
        Ok(None)
    }

    fn file(&self, link: &str) -> Result<FaceFile, Error> {
        let file = match DataUrl::process(link) {
            Ok(url) => url.decode_to_vec().map_err(|_| Error::malformed("its base64 is broken"))?.0,
            Err(_) => links::read(link, &self.options.resources, self.usage)?,
        };
        let font = runslice_resolve::unpack_font(file).map_err(|_| {
            Limit::UnpackedBytes.passed(runslice_resolve::LARGEST_FONT, "bytes of an unpacked font")
        })?;
        self.usage.spend(Limit::UnpackedBytes, font.as_ref().map_or(0, Vec::len) as u64)?;
        let file = font.map(|font| FaceFile::new(font).completed());
        file.filter(|file| file.tables().is_some())
            .ok_or_else(|| Error::malformed("it is not a TTF, OTF, WOFF or WOFF2 file"))
    }

    /// The best of some installed faces, if it has the character.
    fn best(&self, numbers: &[usize], font: &Font, character: Option<char>) -> Option<Chosen> {
        let installed = self.installed();
        let faces =
            numbers.iter().filter_map(|&number| Some((number, Looks::of(installed.info(number)?))));
        let (number, looks) = faces.min_by_key(|(_, looks)| looks.distance(font))?;
        let data = installed.file(number).filter(|data| character.is_none_or(|it| data.has(it)))?;
        Some(Chosen::new((number, false), (&looks, data), font))
    }

    fn in_family(&self, name: &str, font: &Font, character: Option<char>) -> Option<Chosen> {
        if self.own().families.contains_key(name) {
            return self.embedded(name, font, character);
        }
        self.best(self.installed().family(name)?, font, character)
    }

    /// Any installed face that has the character: one of a usual family, or else one that suits the font.
    fn in_any_family(&self, font: &Font, character: char) -> Option<Chosen> {
        let usual = aliases::fallbacks(character)
            .find_map(|name| self.in_family(name, font, Some(character)));
        usual.or_else(|| {
            let installed = self.installed();
            let mut numbers =
                Vec::from_iter((0..installed.count()).filter(|_| self.may_ask(&mut self.own(), 1)));
            numbers.sort_by_cached_key(|&number| {
                installed.info(number).map(|it| Looks::of(it).distance(font))
            });
            numbers.into_iter().find_map(|number| self.best(&[number], font, Some(character)))
        })
    }

    fn data(&self, Chosen { number, is_embedded, .. }: Chosen) -> Option<FaceFile> {
        match is_embedded {
            true => self.own().faces.get(number as usize)?.data.clone().flatten(),
            false => self.installed().file(number as usize).cloned(),
        }
    }
}

impl Resolver<'_> {
    pub(in crate::svg) fn face(self, font: &Font, character: Option<char>) -> Option<Face> {
        let families = svgtypes::parse_font_families(&font.families).unwrap_or_default();
        let chosen = self.choose(&families, font, character)?;
        let FaceFile { data, index } = self.0.data(chosen)?;
        Some(Face { family: format!("{KEYED}{}", FontKey::from(chosen).0), data, index })
    }

    /// The face that draws `character`, or with none the font's first choice.
    fn choose(
        self,
        families: &[FontFamily],
        font: &Font,
        character: Option<char>,
    ) -> Option<Chosen> {
        let (Self(chooser, _), fonts) = (self, &self.0.options.fonts);
        let default = [FontFamily::Named(fonts.default_family_name().to_owned())];
        let families = if families.is_empty() { &default } else { families };
        let name = |family: &FontFamily| match family {
            FontFamily::Named(name) => name.clone(),
            generic => generic.to_string(),
        };
        let names: Vec<_> = families.iter().map(|family| name(family).to_lowercase()).collect();
        chooser.may_ask(&mut chooser.own(), names.len()).then_some(())?;
        let listed = names.iter().find_map(|name| chooser.in_family(name, font, character));
        if let Some(embedded) = listed.filter(|chosen| chosen.is_embedded) {
            return Some(embedded);
        }

        let (installed, warnings) = (chooser.installed(), chooser.warnings);
        let kind =
            names.iter().find_map(|name| aliases::kind(name)).unwrap_or(GenericFamily::Serif);
        let chosen = listed.or_else(|| chooser.best(installed.generic(kind), font, character));
        let chosen = chosen.or_else(|| chooser.in_any_family(font, character?));
        let used = installed.generic_name(kind);
        match (chosen, character) {
            _ if installed.count() == 0 => {
                warnings.add_once("text is not drawn, because there are no fonts", || {
                    self.first_text(|_| true)
                });
            }
            (None, Some(character)) => {
                let message = format!("no font has the character U+{:04X}", u32::from(character));
                let has_it =
                    |node: Node<'_, '_>| node.text().is_some_and(|it| it.contains(character));
                warnings.add_once(message, || self.first_text(has_it));
            }
            _ if installed.is_last_resort => {
                let message = format!("there are no fonts, so text is drawn in {used}");
                warnings.add_once(message, || self.first_text(|_| true));
            }
            (_, None)
                if listed.is_none() && (*families != default || fonts.default_family.is_some()) =>
            {
                let message = format!(
                    "the font {} was not found, so {used} is used",
                    quoted(&name(&families[0]))
                );
                let is_own = chooser.own().families.contains_key(&names[0]);
                if !is_own {
                    warnings.add_once(message, || self.first_mention(&name(&families[0])));
                }
            }
            _ => {}
        }
        chosen
    }

    /// The first `text` or `foreignObject` with a node in it that passes `test`.
    fn first_text(self, test: impl Fn(Node<'_, '_>) -> bool) -> Option<Place> {
        let is_text =
            |node: &Node<'_, '_>| matches!(node.tag_name().name(), "text" | "foreignObject");
        self.1
            .descendants()
            .filter(is_text)
            .find(|text| text.descendants().any(&test))
            .map(Place::of)
    }

    /// Where the file first names a family.
    fn first_mention(self, family: &str) -> Option<Place> {
        let text = self.1.input_text();
        let is_value = |&at: &usize| {
            let before = &text[text.floor_char_boundary(at.saturating_sub(200))..at];
            before.rsplit(['<', '>', '{', '}']).next().is_some_and(|tag| tag.contains("font"))
        };
        let mention = text.match_indices(family).map(|(at, _)| at).find(is_value);
        mention.map(Place::at).or_else(|| self.first_text(|_| true))
    }
}

/// A face by its PostScript name, or by its full name, which differs from that in spaces and hyphens.
fn by_full_name(installed: &Library, name: &str) -> Option<FaceFile> {
    let bare = |name: &str| name.to_lowercase().replace([' ', '-'], "").replace("regular", "");
    let wanted = bare(name);
    installed
        .file(installed.database.faces().position(|face| bare(&face.post_script_name) == wanted)?)
        .cloned()
}

fn keyed(font: &usvg::Font) -> Option<FontKey> {
    let [FontFamily::Named(name)] = font.families() else { return None };
    name.strip_prefix(KEYED)?.parse().ok().map(FontKey)
}

/// All but its families.
fn looks_of(font: &usvg::Font) -> Font {
    let (is_italic, width) = (font.style() != FontStyle::Normal, font.stretch() as u16 + 1);
    Font { families: Default::default(), weight: font.weight(), is_italic, width }
}

impl FontResolver for Resolver<'_> {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        keyed(font).or_else(|| Some(self.choose(font.families(), &looks_of(font), None)?.into()))
    }

    fn select_fallback(
        &self,
        character: char,
        font: &usvg::Font,
        _: &[FontKey],
    ) -> Option<FontKey> {
        let chosen = keyed(font)
            .is_none()
            .then(|| self.choose(font.families(), &looks_of(font), Some(character)));
        Some(chosen??.into())
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        self.0.data(key.into()).map(|FaceFile { data, index }| FontData { data, index })
    }
}
