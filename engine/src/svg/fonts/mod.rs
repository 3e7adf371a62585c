//! The fonts for SVG text, found and loaded only when a file has some.

mod files;
#[cfg(target_os = "linux")]
mod system;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use usvg::fontdb::{Database, FaceInfo, Family, Query, Source};
use usvg::roxmltree::{Document, Node};
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver, FontdbResolver};

use super::warnings::{Place, Warnings, quoted};
use crate::error::printable;

/// A kind of font that CSS can ask for without naming one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GenericFamily {
    /// `serif`, which also stands in for any family that is missing.
    Serif,
    /// `sans-serif`.
    SansSerif,
    /// `cursive`.
    Cursive,
    /// `fantasy`.
    Fantasy,
    /// `monospace`.
    Monospace,
}

/// Where fonts come from. Nothing is read until some text needs it, and clones share what was read.
///
/// ```
/// use runslice::svg::{Fonts, GenericFamily, Options};
///
/// let mut options = Options::default();
/// options.fonts = Fonts::new().system().folder("assets/fonts").generic(GenericFamily::SansSerif, "Inter");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Fonts {
    sources: Vec<Origin>,
    generics: Vec<(GenericFamily, String)>,
    default_family: Option<String>,
    loaded: Arc<OnceLock<Loaded>>,
}

#[derive(Clone, Debug)]
enum Origin {
    System,
    Folder(PathBuf),
    File(PathBuf),
    Bytes(Source),
    LastResort(Source),
}

#[derive(Debug)]
struct Loaded {
    database: Arc<Database>,
    resolver: FontdbResolver,
    problems: Vec<String>,
}

impl Fonts {
    /// No fonts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the fonts that are installed on this computer.
    pub fn system(self) -> Self {
        self.with(|fonts| fonts.sources.push(Origin::System))
    }

    /// Adds every font in a folder and the folders in it.
    pub fn folder(self, path: impl Into<PathBuf>) -> Self {
        self.with(|fonts| fonts.sources.push(Origin::Folder(path.into())))
    }

    /// Adds a font file.
    pub fn file(self, path: impl Into<PathBuf>) -> Self {
        self.with(|fonts| fonts.sources.push(Origin::File(path.into())))
    }

    /// Adds the bytes of a font file.
    pub fn bytes(self, file: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        self.with(|fonts| fonts.sources.push(Origin::Bytes(Source::Binary(Arc::new(file)))))
    }

    /// Adds the bytes of a font file, to be used only if the sources before it have no font at all.
    pub fn last_resort(self, file: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        self.with(|fonts| fonts.sources.push(Origin::LastResort(Source::Binary(Arc::new(file)))))
    }

    /// Sets the family that stands for a generic one. Otherwise a common one is chosen.
    pub fn generic(self, generic: GenericFamily, family: impl Into<String>) -> Self {
        self.with(|fonts| fonts.generics.push((generic, family.into())))
    }

    /// Sets the family of text that names none. Otherwise that is Times New Roman, or else `serif`.
    pub fn default_family(self, family: impl Into<String>) -> Self {
        Self { default_family: Some(family.into()), ..self }
    }

    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        Self { loaded: Arc::default(), ..self }
    }

    pub(super) fn default_family_name(&self) -> &str {
        self.default_family.as_deref().unwrap_or("Times New Roman")
    }

    /// Reads the fonts, and describes them as `resvg --list-fonts` does: a line for the family that
    /// each generic one stands for, then a line for each face that is in a file.
    pub fn listing(&self) -> Vec<String> {
        let database = &self.loaded().database;
        let generics = [
            ("serif", Family::Serif),
            ("sans-serif", Family::SansSerif),
            ("cursive", Family::Cursive),
            ("fantasy", Family::Fantasy),
            ("monospace", Family::Monospace),
        ];
        let generics = generics.map(|(name, it)| format!("{name}: {}", database.family_name(&it)));
        let faces = database.faces().filter_map(|face| {
            let (Source::File(path) | Source::SharedFile(path, _)) = &face.source else {
                return None;
            };
            let names = face.families.iter().map(|(name, language)| {
                format!("'{name} ({}, {})'", language.primary_language(), language.region())
            });
            let (path, names) = (path.display(), names.collect::<Vec<_>>().join(", "));
            let FaceInfo { index, style, weight, stretch, .. } = face;
            Some(format!("{path}: {names}, {index}, {style:?}, {}, {stretch:?}", weight.0))
        });
        generics.into_iter().chain(faces).map(|line| printable(&line)).collect()
    }

    pub(super) fn resolver<'a>(
        &'a self,
        document: &'a Document<'a>,
        warnings: &'a Warnings,
    ) -> impl FontResolver + 'a {
        Resolver { fonts: self, document, warnings }
    }

    fn loaded(&self) -> &Loaded {
        self.loaded.get_or_init(|| self.load())
    }

    fn load(&self) -> Loaded {
        let (mut database, mut problems) = (Database::new(), Vec::new());
        for source in &self.sources {
            let before = database.len();
            match source {
                #[cfg(target_os = "linux")]
                Origin::System => system::add(&mut database),
                #[cfg(not(target_os = "linux"))]
                Origin::System => database.load_system_fonts(),
                Origin::Folder(path) => {
                    files::add_folder(&mut database, path, &mut HashSet::new())
                }
                Origin::File(path) => files::add_file(&mut database, path).unwrap_or_default(),
                Origin::LastResort(_) if before > 0 => {}
                Origin::Bytes(file) | Origin::LastResort(file) => {
                    drop(database.load_font_source(file.clone()))
                }
            }
            if let (Origin::Folder(path) | Origin::File(path), true) =
                (source, database.len() == before)
            {
                problems.push(format!("no font could be read from {}", path.display()));
            }
        }
        for generic in [
            GenericFamily::Serif,
            GenericFamily::SansSerif,
            GenericFamily::Cursive,
            GenericFamily::Fantasy,
            GenericFamily::Monospace,
        ] {
            let wanted = self
                .generics
                .iter()
                .rev()
                .find(|(kind, _)| *kind == generic)
                .map(|(_, family)| family.as_str());
            problems.extend(
                wanted
                    .filter(|family| !has(&database, Family::Name(family)))
                    .map(|family| format!("the font \"{family}\" was not found")),
            );
            choose_generic(&mut database, generic, wanted);
        }
        let database = Arc::new(database);
        let shared = database.clone();
        Loaded { database, resolver: FontdbResolver::new(move || shared), problems }
    }
}

