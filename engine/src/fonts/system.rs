//! The installed fonts on Linux: the folders and generic families that fontconfig's files name.

use std::collections::HashSet;
use std::env::var_os;
use std::path::{Path, PathBuf};

use fontconfig_parser::FontConfig;
use fontdb::Database;

use super::files;

/// Where fonts are if no file says.
const USUAL_FOLDERS: [&str; 4] =
    ["/usr/share/fonts/", "/usr/local/share/fonts/", "~/.fonts", "~/.local/share/fonts"];

/// Adds what [`Database::load_system_fonts`] would, by way of [`files`].
pub(super) fn add(database: &mut Database) {
    let FontConfig { aliases, dirs, .. } = configuration();
    for alias in aliases {
        let mut families = [alias.prefer, alias.accept, alias.default].into_iter().flatten();
        match (&*alias.alias.to_lowercase(), families.next()) {
            ("serif", Some(family)) => database.set_serif_family(family),
            ("sans-serif" | "sans serif", Some(family)) => database.set_sans_serif_family(family),
            ("monospace", Some(family)) => database.set_monospace_family(family),
            ("cursive", Some(family)) => database.set_cursive_family(family),
            ("fantasy", Some(family)) => database.set_fantasy_family(family),
            _ => {}
        }
    }
    let folders: Vec<_> = match dirs.is_empty() {
        true => USUAL_FOLDERS.map(PathBuf::from).into(),
        false => dirs.into_iter().map(|folder| folder.path).collect(),
    };
    let mut linked = HashSet::new();
    for folder in folders.iter().filter_map(|folder| with_home(folder)) {
        files::add_folder(database, &folder, &mut linked);
    }
}

fn configuration() -> FontConfig {
    let mut configuration = FontConfig::default();
    let mut merge = |file: &Path| configuration.merge_config(file).is_ok();
    if let Some(file) = var_os("FONTCONFIG_FILE") {
        merge(file.as_ref());
    } else {
        let own = var_os("XDG_CONFIG_HOME").map(PathBuf::from);
        let own = own.or_else(|| with_home("~/.config".as_ref()));
        if !own.is_some_and(|folder| merge(&folder.join("fontconfig/fonts.conf"))) {
            merge("/etc/fonts/local.conf".as_ref());
        }
        merge("/etc/fonts/fonts.conf".as_ref());
    }
    configuration
}

/// `path` with the home folder for a leading `~`, if there is one.
fn with_home(path: &Path) -> Option<PathBuf> {
    match path.strip_prefix("~") {
        Ok(rest) => Some(Path::new(&var_os("HOME")?).join(rest)),
        Err(_) => Some(path.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fontdb::{FaceInfo, Family, ID};

    use super::*;

    #[test]
    fn the_faces_and_generic_families_are_those_of_fontdb() {
        let (mut ours, mut theirs) = (Database::new(), Database::new());
        add(&mut ours);
        theirs.load_system_fonts();
        // A file that several links lead to may be listed another number of times.
        let faces = |database: &Database| -> BTreeSet<String> {
            let described = |face| format!("{:?}", FaceInfo { id: ID::dummy(), ..face });
            database.faces().cloned().map(described).collect()
        };
        assert_eq!(faces(&ours), faces(&theirs));
        for generic in [Family::Serif, Family::SansSerif, Family::Cursive, Family::Monospace] {
            assert_eq!(ours.family_name(&generic), theirs.family_name(&generic));
        }
    }
}
