//! WOFF and WOFF2.

/// The most bytes that a font may unpack to.
pub const LARGEST_FONT: u64 = 64 << 20;

/// A font unpacks to more than [`LARGEST_FONT`].
#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

/// The TrueType or OpenType font in a file, which may be packed. None if it is damaged.
pub fn unpack_font(file: Vec<u8>) -> Result<Option<Vec<u8>>, TooLarge> {
    let number = |at: usize| Some(u64::from(u32::from_be_bytes(*file.get(at..)?.first_chunk()?)));
    let (size, unpack): (_, fn(&[u8]) -> _) = match file.first_chunk() {
        Some(b"wOFF") => {
            let tables = 0..number(12).unwrap_or(0) as usize >> 16;
            (tables.map_while(|table| number(56 + 20 * table)).sum(), wuff::decompress_woff1)
        }
        // Its tables are held to a hundred times the size of the file as they are unpacked.
        Some(b"wOF2") => (number(16).unwrap_or(0), wuff::decompress_woff2),
        _ => return Ok(Some(file)),
    };
    let font = if size <= LARGEST_FONT { unpack(&file).ok() } else { return Err(TooLarge) };
    if font.as_ref().is_some_and(|font| font.len() as u64 > LARGEST_FONT) {
        Err(TooLarge)
    } else {
        Ok(font)
    }
}
