//! The layers of an element's mask.

use super::Element;
use crate::keywords::{MaskComposite, MaskType, ReferenceBox, Repeat};
use crate::style::{Computed, Gradient, Length, Link, Property, TileSize, Tiling};

/// What a layer of a mask shows.
#[derive(Clone, Copy)]
pub enum MaskSource<'a> {
    /// A `mask` element, which places itself.
    Element(&'a Link),
    /// The image at this address.
    Image(&'a str),
    /// A gradient.
    Gradient(&'a Gradient),
}

/// One entry of `mask`.
#[derive(Clone, Copy)]
pub struct MaskLayer<'a> {
    /// None if it is transparent.
    pub source: Option<MaskSource<'a>>,
    /// `mask-mode`, unless that follows from the source.
    pub mode: Option<MaskType>,
    /// How it is joined to the layers below it.
    pub composite: MaskComposite,
    /// The box that it is laid over.
    pub origin: ReferenceBox,
    /// How its image is laid over that.
    pub tiling: Tiling,
    /// The box that it is cut to, if any.
    pub clip: Option<ReferenceBox>,
}

impl<'a> Element<'a> {
    /// Whether any layer of its mask has a source.
    pub fn has_mask(self) -> bool {
        self.layers(Property::MaskImage).iter().any(|it| source(it).is_some())
    }

    /// The links to `mask` elements in its mask.
    pub fn mask_links(self) -> impl Iterator<Item = &'a Link> {
        self.layers(Property::MaskImage).iter().filter_map(|image| match source(image)? {
            MaskSource::Element(link) => Some(link),
            _ => None,
        })
    }

    /// The first lies on top.
    pub fn mask_layers(self) -> impl DoubleEndedIterator<Item = MaskLayer<'a>> {
        let images = self.layers(Property::MaskImage).iter().enumerate();
        images.map(move |(index, image)| self.mask_layer(index, image))
    }

    fn layers(self, property: Property) -> &'a [Computed] {
        self.get(property).map_or(&[], Computed::layers)
    }

    fn mask_layer(self, index: usize, image: &'a Computed) -> MaskLayer<'a> {
        // A list that is too short is repeated.
        let get = |property| self.layers(property).iter().cycle().nth(index);
        let tiling = Tiling {
            size: match get(Property::MaskSize) {
                Some(Computed::TileSize(size)) => **size,
                _ => TileSize::Sides([None; 2]),
            },
            position: match get(Property::MaskPosition) {
                Some(Computed::Lengths(both)) if let [x, y] = **both => [x, y],
                _ => [Length::default(); 2],
            },
            repeat: match get(Property::MaskRepeat) {
                Some(Computed::Repeat(both)) => *both,
                _ => [Repeat::Repeat; 2],
            },
        };
        // Unlike anywhere else, Chromium takes `border-box` for the box of the fill here.
        let origin = get(Property::MaskOrigin).filter(|&it| *it != Computed::Keyword("border-box"));
        let origin = origin.and_then(Computed::keyword).unwrap_or(ReferenceBox::Fill);
        MaskLayer {
            source: source(image),
            mode: get(Property::MaskMode).and_then(Computed::keyword),
            composite: get(Property::MaskComposite)
                .and_then(Computed::keyword)
                .unwrap_or(MaskComposite::Add),
            origin,
            tiling,
            clip: get(Property::MaskClip).map_or(Some(ReferenceBox::Stroke), Computed::keyword),
        }
    }
}

fn source(image: &Computed) -> Option<MaskSource<'_>> {
    match image {
        Computed::Gradient(gradient) => Some(MaskSource::Gradient(gradient)),
        Computed::Link(link) if link.url.starts_with("data:") || !link.url.contains('#') => {
            Some(MaskSource::Image(&link.url))
        }
        Computed::Link(link) => Some(MaskSource::Element(link)),
        _ => None,
    }
}
