//! Small inputs of the kinds that break renderers, with results worked out from the geometry.

use runslice::kurbo::{Affine, BezPath, Circle, CubicBez, Line, Rect};
use runslice::{Cap, FillRule, Gradient, Limit, Limits, Path, Pixmap, Renderer, Shape, Stroke};

use crate::support::*;

fn rectangles(corners: [[(f64, f64); 4]; 2]) -> Shape {
    Shape::new(
        corners
            .into_iter()
            .flat_map(|corners| Path::polygon(corners).to_bez_path())
            .collect::<BezPath>(),
    )
    .fill(BLACK)
}

/// Draws with so little work allowed that only what is visible can be paid for.
fn draw_cheaply(shape: Shape, width: u32, height: u32) -> Pixmap {
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(width, height).unwrap());
    renderer.set_limits(Limits::default().with(Limit::Points, 2000).with(Limit::Dashes, 200));
    renderer.render(&scene_of([shape]), &mut pixmap.target()).unwrap();
    pixmap
}

#[test]
fn a_hairline_on_the_border_is_a_crop_of_a_larger_canvas() {
    let shape = Shape::new(Path::polyline([(0.0, 9.0), (12.0, 9.0), (12.0, 0.0)])).hairline(BLACK);
    assert_is_crop(&draw(shape.clone(), aliased(), 12, 9), &draw(shape, aliased(), 30, 30), (0, 0));
}

#[test]
fn a_thin_curve_does_not_shift_when_it_leaves_the_canvas() {
    let ring = |center: f64, side| {
        draw(Shape::new(Circle::new((center, center), 4.8)).stroke(0.7, BLACK), AREA, side, side)
    };
    assert_is_crop(&ring(5.0, 10), &ring(15.0, 30), (10, 10));
}

#[test]
fn caps_do_not_affect_a_closed_hairline() {
    for view in [AREA, aliased(), seamless()] {
        let triangle = Shape::new(Path::polygon([(2.5, 2.5), (9.5, 2.5), (2.5, 8.5)]));
        let [butt, round, square] = [Cap::Butt, Cap::Round, Cap::Square].map(|cap| {
            draw(triangle.clone().stroke(Stroke::new(1.0).cap(cap), BLACK), view, 12, 12)
        });
        assert!(butt == round && round == square && ink(&butt) > 15.0);
    }
}

#[test]
fn a_far_endpoint_keeps_the_line() {
    let picture = draw(
        Shape::new(Line::new((0.5, 0.5), (3000000000.5, 1000000000.5))).hairline(BLACK),
        aliased(),
        12,
        6,
    );
    assert_eq!(lit(&picture), (0..).zip([0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4]).collect());
}

#[test]
fn a_fill_cut_at_the_guard_band_keeps_its_edges_even_unclosed() {
    let picture = draw(
        Shape::new(Path::polyline([(-3e12, -1e12), (-3e12, 5e12), (3e12, 1e12)])).fill(BLACK),
        aliased(),
        12,
        6,
    );
    assert_eq!(
        lit(&picture),
        grid(0..12, 0..6).filter(|(x, y)| 2 * x + 1 < 3 * (2 * y + 1)).collect()
    );
}

#[test]
fn a_long_thick_line_costs_its_visible_part() {
    let picture =
        draw_cheaply(Shape::new(Line::new((10.0, -5e11), (10.0, 5e11))).stroke(6.0, BLACK), 20, 20);
    assert_eq!((lit(&picture), ink(&picture)), (grid(7..13, 0..20).collect(), 120.0));
}

#[test]
fn a_fill_does_not_depend_on_vertex_order() {
    let mut corners =
        [(1.0, 1.0), (8.0, 1.0), (8.0, 4.0), (6.0, 4.0), (4.0, 4.0), (4.0, 8.0), (1.0, 8.0)];
    for turn in 0..14 {
        if turn == 7 {
            corners.reverse();
        }
        corners.rotate_left(1);
        assert_eq!(
            lit(&draw(Shape::new(Path::polygon(corners)).fill(BLACK), aliased(), 10, 10)),
            grid(1..8, 1..4).chain(grid(1..4, 4..8)).collect()
        );
    }
}

#[test]
fn one_shape_paints_each_pixel_once() {
    for stroke in [Stroke::hairline(), Stroke::new(3.0)] {
        let shape = Shape::new(Path::polyline([(2.5, 2.5), (12.5, 2.5), (3.5, 5.5)]))
            .stroke(stroke, BLACK.with_alpha(100.0 / 255.0));
        let picture = draw(shape, aliased(), 16, 16);
        assert!(
            lit(&picture).len() > 15
                && picture.pixels().all(|pixel| matches!(pixel.alpha(), 0 | 100))
        );
    }
}

#[test]
fn shapes_that_share_an_edge_have_no_seam_in_seamless() {
    let scene = scene_of(
        [Rect::new(0.0, 0.0, 3.5, 4.0), Rect::new(3.5, 0.0, 8.0, 4.0)]
            .map(|rect| Shape::new(rect).fill(BLACK)),
    );
    assert_eq!(alpha(&render(&scene, seamless(), 8, 4), 3, 1), 255);
    assert!(alpha(&render(&scene, AREA, 8, 4), 3, 1).abs_diff(191) <= 1);
}

