//! Random nodes and random edits, of every kind that the API has.

use std::sync::{Arc, LazyLock};

use runslice::filter::{self, FilterFunction, Input, Primitive};
use runslice::kurbo::{Affine, Circle, Line, PathEl, Rect, Vec2};
use runslice::*;

use crate::Dice;

pub(crate) static FONT: LazyLock<Font> =
    LazyLock::new(|| Font::new(epaint_default_fonts::HACK_REGULAR).expect("a font"));

impl Dice<'_> {
    pub(crate) fn color(&mut self) -> Color {
        Color::from_rgba8(
            self.byte(),
            self.byte(),
            self.byte(),
            if self.one_in(3) { self.byte() } else { 255 },
        )
    }

    fn rule(&mut self) -> FillRule {
        self.pick(&[FillRule::NonZero, FillRule::EvenOdd])
    }

    fn path(&mut self) -> Path {
        match self.below(11) {
            10 => {
                // So many corners that some cannot show.
                let (center, waves) = (self.point(), self.number(0.0, 9.0));
                let corner =
                    |angle: f64| center + Vec2::from_angle(angle) * (9.0 + (waves * angle).sin());
                Path::polygon((0..100).map(|step| corner(f64::from(step) / 16.0)))
            }
            0 => Line::new(self.point(), self.point()).into(),
            1 => Rect::from_points(self.point(), self.point()).into(),
            2 => Rect::from_center_size(
                self.point(),
                (self.number(1.0, 300.0), self.number(1.0, 300.0)),
            )
            .into(),
            3 => Circle::new(self.point(), self.number(0.2, 30.0)).into(),
            4 => self
                .text()
                .to_path()
                .to_bez_path()
                .into_iter()
                .map(|element| Affine::translate((20.0, 20.0)) * element)
                .collect(),
            5 => Rect::from_points(self.point(), self.point())
                .to_rounded_rect(self.number(0.0, 9.0))
                .into(),
            6 => {
                let (from, to) = (self.point(), self.point());
                Path::polyline([from, to, from + (self.number(0.0, 0.8), 0.0), self.point()])
            }
            _ => (0..2 + self.below(6))
                .map(|_| match self.below(8) {
                    0 => PathEl::MoveTo(self.point()),
                    1 => PathEl::ClosePath,
                    2 => PathEl::QuadTo(self.point(), self.point()),
                    3 | 4 => PathEl::CurveTo(self.point(), self.point(), self.point()),
                    _ => PathEl::LineTo(self.point()),
                })
                .collect(),
        }
    }

    fn text(&mut self) -> Text {
        let text = Text::new(
            self.pick(&["a", "run slice", "é\n\u{5d0}", ""]),
            &FONT,
            self.number(4.0, 24.0),
        );
        text.wrap(self.number(10.0, 80.0)).align(self.pick(&[
            Align::Start,
            Align::Center,
            Align::Justify,
        ]))
    }

    pub(crate) fn stroke(&mut self) -> Stroke {
        let stroke = match self.below(5) {
            0 => Stroke::hairline(),
            1 => Stroke::screen(self.number(0.2, 6.0)),
            2 => Stroke::new(self.number(0.1, 1.0)),
            _ => Stroke::new(self.number(0.5, 12.0)),
        };
        let stroke = stroke
            .cap(self.pick(&[Cap::Butt, Cap::Round, Cap::Square]))
            .miter_limit(self.number(1.0, 8.0));
        let stroke =
            stroke.join(self.pick(&[Join::Miter, Join::MiterClip, Join::Round, Join::Bevel]));
        if self.one_in(3) {
            stroke.dashes([self.number(0.0, 30.0), self.number(2.0, 9.0)], self.number(-9.0, 9.0))
        } else {
            stroke
        }
    }

    pub(crate) fn paint(&mut self, nesting: u32) -> Paint {
        let extend = self.pick(&[Extend::Pad, Extend::Repeat, Extend::Reflect]);
        let gradient = match self.below(12) {
            0 => Gradient::new_linear(self.point(), self.point()),
            1 => Gradient::new_radial(self.point(), self.number(1.0, 60.0) as f32),
            2 => Gradient::new_two_point_radial(
                self.point(),
                self.number(0.0, 20.0) as f32,
                self.point(),
                self.number(0.0, 60.0) as f32,
            ),
            3 => Gradient::new_sweep(
                self.point(),
                self.number(0.0, 2.0) as f32,
                self.number(2.0, 7.0) as f32,
            ),
            4 => {
                let bytes = crate::seeded_bytes(self.byte().into(), 4 * 9 * 7);
                let paint = ImagePaint::new(Image::from_rgba(&bytes, 9, 7).expect("the size fits"))
                    .extend(extend);
                let paint = paint.sampling(self.pick(&[
                    Sampling::Nearest,
                    Sampling::Bilinear,
                    Sampling::Bicubic,
                ]));
                return paint.transform(self.transform().pre_scale(self.number(0.1, 5.0))).into();
            }
            5 if nesting < 2 => {
                let size = if self.one_in(6) { 1100.0 } else { self.number(4.0, 50.0) };
                let tile = Rect::from_origin_size(self.point(), (size, size));
                return Pattern::new(self.scene(nesting + 1), tile)
                    .transform(self.transform())
                    .opacity(self.number(0.5, 1.0) as f32)
                    .into();
            }
            _ => return self.color().into(),
        };
        GradientPaint::new(
            gradient.with_extend(extend).with_stops([self.color(), self.color(), self.color()]),
            self.transform(),
        )
        .into()
    }

    fn filter(&mut self, nesting: u32) -> Filter {
        let (a, b) = (self.number(0.0, 4.0) as f32, self.number(-6.0, 6.0) as f32);
        let primitive = match self.below(8) {
            0 => return Filter::blur(a),
            1 => return Filter::drop_shadow(b, a, a, self.color()),
            2 => return Filter::css(FilterFunction::Invert(a)),
            3 => Primitive::Morphology(filter::Morphology {
                radius_x: a,
                radius_y: a,
                ..Default::default()
            }),
            4 => Primitive::Turbulence(filter::Turbulence {
                base_frequency_x: a / 20.0,
                base_frequency_y: 0.1,
                ..Default::default()
            }),
            5 if nesting < 2 => Primitive::Image(self.scene(nesting + 1)),
            6 => Primitive::GaussianBlur(filter::GaussianBlur {
                std_dev_x: a,
                std_dev_y: b,
                ..Default::default()
            }),
            _ => Primitive::Offset(filter::Offset { dx: b, dy: a }),
        };
        let [x, y, width, height] = [(); 4].map(|()| self.number(0.0, 70.0) as f32);
        let mut graph = filter::Filter::new(filter::Rect::new(x - 20.0, y - 20.0, width, height));
        // With the wrong number of inputs it draws nothing.
        let is_source = matches!(primitive, Primitive::Turbulence(_) | Primitive::Image(_));
        let input = (is_source == self.one_in(12)).then_some(Input::SourceGraphic);
        graph.push(filter::Node::new(primitive, input));
        Filter::new(graph)
    }

    fn blend(&mut self) -> BlendMode {
        match self.below(4) {
            0 => BlendMode::default(),
            1 => self
                .pick(&[
                    Compose::Xor,
                    Compose::DestOut,
                    Compose::SrcAtop,
                    Compose::DestOver,
                    Compose::Plus,
                    Compose::SrcIn,
                    Compose::Copy,
                ])
                .into(),
            _ => self
                .pick(&[
                    Mix::Multiply,
                    Mix::Screen,
                    Mix::ColorDodge,
                    Mix::SoftLight,
                    Mix::Difference,
                    Mix::Hue,
                    Mix::Luminosity,
                ])
                .into(),
        }
    }

    fn shape(&mut self, nesting: u32) -> Shape {
        let mut shape = Shape::new(self.path()).fill_rule(self.rule()).transform(self.transform());
        if !self.one_in(3) {
            shape = shape.fill(self.paint(nesting));
        }
        if self.one_in(2) { shape.stroke(self.stroke(), self.paint(nesting)) } else { shape }
    }

    fn scene(&mut self, nesting: u32) -> Arc<Scene> {
        let mut scene = Scene::new();
        for _ in 0..=self.below(3) {
            scene.add(scene.root(), self.shape(nesting)).ok();
        }
        scene.into()
    }

    fn transforms(&mut self) -> Vec<Affine> {
        (0..self.below(5)).map(|_| self.transform()).collect()
    }

    fn colors(&mut self) -> Vec<Color> {
        (0..self.below(4)).map(|_| self.color()).collect()
    }

    /// Makes one change. `ids` holds every handle ever returned, so some are stale or of the wrong kind.
    pub fn edit(&mut self, scene: &mut Scene, ids: &mut Vec<NodeId>) -> Result<(), Error> {
        let (id, other) = (self.pick(ids), self.pick(ids));
        let group = if scene.node(other).is_ok_and(|node| node.path().is_none()) || self.one_in(8) {
            other
        } else {
            scene.root()
        };
        let order =
            self.pick(&[Order::Front, Order::Back, Order::Behind(other), Order::InFrontOf(other)]);
        match self.below(36) {
            30 => _ = scene.checkpoint(),
            31 | 32 if self.one_in(3) => _ = scene.redo(),
            31 | 32 => _ = scene.undo(),
            33 if scene.subtree(id).nth(20).is_none() => {
                ids.push(scene.copy(id, group, order)?.root)
            }
            34 => ids.push(scene.group([id, other])?),
            35 if self.one_in(2) => _ = scene.ungroup(id)?,
            35 => scene.move_into(id, group, order)?,
            0..=5 => ids.push(scene.add(group, self.shape(0))?),
            6 | 7 => ids.push(scene.add(group, Group::new().transform(self.transform()))?),
            13 => {
                let instances = Instances::new(self.scene(1))
                    .transforms(self.transforms())
                    .colors(self.colors());
                ids.push(scene.add(group, instances)?);
            }
            _ if scene.node(id)?.instance_content().is_some() && self.one_in(2) => {
                match self.one_in(2) {
                    true => _ = scene.edit(id)?.set_instance_transforms(self.transforms())?,
                    false => _ = scene.edit(id)?.set_instance_colors(self.colors())?,
                }
            }
            8 => scene.remove(id)?,
            9 => scene.reorder(id, order)?,
            10 | 11 => scene.reparent(id, group, order)?,
            12 if self.one_in(4) => {
                // Enough siblings for the group to be indexed.
                for _ in 0..60 {
                    let dot = Shape::new(Circle::new(self.point(), 1.5))
                        .fill(Color::from_rgb8(0, 90, 200));
                    let id = scene.add(group, dot)?;
                    ids.extend(self.one_in(10).then_some(id));
                }
            }
            _ => self.change(&mut scene.edit(id)?)?,
        }
        Ok(())
    }

    pub(crate) fn change(&mut self, edit: &mut Edit<'_>) -> Result<(), Error> {
        match self.below(26) {
            19 | 20 => edit
                .set_backdrop_filters(Vec::from_iter((0..self.below(3)).map(|_| self.filter(0))))?,
            0 => edit.set_opacity(self.number(0.0, 1.0) as f32)?,
            1 => edit.set_visible(!self.one_in(3)),
            2 | 3 => edit
                .set_clip((!self.one_in(4)).then(|| {
                    Clip::new(self.path()).rule(self.rule()).transform(self.transform())
                }))?,
            4 => edit.set_mask((!self.one_in(3)).then(|| {
                let mask =
                    Mask::new(self.scene(1), self.pick(&[MaskKind::Alpha, MaskKind::Luminance]));
                if self.one_in(3) { mask.inverted() } else { mask }
            }))?,
            5 | 6 => {
                edit.set_filters((0..self.below(3)).map(|_| self.filter(0)).collect::<Vec<_>>())?
            }
            7 => edit.set_blend(self.blend()),
            8 => edit.set_isolated(self.one_in(2)),
            9 => edit.set_path(self.path())?,
            10 => edit.set_text(&self.text())?,
            11 => edit.set_fill(self.paint(0))?,
            12 => edit.set_stroke(self.stroke(), self.paint(0))?,
            13 => edit.set_stroke_paint(self.paint(0))?,
            14 if self.one_in(2) => edit.remove_fill()?,
            14 => edit.remove_stroke()?,
            15 => edit.set_fill_rule(self.rule())?,
            16 => edit.set_paint_order(
                self.pick(&[PaintOrder::FillThenStroke, PaintOrder::StrokeThenFill]),
            )?,
            17 => edit.set_aliased(self.one_in(2))?,
            18 => edit.set_name(self.pick(&[None, Some("a"), Some("b")])),
            _ => edit.set_transform(self.transform())?,
        };
        Ok(())
    }

    /// A view that differs from `view` in one way.
    pub fn view(&mut self, view: View) -> View {
        match self.below(8) {
            0 => view.transform(self.transform()),
            1 => view.background(self.color()),
            2 => view.antialias(self.pick(&[
                Antialias::None,
                Antialias::Area,
                Antialias::Area,
                Antialias::Seamless,
            ])),
            3 => view.origin((self.number(-20.0, 20.0) as i32, self.number(-20.0, 20.0) as i32)),
            4 => view.hinting(self.pick(&[Hinting::None, Hinting::Light, Hinting::Full])),
            _ => view.transform(view.transform.then_translate(
                (self.number(-12.0, 12.0).round(), self.number(-12.0, 12.0).round()).into(),
            )),
        }
    }
}
