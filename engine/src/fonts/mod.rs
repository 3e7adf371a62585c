//! Fonts by family: where they come from, and what has been read of them.

pub(crate) mod aliases;
pub(crate) mod emoji;
mod face;
mod fallback;
mod files;
mod fontconfig;
mod hints;
mod library;
mod outlines;
mod stripped;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use fontdb::{Database, FaceInfo, Source};

pub use self::face::FontFace;
pub(crate) use self::files::FaceFile;
pub(crate) use self::hints::Hints;
pub(crate) use self::library::Library;
use self::library::choose_generic;
pub(crate) use self::outlines::Alteration;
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

impl GenericFamily {
    const ALL: [Self; 5] =
        [Self::Serif, Self::SansSerif, Self::Cursive, Self::Fantasy, Self::Monospace];

    fn keyword(self) -> &'static str {
        match self {
            Self::Serif => "serif",
            Self::SansSerif => "sans-serif",
            Self::Cursive => "cursive",
            Self::Fantasy => "fantasy",
            Self::Monospace => "monospace",
        }
    }
}

/// Where fonts come from. Nothing is read until some text needs it, and clones share what was read.
///
/// ```
/// use runslice::{Fonts, GenericFamily};
///
/// let fonts = Fonts::new().system().folder("assets/fonts").generic(GenericFamily::SansSerif, "Inter");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Fonts {
    sources: Vec<Origin>,
    generics: Vec<(GenericFamily, String)>,
    pub(crate) default_family: Option<String>,
    loaded: Arc<OnceLock<Library>>,
}

#[derive(Clone, Debug)]
enum Origin {
    System,
    Folder(PathBuf),
    File(PathBuf),
    Bytes(FaceFile),
    LastResort(FaceFile),
}

impl Fonts {
    /// No fonts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the fonts that are installed on this computer. On Linux, fontconfig's files tell where they
    /// are and which family stands for another.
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

    /// Adds the bytes of a font file. One that has no name gets the family `Unnamed`.
    pub fn bytes(self, file: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        self.with(|fonts| fonts.sources.push(Origin::Bytes(FaceFile::new(file))))
    }

    /// Adds the bytes of a font file, to be used only if the sources before it have no font at all.
    pub fn last_resort(self, file: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        self.with(|fonts| fonts.sources.push(Origin::LastResort(FaceFile::new(file))))
    }

    /// Sets the family that stands for a generic one. Otherwise it is the system's, or a common one.
    pub fn generic(self, generic: GenericFamily, family: impl Into<String>) -> Self {
        self.with(|fonts| fonts.generics.push((generic, family.into())))
    }

    /// Sets the family of text that names none. Otherwise, in SVG, that is Times New Roman or else `serif`.
    pub fn default_family(self, family: impl Into<String>) -> Self {
        Self { default_family: Some(family.into()), ..self }
    }

    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        Self { loaded: Arc::default(), ..self }
    }

    #[cfg(feature = "svg")]
    pub(crate) fn default_family_name(&self) -> &str {
        self.default_family.as_deref().unwrap_or("Times New Roman")
    }

    /// Reads the fonts, and describes them as `resvg --list-fonts` does: a line for the family that
    /// each generic one stands for, then a line for each face that is in a file.
    pub fn listing(&self) -> Vec<String> {
        let library = self.loaded();
        let generics =
            GenericFamily::ALL.map(|it| format!("{}: {}", it.keyword(), library.generic_name(it)));
        let faces = library.database.faces().filter_map(|face| {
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

    pub(crate) fn loaded(&self) -> &Library {
        self.loaded.get_or_init(|| self.load())
    }

    fn load(&self) -> Library {
        let (mut database, mut problems) = (Database::new(), Vec::new());
        let mut is_last_resort = false;
        let mut rules = fontconfig::Rules::default();
        for source in &self.sources {
            let before = database.len();
            match source {
                Origin::System if cfg!(target_os = "linux") => {
                    rules = fontconfig::add_fonts(&mut database)
                }
                Origin::System => database.load_system_fonts(),
                Origin::Folder(path) => files::add_folder(&mut database, path, &mut HashSet::new()),
                Origin::File(path) => files::add_file(&mut database, path).unwrap_or_default(),
                Origin::LastResort(_) if before > 0 => {}
                Origin::Bytes(file) | Origin::LastResort(file) => {
                    drop(database.load_font_source(Source::Binary(file.clone().completed().data)))
                }
            }
            if database.len() > before {
                is_last_resort = matches!(source, Origin::LastResort(_));
            }
            if let (Origin::Folder(path) | Origin::File(path), true) =
                (source, database.len() == before)
            {
                problems.push(format!("no font could be read from {}", path.display()));
            }
        }
        let mut loaded = Library::new(database, rules, is_last_resort);
        for generic in GenericFamily::ALL {
            let wanted = self
                .generics
                .iter()
                .rev()
                .find(|(kind, _)| *kind == generic)
                .map(|(_, family)| family.as_str());
            problems.extend(
                wanted
                    .filter(|family| !loaded.has(family))
                    .map(|family| format!("the font \"{family}\" was not found")),
            );
            choose_generic(&mut loaded, generic, wanted);
        }
        loaded.problems = problems;
        loaded
    }
}
