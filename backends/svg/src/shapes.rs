//! Paths, with their fills and strokes.

use runslice::kurbo::Affine;
use runslice::{Cap, Error, FillRule, Join, NodeId, Path};
use runslice_vector::{Excerpt, Side, Sight, control_box, sides};

use crate::builder::{Builder, Context, Key};
use crate::element::Element;
use crate::numbers::{self, Precision};
use crate::paints::lack;
use crate::path_data::{path_data, point_count};

/// A path of fewer points is no longer than a reference to it.
const FEWEST_SHARED_POINTS: usize = 8;

impl Builder<'_> {
    #[inline(never)]
    pub(crate) fn shape(
        &mut self,
        id: NodeId,
        context: &Context<'_>,
        out: &mut Vec<Element>,
    ) -> Result<(), Error> {
        let node = context.scene.node(id)?;
        let Some(path) = node.path().filter(|path| path.elements().next().is_some()) else {
            return Ok(());
        };
        let sides = sides(node, context.sight.transform, context.coloring)?;
        self.bound_to_page += u64::from(sides.iter().any(|side| side.follows_page));
        if let Some(lacking) = sides.iter().find_map(lack) {
            let excerpt = Excerpt::content(context.scene, id, &[], context.pixel())?;
            out.extend(self.picture(excerpt, context, lacking)?);
            return Ok(());
        }
        let is_own = |side: &Side| side.path.address() == path.address();
        let start = out.len();
        if let Some(text) = self.text(path, &sides, context)? {
            out.push(text);
        } else if sides.iter().all(|side| is_own(side) && crate::images::shown_once(side).is_none())
        {
            let outline = self.outline(path, context.sight)?;
            out.push(self.painted(outline, &sides, context)?);
        } else {
            for side in &sides {
                out.push(self.lone_side(side, context)?);
            }
        }
        for element in out[start..].iter_mut().filter(|_| node.is_aliased()) {
            element.set("shape-rendering", "crispEdges");
        }
        Ok(())
    }

    fn lone_side(&mut self, side: &Side, context: &Context<'_>) -> Result<Element, Error> {
        if let Some(paint) = crate::images::shown_once(side) {
            return self.image_in(side, paint, context);
        }
        let outline = self.outline(&side.path, context.sight.under(side.transform))?;
        let element = self.painted(outline, std::slice::from_ref(side), context)?;
        Ok(element.with_any("transform", numbers::transform(side.transform, context.sight, None)))
    }

    /// A `path` with no paint, or a `use` of one that several nodes have.
    pub(crate) fn outline(&mut self, path: &Path, sight: Sight) -> Result<Element, Error> {
        let size = control_box(path, Affine::IDENTITY).unwrap_or_default().size().max_side();
        let precision = Precision::of(sight).for_size(size);
        let points = point_count(path);
        let element = |builder: &mut Self, precision| {
            builder.job.count_points(points)?;
            Ok(Element::new("path").with("d", path_data(path.elements(), precision)))
        };
        if points < FEWEST_SHARED_POINTS || !self.is_shared(path.address()) {
            return element(self, precision);
        }
        // Other uses may be much larger.
        let precision = precision.for_size(size / 100.0);
        let id =
            self.define_once(Key::Path(path.address()), |builder| element(builder, precision))?;
        Ok(Element::use_of(&id))
    }

    /// Gives an element the paints of some sides, which have one path.
    pub(crate) fn painted(
        &mut self,
        mut element: Element,
        sides: &[Side],
        context: &Context<'_>,
    ) -> Result<Element, Error> {
        match sides.iter().find(|side| side.pen.is_none()) {
            None => element.set("fill", "none"),
            Some(fill) => {
                let paint = self.paint(fill, context)?;
                element = element
                    .with_any("fill", Some(paint.value).filter(|value| value != "#000"))
                    .with_any("fill-opacity", numbers::opacity(paint.opacity))
                    .with_any("fill-rule", (fill.rule == FillRule::EvenOdd).then_some("evenodd"));
            }
        }
        let Some((side, pen)) = sides.iter().find_map(|side| Some((side, side.pen.as_ref()?)))
        else {
            return Ok(element);
        };
        let paint = self.paint(side, context)?;
        let cap = match pen.cap {
            Cap::Butt => None,
            Cap::Round => Some("round"),
            Cap::Square => Some("square"),
        };
        let join = match pen.join {
            Join::Round => Some("round"),
            Join::Bevel => Some("bevel"),
            _ => None,
        };
        let unless =
            |usual: &str, value: f64| Some(numbers::length(value)).filter(|it| it != usual);
        let dashes = pen.dash_pattern();
        let lengths = dashes
            .map(|(lengths, _)| Vec::from_iter(lengths.iter().map(|&it| numbers::length(it))));
        Ok(element
            .with("stroke", paint.value)
            .with_any("stroke-opacity", numbers::opacity(paint.opacity))
            .with_any("stroke-width", unless("1", side.width()))
            .with_any("stroke-linecap", cap)
            .with_any("stroke-linejoin", join)
            .with_any("stroke-miterlimit", unless("4", pen.miter_limit).filter(|_| join.is_none()))
            .with_any("stroke-dasharray", lengths.map(|lengths| lengths.join(" ")))
            .with_any("stroke-dashoffset", dashes.and_then(|(_, offset)| unless("0", offset)))
            .with_any(
                "paint-order",
                (sides.len() == 2 && sides[0].pen.is_some()).then_some("stroke"),
            ))
    }
}
