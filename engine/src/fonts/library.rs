//! The faces that were found, by their numbers and their families.

use std::collections::HashMap;
use std::sync::OnceLock;

use fontdb::{Database, FaceInfo, Family, ID};

use super::files::{self, FaceFile};
use super::{GenericFamily, aliases};

#[derive(Debug)]
pub(crate) struct Library {
    pub(crate) database: Database,
    /// In the database's order. A file is read when it is first needed.
    faces: Vec<(ID, OnceLock<Option<FaceFile>>)>,
    /// Their numbers, by each name of their family in lower case.
    families: HashMap<String, Vec<usize>>,
    /// Whether there was no font but the last resort.
    #[cfg_attr(not(feature = "svg"), expect(dead_code))]
    pub(crate) is_last_resort: bool,
    pub(crate) problems: Vec<String>,
}

impl Library {
    pub(super) fn new(database: Database, is_last_resort: bool) -> Self {
        let (mut faces, mut families) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for FaceInfo { id, families: names, .. } in database.faces() {
            names.iter().for_each(|(name, _)| {
                families.entry(name.to_lowercase()).or_default().push(faces.len())
            });
            faces.push((*id, OnceLock::new()));
        }
        Self { database, faces, families, is_last_resort, problems: Vec::new() }
    }

    /// How many faces it has.
    pub(crate) fn count(&self) -> usize {
        self.faces.len()
    }

    pub(super) fn has(&self, family: &str) -> bool {
        self.families.contains_key(&family.to_lowercase())
    }

    pub(crate) fn generic_name(&self, generic: GenericFamily) -> &str {
        self.database.family_name(match generic {
            GenericFamily::Serif => &Family::Serif,
            GenericFamily::SansSerif => &Family::SansSerif,
            GenericFamily::Cursive => &Family::Cursive,
            GenericFamily::Fantasy => &Family::Fantasy,
            GenericFamily::Monospace => &Family::Monospace,
        })
    }

    /// The numbers of its faces.
    pub(crate) fn generic(&self, generic: GenericFamily) -> &[usize] {
        self.families.get(&self.generic_name(generic).to_lowercase()).map_or(&[], |numbers| numbers)
    }

    /// The same for a name in lower case, or for what stands in for it.
    pub(crate) fn family(&self, name: &str) -> Option<&[usize]> {
        let mut names = std::iter::once(name).chain(aliases::equivalents(name).iter().copied());
        match aliases::generic(name) {
            Some(generic) => Some(self.generic(generic)),
            None => names.find_map(|name| self.families.get(name)).map(Vec::as_slice),
        }
    }

    pub(crate) fn info(&self, number: usize) -> Option<&FaceInfo> {
        self.database.face(self.faces.get(number)?.0)
    }

    pub(crate) fn file(&self, number: usize) -> Option<&FaceFile> {
        self.faces.get(number)?.1.get_or_init(|| files::map(self.info(number)?)).as_ref()
    }
}

/// Points a generic family at one that exists: `wanted`, a common one, or else any.
pub(super) fn choose_generic(loaded: &mut Library, generic: GenericFamily, wanted: Option<&str>) {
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
