//! From JSON to the model. A value of the wrong type is an error, and what cannot be played is a warning.

mod assets;
mod effects;
mod layers;
mod properties;
mod reader;
mod shapes;
mod text;
mod typefaces;

use kurbo::Size;

use self::reader::Reader;
use super::container::Container;
use super::json::{Json, Object, Value};
use super::model::{Cue, Movie};
use super::options::Options;
use crate::import::usage::Usage;
use crate::import::warnings::Warnings;
use crate::{Error, Limits};

pub(super) fn movie<'a>(
    root: Value<'a>,
    container: Container<'a>,
    options: &'a Options,
    usage: &'a Usage<'a>,
    warnings: &'a Warnings,
) -> Result<Movie, Error> {
    let root = root.object()?;
    if root.get("layers").is_none() {
        return Err(root.value().fault("has no \"layers\", so it is not a Lottie animation"));
    }
    let positive = |key| match root.need(key)?.number()? {
        number @ 1e-6.. => Ok(number),
        _ => Err(root.need(key)?.fault("should be above zero")),
    };
    let size = Size::new(positive("w")?, positive("h")?);
    let frame_rate = positive("fr")?;
    let frames = root.number("ip")?.unwrap_or(0.0)..root.need("op")?.number()?;
    let cues = root.objects("markers")?.into_iter().map(|marker| cue(marker, usage.limits));
    let cues = cues.collect::<Result<_, _>>()?;
    let mut reader = Reader::new(root, frame_rate, container, options, usage, warnings)?;
    let content = reader.composition(root)?.content;
    Ok(Movie { size, frame_rate, frames, cues, content })
}

fn cue(marker: Object<'_>, limits: &Limits) -> Result<Cue, Error> {
    let start = marker.number("tm")?.unwrap_or(0.0);
    let comment = marker.name("cm");
    // Some tools put the name in a comment that is JSON itself.
    let json = Json::parse(&comment, limits).ok();
    let inner = json.as_ref().and_then(|json| json.root().as_object()?.get("name")?.as_text());
    let name = inner.unwrap_or(&comment).to_owned();
    Ok(Cue { name, frames: start..start + marker.number("dr")?.unwrap_or(0.0) })
}
