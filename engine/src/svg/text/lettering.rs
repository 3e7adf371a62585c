//! From a layout and its dresses to the shapes of a text.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, Point};
use runslice_resolve::{FilterStep, Rgba};

use super::decorations::{Decorated, Side};
use super::dress::{Dress, Ink, SpanGroup};
use super::placing::Layout;
use super::shaping::Cluster;
use crate::path::{Glyphs, TurnedGlyph, UprightGlyph};
use crate::svg::colors::color;
use crate::text::{Drawings, Drawn};
use crate::{Color, Error, Filter, Group, Node, NodeId, Path, Scene, Shape};

/// A longer text is several shapes, so that what is out of view is passed over.
const MOST_GLYPHS: usize = 512;

pub(super) struct Letterer<'a> {
    pub(super) layout: &'a Layout,
    pub(super) drawings: &'a Drawings,
    pub(super) scene: &'a mut Scene,
    /// Told of each shape before it is added.
    pub(super) count: &'a mut dyn FnMut(&Path) -> Result<(), Error>,
}

/// A path with its paints, or a colour glyph.
enum Mark<'a> {
    Inked(Path, Cow<'a, Ink>),
    Colored(Shape),
}

/// The outlines of glyphs, on their way to becoming paths.
struct Outlines {
    paths: Vec<Path>,
    /// Those that are only moved, and so can be drawn from masks.
    upright: Glyphs,
    turned: Vec<TurnedGlyph>,
}

impl Outlines {
    fn new(words: Arc<str>) -> Self {
        Self {
            paths: Vec::new(),
            upright: Glyphs { words, ..Glyphs::default() },
            turned: Vec::new(),
        }
    }

    fn add(&mut self, outline: &Path, frame: Affine, cluster: &Cluster) {
        let outline = outline.clone();
        let bytes = cluster.bytes.start as u32..cluster.bytes.end as u32;
        let [a, b, c, d, x, y] = frame.as_coeffs();
        if [a, b, c, d] != [1.0, 0.0, 0.0, 1.0] {
            let transform = frame.pre_scale(cluster.size);
            return self.turned.push(TurnedGlyph { outline, transform, bytes });
        }
        if self.upright.size != cluster.size || self.upright.placed.len() == MOST_GLYPHS {
            self.flush();
            self.upright.size = cluster.size;
        }
        self.upright.placed.push(UprightGlyph { outline, origin: Point::new(x, y), bytes });
    }

    fn flush(&mut self) {
        if !self.upright.placed.is_empty() {
            let mut placed = std::mem::take(&mut self.upright.placed);
            placed.shrink_to_fit();
            let words = self.upright.words.clone();
            self.paths.push(Path::of_glyphs(Glyphs { size: self.upright.size, placed, words }));
        }
    }

    fn finish(mut self) -> Vec<Path> {
        self.flush();
        if !self.turned.is_empty() {
            self.paths.push(Path::of_turned_glyphs(self.upright.words, self.turned));
        }
        self.paths
    }
}

