//! Font files into a database, in the order that fontdb would find them.
//!
//! fontdb maps each whole file to learn its names and style, and copies one to use it. Mapping and
//! unmapping cost several times as much as reading the three small tables that it looks at.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fontdb::{Database, FaceInfo, Source};
use parley::fontique::{SourceCache, SourceId, SourceInfo, SourceKind};
use skrifa::{FontRef, MetadataProvider};

const ENDINGS: [&str; 4] = ["ttf", "ttc", "otf", "otc"];
/// The tables that describe a face, in the order of their tags, and how much of each matters.
const TABLES: [(&[u8; 4], u32); 3] = [(b"OS/2", 128), (b"name", u32::MAX), (b"post", 32)];
/// The sizes of a font's or a collection's header, and of one entry in a font's list of tables.
const HEADER: u32 = 12;
const ENTRY: u32 = 16;

/// The bytes of a font file, and the number of a face in it.
#[derive(Clone)]
pub(crate) struct FaceFile {
    pub(crate) data: Arc<dyn AsRef<[u8]> + Send + Sync>,
    pub(crate) index: u32,
}

impl FaceFile {
    /// The first face of a file.
    pub(crate) fn new(file: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self { data: Arc::new(file), index: 0 }
    }

    pub(crate) fn tables(&self) -> Option<FontRef<'_>> {
        FontRef::from_index((*self.data).as_ref(), self.index).ok()
    }

    /// A shaper makes any other space out of the plain one.
    pub(crate) fn has(&self, character: char) -> bool {
        let Some(map) = self.tables().map(|font| font.charmap()) else { return false };
        map.map(character).is_some() || (character.is_whitespace() && map.map(' ').is_some())
    }
}

impl std::fmt::Debug for FaceFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FaceFile").field("index", &self.index).finish_non_exhaustive()
    }
}

/// Adds the faces of one file.
pub(super) fn add_file(database: &mut Database, path: &Path) -> Option<()> {
    let file = File::open(path).ok()?;
    let header = read(&file, 0, HEADER)?;
    let starts = match header.starts_with(b"ttcf") {
        true => read(&file, HEADER, number(&header, 8)?.checked_mul(4)?)?,
        false => vec![0; 4],
    };
    for (&start, index) in starts.as_chunks().0.iter().zip(0..) {
        let mut alone = Database::new();
        alone.load_font_data(description(&file, u32::from_be_bytes(start)).unwrap_or_default());
        for face in alone.faces() {
            let source = Source::File(path.to_owned());
            database.push_face_info(FaceInfo { source, index, ..face.clone() });
        }
    }
    Some(())
}

/// Adds the fonts in a folder and the folders in it. What links lead to is added once.
pub(super) fn add_folder(database: &mut Database, folder: &Path, linked: &mut HashSet<PathBuf>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (mut path, mut kind) = (entry.path(), entry.file_type());
        if kind.as_ref().is_ok_and(fs::FileType::is_symlink) {
            match path.canonicalize().ok().filter(|target| linked.insert(target.clone())) {
                Some(target) => (kind, path) = (target.metadata().map(|it| it.file_type()), target),
                None => continue,
            }
        }
        let is_font = |own: &std::ffi::OsStr| ENDINGS.iter().any(|it| own.eq_ignore_ascii_case(it));
        match kind {
            Ok(kind) if kind.is_dir() => add_folder(database, &path, linked),
            Ok(kind) if kind.is_file() && path.extension().is_some_and(is_font) => {
                add_file(database, &path);
            }
            _ => {}
        }
    }
}

/// The file of a face, mapped so that only the pages in use are read.
pub(super) fn map(face: &FaceInfo) -> Option<FaceFile> {
    let path = match &face.source {
        Source::File(path) => path,
        Source::Binary(data) | Source::SharedFile(_, data) => {
            return Some(FaceFile { data: data.clone(), index: face.index });
        }
    };
    let source = SourceInfo::new(SourceId::new(), SourceKind::Path(Arc::from(path.as_path())));
    Some(FaceFile { data: Arc::new(SourceCache::default().get(&source)?), index: face.index })
}

