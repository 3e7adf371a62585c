//! The items of a shape layer.

use super::properties::numbers;
use super::reader::{Bulk, Reader};
use crate::import::warnings::quoted;
use crate::lottie::json::{Object, Value};
use crate::lottie::model::{
    Change, Figure, Geometry, Highlight, Ink, Item, Modifier, Pen, Property, Ramp, Repeater, Ring,
    ShapeGroup, Star, Style, Transform, Trim,
};
use crate::{Cap, Error, FillRule, Join, Limit};

const MOST_STAR_POINTS: u64 = 100_000;

#[derive(Default)]
pub(super) struct Items {
    pub(super) list: Vec<Item>,
    pub(super) bulk: Bulk,
    transform: Option<Transform>,
}

impl Items {
    fn push(&mut self, item: Item, bulk: Bulk) {
        self.list.push(item);
        self.bulk = self.bulk.beside(bulk);
    }
}

impl<'a> Reader<'a> {
    pub(super) fn items(&mut self, owner: Object<'a>, key: &str) -> Result<Items, Error> {
        let mut items = Items::default();
        for item in owner.objects(key)? {
            let kind = item.get("ty").map(Value::text).transpose()?.unwrap_or_default();
            if item.flag("hd")? && kind != "tr" {
                continue;
            }
            match kind {
                "gr" => {
                    let Items { list, bulk, transform } = self.items(item, "it")?;
                    let mix = self.mix(item)?;
                    let group =
                        ShapeGroup { name: item.name("nm").into(), items: list, transform, mix };
                    items.push(Item::Group(group.into()), bulk.wrapped(1)?.mixed(mix));
                }
                "rp" => {
                    let repeater = self.repeater(item, std::mem::take(&mut items.list))?;
                    let bulk = std::mem::take(&mut items.bulk).wrapped(repeater.most as u64)?;
                    items.push(Item::Repeater(repeater.into()), bulk);
                }
                "sh" | "rc" | "el" | "sr" => {
                    items.push(Item::Figure(self.figure(item, kind)?.into()), Bulk::NODE)
                }
                "tm" | "rd" | "pb" => {
                    items.push(Item::Modifier(self.modifier(item, kind)?.into()), Bulk::NODE)
                }
                "fl" | "st" | "gf" | "gs" => {
                    let style = self.style(item, kind)?;
                    let bulk = Bulk::NODE.mixed(style.mix);
                    // Many files have strokes of no width.
                    if !style.pen.as_ref().is_some_and(|pen| pen.width.is_always(0.0)) {
                        items.push(Item::Style(style.into()), bulk);
                    }
                }
                "tr" => items.transform = Some(self.transform(Some(item), false)?),
                // A style paints all the paths before it as one, which is all that lottie-web makes of merging them.
                "mm" | "no" | "" => {}
                "op" => self.leave_out("an offset path"),
                "tw" => self.leave_out("a twist"),
                "zz" => self.leave_out("a zig zag"),
                other => self.leave_out(format_args!("a shape of the type {}", quoted(other))),
            }
        }
        Ok(items)
    }

    fn repeater(&mut self, item: Object<'a>, items: Vec<Item>) -> Result<Repeater, Error> {
        let mark = self.mark();
        let count = self.scalar(item, "c", 1.0)?;
        let step = item.object("tr")?;
        Ok(Repeater {
            items,
            most: count.upper_bound().ceil() as usize,
            count,
            offset: self.scalar(item, "o", 0.0)?,
            step: self.transform(step, false)?,
            front_opacity: self.vector(step.and_then(|it| it.get("so")), [100.0])?,
            back_opacity: self.vector(step.and_then(|it| it.get("eo")), [100.0])?,
            starts_in_front: item.code("m")? == Some(1),
            activity: self.activity_since(mark),
        })
    }

    fn figure(&mut self, item: Object<'a>, kind: &str) -> Result<Figure, Error> {
        let mark = self.mark();
        let direction = if kind == "sh" { None } else { item.code("d")? };
        let geometry = match kind {
            "sh" => Geometry::Path(self.outline(item.get("ks"), item.flag("closed")?)?),
            "rc" => Geometry::Rectangle {
                center: self.pair(item, "p", 0.0)?,
                size: self.pair(item, "s", 0.0)?,
                radius: self.scalar(item, "r", 0.0)?,
            },
            "el" => Geometry::Ellipse {
                center: self.pair(item, "p", 0.0)?,
                size: self.pair(item, "s", 0.0)?,
            },
            _ => Geometry::Star(self.star(item)?.into()),
        };
        // In lottie-web a rectangle that has no direction runs backward.
        let is_reversed = direction.map_or(kind == "rc", |it| it == 3);
        Ok(Figure { geometry, is_reversed, activity: self.activity_since(mark) })
    }

