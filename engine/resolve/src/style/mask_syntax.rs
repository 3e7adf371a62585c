//! Reads the properties of CSS's masks, which have a value for each layer.

use super::computed::Computed;
use super::context::Context;
use super::gradient_syntax;
use super::links::Link;
use super::math::size;
use super::position::position;
use super::property::LayerSyntax;
use super::tiling::TileSize;
use crate::keywords::Repeat;
use crate::value::{Value, split};

/// Each may take scenes inside those of the others.
const MOST_LAYERS: usize = 16;

/// The value of a single layer stands for itself.
pub(super) fn parse(
    syntax: LayerSyntax,
    values: &[Value],
    context: &Context<'_>,
) -> Option<Computed> {
    let layers = split(values, ',').map(|layer| of_layer(syntax, layer, context));
    let mut layers: Vec<_> = layers.collect::<Option<_>>()?;
    match layers.len() {
        1 => layers.pop(),
        count => (count <= MOST_LAYERS).then(|| Computed::Layers(layers.into())),
    }
}

fn of_layer(syntax: LayerSyntax, values: &[Value], context: &Context<'_>) -> Option<Computed> {
    Some(match (syntax, values) {
        (LayerSyntax::Image, [word]) if word.is("none") => Computed::Keyword("none"),
        (LayerSyntax::Image, [Value::Url(url)]) => {
            Computed::Link(Link { url: url.clone(), fallback: None }.into())
        }
        (LayerSyntax::Image, [value]) => {
            Computed::Gradient(gradient_syntax::parse(value, context)?.into())
        }
        (LayerSyntax::Position, _) => Computed::Lengths(position(values, context)?.into()),
        (LayerSyntax::Size, _) => Computed::TileSize(tile_size(values, context)?.into()),
        (LayerSyntax::Repeat, _) => Computed::Repeat(repeat(values)?),
        (LayerSyntax::Word(words), [word]) => Computed::Keyword(word.among(words)?),
        _ => return None,
    })
}

fn tile_size(values: &[Value], context: &Context<'_>) -> Option<TileSize> {
    let side =
        |value: &Value| if value.is("auto") { Some(None) } else { size(value, context).map(Some) };
    Some(match values {
        [word] if word.is("cover") => TileSize::Cover,
        [word] if word.is("contain") => TileSize::Contain,
        [width] => TileSize::Sides([side(width)?, None]),
        [width, height] => TileSize::Sides([side(width)?, side(height)?]),
        _ => return None,
    })
}

fn repeat(values: &[Value]) -> Option<[Repeat; 2]> {
    Some(match values {
        [word] if word.is("repeat-x") => [Repeat::Repeat, Repeat::Never],
        [word] if word.is("repeat-y") => [Repeat::Never, Repeat::Repeat],
        [both] => [both.keyword()?; 2],
        [across, down] => [across.keyword()?, down.keyword()?],
        _ => return None,
    })
}
