//! Files that come gzipped.

use flate2::read::MultiGzDecoder;

use super::usage::read_within;
use crate::{Error, Limit, Limits};

pub(crate) fn is_gzip(file: &[u8]) -> bool {
    file.starts_with(&[0x1f, 0x8b])
}

pub(crate) fn gunzip(file: &[u8], limits: &Limits) -> Result<Vec<u8>, Error> {
    read_within(MultiGzDecoder::new(file), limits, Limit::UnpackedBytes).map_err(
        |error| match error {
            Error::Io(cause) => Error::malformed(format!("the gzip data is broken: {cause}")),
            other => other,
        },
    )
}
