//! Compositions and their layers.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use kurbo::Size;
use peniko::color::parse_color;

use super::reader::{Bulk, Composed, Reader, check_depth};
use crate::import::warnings::{WarningKind, quoted};
use crate::lottie::json::{Object, Value};
use crate::lottie::model::{
    Clock, Composition, Content, Layer, LayerMask, MaskMode, Matte, Precomposition,
};
use crate::{Color, Error, Limit, MaskKind};

/// Each copy of a layer has its own name, of which this much counts as one more node.
const NAME_BYTES_PER_NODE: usize = 128;

/// The places of a composition's layers, by the numbers that they know each other by.
struct Numbering(HashMap<i32, usize>);

impl<'a> Reader<'a> {
    pub(super) fn composition(&mut self, owner: Object<'a>) -> Result<Composed, Error> {
        let objects = owner.objects("layers")?;
        let mut numbering = Numbering(HashMap::new());
        for (place, object) in objects.iter().enumerate().rev() {
            numbering.0.extend(object.code("ind")?.map(|number| (number, place)));
        }
        let mut layers = Vec::new();
        let mut bulks = Vec::new();
        for (place, &object) in objects.iter().enumerate() {
            let outer = std::mem::replace(&mut self.layer, label(object, place));
            let mark = self.mark();
            let (layer, bulk) = self.layer(object, place, &numbering)?;
            self.changes.truncate(mark);
            self.layer = outer;
            layers.push(Arc::new(layer));
            bulks.push(bulk);
        }
        self.warn_of_matted_mattes(&layers, &objects);
        let mut bulk = Bulk { nodes: layers.len() as u64, ..Bulk::default() };
        for (layer, own) in layers.iter().zip(&bulks).filter(|(layer, _)| layer.is_drawn) {
            bulk = bulk.beside(own.mixed(layer.mix));
            if let Some(matte) = layer.matte {
                bulk = bulk.beside(Bulk { blends: false, ..bulks[matte.layer].wrapped(1)? });
            }
        }
        self.usage.limits.check_as(
            Limit::Nodes,
            bulk.nodes,
            "parts after precompositions and repeaters are expanded",
        )?;
        let parents = self.parents_in_order(&layers, &objects)?;
        Ok(Composed { content: Composition { layers, parents, blends: bulk.blends }.into(), bulk })
    }

