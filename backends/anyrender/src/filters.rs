//! From a layer's chain of effects to runslice's filters.

use anyrender::filters::FilterEffect;
use runslice::Filter;
use runslice::filter::{self, ColorInterpolation, ColorMatrix, Input, Node, Primitive};
use runslice::kurbo::{Affine, Point, Rect, Vec2};

use crate::recent::Recent;

/// A clip that stands for none may be so large that its width is not finite.
const FARTHEST: f64 = 1e9;

/// By the bits of the matrix and of the region. A graph counts as unchanged only if it is the same one.
pub(crate) type Matrices = Recent<([u32; 20], [u32; 4]), Filter>;

/// The filters in pixels, of a layer with this transform whose clip lies within `bounds`.
pub(crate) fn convert(
    chain: &anyrender::Filter,
    (transform, bounds): (Affine, Rect),
    matrices: &mut Matrices,
) -> impl Iterator<Item = Filter> {
    let (linear, scale) =
        (transform.with_translation(Vec2::ZERO), transform.determinant().abs().sqrt() as f32);
    let reach = chain.expansion_rect();
    let region = transform.transform_rect_bbox(bounds.inflate(reach.width(), reach.height()));
    let region = [region.x0, region.y0, region.x1, region.y1]
        .map(|side| side.clamp(-FARTHEST, FARTHEST) as f32);
    chain.nodes().iter().filter_map(move |node| match &node.effect {
        FilterEffect::GaussianBlur(blur) => Some(Filter::blur(blur.std_deviation * scale)),
        FilterEffect::DropShadow(shadow) => {
            let Point { x, y } = linear * Point::new(shadow.dx.into(), shadow.dy.into());
            Some(Filter::drop_shadow(
                x as f32,
                y as f32,
                shadow.std_deviation * scale,
                shadow.color,
            ))
        }
        FilterEffect::ColorMatrix(matrix) => {
            let key = (matrix.0.map(f32::to_bits), region.map(f32::to_bits));
            Some(matrices.get(key, || color_matrix(matrix.0, region)))
        }
        _ => None,
    })
}

fn color_matrix(matrix: [f32; 20], [left, top, right, bottom]: [f32; 4]) -> Filter {
    let mut node =
        Node::new(Primitive::ColorMatrix(ColorMatrix::Matrix(matrix)), [Input::SourceGraphic]);
    node.color_interpolation = ColorInterpolation::Srgb;
    let mut graph = filter::Filter::new(filter::Rect::from_ltrb(left, top, right, bottom));
    graph.push(node);
    Filter::new(graph)
}
