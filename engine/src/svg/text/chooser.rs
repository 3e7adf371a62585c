//! Chooses faces for one document, among its own and the installed ones.

use std::collections::HashMap;
use std::sync::Arc;

use icu_properties::CodePointSetData;
use icu_properties::props::DefaultIgnorableCodePoint;
use runslice_resolve::{Font, FontFace};

use super::instance::Chosen;
use super::matching::Looks;
use super::sources;
use super::typeface::Typeface;
use crate::fonts::emoji::{self, Look};
use crate::fonts::{Fonts, GenericFamily, Library, aliases};

use crate::import::links::Resources;
use crate::import::usage::Usage;
use crate::import::warnings::{Place, WarningKind, Warnings, quoted};
use crate::{Error, Limit};

/// Units of work for asking a face about a character.
const WORK_PER_FACE: u64 = 1000;

/// What a call may use, and whom it tells of what is missing.
#[derive(Clone, Copy)]
pub(in crate::svg) struct Errand<'a> {
    pub(in crate::svg) usage: &'a Usage<'a>,
    pub(in crate::svg) warnings: &'a Warnings,
    /// That of the text, if it is drawn. Only then is anything missed.
    pub(in crate::svg) place: Option<Place>,
    /// Where the file first names a family.
    pub(in crate::svg) mention: &'a dyn Fn(&str) -> Option<Place>,
}

/// An `@font-face` rule.
struct Embedded {
    rule: Arc<FontFace>,
    looks: Looks,
    /// Read when it is first needed. None inside if that failed.
    typeface: Option<Option<Arc<Typeface>>>,
}

/// A face of the document's own, or an installed one, by its number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Candidate {
    Embedded(usize),
    Installed(usize),
}

/// What is known of one font.
pub(super) struct Choices {
    font: Font,

    /// The family that stands in, if none of those it names is there.
    stand_in: Option<GenericFamily>,
    /// The one whose measures count.
    pub(super) first: Option<Arc<Chosen>>,
    /// A bit for each character of ASCII that is drawn in `first`.
    ascii: u128,
    chosen: HashMap<Candidate, Arc<Chosen>>,
    /// None for one that no face has.
    by_cluster: HashMap<Box<str>, Option<Arc<Chosen>>>,
    is_reported: bool,
}

pub(super) struct Chooser {
    fonts: Fonts,
    resources: Resources,
    embedded: Vec<Embedded>,
    /// Their numbers, by the family's name in lower case.
    families: HashMap<String, Vec<usize>>,
    installed: HashMap<usize, Option<Arc<Typeface>>>,
    numbers: HashMap<Font, usize>,
    pub(super) choices: Vec<Choices>,
}

