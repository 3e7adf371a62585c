//! A content stream in the making, with the resources that it names.
//!
//! Paths are transformed in `f64` before they are written, so a stream's own coordinates are those of the page.

use std::collections::BTreeSet;

use pdf_writer::writers::Resources;
use pdf_writer::{Content, Name, Ref};
use runslice::kurbo::{Affine, PathEl, Point, Rect};
use runslice::{Color, FillRule, Path};

use crate::file::{matrix, real};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Font,
    Object,
    Pattern,
    Shading,
    State,
}

pub(crate) struct Stream {
    pub(crate) content: Content,
    resources: BTreeSet<(Kind, Ref)>,
    /// A box around what it paints.
    pub(crate) ink: Option<Rect>,
    /// Places are rounded to a multiple of this.
    pub(crate) step: f64,
}

impl Stream {
    /// For what shows in `area`.
    pub(crate) fn new(area: Rect) -> Self {
        let step = (1e-5 * area.size().max_side()).min(0.01).log10().floor();
        Self {
            content: Content::new(),
            resources: BTreeSet::new(),
            ink: None,
            step: 10_f64.powf(step),
        }
    }

    /// An empty one in the same coordinates.
    pub(crate) fn sibling(&self) -> Box<Self> {
        Box::new(Self { step: self.step, ..Self::new(Rect::ZERO) })
    }

    /// Lists a resource, and returns its name.
    pub(crate) fn name(&mut self, kind: Kind, object: Ref) -> String {
        self.resources.insert((kind, object));
        name_of(object)
    }

    pub(crate) fn note_ink(&mut self, area: Rect) {
        self.ink = Some(self.ink.map_or(area, |ink| ink.union(area)));
    }

    pub(crate) fn set_state(&mut self, state: Ref) {
        let name = self.name(Kind::State, state);
        self.content.set_parameters(Name(name.as_bytes()));
    }

    /// Paints an image or a form.
    pub(crate) fn paint_object(&mut self, object: Ref, transform: Affine) {
        let name = self.name(Kind::Object, object);
        self.content.save_state();
        if transform != Affine::IDENTITY {
            self.content.transform(matrix(transform));
        }
        self.content.x_object(Name(name.as_bytes())).restore_state();
    }

    pub(crate) fn set_fill(&mut self, color: Color) {
        let [r, g, b] = channels(color);
        self.content.set_fill_rgb(r, g, b);
    }

    /// Adds a path that is rounded to `step`. Returns how many points it has.
    pub(crate) fn path(&mut self, path: &Path, transform: Affine, step: f64) -> usize {
        let place = |point: Point| [point.x, point.y].map(|at| real((at / step).round() * step));
        let mut points = 0;
        for element in path.elements() {
            let (operator, ends) = match transform * element {
                PathEl::MoveTo(to) => ("m", &[to][..]),
                PathEl::LineTo(to) => ("l", &[to][..]),
                PathEl::CurveTo(first, second, to) => ("c", &[first, second, to][..]),
                PathEl::QuadTo(..) | PathEl::ClosePath => ("h", &[][..]),
            };
            self.content.op(operator).operands(ends.iter().copied().flat_map(place));
            points += ends.len();
        }
        points
    }

    /// Clips to the path that was added last.
    pub(crate) fn clip(&mut self, rule: FillRule) {
        match rule {
            FillRule::EvenOdd => self.content.clip_even_odd().end_path(),
            FillRule::NonZero => self.content.clip_nonzero().end_path(),
        };
    }

    pub(crate) fn rect(&mut self, area: Rect) -> &mut Content {
        self.content.rect(real(area.x0), real(area.y0), real(area.width()), real(area.height()))
    }

    pub(crate) fn list_resources(&self, mut resources: Resources<'_>) {
        let all = Vec::from_iter(&self.resources);
        for same in all.chunk_by(|a, b| a.0 == b.0) {
            let mut list = match same[0].0 {
                Kind::Font => resources.fonts(),
                Kind::Object => resources.x_objects(),
                Kind::Pattern => resources.patterns(),
                Kind::Shading => resources.shadings(),
                Kind::State => resources.ext_g_states(),
            };
            for &&(_, object) in same {
                list.pair(Name(name_of(object).as_bytes()), object);
            }
        }
    }
}

fn name_of(object: Ref) -> String {
    format!("R{}", object.get())
}

/// Red, green and blue, to well under a level of 255.
pub(crate) fn channels(color: Color) -> [f32; 3] {
    let [r, g, b, _] = color.components;
    [r, g, b].map(|channel| (channel.clamp(0.0, 1.0) * 1e4).round() / 1e4)
}
