//! Reads the font of an `@font-face` rule.

use data_url::DataUrl;
use runslice_resolve::{FontFace, FontSource, LARGEST_FONT, unpack_font};

use super::typeface::Typeface;
use crate::fonts::{FaceFile, Fonts, Library};
use crate::import::links;
use crate::import::links::Resources;
use crate::import::usage::Usage;
use crate::import::warnings::{WarningKind, Warnings, quoted};
use crate::{Error, Limit};

/// The first of its sources that can be read. Only a limit is an error.
pub(super) fn read(
    rule: &FontFace,
    fonts: &Fonts,
    resources: &Resources,
    usage: &Usage<'_>,
    warnings: &Warnings,
) -> Result<Option<Typeface>, Error> {
    let mut fault = Error::malformed("it is not installed");
    for source in &rule.sources {
        let read = match source {
            FontSource::Local(name) => Ok(by_full_name(fonts.loaded(), name)),
            FontSource::Url(link) => at(link, resources, usage).map(Some),
        };
        match read {
            Ok(None) => {}
            Ok(typeface) => return Ok(typeface),
            Err(error @ Error::Limit { .. }) => return Err(error),
            Err(error) => fault = error,
        }
    }
    let message = format!("the font {} is left out: {fault}", quoted(&rule.family));
    warnings.add_once(WarningKind::Font, message, || Some(rule.place.into()));
    Ok(None)
}

fn at(link: &str, resources: &Resources, usage: &Usage<'_>) -> Result<Typeface, Error> {
    let file = match DataUrl::process(link) {
        Ok(url) => url.decode_to_vec().map_err(|_| Error::malformed("its base64 is broken"))?.0,
        Err(_) => links::read(link, resources, usage)?,
    };
    let font = unpack_font(file)
        .map_err(|_| Limit::UnpackedBytes.passed(LARGEST_FONT, "bytes of an unpacked font"))?;
    usage.spend(Limit::UnpackedBytes, font.as_ref().map_or(0, Vec::len) as u64)?;
    font.and_then(|font| Typeface::new(FaceFile::new(font).completed()))
        .ok_or_else(|| Error::malformed("it is not a TTF, OTF, WOFF or WOFF2 file"))
}

/// A face by its PostScript name, or by its full name, which differs from that in spaces and hyphens.
fn by_full_name(installed: &Library, name: &str) -> Option<Typeface> {
    let bare = |name: &str| name.to_lowercase().replace([' ', '-'], "").replace("regular", "");
    let wanted = bare(name);
    let number =
        installed.database.faces().position(|face| bare(&face.post_script_name) == wanted)?;
    Typeface::new(installed.file(number)?.clone())
}
