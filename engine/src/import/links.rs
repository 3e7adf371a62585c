//! From a link in a drawing to the bytes of the file that it names, if that may be read.

use std::path::{Path, PathBuf};

use super::usage::{Usage, read_within};
use crate::{Error, Limit};

/// Which files a drawing may link to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resources {
    /// None. Images and fonts embedded in the drawing are still used.
    #[default]
    None,
    /// Those that lie under this folder once symbolic links are resolved. Relative links start here.
    Under(PathBuf),
    /// Any file. Relative links start at this folder.
    Anywhere(PathBuf),
}

pub(crate) fn read(link: &str, resources: &Resources, usage: &Usage<'_>) -> Result<Vec<u8>, Error> {
    let relative = path_of(link)?;
    let (folder, is_confined) = match resources {
        Resources::None => return Err(Error::malformed("linked files are not allowed")),
        Resources::Under(folder) => (folder, true),
        Resources::Anywhere(folder) => (folder, false),
    };
    let folder =
        if folder.as_os_str().is_empty() { Path::new(".") } else { folder }.canonicalize()?;
    // Many tools write a file's name as it is, with any `%`, `#` or `?` in it.
    let literal = folder.join(link.strip_prefix("file://").unwrap_or(link));
    let path = literal.canonicalize().or_else(|_| folder.join(relative).canonicalize())?;
    if is_confined && !path.starts_with(&folder) {
        return Err(Error::malformed("it lies outside the folder that linked files may come from"));
    }
    // Opening a pipe or a device could wait for ever.
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(Error::malformed("it is not a plain file"));
    }
    usage.spend(Limit::InputBytes, metadata.len())?;
    read_within(std::fs::File::open(path)?, usage.limits, Limit::InputBytes)
}

/// The path in a URL, which is relative or of the scheme `file` on this computer.
fn path_of(link: &str) -> Result<PathBuf, Error> {
    let remote = || Err(Error::malformed("nothing is fetched from the network"));
    // As browsers do, this drops line breaks and takes a backslash for a slash.
    let url = link.trim().replace(['\t', '\n', '\r'], "").replace('\\', "/");
    let url = url.split(['#', '?']).next().unwrap_or_default();
    let (is_file_url, rest) = match url.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => (true, rest),
        Some((scheme, rest)) if scheme.len() > 1 && rest.starts_with("//") => return remote(),
        _ => (false, url),
    };
    let path = match rest.strip_prefix("//").map(|it| it.split_at(it.find('/').unwrap_or(it.len())))
    {
        None => rest,
        Some((host, path))
            if is_file_url
                && (host.is_empty() || host.eq_ignore_ascii_case("localhost"))
                && !path.starts_with("//") =>
        {
            path
        }
        // `file://picture.png` and `file://C:/picture.png` name no host, whatever the standard says.
        Some((host, _)) if is_file_url && !host.is_empty() => &rest[2..],
        Some(_) => return remote(),
    };
    let has_drive = cfg!(windows) && matches!(path.as_bytes(), [b'/', _, b':', ..]);
    let path = percent_encoding::percent_decode_str(&path[usize::from(has_drive)..]);
    match path.decode_utf8_lossy() {
        path if path.replace('\\', "/").starts_with("//") => remote(),
        path => Ok(path.into_owned().into()),
    }
}
