//! Fonts without a name or a character map, as stripped web fonts and the subsets in PDFs are.
//!
//! fontdb and fontique pass over such a font, so they get a copy with stand-ins for those tables.

use std::sync::Arc;

use skrifa::raw::{FileRef, TableProvider};
use skrifa::string::StringId;
use skrifa::{FontRef, MetadataProvider, Tag};

use super::FaceFile;

const FAMILY: &str = "Unnamed";
/// The sizes of a collection's or a font's header, and of one entry in a font's list of tables.
const HEADER: usize = 12;
const ENTRY: usize = 16;

/// A table, by its place among the stand-ins and the old file, which follow the new lists of tables.
struct Table {
    tag: Tag,
    start: usize,
    length: usize,
}

impl FaceFile {
    /// The same file, unless any of its faces is stripped.
    pub(crate) fn completed(self) -> Self {
        match complete((*self.data).as_ref()) {
            Some(data) => Self { data: Arc::new(data), ..self },
            None => self,
        }
    }
}

/// A collection of the same faces. None if they lack nothing, or cannot be read.
fn complete(file: &[u8]) -> Option<Vec<u8>> {
    /// A damaged count must not claim much memory.
    const MOST_FACES: usize = 256;
    let faces = FileRef::new(file).ok()?.fonts().take(MOST_FACES);
    let faces: Vec<_> = faces.collect::<Result<_, _>>().ok()?;
    let is_stripped =
        |face: &FontRef<'_>| face.maxp().is_ok() && !(has_name(face) && has_map(face));
    if !faces.iter().any(is_stripped) {
        return None;
    }
    let (name, map) = (name_table(), empty_map());
    let list = |face: &FontRef<'_>| {
        let mut tables = Vec::new();
        if !has_name(face) {
            tables.push(Table { tag: Tag::new(b"name"), start: 0, length: name.len() });
        }
        if !has_map(face) {
            tables.push(Table { tag: Tag::new(b"cmap"), start: name.len(), length: map.len() });
        }
        tables.extend(face.table_directory.table_records().iter().map(|record| Table {
            tag: record.tag(),
            start: name.len() + map.len() + record.offset() as usize,
            length: record.length() as usize,
        }));
        // The sort is stable, so a stand-in takes the place of a table that is of no use.
        tables.sort_by_key(|table| table.tag);
        tables.dedup_by_key(|table| table.tag);
        tables
    };
    let lists: Vec<_> = faces.iter().map(list).collect();
    let size_of_list = |tables: &Vec<Table>| HEADER + ENTRY * tables.len();
    let mut start = HEADER + 4 * faces.len();
    let body = start + lists.iter().map(size_of_list).sum::<usize>();
    let long = |number: usize| u32::try_from(number).ok().map(u32::to_be_bytes);

    let mut out = [*b"ttcf", [0, 1, 0, 0], long(faces.len())?].concat();
    for tables in &lists {
        out.extend(long(start)?);
        start += size_of_list(tables);
    }
    for (face, tables) in faces.iter().zip(&lists) {
        out.extend(face.table_directory.sfnt_version().to_be_bytes());
        out.extend(words(&[u16::try_from(tables.len()).ok()?, 0, 0, 0]));
        for Table { tag, start, length } in tables {
            let checksum = [0; 4];
            out.extend([tag.to_be_bytes(), checksum, long(body + start)?, long(*length)?].concat());
        }
    }
    Some([&out, &name, &map, file].concat())
}

fn has_name(face: &FontRef<'_>) -> bool {
    let names = [StringId::TYPOGRAPHIC_FAMILY_NAME, StringId::FAMILY_NAME];
    let mut names =
        names.into_iter().filter_map(|id| face.localized_strings(id).english_or_first());
    names.next().is_some_and(|name| name.chars().next().is_some())
}

fn has_map(face: &FontRef<'_>) -> bool {
    face.cmap().is_ok_and(|map| map.best_subtable().is_some())
}

/// A `name` table with [`FAMILY`] as the family's and the PostScript name, in Windows' US English.
fn name_table() -> Vec<u8> {
    let length = 2 * FAMILY.len() as u16;
    let record = |id: StringId| [3, 1, 0x409, id.to_u16(), length, 0];
    let records = [record(StringId::FAMILY_NAME), record(StringId::POSTSCRIPT_NAME)];
    let header = [0, records.len() as u16, 6 + size_of_val(&records) as u16];
    let letters = Vec::from_iter(FAMILY.encode_utf16());
    words(&[&header, records.as_flattened(), &letters].concat())
}

/// A `cmap` table with one subtable of format 4, which has only its closing segment.
fn empty_map() -> Vec<u8> {
    let header = [0, 1, 3, 1, 0, 12];
    let subtable = [4, 24, 0, 2, 2, 0, 0, 0xffff, 0, 0xffff, 1, 0];
    words(&[&header[..], &subtable].concat())
}

/// Big-endian, and padded to whole groups of four bytes as a table is.
fn words(numbers: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::from_iter(numbers.iter().flat_map(|number| number.to_be_bytes()));
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}
