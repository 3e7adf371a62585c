//! The installed fonts on Linux, as fontconfig's files describe them: where they are, which are
//! rejected, and what stands for a family.
//!
//! The files are read with roxmltree. fontconfig-parser drops the binding of an alias and all but one
//! of its families, and a whole file for one element that it does not know.

mod paths;
mod rules;
mod selection;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use fontdb::Database;
use roxmltree::{Document, Node, ParsingOptions};

pub(super) use self::rules::Rules;
use self::selection::Selection;
use super::files;

/// Where fonts are if there is no configuration.
const USUAL_FOLDERS: [&str; 4] =
    ["/usr/share/fonts/", "/usr/local/share/fonts/", "~/.fonts", "~/.local/share/fonts"];

/// Adds the fonts that `fc-list` lists, and returns the rules by which `fc-match` picks a family.
pub(super) fn add_fonts(database: &mut Database) -> Rules {
    let mut configuration = Configuration::default();
    match paths::main_file() {
        Some(file) => configuration.read(&file),
        None => {
            configuration.folders.extend(USUAL_FOLDERS.into_iter().filter_map(paths::with_home))
        }
    }
    let mut found = Database::new();
    let mut linked = HashSet::new();
    for folder in outermost(&configuration.folders) {
        files::add_folder(&mut found, folder, &mut linked);
    }
    for face in found.faces().filter(|face| configuration.selection.accepts(face)) {
        database.push_face_info(face.clone());
    }
    configuration.rules
}

/// Those that exist, each once, less any that lies in another.
fn outermost(folders: &[PathBuf]) -> Vec<&PathBuf> {
    let real = Vec::from_iter(folders.iter().filter_map(|it| Some((it, it.canonicalize().ok()?))));
    let is_covered = |index: usize, path: &Path| {
        let mut others = real.iter().enumerate();
        others.any(|(at, (_, other))| path.starts_with(other) && (path != other || at < index))
    };
    let kept = real.iter().enumerate().filter(|(index, (_, path))| !is_covered(*index, path));
    kept.map(|(_, (folder, _))| *folder).collect()
}

#[derive(Default)]
struct Configuration {
    folders: Vec<PathBuf>,
    selection: Selection,
    rules: Rules,
    /// The files and folders that were read, which keeps includes from going round.
    seen: HashSet<PathBuf>,
}

impl Configuration {
    /// Reads a file, or the numbered files of a folder in order. What cannot be read is passed over.
    fn read(&mut self, path: &Path) {
        if !path.canonicalize().is_ok_and(|real| self.seen.insert(real)) {
            return;
        }
        let Ok(entries) = fs::read_dir(path) else { return self.read_file(path) };
        let is_numbered = |name: &str| name.starts_with(|it: char| it.is_ascii_digit());
        let entries = entries.flatten().filter(|entry| {
            entry.file_name().to_str().is_some_and(|it| is_numbered(it) && it.ends_with(".conf"))
        });
        let mut files = Vec::from_iter(entries.map(|entry| entry.path()));
        files.sort();
        files.iter().for_each(|file| self.read_file(file));
    }

    fn read_file(&mut self, file: &Path) {
        let Ok(text) = fs::read_to_string(file) else { return };
        let options = ParsingOptions { allow_dtd: true, ..Default::default() };
        let Ok(document) = Document::parse_with_options(&text, options) else { return };
        for element in document.root_element().children() {
            match element.tag_name().name() {
                "dir" | "remap-dir" => self.folders.extend(paths::font_folders(element, file)),
                "reset-dirs" => self.folders.clear(),
                "include" => paths::included(element).iter().for_each(|path| self.read(path)),
                "selectfont" => self.selection.add(element),
                "alias" => self.rules.add_alias(element),
                "match" => self.rules.add_match(element),
                _ => {}
            }
        }
    }
}

/// The children of an element that have this tag.
fn children<'a, 'input>(
    element: Node<'a, 'input>,
    tag: &'a str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    element.children().filter(move |child| child.has_tag_name(tag))
}

/// fontconfig compares the names of families in any case, and without their spaces.
pub(super) fn folded(family: &str) -> String {
    family.chars().filter(|it| !it.is_whitespace()).flat_map(char::to_lowercase).collect()
}
