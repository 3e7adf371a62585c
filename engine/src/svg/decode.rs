//! From the bytes of a file to its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::repair::error_at;
use crate::import::gzip::{gunzip, is_gzip};
use crate::import::warnings::{WarningKind, Warnings};
use crate::{Error, Limits};

pub(super) fn decode<'a>(
    file: &'a [u8],
    limits: &Limits,
    warnings: &Warnings,
) -> Result<Cow<'a, str>, Error> {
    if !is_gzip(file) {
        return to_text(file, warnings);
    }
    let unpacked = gunzip(file, limits)?;
    Ok(to_text(&unpacked, warnings)?.into_owned().into())
}

fn to_text<'a>(bytes: &'a [u8], warnings: &Warnings) -> Result<Cow<'a, str>, Error> {
    if let Some(kind) = other_format(bytes) {
        return Err(Error::malformed(format!("this is {kind}, not an SVG")));
    }
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes)?.into(),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes)?.into(),
        [0xef, 0xbb, 0xbf, rest @ ..] => strictly(UTF_8, rest)?,
        [0xff, 0xfe, rest @ ..] | rest @ [1..0x80, 0, 1..0x80, 0, ..] => strictly(UTF_16LE, rest)?,
        [0xfe, 0xff, rest @ ..] | rest @ [0, 1..0x80, 0, 1..0x80, ..] => strictly(UTF_16BE, rest)?,
        _ => unmarked(bytes, warnings)?,
    };
    if text.trim().is_empty() {
        return Err(Error::malformed("the file is empty"));
    }
    let start = text.trim_start().chars().take(14).collect::<String>().to_ascii_lowercase();
    if start.starts_with("<html")
        || (start == "<!doctype html" && !text.contains("<svg"))
        || text.trim_end().ends_with("</html>")
    {
        return Err(Error::malformed("this is an HTML page, not an SVG"));
    }
    Ok(text)
}

/// Decodes a file with no byte-order mark, in which ASCII is therefore itself.
fn unmarked<'a>(bytes: &'a [u8], warnings: &Warnings) -> Result<Cow<'a, str>, Error> {
    let label = declared_encoding(bytes);
    // A declaration that could be read this way is not in UTF-16, whatever it says.
    let encoding = label.as_deref().map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding)
    });
    match (encoding, str::from_utf8(bytes)) {
        (Some(Some(encoding)), _) if encoding != UTF_8 => strictly(encoding, bytes),
        (_, Ok(text)) => Ok(text.into()),
        (Some(None), Err(_)) => Err(Error::malformed(format!(
            "the encoding \"{}\" is not known; save the file as UTF-8",
            label.unwrap_or_default()
        ))),
        (_, Err(_)) => {
            let message = "the file is not valid UTF-8 and names no other encoding, so it was read as Windows-1252";
            warnings.add_once(WarningKind::Other, message, || None);
            strictly(WINDOWS_1252, bytes)
        }
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(8192)]);
    let declaration = &head[super::repair::declaration(&head)?];
    Some(declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.to_owned())
}

fn strictly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>, Error> {
    match encoding.decode_without_bom_handling(bytes) {
        (text, false) => Ok(text),
        (text, true) => {
            let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            Err(error_at(&text, at, format!("these bytes are not valid {}", encoding.name())))
        }
    }
}

fn utf32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> Result<String, Error> {
    bytes.as_chunks().0.iter().try_fold(String::new(), |mut text, &unit| {
        text.push(
            char::from_u32(read(unit))
                .ok_or_else(|| error_at(&text, text.len(), "these bytes are not valid UTF-32"))?,
        );
        Ok(text)
    })
}

/// What the file is, if it is of a kind that people mistake for an SVG.
fn other_format(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"\x89PNG", "a PNG image"),
        (b"\xff\xd8\xff", "a JPEG image"),
        (b"GIF8", "a GIF image"),
        (b"%PDF", "a PDF document"),
        (b"%!PS", "a PostScript file"),
        (b"PK\x03\x04", "a ZIP archive"),
        (b"\x1f\x8b", "gzip data inside gzip data"),
        (b"version https://git-lfs", "a Git LFS pointer"),
    ];
    let is_webp = bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"WEBP");
    SIGNATURES
        .iter()
        .find(|(start, _)| bytes.starts_with(start))
        .map(|&(_, kind)| kind)
        .or(is_webp.then_some("a WebP image"))
}