impl Chooser {
    pub(super) fn new(fonts: Fonts, resources: Resources) -> Self {
        Self {
            fonts,
            resources,
            embedded: Vec::new(),
            families: HashMap::new(),
            installed: HashMap::new(),
            numbers: HashMap::new(),
            choices: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, rule: FontFace) {
        self.families.entry(rule.family.to_lowercase()).or_default().push(self.embedded.len());
        self.embedded.push(Embedded {
            looks: Looks::of_rule(&rule),
            rule: rule.into(),
            typeface: None,
        });
        self.numbers.clear();
    }

    /// The number of a font's [`Choices`].
    pub(super) fn font(&mut self, font: &Font, errand: Errand<'_>) -> Result<usize, Error> {
        let number = match self.numbers.get(font) {
            Some(&number) => number,
            None => {
                let choices = self.new_choices(font, errand)?;
                self.choices.push(choices);
                *self.numbers.entry(font.clone()).or_insert(self.choices.len() - 1)
            }
        };
        if errand.place.is_some() && !std::mem::replace(&mut self.choices[number].is_reported, true)
        {
            self.report(&self.choices[number], errand);
        }
        Ok(number)
    }

    /// The face that draws a cluster of characters. If none has it, that is the font's first.
    pub(super) fn face(
        &mut self,
        font: usize,
        cluster: &str,
        errand: Errand<'_>,
    ) -> Result<Option<&Arc<Chosen>>, Error> {
        if let &[byte] = cluster.as_bytes()
            && self.choices[font].ascii >> byte & 1 == 1
        {
            return Ok(self.choices[font].first.as_ref());
        }
        if !self.choices[font].by_cluster.contains_key(cluster) {
            let found = self.search(font, cluster, errand)?;
            self.choices[font].by_cluster.insert(cluster.into(), found);
        }
        let choices = &self.choices[font];
        let found = choices.by_cluster[cluster].as_ref();
        if let (None, Some(place)) = (found, errand.place) {
            let message = match (&choices.first, cluster.chars().find(|&it| is_drawn(it))) {
                (Some(_), Some(character)) => {
                    format!("no font has the character U+{:04X}", u32::from(character))
                }
                _ => "text is not drawn, because there are no fonts".to_owned(),
            };
            errand.warnings.add_once(WarningKind::Font, message, || Some(place));
        }
        Ok(found.or(choices.first.as_ref()))
    }

    fn names(&self, font: &Font) -> Vec<String> {
        match font.families.is_empty() {
            true => vec![self.fonts.default_family_name().to_lowercase()],
            false => font.families.iter().map(|name| name.to_lowercase()).collect(),
        }
    }

    fn new_choices(&mut self, font: &Font, errand: Errand<'_>) -> Result<Choices, Error> {
        let names = self.names(font);
        let mut choices = Choices {
            font: font.clone(),
            stand_in: None,
            first: None,
            ascii: 0,
            chosen: HashMap::new(),
            by_cluster: HashMap::new(),
            is_reported: false,
        };
        let mut names = names.iter();
        // The installed fonts are not read while the document's own will do.
        while choices.first.is_none()
            && let Some(name) = names.next()
        {
            self.pick_first(self.in_family(name, font, errand)?, &mut choices, errand)?;
        }
        if choices.first.is_none() {
            let kind = self.stand_in(font);
            choices.stand_in = Some(kind);
            let library = self.fonts.loaded();
            self.pick_first(
                Vec::from_iter(best(library, library.generic(kind), font)),
                &mut choices,
                errand,
            )?;
        }
        Ok(choices)
    }

    /// Takes the first of the candidates that may have a space, and can be read.
    fn pick_first(
        &mut self,
        candidates: Vec<Candidate>,
        choices: &mut Choices,
        errand: Errand<'_>,
    ) -> Result<(), Error> {
        for candidate in candidates {
            if self.serves(candidate, ' ')
                && let Some(first) = self.chosen(candidate, choices, errand)?
            {
                choices.first = Some(first);
                break;
            }
        }
        Ok(())
    }

    fn stand_in(&self, font: &Font) -> GenericFamily {
        self.names(font).iter().find_map(|name| aliases::kind(name)).unwrap_or(GenericFamily::Serif)
    }

    /// The faces of a family that suit a font best. Of a document's own, the last counts first.
    fn in_family(
        &self,
        name: &str,
        font: &Font,
        errand: Errand<'_>,
    ) -> Result<Vec<Candidate>, Error> {
        let Some(numbers) = self.families.get(name) else {
            spend(1, errand)?;
            let library = self.fonts.loaded();
            return Ok(Vec::from_iter(
                library.family(name).and_then(|faces| best(library, faces, font)),
            ));
        };
        spend(numbers.len(), errand)?;
        let distance = |&number: &usize| self.embedded[number].looks.distance(font);
        let least = numbers.iter().map(distance).min();
        Ok(numbers
            .iter()
            .rev()
            .filter(|it| Some(distance(it)) == least)
            .map(|&it| Candidate::Embedded(it))
            .collect())
    }

    /// A face that has all of a cluster in the look that it asks for, or else all of it, or else its start.
    fn search(
        &mut self,
        font: usize,
        cluster: &str,
        errand: Errand<'_>,
    ) -> Result<Option<Arc<Chosen>>, Error> {
        let characters = Vec::from_iter(cluster.chars().filter(|&it| is_drawn(it)));
        if characters.is_empty() {
            return Ok(self.choices[font].first.clone());
        }
        let preferred = self.choices[font]
            .font
            .prefers_emoji
            .map(|is| if is { Look::Emoji } else { Look::Text });
        let look = emoji::look_of(cluster, preferred);
        // A font that comes with the document is meant, whatever its look, unless a selector says otherwise.
        let is_strict = preferred.is_some() || cluster.chars().count() > 1;
        let mut wishes = vec![Wish { characters: &characters, look, is_strict }];
        wishes.extend(look.map(|_| Wish { look: None, ..wishes[0] }));
        wishes.extend((characters.len() > 1).then(|| Wish {
            characters: &characters[..1],
            look: None,
            is_strict,
        }));
        let mut choices = self.choices.swap_remove(font);
        let found = wishes
            .into_iter()
            .find_map(|wish| self.fulfil(wish, &mut choices, errand).transpose())
            .transpose();
        if let (&[byte], Ok(Some(found)), Some(first)) =
            (cluster.as_bytes(), &found, &choices.first)
        {
            choices.ascii |= u128::from(Arc::ptr_eq(found, first)) << byte;
        }
        self.choices.push(choices);
        let last = self.choices.len() - 1;
        self.choices.swap(font, last);
        found
    }

    /// Tries the families that the font names, the one that stands in for them, the usual ones, and then all.
    fn fulfil(
        &mut self,
        wish: Wish<'_>,
        choices: &mut Choices,
        errand: Errand<'_>,
    ) -> Result<Option<Arc<Chosen>>, Error> {
        let font = choices.font.clone();
        for name in self.names(&font) {
            let candidates = self.in_family(&name, &font, errand)?;
            if let found @ Some(_) = self.first_for(wish, candidates, choices, errand)? {
                return Ok(found);
            }
        }
        let fonts = self.fonts.clone();
        let library = fonts.loaded();
        let usual =
            [library.generic(self.stand_in(&font))].into_iter().chain(library.fallbacks(wish.look));
        let usual = usual.filter_map(|faces| best(library, faces, &font));
        if let found @ Some(_) = self.first_for(wish, usual, choices, errand)? {
            return Ok(found);
        }
        let mut all = Vec::from_iter(0..library.count());
        all.sort_by_cached_key(|&number| {
            library.info(number).map(|it| Looks::of_installed(it).distance(&font))
        });
        self.first_for(wish, all.into_iter().map(Candidate::Installed), choices, errand)
    }

    fn first_for(
        &mut self,
        wish: Wish<'_>,
        candidates: impl IntoIterator<Item = Candidate>,
        choices: &mut Choices,
        errand: Errand<'_>,
    ) -> Result<Option<Arc<Chosen>>, Error> {
        for candidate in candidates {
            spend(wish.characters.len(), errand)?;
            if !wish.characters.iter().all(|&it| self.serves(candidate, it)) {
                continue;
            }
            let (file, look) = match candidate {
                Candidate::Installed(number) => {
                    (self.fonts.loaded().file(number).cloned(), wish.look)
                }
                Candidate::Embedded(number) => (
                    self.read(number, errand)?.map(|it| it.file.clone()),
                    wish.look.filter(|_| wish.is_strict),
                ),
            };
            if file.is_some_and(|file| {
                wish.characters.iter().all(|&it| file.has(it)) && file.suits(look)
            }) && let found @ Some(_) = self.chosen(candidate, choices, errand)?
            {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Whether its `unicode-range` lets it draw a character.
    fn serves(&self, candidate: Candidate, character: char) -> bool {
        let Candidate::Embedded(number) = candidate else { return true };
        let ranges = &self.embedded[number].rule.characters;
        ranges.is_empty() || ranges.iter().any(|range| range.contains(&character.into()))
    }

    fn chosen(
        &mut self,
        candidate: Candidate,
        choices: &mut Choices,
        errand: Errand<'_>,
    ) -> Result<Option<Arc<Chosen>>, Error> {
        if let Some(known) = choices.chosen.get(&candidate) {
            return Ok(Some(known.clone()));
        }
        let font = &choices.font;
        let chosen = match candidate {
            Candidate::Embedded(number) => self.read(number, errand)?.map(|typeface| {
                let Embedded { rule, looks, .. } = &self.embedded[number];
                Chosen::new(typeface, looks, Some(rule.clone()), font)
            }),
            Candidate::Installed(number) => {
                let library = self.fonts.loaded();
                let read = || Typeface::new(library.file(number)?.clone()).map(Arc::new);
                let typeface = self.installed.entry(number).or_insert_with(read).clone();
                typeface
                    .zip(library.info(number))
                    .map(|(it, info)| Chosen::new(it, &Looks::of_installed(info), None, font))
            }
        };
        Ok(chosen.map(|chosen| choices.chosen.entry(candidate).or_insert(chosen.into()).clone()))
    }

    fn read(&mut self, number: usize, errand: Errand<'_>) -> Result<Option<Arc<Typeface>>, Error> {
        let Embedded { rule, typeface, .. } = &mut self.embedded[number];
        if typeface.is_none() {
            *typeface = Some(
                sources::read(rule, &self.fonts, &self.resources, errand.usage, errand.warnings)?
                    .map(Arc::new),
            );
        }
        Ok(typeface.clone().flatten())
    }

    /// Warns if a font is not the one that was asked for.
    fn report(&self, choices: &Choices, errand: Errand<'_>) {
        if choices.first.as_ref().is_some_and(|first| first.rule.is_some()) {
            return;
        }
        let library = self.fonts.loaded();
        library
            .problems
            .iter()
            .for_each(|it| errand.warnings.add_once(WarningKind::Font, it, || None));
        let used = library.generic_name(choices.stand_in.unwrap_or(GenericFamily::Serif));
        let asked = choices
            .font
            .families
            .first()
            .map(|name| &**name)
            .or(self.fonts.default_family.as_deref());
        match asked.filter(|name| {
            choices.stand_in.is_some() && !self.families.contains_key(&name.to_lowercase())
        }) {
            _ if library.count() == 0 => {}
            _ if library.is_last_resort => {
                let message = format!("there are no fonts, so text is drawn in {used}");
                errand.warnings.add_once(WarningKind::Font, message, || errand.place);
            }
            Some(name) => {
                let message = format!("the font {} was not found, so {used} is used", quoted(name));
                errand.warnings.add_once(WarningKind::Font, message, || {
                    (errand.mention)(name).or(errand.place)
                });
            }
            None => {}
        }
    }
}

/// What a face is searched for.
#[derive(Clone, Copy)]
struct Wish<'a> {
    characters: &'a [char],
    look: Option<Look>,
    /// Whether the document's own fonts must have that look too.
    is_strict: bool,
}

/// Whether a character needs a glyph.
pub(super) fn is_drawn(character: char) -> bool {
    !character.is_control()
        && (character.is_ascii()
            || !CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character))
}

fn best(library: &Library, faces: &[usize], font: &Font) -> Option<Candidate> {
    let distance =
        |&number: &usize| library.info(number).map(|it| Looks::of_installed(it).distance(font));
    faces.iter().copied().min_by_key(distance).map(Candidate::Installed)
}

fn spend(faces: usize, errand: Errand<'_>) -> Result<(), Error> {
    errand
        .usage
        .spend_as(Limit::Work, faces as u64 * WORK_PER_FACE, "units of work on choosing fonts")
        .map(drop)
}
