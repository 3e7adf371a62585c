//! The fonts for SVG text, found and loaded only when a file has some.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use usvg::fontdb::{Database, Family, Query, Source};
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver, FontdbResolver};

use super::Warnings;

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

    pub(super) fn resolver<'a>(&'a self, warnings: &'a Warnings) -> impl FontResolver + 'a {
        Resolver { fonts: self, warnings }
    }

    fn load(&self) -> Loaded {
        let (mut database, mut problems) = (Database::new(), Vec::new());
        for source in &self.sources {
            let before = database.len();
            match source {
                Origin::System => database.load_system_fonts(),
                Origin::Folder(path) => database.load_fonts_dir(path),
                Origin::File(path) => drop(database.load_font_file(path)),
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
    warnings: &'a Warnings,
}

impl Resolver<'_> {
    fn loaded(&self) -> &Loaded {
        self.fonts.loaded.get_or_init(|| self.fonts.load())
    }
}

impl FontResolver for Resolver<'_> {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        let Loaded { database, resolver, problems } = self.loaded();
        problems.iter().for_each(|problem| self.warnings.add(problem));
        let is_missing = |family: &FontFamily| matches!(family, FontFamily::Named(name) if !has(database, Family::Name(name)));
        match font.families() {
            _ if database.is_empty() => {
                self.warnings.add("text is not drawn, because there are no fonts")
            }
            [FontFamily::Named(name)]
                if self.fonts.default_family.is_none()
                    && name == self.fonts.default_family_name() => {}
            families @ [FontFamily::Named(name), ..] if families.iter().all(is_missing) => {
                self.warnings.add(format!(
                    "the font \"{name:.100}\" was not found, so {} is used",
                    database.family_name(&Family::Serif)
                ));
            }
            _ => {}
        }
        resolver.select_font(font)
    }

    fn select_fallback(&self, character: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        let key = self.loaded().resolver.select_fallback(character, font, used);
        if key.is_none() {
            self.warnings.add(format!("no font has the character U+{:04X}", u32::from(character)));
        }
        key
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        self.loaded().resolver.load(key)
    }
}
