//! The faces that were found, by their numbers and their families.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use fontdb::{Database, FaceInfo, Family, ID};

use super::files::{self, FaceFile};
use super::fontconfig::{Rules, folded};
use super::{GenericFamily, aliases};

#[derive(Debug)]
pub(crate) struct Library {
    pub(crate) database: Database,
    /// In the database's order. A file is read when it is first needed.
    faces: Vec<(ID, OnceLock<Option<FaceFile>>)>,
    /// Their numbers, by each name of their family, folded.
    families: HashMap<String, Vec<usize>>,
    rules: Rules,
    /// For each folded name that was asked for, the family that the rules give.
    substitutes: Mutex<HashMap<String, Option<String>>>,
    /// Whether there was no font but the last resort.
    #[cfg_attr(not(feature = "svg"), expect(dead_code))]
    pub(crate) is_last_resort: bool,
    pub(crate) problems: Vec<String>,
}

impl Library {
    pub(super) fn new(database: Database, rules: Rules, is_last_resort: bool) -> Self {
        let (mut faces, mut families) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for FaceInfo { id, families: names, .. } in database.faces() {
            names
                .iter()
                .for_each(|(name, _)| families.entry(folded(name)).or_default().push(faces.len()));
            faces.push((*id, OnceLock::new()));
        }
        Self {
            database,
            faces,
            families,
            rules,
            substitutes: Mutex::default(),
            is_last_resort,
            problems: Vec::new(),
        }
    }

    /// How many faces it has.
    pub(crate) fn count(&self) -> usize {
        self.faces.len()
    }

    pub(super) fn has(&self, family: &str) -> bool {
        self.families.contains_key(&folded(family))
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
        self.families.get(&folded(self.generic_name(generic))).map_or(&[], |numbers| numbers)
    }

    /// The same for a name in lower case, or for what stands in for it.
    pub(crate) fn family(&self, name: &str) -> Option<&[usize]> {
        if let Some(generic) = aliases::generic(name) {
            return Some(self.generic(generic));
        }
        let mut equivalents = aliases::equivalents(name).iter();
        let family = self.substitute(name).and_then(|name| self.families.get(&name));
        family
            .or_else(|| equivalents.find_map(|name| self.families.get(&folded(name))))
            .map(Vec::as_slice)
    }

    /// The folded name of the family itself, or of what the system puts in its place.
    fn substitute(&self, name: &str) -> Option<String> {
        /// Names come from files, and a program may read those for ever.
        const MOST_REMEMBERED: usize = 4096;
        let mut known = self.substitutes.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() >= MOST_REMEMBERED {
            known.clear();
        }
        let find = |name: &String| {
            let mut names = self.rules.substitutes(name).into_iter();
            names.find(|&name| self.families.contains_key(name)).map(str::to_owned)
        };
        known.entry(folded(name)).or_insert_with_key(find).clone()
    }

    /// The name of the family that the system has for a generic one.
    fn configured(&self, keyword: &str) -> Option<&str> {
        let faces = self.rules.all(keyword).into_iter().find_map(|name| self.families.get(name))?;
        Some(&self.info(faces[0])?.families.first()?.0)
    }

    pub(crate) fn info(&self, number: usize) -> Option<&FaceInfo> {
        self.database.face(self.faces.get(number)?.0)
    }

    pub(crate) fn file(&self, number: usize) -> Option<&FaceFile> {
        self.faces.get(number)?.1.get_or_init(|| files::map(self.info(number)?)).as_ref()
    }
}

/// Points a generic family at one that exists: `wanted`, the system's, a common one, or else any.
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
    let of_system = loaded.configured(generic.keyword());
    let others = [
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
    let mut names =
        wanted.into_iter().chain(of_system).chain(common.iter().copied()).chain(others).chain(any);
    let chosen = names.find(|name| loaded.has(name)).map(str::to_owned);
    drop(names);
    if let Some(name) = chosen {
        set(&mut loaded.database, name);
    }
}