impl Letterer<'_> {
    /// `dresses` has one for each span.
    pub(super) fn draw(&mut self, dresses: &[Arc<Dress>], parent: NodeId) -> Result<(), Error> {
        let mut open = Vec::new();
        let mut start = 0;
        for run in self
            .layout
            .shaped
            .clusters
            .chunk_by(|a, b| Arc::ptr_eq(&dresses[a.span], &dresses[b.span]))
        {
            let dress = &dresses[run[0].span];
            let clusters = start..start + run.len();
            start = clusters.end;
            let parent = self.enter(dress, &mut open, parent)?;
            let marks = self.marks(clusters, dress);
            for shadow in dress.shadows.iter().rev().filter(|_| !dress.is_hidden) {
                self.shadow(shadow, &marks, parent)?;
            }
            for mark in marks {
                let shape = match mark {
                    Mark::Inked(path, ink) => ink.shape(path),
                    Mark::Colored(shape) => shape,
                };
                self.add(if dress.is_hidden { shape.hidden() } else { shape }, parent)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, shape: Shape, parent: NodeId) -> Result<(), Error> {
        let node = Node::from(shape);
        node.path().map_or(Ok(()), &mut *self.count)?;
        self.scene.add(parent, node).map(drop)
    }

    /// Makes `open` the groups around a dress, from the outside in. Returns the innermost, or else `text`.
    fn enter<'d>(
        &mut self,
        dress: &'d Dress,
        open: &mut Vec<(&'d SpanGroup, NodeId)>,
        text: NodeId,
    ) -> Result<NodeId, Error> {
        let mut groups =
            Vec::from_iter(std::iter::successors(dress.group.as_deref(), |it| it.outer.as_deref()));
        groups.reverse();
        open.truncate(
            open.iter().zip(&groups).take_while(|((a, _), b)| std::ptr::eq(*a, **b)).count(),
        );
        for group in &groups[open.len()..] {
            let node = Node::from(Group::new()).with_common(group.common.clone());
            open.push((group, self.scene.add(open.last().map_or(text, |&(_, id)| id), node)?));
        }
        Ok(open.last().map_or(text, |&(_, id)| id))
    }

    /// From the bottom up.
    fn marks<'d>(&self, clusters: Range<usize>, dress: &'d Dress) -> Vec<Mark<'d>> {
        let line = |side: Side| {
            let lines = dress.lines.as_deref()?;
            let decoration = lines.decorations[side as usize].as_ref()?;
            let Self { layout, drawings, .. } = *self;
            let decorated = Decorated {
                layout,
                drawings,
                clusters: clusters.clone(),
                snaps: lines.ink.is_none(),
            };
            let ink = lines.ink.as_ref().map_or_else(
                || Cow::Owned(Ink::of_color(color(decoration.color, 1.0))),
                Cow::Borrowed,
            );
            let outline = Some(decorated.outline(decoration, side)).filter(|it| !it.is_empty())?;
            Some(Mark::Inked(outline.into(), ink))
        };
        let mut marks = Vec::from_iter([Side::Under, Side::Over].into_iter().filter_map(line));
        self.glyphs(clusters.clone(), dress, &mut marks);
        marks.extend(line(Side::Through));
        marks
    }

    fn glyphs<'d>(&self, clusters: Range<usize>, dress: &'d Dress, marks: &mut Vec<Mark<'d>>) {
        let shaped = &self.layout.shaped;
        let fill = dress.ink.fill.as_ref().map(|it| it.paint.as_color().unwrap_or(Color::BLACK));
        let opacity = fill.map_or(0.0, |color| color.components[3]);
        let foreground = fill.filter(|_| !dress.is_stencil).map(|color| color.with_alpha(1.0));
        let mut outlines = Outlines::new(self.layout.words.clone());
        let mut index = clusters.start;
        for run in shaped.clusters[clusters].chunk_by(|a, b| a.instance == b.instance) {
            let frames = (index..).map(|index| self.layout.glyph_frame(index));
            index += run.len();
            self.drawings.with(&shaped.instances[run[0].instance].face, |known| {
                for (cluster, frame) in
                    run.iter().zip(frames).filter_map(|(it, frame)| Some((it, frame?)))
                {
                    for glyph in
                        shaped.glyphs[cluster.glyphs.clone()].iter().filter(|_| cluster.size > 0.0)
                    {
                        let frame = frame.pre_translate(glyph.offset);
                        let drawn = match foreground {
                            Some(foreground) => known.drawn(glyph.id, foreground),
                            None => known.outline(glyph.id).map(Drawn::Outline),
                        };
                        match drawn {
                            Some(Drawn::Outline(outline)) => outlines.add(outline, frame, cluster),
                            Some(Drawn::Colored(shape)) => {
                                marks.push(Mark::Colored(
                                    shape
                                        .clone()
                                        .transform(frame.pre_scale(cluster.size))
                                        .opacity(opacity),
                                ));
                            }
                            None => {}
                        }
                    }
                }
            });
        }
        marks.extend(
            outlines.finish().into_iter().map(|path| Mark::Inked(path, Cow::Borrowed(&dress.ink))),
        );
    }

    fn shadow(
        &mut self,
        shadow: &FilterStep,
        marks: &[Mark<'_>],
        parent: NodeId,
    ) -> Result<(), Error> {
        let FilterStep::DropShadow { color: own, offset: [x, y], deviation } = *shadow else {
            return Ok(());
        };
        let Rgba([.., alpha]) = own;
        let mut group = Group::new()
            .transform(Affine::translate((f64::from(x), f64::from(y))))
            .opacity(f32::from(alpha) / 255.0);
        if deviation > 0.0 {
            group = group.filter(Filter::blur(deviation));
        }
        let group = self.scene.add(parent, group)?;
        for mark in marks {
            if let Mark::Inked(path, ink) = mark {
                self.add(ink.tinted(color(own, 1.0).with_alpha(1.0)).shape(path.clone()), group)?;
            }
        }
        Ok(())
    }
}