/// A font that has only [`TABLES`] of the one at `start`.
fn description(file: &File, start: u32) -> Option<Vec<u8>> {
    let mut font = read(file, start, HEADER)?;
    let list = read(file, start.checked_add(HEADER)?, (number(&font, 4)? >> 16) * ENTRY)?;
    let tables = TABLES.iter().filter_map(|&(tag, most)| {
        let entry = list.chunks(ENTRY as usize).find(|entry| entry.starts_with(tag))?;
        Some((tag, read(file, number(entry, 8)?, number(entry, 12)?.min(most))?))
    });
    let tables: Vec<_> = tables.collect();
    font[4..6].copy_from_slice(&(tables.len() as u16).to_be_bytes());
    let mut offset = HEADER + ENTRY * tables.len() as u32;
    for (tag, table) in &tables {
        let (checksum, length) = (0, table.len() as u32);
        font.extend(*tag);
        font.extend([checksum, offset, length].into_iter().flat_map(u32::to_be_bytes));
        offset = offset.checked_add(length)?;
    }
    tables.iter().for_each(|(_, table)| font.extend_from_slice(table));
    Some(font)
}

/// `length` bytes from `start`, if the file has them.
fn read(mut file: &File, start: u32, length: u32) -> Option<Vec<u8>> {
    /// A damaged length must not claim memory that the file cannot fill.
    const TRUSTED: u32 = 1 << 16;
    let mut bytes = Vec::with_capacity(length.min(TRUSTED) as usize);
    file.seek(SeekFrom::Start(start.into())).ok()?;
    file.take(length.into()).read_to_end(&mut bytes).ok()?;
    (bytes.len() == length as usize).then_some(bytes)
}

fn number(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

#[cfg(test)]
mod tests {
    use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};

    use super::*;

    fn collection(fonts: &[&[u8]]) -> Vec<u8> {
        let mut file = [*b"ttcf", [0, 1, 0, 0], (fonts.len() as u32).to_be_bytes()].concat();
        file.resize(file.len() + 4 * fonts.len(), 0);
        for (index, font) in fonts.iter().enumerate() {
            let start = file.len();
            file.extend(*font);
            let entries = 0..number(font, 4).unwrap() >> 16;
            let offsets = entries.map(|entry| start + (HEADER + entry * ENTRY + 8) as usize);
            for at in offsets.chain([HEADER as usize + 4 * index]) {
                let moved = number(&file, at).unwrap() + start as u32;
                file[at..at + 4].copy_from_slice(&moved.to_be_bytes());
            }
        }
        file
    }

    #[test]
    fn a_folder_has_the_faces_that_fontdb_finds() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("inner")).unwrap();
        for (name, bytes) in [
            ("a.ttf", HACK_REGULAR),
            ("inner/b.OTF", UBUNTU_LIGHT),
            ("both.ttc", &collection(&[UBUNTU_LIGHT, HACK_REGULAR])),
            ("cut.ttf", &HACK_REGULAR[..200]),
            ("empty.ttf", &[]),
            ("font.txt", HACK_REGULAR),
        ] {
            fs::write(folder.path().join(name), bytes).unwrap();
        }
        let (mut ours, mut theirs) = (Database::new(), Database::new());
        add_folder(&mut ours, folder.path(), &mut HashSet::new());
        theirs.load_fonts_dir(folder.path());
        let faces = |database: &Database| format!("{:?}", Vec::from_iter(database.faces()));
        assert_eq!((ours.len(), faces(&ours)), (4, faces(&theirs)));
        assert!(ours.faces().all(|face| map(face).is_some_and(|data| data.index == face.index)));

        #[cfg(unix)]
        {
            std::os::unix::fs::symlink("..", folder.path().join("inner/ring")).unwrap();
            let mut ringed = Database::new();
            add_folder(&mut ringed, folder.path(), &mut HashSet::new());
            assert_eq!(ringed.len(), 2 * ours.len());
        }
    }
}
