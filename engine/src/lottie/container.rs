//! From the bytes of a file to its JSON, and to the images and fonts that it names.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use data_url::DataUrl;
use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::json::Json;
use crate::import::gzip::{gunzip, is_gzip};
use crate::import::links::{self, Resources};
use crate::import::usage::Usage;
use crate::import::warnings::{WarningKind, Warnings, quoted};
use crate::{Error, Limit};

const ZIP: &[u8] = b"PK\x03\x04";
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// How much of a gzipped file is unpacked to tell its kind.
const PEEK: u64 = 4096;
/// Where versions 2 and 1 of dotLottie keep each kind of file.
const ANIMATION_FOLDERS: [&str; 2] = ["a/", "animations/"];
const ASSET_FOLDERS: [&str; 4] = ["i/", "f/", "images/", "fonts/"];

/// Whether a file is of a kind that Lottie comes in, and SVG does not: a JSON object, gzipped or not, or a ZIP
/// archive that holds a `.json` file.
pub fn is_lottie(file: &[u8]) -> bool {
    let is_object = |text: &[u8]| without_mark(text).trim_ascii_start().starts_with(b"{");
    if is_gzip(file) {
        let mut start = Vec::new();
        // Of a broken file, what could be read decides.
        MultiGzDecoder::new(file).take(PEEK).read_to_end(&mut start).ok();
        return is_object(&start);
    }
    is_object(file) || (file.starts_with(ZIP) && file.windows(5).any(|name| name == b".json"))
}

fn without_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)
}

pub(super) struct Container<'a> {
    file: &'a [u8],
    archive: Option<ZipArchive<Cursor<&'a [u8]>>>,
    resources: &'a Resources,
    usage: &'a Usage<'a>,
}

impl<'a> Container<'a> {
    pub(super) fn new(
        file: &'a [u8],
        resources: &'a Resources,
        usage: &'a Usage<'a>,
    ) -> Result<Self, Error> {
        let archive = file.starts_with(ZIP).then(|| ZipArchive::new(Cursor::new(file)));
        Ok(Self { file, archive: archive.transpose().map_err(broken)?, resources, usage })
    }

    /// The text of the animation to play.
    pub(super) fn animation(&mut self, warnings: &Warnings) -> Result<Cow<'a, [u8]>, Error> {
        if is_gzip(self.file) {
            return Ok(gunzip(self.file, self.usage.limits)?.into());
        }
        let Some(archive) = &self.archive else { return Ok(self.file.into()) };
        let names = archive.file_names().filter_map(Result::ok).map(String::from);
        let all = Vec::from_iter(names.filter(|name| animation_id(name).is_some()));
        let wanted = self.first_in_manifest()?;
        let name = all.iter().find(|name| animation_id(name) == wanted.as_deref()).or(all.first());
        let name =
            name.ok_or_else(|| Error::malformed("this ZIP archive holds no Lottie animation"))?;
        if all.len() > 1 {
            let message =
                format!("of the archive's {} animations, only {} is read", all.len(), quoted(name));
            warnings.add_once(WarningKind::Animation, message, || None);
        }
        Ok(self.entry(name)?.unwrap_or_default().into())
    }

    fn first_in_manifest(&mut self) -> Result<Option<String>, Error> {
        let Some(bytes) = self.entry("manifest.json")? else { return Ok(None) };
        let text = String::from_utf8_lossy(&bytes);
        let id = || {
            let json = Json::parse(&text, self.usage.limits).ok()?;
            let manifest = json.root().object().ok()?;
            let initial = || manifest.get("initial")?.object().ok()?.get("animation");
            let first =
                || manifest.get("animations")?.items().ok()?.next()?.object().ok()?.get("id");
            let id = initial().or(manifest.get("activeAnimationId")).or_else(first)?;
            Some(id.text().ok()?.to_owned())
        };
        Ok(id())
    }

    /// The file of an image or a font: a data URL, or a name in a folder of the archive or of the disk.
    pub(super) fn asset(&mut self, folder: &str, name: &str) -> Result<Vec<u8>, Error> {
        if let Ok(url) = DataUrl::process(name) {
            return Ok(url
                .decode_to_vec()
                .map_err(|_| Error::malformed("its base64 is broken"))?
                .0);
        }
        let link = match folder {
            _ if folder.is_empty() || name.contains("://") => name.to_owned(),
            _ => format!("{}/{name}", folder.strip_suffix('/').unwrap_or(folder)),
        };
        let last_part = name.rsplit('/').next().unwrap_or(name);
        let usual = ASSET_FOLDERS.map(|folder| format!("{folder}{last_part}"));
        for entry in [link.trim_start_matches('/')].into_iter().chain(usual.iter().map(|it| &**it))
        {
            if let Some(bytes) = self.entry(entry)? {
                return Ok(bytes);
            }
        }
        links::read(&link, self.resources, self.usage)
    }

    fn entry(&mut self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        let Some(archive) = &mut self.archive else { return Ok(None) };
        let Some(index) = archive.index_for_name(name) else { return Ok(None) };
        let entry = archive.by_index(index).map_err(broken)?;
        let size = entry.size();
        self.usage.spend(Limit::UnpackedBytes, size)?;
        let mut bytes = Vec::new();
        entry.take(size.saturating_add(1)).read_to_end(&mut bytes).map_err(broken)?;
        match bytes.len() as u64 == size {
            true => Ok(Some(bytes)),
            false => Err(broken(format!("{} is not of the size that it states", quoted(name)))),
        }
    }
}

fn animation_id(name: &str) -> Option<&str> {
    ANIMATION_FOLDERS.iter().find_map(|folder| name.strip_prefix(folder))?.strip_suffix(".json")
}

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::malformed(format!("the ZIP archive is broken: {cause}"))
}
