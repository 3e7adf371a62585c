//! The fonts of a file, each with only the glyphs that are used.
//!
//! A face is embedded from its own file if it can be. One whose outlines are not that file's, such as a
//! variable font's or a synthetic bold, becomes a Type 3 font of those outlines.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Ref, Str};
use runslice::kurbo::{Affine, Rect};
use runslice::{FontFace, Path, PlacedGlyph};
use runslice_vector::control_box;
use subsetter::GlyphRemapper;

use crate::file::{File, deflated, matrix, real, rectangle};
use crate::stream::Stream;

/// From a glyph's ems, with y down, to PDF's units for it.
const TO_UNITS: Affine = Affine::new([1000.0, 0.0, 0.0, -1000.0, 0.0, 0.0]);
const IDENTITY: SystemInfo<'static> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
const UNICODE: SystemInfo<'static> = SystemInfo { ordering: Str(b"UCS"), ..IDENTITY };

/// How a stream names a glyph.
#[derive(Clone, Copy)]
pub(crate) struct Code {
    pub(crate) font: Ref,
    /// In ems.
    pub(crate) advance: f64,
    number: u16,
    is_wide: bool,
    /// Where [`Fonts`] has its glyph: the font, and the place in that.
    place: [usize; 2],
}

impl Code {
    pub(crate) fn bytes(self) -> impl Iterator<Item = u8> {
        self.number.to_be_bytes().into_iter().skip(usize::from(!self.is_wide))
    }
}

struct Glyph {
    code: Code,
    outline: Path,
    meaning: String,
}

struct Font {
    object: Ref,
    face: FontFace,
    glyphs: Vec<Glyph>,
    by_id: HashMap<u32, Code>,
    /// None for a font of outlines.
    subset: Option<GlyphRemapper>,
}

pub(crate) struct Fonts {
    fonts: Vec<Font>,
    /// The faces that cannot be embedded.
    refused: Vec<FontFace>,
}

impl Fonts {
    pub(crate) fn new(refused: Vec<FontFace>) -> Self {
        Self { fonts: Vec::new(), refused }
    }

    /// A glyph that is new gets `meaning`, or else that which its face gives it.
    pub(crate) fn code(
        &mut self,
        glyph: &PlacedGlyph<'_>,
        meaning: Option<&str>,
        file: &mut File,
    ) -> Code {
        let mut of_face = self.fonts.iter().filter(|font| font.face == *glyph.face);
        if let Some(&code) = of_face.find_map(|font| font.by_id.get(&glyph.id)) {
            return code;
        }
        let has_room = |font: &Font| {
            font.face == *glyph.face && (font.subset.is_some() || font.glyphs.len() < 255)
        };
        let index = self.fonts.iter().position(has_room).unwrap_or_else(|| {
            let is_embedded = !glyph.face.is_altered() && !self.refused.contains(glyph.face);
            self.fonts.push(Font {
                object: file.reserve(),
                face: glyph.face.clone(),
                glyphs: Vec::new(),
                by_id: HashMap::new(),
                subset: is_embedded.then(GlyphRemapper::new),
            });
            self.fonts.len() - 1
        });
        let font = &mut self.fonts[index];
        let code = Code {
            font: font.object,
            advance: (1000.0 * glyph.face.advance(glyph.id)).round() / 1000.0,
            number: font
                .subset
                .as_mut()
                .map_or(font.glyphs.len() as u16 + 1, |it| it.remap(glyph.id as u16)),
            is_wide: font.subset.is_some(),
            place: [index, font.glyphs.len()],
        };
        let meaning = meaning
            .map_or_else(|| String::from_iter(glyph.face.character(glyph.id)), str::to_owned);
        font.glyphs.push(Glyph { code, outline: glyph.outline.clone(), meaning });
        font.by_id.insert(glyph.id, code);
        code
    }

    /// The characters that a reader will take a glyph for.
    pub(crate) fn meaning(&self, Code { place: [font, glyph], .. }: Code) -> &str {
        &self.fonts[font].glyphs[glyph].meaning
    }

    /// Returns the faces that could not be embedded. The file is of no use unless there are none.
    pub(crate) fn write(&self, file: &mut File) -> Vec<FontFace> {
        let mut failed = Vec::new();
        for font in &self.fonts {
            match font
                .subset
                .as_ref()
                .map(|glyphs| subsetter::subset(font.face.file(), font.face.index(), glyphs))
            {
                None => font.write_outlines(file),
                Some(Ok(subset)) => font.write_embedded(&subset, file),
                Some(Err(_)) => failed.push(font.face.clone()),
            }
        }
        failed
    }
}