fn has(database: &Database, family: Family<'_>) -> bool {
    database.query(&Query { families: &[family], ..Query::default() }).is_some()
}

/// Points a generic family at one that exists: `wanted`, a common one, or else any.
fn choose_generic(database: &mut Database, generic: GenericFamily, wanted: Option<&str>) {
    let (family, common, set): (_, &[&str], fn(&mut Database, String)) = match generic {
        GenericFamily::Serif => (
            Family::Serif,
            &["Times New Roman", "Liberation Serif", "DejaVu Serif", "Noto Serif"],
            Database::set_serif_family,
        ),
        GenericFamily::SansSerif => (
            Family::SansSerif,
            &["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans", "Noto Sans"],
            Database::set_sans_serif_family,
        ),
        GenericFamily::Cursive => {
            (Family::Cursive, &["Comic Sans MS"], Database::set_cursive_family)
        }
        GenericFamily::Fantasy => {
            (Family::Fantasy, &["Impact", "Papyrus"], Database::set_fantasy_family)
        }
        GenericFamily::Monospace => (
            Family::Monospace,
            &["Courier New", "Liberation Mono", "DejaVu Sans Mono", "Noto Sans Mono"],
            Database::set_monospace_family,
        ),
    };
    let configured = [
        database.family_name(&family),
        database.family_name(&Family::Serif),
        "Arial",
        "DejaVu Sans",
        "Noto Sans",
    ];
    let any =
        database.faces().filter_map(|face| face.families.first()).map(|(name, _)| name.as_str());
    let mut names = wanted.into_iter().chain(common.iter().copied()).chain(configured).chain(any);
    let chosen = names.find(|name| has(database, Family::Name(name))).map(str::to_owned);
    drop(names);
    if let Some(name) = chosen {
        set(database, name);
    }
}

struct Resolver<'a> {
    fonts: &'a Fonts,
    document: &'a Document<'a>,
    warnings: &'a Warnings,
}

impl Resolver<'_> {
    /// The first `text` element with a node in it that passes `test`.
    fn first_text(&self, test: impl Fn(Node<'_, '_>) -> bool) -> Option<Place> {
        let mut texts = self.document.descendants().filter(|node| node.has_tag_name("text"));
        texts.find(|text| text.descendants().any(&test)).map(Place::of)
    }

    /// Where the file first names a family.
    fn first_mention(&self, family: &str) -> Option<Place> {
        let text = self.document.input_text();
        let is_value = |&at: &usize| {
            let before = &text[text.floor_char_boundary(at.saturating_sub(200))..at];
            before.rsplit(['<', '>', '{', '}']).next().is_some_and(|tag| tag.contains("font"))
        };
        let mention = text.match_indices(family).map(|(at, _)| at).find(is_value);
        mention.map(Place::at).or_else(|| self.first_text(|_| true))
    }
}

impl FontResolver for Resolver<'_> {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        let Loaded { database, resolver, problems } = self.fonts.loaded();
        problems.iter().for_each(|problem| self.warnings.add_once(problem, || None));
        let is_missing = |family: &FontFamily| matches!(family, FontFamily::Named(name) if !has(database, Family::Name(name)));
        match font.families() {
            _ if database.is_empty() => {
                let message = "text is not drawn, because there are no fonts";
                self.warnings.add_once(message, || self.first_text(|_| true));
            }
            [FontFamily::Named(name)]
                if self.fonts.default_family.is_none()
                    && name == self.fonts.default_family_name() => {}
            families @ [FontFamily::Named(name), ..] if families.iter().all(is_missing) => {
                let (missing, used) = (quoted(name), database.family_name(&Family::Serif));
                let message = format!("the font {missing} was not found, so {used} is used");
                self.warnings.add_once(message, || self.first_mention(name));
            }
            _ => {}
        }
        resolver.select_font(font)
    }

    fn select_fallback(&self, character: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        let key = self.fonts.loaded().resolver.select_fallback(character, font, used);
        if key.is_none() {
            let message = format!("no font has the character U+{:04X}", u32::from(character));
            let has_it = |node: Node<'_, '_>| node.text().is_some_and(|it| it.contains(character));
            self.warnings.add_once(message, || self.first_text(has_it));
        }
        key
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let Loaded { database, resolver, .. } = self.fonts.loaded();
        // usvg's resolver numbers the faces in the database's order.
        let face = database.faces().nth(key.0 as usize)?;
        files::map(face).or_else(|| resolver.load(key))
    }
}