    fn warn_of_matted_mattes(&mut self, layers: &[Arc<Layer>], objects: &[Object<'a>]) {
        let mattes = layers.iter().filter(|layer| layer.is_drawn).filter_map(|layer| layer.matte);
        let sources = BTreeSet::from_iter(mattes.map(|matte| matte.layer));
        for place in sources.into_iter().filter(|&place| layers[place].matte.is_some()) {
            let outer = std::mem::replace(&mut self.layer, label(objects[place], place));
            self.leave_out("the matte of this matte");
            self.layer = outer;
        }
    }

    fn parents_in_order(
        &self,
        layers: &[Arc<Layer>],
        objects: &[Object<'a>],
    ) -> Result<Vec<usize>, Error> {
        let mut order = Vec::new();
        // For each parent that was met, the layer whose chain led there.
        let mut met_from = vec![None; layers.len()];
        for (place, layer) in layers.iter().enumerate() {
            let start = order.len();
            for parent in std::iter::successors(layer.parent, |&parent| layers[parent].parent) {
                match met_from[parent].replace(place) {
                    None => order.push(parent),
                    Some(from) if from == place => {
                        return Err(objects[parent]
                            .need("parent")?
                            .fault("is part of a loop of parents"));
                    }
                    Some(_) => break,
                }
            }
            order[start..].reverse();
        }
        Ok(order)
    }

    fn layer(
        &mut self,
        layer: Object<'a>,
        place: usize,
        numbering: &Numbering,
    ) -> Result<(Layer, Bulk), Error> {
        let is_matte = layer.flag("td")?;
        let parent = layer.code("parent")?.map(|number| numbering.0.get(&number).copied());
        if parent == Some(None) {
            self.warn(WarningKind::Link, "the parent is missing");
        }
        let transform = self.transform(layer.object("ks")?, layer.flag("ao")?)?;
        let (content, bulk) = self.content(layer)?;
        let is_empty = matches!(content, Content::Nothing);
        let mark = self.mark();
        let effects = if is_empty { Vec::new() } else { self.effects(layer)? };
        let effect_activity = self.activity_since(mark);
        let masks = self.masks(layer)?;
        let matte = self.matte(layer, place, numbering)?;
        if !layer.objects("sy")?.is_empty() {
            self.leave_out("a layer style");
        }
        let name = layer.name("nm");
        let extras = 3 * (masks.len() + effects.len()) + name.len() / NAME_BYTES_PER_NODE;
        let whole = bulk.beside(Bulk { nodes: extras as u64, ..Bulk::default() });
        let layer = Layer {
            name: name.into(),
            frames: layer.number("ip")?.unwrap_or(f64::MIN)
                ..layer.number("op")?.unwrap_or(f64::MAX),
            parent: parent.flatten(),
            transform,
            is_drawn: !(is_matte || is_empty || layer.flag("hd")?),
            content,
            blends_inside: bulk.blends,
            effects,
            effect_activity,
            masks,
            matte,
            mix: self.mix(layer)?,
        };
        Ok((layer, whole))
    }

    fn content(&mut self, layer: Object<'a>) -> Result<(Content, Bulk), Error> {
        let content = match layer.need("ty")?.number()? as i32 {
            0 => return self.precomposition(layer),
            1 => self.solid_layer(layer)?,
            2 => self.picture(layer)?,
            4 => {
                let mark = self.mark();
                let items = self.items(layer, "shapes")?;
                let activity = self.activity_since(mark).into();
                return Ok((Content::Shapes { items: items.list, activity }, items.bulk));
            }
            5 => return self.text(layer),
            // A null, and data for expressions.
            3 | 15 => Content::Nothing,
            other => {
                match other {
                    6 => self.leave_out("the sound"),
                    13 => self.leave_out("the camera"),
                    _ => self.leave_out(format_args!("content of type {other}")),
                }
                Content::Nothing
            }
        };
        Ok((content, Bulk::NODE))
    }

    fn solid_layer(&self, layer: Object<'a>) -> Result<Content, Error> {
        let side = |key| Ok::<_, Error>(layer.number(key)?.unwrap_or(0.0).max(0.0));
        let color =
            layer.get("sc").map(Value::text).transpose()?.and_then(|it| parse_color(it).ok());
        let color = color
            .map(|it| it.to_alpha_color())
            .filter(|it: &Color| it.components.iter().all(|it| it.is_finite()));
        if color.is_none() {
            self.warn(WarningKind::Unsupported, "the solid's colour cannot be read, and is black");
        }
        Ok(Content::Sheet {
            size: Size::new(side("sw")?, side("sh")?),
            paint: color.unwrap_or(Color::BLACK).into(),
        })
    }

    fn precomposition(&mut self, layer: Object<'a>) -> Result<(Content, Bulk), Error> {
        let Some(asset) = self.asset(layer) else { return Ok((Content::Nothing, Bulk::NODE)) };
        let id = layer.name("refId");
        let Composed { content, bulk } = match self.compositions.get(&id) {
            Some(Some(known)) => known.clone(),
            Some(None) => {
                return Err(layer.need("refId")?.fault("is part of a loop of precompositions"));
            }
            None => {
                self.nesting += 1;
                check_depth(self.nesting)?;
                self.compositions.insert(id.clone(), None);
                let composed = self.composition(asset)?;
                self.compositions.insert(id, Some(composed.clone()));
                self.nesting -= 1;
                composed
            }
        };
        let clock = match layer.get("tm") {
            Some(seconds) => Clock::Remapped {
                seconds: self.vector(Some(seconds), [0.0])?,
                frame_rate: self.frame_rate,
                out_point: layer.number("op")?.unwrap_or(f64::MAX),
            },
            None => Clock::Stretched {
                start: layer.number("st")?.unwrap_or(0.0),
                stretch: layer.number("sr")?.filter(|it| it.abs() > 1e-9).unwrap_or(1.0),
            },
        };
        let size = layer.number("w")?.zip(layer.number("h")?).map(Size::from);
        Ok((
            Content::Precomposition(Precomposition { content, size, clock }.into()),
            bulk.wrapped(1)?,
        ))
    }

    fn matte(
        &self,
        layer: Object<'a>,
        place: usize,
        numbering: &Numbering,
    ) -> Result<Option<Matte>, Error> {
        let Some(code @ 1..=4) = layer.code("tt")? else { return Ok(None) };
        let source = match layer.code("tp")? {
            Some(number) => numbering.0.get(&number).copied(),
            None => place.checked_sub(1),
        };
        if source.is_none() {
            self.warn(WarningKind::Link, "the matte is missing");
        }
        let kind = if code <= 2 { MaskKind::Alpha } else { MaskKind::Luminance };
        Ok(source.map(|layer| Matte { layer, kind, is_inverted: code % 2 == 0 }))
    }

    fn masks(&mut self, layer: Object<'a>) -> Result<Vec<Arc<LayerMask>>, Error> {
        let mut masks = Vec::new();
        for mask in layer.objects("masksProperties")? {
            let mode = match mask.get("mode").map_or(Ok("i"), Value::text)? {
                "n" => continue,
                "a" | "l" => MaskMode::Add,
                "s" => MaskMode::Subtract,
                "i" | "d" => MaskMode::Intersect,
                "f" => MaskMode::Difference,
                other => {
                    self.leave_out(format_args!("a mask of the mode {}", quoted(other)));
                    continue;
                }
            };
            let feather = self.pair(mask, "f", 0.0)?;
            if !feather.keys().is_empty() || feather.at(0.0) != [0.0; 2] {
                self.leave_out("a mask's feather");
            }
            let opacity = self.scalar(mask, "o", 100.0)?;
            let mark = self.mark();
            masks.push(Arc::new(LayerMask {
                mode,
                is_inverted: mask.flag("inv")?,
                outline: self.outline(mask.get("pt"), true)?,
                expansion: self.scalar(mask, "x", 0.0)?,
                activity: self.activity_since(mark),
                opacity,
            }));
        }
        Ok(masks)
    }
}

/// What warnings call a layer.
fn label(layer: Object<'_>, place: usize) -> Cow<'_, str> {
    let name = Some(layer.name("nm")).filter(|name| !name.is_empty());
    name.unwrap_or_else(|| format!("#{}", place + 1).into())
}