impl Font {
    fn write_embedded(&self, subset: &[u8], file: &mut File) {
        let is_cff = subset.starts_with(b"OTTO");
        let name = self.subset_name(subset);
        let name = Name(name.as_bytes());
        let [descendant, descriptor, data] = [(); 3].map(|()| file.reserve());
        let meanings = self.meanings(|code| code.number, file);
        let pdf = &mut file.pdf;
        pdf.type0_font(self.object)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(meanings);

        let mut font = pdf.cid_font(descendant);
        font.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        match is_cff {
            true => font.subtype(CidFontType::Type0),
            false => font.subtype(CidFontType::Type2).cid_to_gid_map_predefined(Name(b"Identity")),
        };
        let mut widths = font.widths();
        for run in self.glyphs.chunk_by(|a, b| a.code.number + 1 == b.code.number) {
            widths.consecutive(run[0].code.number, run.iter().map(Glyph::width));
        }
        widths.finish();
        font.finish();

        let mut facts = pdf.font_descriptor(descriptor);
        let slant = if self.face.is_italic() { FontFlags::ITALIC } else { FontFlags::empty() };
        facts.name(name).flags(FontFlags::SYMBOLIC | slant).bbox(rectangle(self.bounds()));
        facts
            .ascent(real(1000.0 * self.face.ascent()))
            .descent(real(-1000.0 * self.face.descent()));
        // These three are required, and serve only a reader that replaces the font.
        facts
            .italic_angle(if self.face.is_italic() { -12.0 } else { 0.0 })
            .cap_height(700.0)
            .stem_v(80.0);
        if is_cff {
            facts.font_file3(data)
        } else {
            facts.font_file2(data)
        };
        facts.finish();

        let bytes = deflated(subset);
        let mut stream = pdf.stream(data, &bytes);
        stream.filter(Filter::FlateDecode);
        match is_cff {
            true => stream.pair(Name(b"Subtype"), Name(b"OpenType")),
            false => stream.pair(Name(b"Length1"), subset.len() as i32),
        };
    }

    fn write_outlines(&self, file: &mut File) {
        let procedures = Vec::from_iter(self.glyphs.iter().map(|glyph| glyph.write_outline(file)));
        let names =
            Vec::from_iter(self.glyphs.iter().map(|glyph| format!("g{}", glyph.code.number)));
        let names = || names.iter().map(|name| Name(name.as_bytes()));
        let meanings = self.meanings(|code| code.number as u8, file);
        let mut font = file.pdf.type3_font(self.object);
        font.bbox(rectangle(self.bounds()))
            .matrix(matrix(Affine::scale(0.001)))
            .to_unicode(meanings);
        font.first_char(1)
            .last_char(self.glyphs.len() as u8)
            .widths(self.glyphs.iter().map(Glyph::width));
        font.char_procs().pairs(names().zip(procedures));
        font.encoding_custom().differences().consecutive(1, names());
    }

    /// Writes the map from its codes to characters.
    fn meanings<G: pdf_writer::types::GlyphId>(
        &self,
        number: impl Fn(Code) -> G,
        file: &mut File,
    ) -> Ref {
        let mut map = UnicodeCmap::new(Name(b"Custom"), UNICODE);
        for glyph in self.glyphs.iter().filter(|glyph| !glyph.meaning.is_empty()) {
            map.pair_with_multiple(number(glyph.code), glyph.meaning.chars().take(64));
        }
        let object = file.reserve();
        file.pdf.cmap(object, &deflated(&map.finish())).filter(Filter::FlateDecode);
        object
    }

    /// Six capitals that tell this subset from others, and the face's own name.
    fn subset_name(&self, subset: &[u8]) -> String {
        let mut hasher = DefaultHasher::new();
        subset.hash(&mut hasher);
        let tag = Hasher::finish(&hasher).to_le_bytes().map(|byte| char::from(b'A' + byte % 26));
        let own = self.face.postscript_name().unwrap_or_else(|| "Unnamed".to_owned());
        let own = own.chars().filter(|&it| it.is_ascii_alphanumeric() || it == '-').take(100);
        tag.into_iter().take(6).chain(['+']).chain(own).collect()
    }

    fn bounds(&self) -> Rect {
        self.glyphs.iter().map(Glyph::bounds).fold(Rect::ZERO, |a, b| a.union(b))
    }
}

impl Glyph {
    fn width(&self) -> f32 {
        real((1000.0 * self.code.advance).round())
    }

    fn bounds(&self) -> Rect {
        control_box(&self.outline, TO_UNITS).unwrap_or_default().expand()
    }

    fn write_outline(&self, file: &mut File) -> Ref {
        let Rect { x0, y0, x1, y1 } = self.bounds();
        let mut stream = Stream::new(Rect::ZERO);
        stream.content.start_shape_glyph(self.width(), real(x0), real(y0), real(x1), real(y1));
        stream.path(&self.outline, TO_UNITS, 0.1);
        stream.content.fill_nonzero();
        let object = file.reserve();
        file.pdf.stream(object, &deflated(stream.content.as_bytes())).filter(Filter::FlateDecode);
        object
    }
}
