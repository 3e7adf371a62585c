//! Hands parley the families that a text needs, each when it is first asked for.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use parley::FontContext;
use parley::fontique::{Blob, Collection, CollectionOptions, SourceCache};

use crate::fonts::emoji::Look;
use crate::fonts::{FaceFile, Fonts, Library};

/// A family by the name that parley knows it by.
pub(super) type Name = Arc<str>;

pub(super) struct Families {
    pub(super) context: FontContext,
    fonts: Fonts,
    /// By the number of a face in `fonts`. None if it cannot be read.
    registered: HashMap<usize, Option<Name>>,
    colored: HashSet<Name>,
    /// What was found for each list of families, and for each character.
    lists: HashMap<String, Vec<Name>>,
    fallbacks: HashMap<(char, Option<Look>), Option<Name>>,
}

impl Families {
    pub(super) fn new(fonts: Fonts) -> Self {
        let collection = Collection::new(CollectionOptions { shared: false, system_fonts: false });
        let context = FontContext { collection, source_cache: SourceCache::default() };
        let (registered, colored, lists, fallbacks) = Default::default();
        Self { context, fonts, registered, colored, lists, fallbacks }
    }

    /// Adds all the faces of a file. Returns the family of the first at or after `index`.
    pub(super) fn add_file(&mut self, file: FaceFile) -> Option<Name> {
        let is_colored = file.suits(Some(Look::Emoji));
        let FaceFile { data, index } = file;
        let collection = &mut self.context.collection;
        // They come in the order of a hash table.
        let families = collection.register_fonts(Blob::new(data), None);
        let faces =
            families.iter().flat_map(|(id, fonts)| fonts.iter().map(|it| (it.index(), *id)));
        let (_, family) = faces.filter(|&(own, _)| own >= index).min_by_key(|&(own, _)| own)?;
        let name = Name::from(collection.family_name(family)?);
        self.colored.extend(is_colored.then(|| name.clone()));
        Some(name)
    }

    /// Those of a list with commas that are there.
    pub(super) fn listed(&mut self, list: &str) -> Vec<Name> {
        if let Some(known) = self.lists.get(list) {
            return known.clone();
        }
        let fonts = self.fonts.clone();
        let found = names(list)
            .filter_map(|name| self.add_family(fonts.loaded(), fonts.loaded().family(&name)?));
        let found: Vec<_> = found.collect();
        self.lists.entry(list.to_owned()).or_insert(found).clone()
    }

    /// The family to draw a character in if those asked for lack it, or lack it in this look.
    pub(super) fn fallback(&mut self, character: char, look: Option<Look>) -> Option<Name> {
        if let Some(known) = self.fallbacks.get(&(character, look)) {
            return known.clone();
        }
        let fonts = self.fonts.clone();
        let library = fonts.loaded();
        let usual = library.fallbacks(look).flatten().copied();
        let has_it = |&number: &usize| {
            library.file(number).is_some_and(|file| file.has(character) && file.suits(look))
        };
        let face = usual.chain(0..library.count()).find(has_it);
        let family = face.and_then(|number| {
            library.family(&library.info(number)?.families.first()?.0.to_lowercase())
        });
        let name = family.and_then(|faces| self.add_family(library, faces));
        self.fallbacks.entry((character, look)).or_insert(name).clone()
    }

    /// Whether a family that was added has colour glyphs.
    pub(super) fn has_colors(&self, name: &Name) -> bool {
        self.colored.contains(name)
    }

    fn add_family(&mut self, library: &Library, faces: &[usize]) -> Option<Name> {
        for &number in faces {
            if !self.registered.contains_key(&number) {
                let name = library.file(number).cloned().and_then(|file| self.add_file(file));
                self.registered.insert(number, name);
            }
        }
        faces.iter().find_map(|number| self.registered[number].clone())
    }
}

/// The names in a list with commas, in lower case and without their quotes.
pub(super) fn names(list: &str) -> impl Iterator<Item = String> {
    list.split(',').map(|name| name.trim().trim_matches(['"', '\'']).to_lowercase())
}
