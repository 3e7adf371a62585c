//! tiny-skia, which has one thread. Its clip masks and layers are reused from frame to frame.

use anyhow::{Context, Result};
use runslice::Paint;
use runslice::kurbo::Affine;
use runslice_reference::convert;
use tiny_skia::{self as sk, Mask, Pixmap};

use super::{Op, convert_once};
use crate::race::Contender;
use crate::scenes::Drawing;

enum Command {
    Draw {
        path: sk::Path,
        transform: sk::Transform,
        rule: sk::FillRule,
        pen: Option<sk::Stroke>,
        paint: sk::Paint<'static>,
    },
    PushClip(Option<sk::Path>, sk::FillRule),
    PopClip,
    PushLayer(f32),
    PopLayer,
}

pub(crate) struct TinySkia {
    commands: Vec<Command>,
    background: sk::Color,
    /// The picture, and then one for each level of layers.
    layers: Vec<(Pixmap, f32)>,
    masks: Vec<Mask>,
}

impl TinySkia {
    pub(crate) fn new(drawing: &Drawing, ops: &[Op]) -> Result<Self> {
        let mut images = Vec::new();
        let mut shader_of = |paint: &Paint| match paint {
            Paint::Solid(color) => Some(sk::Shader::SolidColor(convert::color(*color))),
            Paint::Gradient(gradient) => convert::gradient(gradient, Affine::IDENTITY),
            Paint::Image(paint) => {
                let bytes: &'static [u8] =
                    convert_once(&mut images, &paint.image, |bytes| &*bytes.leak());
                let texels =
                    sk::PixmapRef::from_bytes(bytes, paint.image.width(), paint.image.height())?;
                Some(sk::Pattern::new(
                    texels,
                    convert::spread(paint.extend),
                    convert::quality(paint.sampling),
                    1.0,
                    convert::transform(paint.transform),
                ))
            }
            _ => None,
        };
        let command = |op: &Op| {
            Some(match op {
                Op::Draw { path, transform, rule, pen, paint, is_smooth } => {
                    // A width of zero is how tiny-skia is asked for an aliased hairline.
                    let thin = |pen: sk::Stroke| {
                        if !is_smooth && pen.width <= 1.0 {
                            sk::Stroke { width: 0.0, ..pen }
                        } else {
                            pen
                        }
                    };
                    Command::Draw {
                        path: convert::path(path, Affine::IDENTITY)?,
                        transform: convert::transform(*transform),
                        rule: convert::rule(*rule),
                        pen: pen.as_ref().map(convert::stroke).map(thin),
                        paint: sk::Paint {
                            shader: shader_of(paint)?,
                            anti_alias: *is_smooth,
                            ..sk::Paint::default()
                        },
                    }
                }
                Op::PushClip(clip) => Command::PushClip(
                    convert::path(&clip.path, clip.transform),
                    convert::rule(clip.rule),
                ),
                Op::PopClip => Command::PopClip,
                Op::PushLayer(opacity) => Command::PushLayer(*opacity),
                Op::PopLayer => Command::PopLayer,
                Op::Shadow { .. } | Op::Glyphs { .. } => {
                    unreachable!("these are for vello_cpu only")
                }
            })
        };
        Ok(Self {
            commands: ops.iter().filter_map(command).collect(),
            background: convert::color(drawing.view.background),
            layers: vec![(Pixmap::new(drawing.width, drawing.height).context("no pixels")?, 1.0)],
            masks: Vec::from_iter(Mask::new(drawing.width, drawing.height)),
        })
    }
}

impl Contender for TinySkia {
    fn name(&self) -> &'static str {
        "tiny-skia"
    }

    fn frame(&mut self) {
        let Self { layers, masks, .. } = self;
        let (mut depth, mut clips, identity) = (0, 0_usize, sk::Transform::identity());
        layers[0].0.fill(self.background);
        for command in &self.commands {
            let clip = masks.get(clips.wrapping_sub(1));
            match command {
                Command::Draw { path, transform, rule, pen: None, paint } => {
                    layers[depth].0.fill_path(path, paint, *rule, *transform, clip)
                }
                Command::Draw { path, transform, pen: Some(pen), paint, .. } => {
                    layers[depth].0.stroke_path(path, paint, pen, *transform, clip)
                }
                Command::PushClip(path, rule) => {
                    if masks.len() == clips {
                        masks.push(masks[0].clone());
                    }
                    let (outer, [own, ..]) = masks.split_at_mut(clips) else { continue };
                    own.clear();
                    if let Some(path) = path {
                        own.fill_path(path, *rule, true, identity);
                        outer.last().inspect(|outer| intersect(own, outer, path.bounds()));
                    }
                    clips += 1;
                }
                Command::PopClip => clips -= 1,
                Command::PushLayer(opacity) => {
                    depth += 1;
                    if layers.len() == depth {
                        layers.push(layers[0].clone());
                    }
                    layers[depth].0.fill(sk::Color::TRANSPARENT);
                    layers[depth].1 = *opacity;
                }
                Command::PopLayer => {
                    let [.., (below, _), (layer, opacity)] = &mut layers[..=depth] else {
                        continue;
                    };
                    below.draw_pixmap(
                        0,
                        0,
                        layer.as_ref(),
                        &sk::PixmapPaint { opacity: *opacity, ..Default::default() },
                        identity,
                        None,
                    );
                    depth -= 1;
                }
            }
        }
    }

    fn picture(&self) -> &[u8] {
        self.layers[0].0.data()
    }
}

/// Multiplies `own` by `outer` in the rows that `bounds` reaches.
fn intersect(own: &mut Mask, outer: &Mask, bounds: sk::Rect) {
    let width = own.width() as usize;
    let pixels =
        own.data_mut().iter_mut().zip(outer.data()).take((bounds.bottom() as usize + 1) * width);
    for (own, &outer) in pixels.skip(bounds.top() as usize * width) {
        *own = (u16::from(*own) * u16::from(outer) / 255) as u8;
    }
}