#[test]
fn opposite_windings_leave_no_gap() {
    let shape = rectangles([
        [(0.0, 0.0), (3.5, 0.0), (3.5, 4.0), (0.0, 4.0)],
        [(3.5, 0.0), (3.5, 4.0), (8.0, 4.0), (8.0, 0.0)],
    ]);
    assert_eq!(
        [seamless(), aliased()].map(|view| ink(&draw(shape.clone(), view, 8, 4))),
        [32.0; 2]
    );
}

#[test]
fn a_path_that_overlaps_itself_is_counted_once_in_seamless() {
    let shape = rectangles([[(2.5, 0.0), (6.0, 0.0), (6.0, 4.0), (2.5, 4.0)]; 2]);
    assert_eq!(
        [FillRule::NonZero, FillRule::EvenOdd].map(|rule| alpha(
            &draw(shape.clone().fill_rule(rule), seamless(), 8, 4),
            2,
            1
        )),
        [128, 0]
    );
}

#[test]
fn an_unclosed_path_fills_as_if_closed() {
    let corners = [(1.0, 1.0), (11.0, 10.0), (11.0, 1.0), (1.0, 10.0)];
    let [open, closed] = [Path::polyline(corners), Path::polygon(corners)]
        .map(|path| draw(Shape::new(path).fill(BLACK), AREA, 12, 12));
    assert!(open == closed && ink(&open) > 40.0);
}

#[test]
fn a_subpath_of_no_length_gets_its_caps() {
    let dot = |cap, width| {
        draw(
            Shape::new(Line::new((6.0, 6.0), (6.0, 6.0)))
                .stroke(Stroke::new(width).cap(cap), BLACK),
            AREA,
            12,
            12,
        )
    };
    assert!((ink(&dot(Cap::Round, 4.0)) - 12.57).abs() < 0.1);
    assert_eq!(
        (lit(&dot(Cap::Square, 4.0)).len(), ink(&dot(Cap::Square, 4.0)), ink(&dot(Cap::Butt, 4.0))),
        (16, 16.0, 0.0)
    );
    assert!((ink(&dot(Cap::Round, 1.0)) - 0.785).abs() < 0.02 && ink(&dot(Cap::Butt, 1.0)) == 0.0);
}

#[test]
fn a_degenerate_cubic_strokes_finitely() {
    for nudge in [0.0, 1e-13] {
        let picture = draw_cheaply(
            Shape::new(CubicBez::new((8.0, 6.0), (20.0, 6.0 + nudge), (3.0, 6.0), (3.0, 6.0)))
                .stroke(2.0, BLACK),
            24,
            12,
        );
        assert!(grid(3..11, 5..7).all(|(x, y)| alpha(&picture, x, y) == 255));
        assert!(lit(&picture).iter().all(|(_, y)| (5..7).contains(y)));
    }
}

#[test]
fn dashes_cost_their_visible_part_and_keep_their_phase() {
    let picture = draw_cheaply(
        Shape::new(Line::new((-6e9, 2.0), (6e9, 2.0)))
            .stroke(Stroke::new(2.0).dashes([4.0, 2.0], 0.0), BLACK),
        16,
        4,
    );
    assert_eq!(lit(&picture), grid(0..16, 1..3).filter(|(x, _)| x % 6 < 4).collect());
}

#[test]
fn dashes_with_no_period_are_solid_and_with_a_tiny_one_are_their_mean() {
    let line = |lengths: &[f64]| {
        draw_cheaply(
            Shape::new(Line::new((1.0, 2.0), (15.0, 2.0)))
                .stroke(Stroke::new(2.0).dashes(lengths.to_vec(), 0.0), BLACK),
            16,
            4,
        )
    };
    assert_eq!(ink(&line(&[0.0; 3])), 28.0);
    assert!(grid(1..15, 1..3).all(|(x, y)| alpha(&line(&[3e-12; 2]), x, y) == 128));
}

#[test]
fn zooming_in_far_from_the_origin_is_exact() {
    let square =
        Shape::new(Rect::from_origin_size((7000000.004, 7000000.004), (0.008, 0.008))).fill(BLACK);
    let picture =
        draw(square, AREA.transform(Affine::translate((-7e6, -7e6)).then_scale(1000.0)), 16, 16);
    assert_eq!((lit(&picture), ink(&picture)), (grid(4..12, 4..12).collect(), 64.0));
}

#[test]
fn bands_join_into_the_single_pass() {
    let paint = Gradient::new_radial((8.0, 8.0), 9.0).with_stops([RED, BLUE.with_alpha(0.5)]);
    let scene = scene_of([Shape::new(Circle::new((10.0, 10.0), 8.0))
        .fill(paint)
        .clip(Path::polygon([(0.0, 3.3), (20.0, 0.0), (14.0, 20.0)]))]);
    let whole = render(&scene, AREA, 20, 21);
    assert!(ink(&whole) > 50.0);
    (0..20).step_by(3).for_each(|top| {
        assert_is_crop(&render(&scene, AREA.origin((0, top)), 20, 3), &whole, (0, top))
    });
}