    fn star(&mut self, item: Object<'a>) -> Result<Star, Error> {
        let points = self.scalar(item, "pt", 5.0)?;
        if points.upper_bound() > MOST_STAR_POINTS as f64 {
            return Err(Limit::Points.passed(MOST_STAR_POINTS, "points of a star"));
        }
        let mut ring = |radius, roundness| -> Result<Ring, Error> {
            Ok(Ring {
                radius: self.scalar(item, radius, 0.0)?,
                roundness: self.scalar(item, roundness, 0.0)?,
            })
        };
        Ok(Star {
            outer: ring("or", "os")?,
            inner: if item.code("sy")? == Some(1) { Some(ring("ir", "is")?) } else { None },
            center: self.pair(item, "p", 0.0)?,
            points,
            rotation: self.scalar(item, "r", 0.0)?,
        })
    }

    fn modifier(&mut self, item: Object<'a>, kind: &str) -> Result<Modifier, Error> {
        let mark = self.mark();
        let change = match kind {
            "tm" => Change::Trim(Trim {
                start: self.scalar(item, "s", 0.0)?,
                end: self.scalar(item, "e", 100.0)?,
                offset: self.scalar(item, "o", 0.0)?,
                is_joint: item.code("m")? == Some(2),
            }),
            "rd" => Change::RoundCorners(self.scalar(item, "r", 0.0)?),
            _ => Change::Bloat(self.scalar(item, "a", 0.0)?),
        };
        Ok(Modifier { change, activity: self.activity_since(mark) })
    }

    fn style(&mut self, item: Object<'a>, kind: &str) -> Result<Style, Error> {
        let opacity = self.scalar(item, "o", 100.0)?;
        let mark = self.mark();
        let is_stroke = matches!(kind, "st" | "gs");
        let rule = if is_stroke { None } else { item.code("r")? };
        Ok(Style {
            name: item.name("nm").into(),
            ink: if kind.starts_with('g') {
                Ink::Gradient(self.ramp(item)?.into())
            } else {
                self.solid(item)?
            },
            pen: if is_stroke { Some(self.pen(item)?) } else { None },
            activity: self.activity_since(mark),
            opacity,
            rule: if rule == Some(2) { FillRule::EvenOdd } else { FillRule::NonZero },
            mix: self.mix(item)?,
        })
    }

    fn solid(&mut self, item: Object<'a>) -> Result<Ink, Error> {
        let given = item.get("c");
        let full = self.full_channel;
        let color =
            self.property(given, |it| Ok(numbers(it, [0.0; 3])?.map(|channel| channel / full)))?;
        let slot = given.and_then(Value::as_object).map(|it| it.name("sid")).unwrap_or_default();
        Ok(Ink::Solid { color: color.unwrap_or(Property::Still([0.0; 3])), slot: slot.into() })
    }

    fn ramp(&mut self, item: Object<'a>) -> Result<Ramp, Error> {
        let colors = item.need("g")?.object()?;
        let highlight = match item.code("t")? {
            Some(2) => Some(Highlight {
                length: self.scalar(item, "h", 0.0)?,
                angle: self.scalar(item, "a", 0.0)?,
            }),
            _ => None,
        };
        Ok(Ramp {
            start: self.pair(item, "s", 0.0)?,
            end: self.pair(item, "e", 0.0)?,
            highlight,
            stops: self.list(colors.get("k"))?,
            color_count: colors.number("p")?.map_or(usize::MAX, |count| count as usize),
        })
    }

    fn pen(&mut self, item: Object<'a>) -> Result<Pen, Error> {
        let mut pen = Pen {
            width: self.scalar(item, "w", 1.0)?,
            cap: match item.code("lc")? {
                Some(1) => Cap::Butt,
                Some(3) => Cap::Square,
                _ => Cap::Round,
            },
            join: match item.code("lj")? {
                Some(1) => Join::Miter,
                Some(3) => Join::Bevel,
                _ => Join::Round,
            },
            miter_limit: self.scalar(item, "ml", 4.0)?.number(0.0),
            dashes: Vec::new(),
            dash_offset: Property::Still([0.0]),
        };
        let has_dashes = item.get("d").is_some_and(Value::is_array);
        for part in if has_dashes { item.objects("d")? } else { Vec::new() } {
            let length = self.scalar(part, "v", 0.0)?;
            match &*part.name("n") {
                "o" => pen.dash_offset = length,
                _ => pen.dashes.push(length),
            }
        }
        Ok(pen)
    }
}
