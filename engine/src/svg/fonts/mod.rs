//! The fonts for SVG text, found and loaded only when a file has some.

mod aliases;
mod chooser;
pub(super) mod decorations;
mod files;
mod matching;
pub(super) mod synthesis;
#[cfg(target_os = "linux")]
mod system;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use usvg::FontData;
use usvg::fontdb::{Database, FaceInfo, Family, ID, Source, Style};

pub(super) use self::chooser::{Chooser, Resolver};
use self::matching::Looks;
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
    database: Database,
    /// In the database's order.
    faces: Vec<Installed>,
    /// Their numbers, by each name of their family in lower case.
    families: HashMap<String, Vec<usize>>,
    /// Whether there was no font but the last resort.
    is_last_resort: bool,
    problems: Vec<String>,
}

#[derive(Debug)]
struct Installed {
    id: ID,
    looks: Looks,
    data: OnceLock<Option<FontData>>,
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

    fn loaded(&self) -> &Loaded {
        self.loaded.get_or_init(|| self.load())
    }

    fn load(&self) -> Loaded {
        let (mut database, mut problems) = (Database::new(), Vec::new());
        let mut is_last_resort = false;
        for source in &self.sources {
            let before = database.len();
            match source {
                #[cfg(target_os = "linux")]
                Origin::System => system::add(&mut database),
                #[cfg(not(target_os = "linux"))]
                Origin::System => database.load_system_fonts(),
                Origin::Folder(path) => files::add_folder(&mut database, path, &mut HashSet::new()),
                Origin::File(path) => files::add_file(&mut database, path).unwrap_or_default(),
                Origin::LastResort(_) if before > 0 => {}
                Origin::Bytes(file) | Origin::LastResort(file) => {
                    drop(database.load_font_source(file.clone()))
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
        let mut loaded = Loaded::new(database, is_last_resort);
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
                    .filter(|family| !loaded.has(family))
                    .map(|family| format!("the font \"{family}\" was not found")),
            );
            choose_generic(&mut loaded, generic, wanted);
        }
        Loaded { problems, ..loaded }
    }
}

impl Loaded {
    fn new(database: Database, is_last_resort: bool) -> Self {
        let (mut faces, mut families) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for FaceInfo { id, families: names, style, weight, stretch, .. } in database.faces() {
            names.iter().for_each(|(name, _)| {
                families.entry(name.to_lowercase()).or_default().push(faces.len())
            });
            let (is_italic, width) = (*style != Style::Normal, stretch.to_number());
            let looks = Looks { weights: weight.0..=weight.0, is_italic, width };
            faces.push(Installed { id: *id, looks, data: OnceLock::new() });
        }
        Self { database, faces, families, is_last_resort, problems: Vec::new() }
    }

    fn has(&self, family: &str) -> bool {
        self.families.contains_key(&family.to_lowercase())
    }

    fn generic_name(&self, generic: GenericFamily) -> &str {
        self.database.family_name(match generic {
            GenericFamily::Serif => &Family::Serif,
            GenericFamily::SansSerif => &Family::SansSerif,
            GenericFamily::Cursive => &Family::Cursive,
            GenericFamily::Fantasy => &Family::Fantasy,
            GenericFamily::Monospace => &Family::Monospace,
        })
    }

    /// The numbers of its faces.
    fn generic(&self, generic: GenericFamily) -> &[usize] {
        self.families.get(&self.generic_name(generic).to_lowercase()).map_or(&[], |numbers| numbers)
    }

    fn data(&self, number: usize) -> Option<&FontData> {
        let Installed { id, data, .. } = self.faces.get(number)?;
        data.get_or_init(|| files::map(self.database.face(*id)?)).as_ref()
    }

    /// A face by its PostScript name, or by its full name, which differs from that in spaces and hyphens.
    fn by_full_name(&self, name: &str) -> Option<FontData> {
        let bare = |name: &str| name.to_lowercase().replace([' ', '-'], "").replace("regular", "");
        let wanted = bare(name);
        self.data(self.database.faces().position(|face| bare(&face.post_script_name) == wanted)?)
            .cloned()
    }
}

/// Points a generic family at one that exists: `wanted`, a common one, or else any.
fn choose_generic(loaded: &mut Loaded, generic: GenericFamily, wanted: Option<&str>) {
    let (common, set): (&[&str], fn(&mut Database, String)) = match generic {
        GenericFamily::Serif => (
            &["Times New Roman", "Liberation Serif", "DejaVu Serif", "Noto Serif"],
            Database::set_serif_family,
        ),
        GenericFamily::SansSerif => (
            &["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans", "Noto Sans"],
            Database::set_sans_serif_family,
        ),
        GenericFamily::Cursive => (&["Comic Sans MS"], Database::set_cursive_family),
        GenericFamily::Fantasy => (&["Impact", "Papyrus"], Database::set_fantasy_family),
        GenericFamily::Monospace => (
            &["Courier New", "Liberation Mono", "DejaVu Sans Mono", "Noto Sans Mono"],
            Database::set_monospace_family,
        ),
    };
    let configured = [
        loaded.generic_name(generic),
        loaded.generic_name(GenericFamily::Serif),
        "Arial",
        "DejaVu Sans",
        "Noto Sans",
    ];
    let any = loaded
        .database
        .faces()
        .filter_map(|face| face.families.first())
        .map(|(name, _)| name.as_str());
    let mut names = wanted.into_iter().chain(common.iter().copied()).chain(configured).chain(any);
    let chosen = names.find(|name| loaded.has(name)).map(str::to_owned);
    drop(names);
    if let Some(name) = chosen {
        set(&mut loaded.database, name);
    }
}
