//! A small input cannot buy unbounded work: each way of trying ends in the error that names it.

use runslice::kurbo::{Circle, Line, Rect};
use runslice::png::Encoder;
use runslice::svg::{Document, Options};
use runslice::{
    CancelToken, Error, Filter, Group, Limit, Limits, Mask, MaskKind, Pixmap, Renderer, Scene,
    Shape, Stroke,
};

use crate::import::{embedded, gzip, image_file, svg};
use crate::support::*;

#[track_caller]
fn assert_limit<T>(result: Result<T, Error>, expected: Limit) {
    match result {
        Err(Error::Limit { limit, .. }) => assert_eq!(limit, expected),
        other => panic!("expected {expected:?}, got {:?}", other.map(drop)),
    }
}

fn import(file: &[u8], limits: Limits) -> Result<Document, Error> {
    let mut options = Options::default();
    options.limits = limits;
    Document::parse(file, &options)
}

fn render_within(scene: &Scene, limits: Limits) -> Result<(), Error> {
    let mut renderer = Renderer::new();
    renderer.set_limits(limits);
    renderer.render(scene, &mut Pixmap::new(256, 256)?.target()).map(drop)
}

const HUGE_ARC: &str = "<path d='M0 0A1e35 1e35 0 1 1 1e30 5'/>";

/// Thirty definitions, each of which refers to the one before it several times.
fn doubling(level: impl Fn(u32, u32) -> String) -> String {
    (1..=30).map(|own| level(own, own - 1)).collect()
}

#[test]
fn references_cannot_multiply_without_bound() {
    let twice = |attribute: &str, id: u32| {
        format!("<path d='M0 0L1 1L2 0' {attribute}='url(#n{id})'/>").repeat(2)
    };
    let resources = |element: &str, attribute: &str| {
        let level = |own, last| {
            format!(
                "<{element} id='n{own}' width='1' height='1'>{}</{element}>",
                twice(attribute, last)
            )
        };
        doubling(level) + &twice(attribute, 30)
    };
    for body in [
        doubling(|own, last| {
            format!("<g id='n{own}'><use href='#n{last}'/><use href='#n{last}'/></g>")
        }),
        resources("marker", "marker-mid"),
        doubling(|own, last| {
            format!(
                "<g style='marker:url(#n{last})'><marker id='n{own}'><path d='M0 0L1 1L2 0'/></marker></g>"
            )
        }) + &twice("marker-mid", 30),
        doubling(|own, last| {
            let masked = format!("<circle r='1' class='c{own}'/>").repeat(2);
            format!(
                "<style>.c{own}{{mask:url('#n{last}')}}</style><mask id='n{own}'>{masked}</mask>"
            )
        }) + &twice("mask", 30),
        resources("pattern", "fill"),
        resources("clipPath", "clip-path"),
    ] {
        assert_limit(import(&svg(&body), Limits::default()), Limit::Nodes);
    }
}

#[test]
fn what_is_read_or_copied_for_each_use_counts_each_time() {
    let limits = Limits::default().with(Limit::Work, 100_000_000).with(Limit::Points, 1_000_000);
    let numbers = "1 ".repeat(10_000);
    let corners = "0 0,".repeat(10_000);
    for (shown, limit) in [
        (format!("<line x2='{}1'/>", "0".repeat(10_000)), Limit::Work),
        (format!("<line x2='1' stroke='red' stroke-dasharray='{numbers}'/>"), Limit::Points),
        (format!("<circle r='1' clip-path='polygon({corners} 1px 1px)'/>"), Limit::Points),
        (format!("<circle r='1' filter='{}'/>", "blur(1px) ".repeat(1000)), Limit::Nodes),
    ] {
        let file = |uses| svg(&format!("<g id='u'>{shown}</g>{}", "<use href='#u'/>".repeat(uses)));
        import(&file(2), limits.clone()).unwrap();
        assert_limit(import(&file(2000), limits.clone()), limit);
    }
}

#[test]
fn input_is_limited_packed_and_unpacked() {
    let padded = svg(&" ".repeat(100_000));
    assert_limit(
        import(&padded, Limits::default().with(Limit::InputBytes, 99_999)),
        Limit::InputBytes,
    );
    assert_limit(
        import(&gzip(&padded), Limits::default().with(Limit::UnpackedBytes, 99_999)),
        Limit::UnpackedBytes,
    );
    let entities = format!(
        "<!DOCTYPE svg [<!ENTITY a '{}'><!ENTITY b '{}'>]><svg>{}</svg>",
        "x".repeat(9999),
        "&a;".repeat(200),
        "&b;".repeat(999)
    );
    assert_limit(import(entities.as_bytes(), Limits::default()), Limit::UnpackedBytes);
    assert_limit(
        import(
            &svg(&embedded(&image_file(image::ImageFormat::Png, 64))),
            Limits::default().with(Limit::ImagePixels, 4095),
        ),
        Limit::ImagePixels,
    );
}

#[test]
fn what_the_parser_takes_quadratic_time_for_is_refused() {
    let attributes: String = (0..40_000).map(|index| format!(" a{index}=''")).collect();
    assert_limit(import(&svg(&format!("<g{attributes}/>")), Limits::default()), Limit::Work);
}

#[test]
fn huge_arcs_and_long_texts_are_read() {
    import(&svg(&format!("<text>{}</text>", "ab ".repeat(30_000))), Limits::default()).unwrap();
    import(&svg(HUGE_ARC), Limits::default()).unwrap();
    import(
        &svg("<path d='M0 0A123456.123456789012345678901234567890 1e6 0 1 1 1e-30 5'/>"),
        Limits::default(),
    )
    .unwrap();
}

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_beyond() {
    let nested = |depth: usize| {
        svg(&format!(
            "{}<rect width='8' height='8'/>{}",
            "<g id='g' opacity='.9999'>".repeat(depth),
            "</g>".repeat(depth)
        ))
    };
    assert_eq!(
        ink(&render(&import(&nested(1000), Limits::default()).unwrap().scene, AREA, 8, 8)),
        64.0
    );
    assert_limit(import(&nested(100_000), Limits::default()), Limit::Depth);

    let mut scene = Scene::new();
    assert_limit(
        (0..5000).try_fold(scene.root(), |parent, _| scene.add(parent, Group::new())),
        Limit::Depth,
    );
    let masked = |inner: Scene, _| {
        let mut outer = Scene::new();
        outer.add(outer.root(), Group::new().mask(Mask::new(inner, MaskKind::Alpha))).map(|_| outer)
    };
    assert_limit((0..5000).try_fold(Scene::new(), masked), Limit::Depth);
}

#[test]
fn a_frame_is_limited_in_dashes_points_memory_work_and_size() {
    let dashed = Shape::new(Line::new((0.0, 9.0), (256.0, 9.0)))
        .stroke(Stroke::new(3.0).dashes([0.1], 0.0), BLACK);
    let disc = Shape::new(Circle::new((128.0, 128.0), 120.0)).fill(RED.with_alpha(0.5));
    for (scene, limit, value) in [
        (scene_of([dashed]), Limit::Dashes, 1000),
        (scene_of([disc.clone().aliased()]), Limit::Points, 20),
        (scene_of([disc.clone().filter(Filter::blur(2.0))]), Limit::LayerBytes, 200_000),
        (scene_of(vec![disc; 2000]), Limit::Work, 1000),
        (Scene::new(), Limit::OutputPixels, 65_535),
    ] {
        render_within(&scene, Limits::default()).unwrap();
        assert_limit(render_within(&scene, Limits::default().with(limit, value)), limit);
    }
    assert_limit(
        Encoder::new().render(&mut Renderer::new(), &Scene::new(), 100_000, 100_000, Vec::new()),
        Limit::OutputPixels,
    );
}

#[test]
fn a_cancelled_export_stops_and_the_renderer_recovers() {
    let (scene, mut renderer, token) = (
        scene_of([Shape::new(Rect::new(0.0, 0.0, 9.0, 9.0)).fill(RED)]),
        Renderer::new(),
        CancelToken::new(),
    );
    renderer.set_cancel_token(token.clone());
    let mut rows = 0;
    let encoder = Encoder::new().on_progress(|done| {
        rows = done;
        token.cancel();
    });
    assert!(
        matches!(
            encoder.render(&mut renderer, &scene, 4000, 40_000, Vec::new()),
            Err(Error::Cancelled)
        ) && rows < 4000
    );

    let mut pixmap = Pixmap::new(16, 16).unwrap();
    renderer.set_cancel_token(CancelToken::new());
    renderer.render(&scene, &mut pixmap.target()).unwrap();
    assert_eq!(ink(&pixmap), 81.0);
}

#[test]
fn a_refusal_names_its_cause() {
    let uses =
        |body: &str, count| format!("<g id='u'>{body}</g>{}", "<use href='#u'/>".repeat(count));
    let nested_filters =
        "<g filter='url(#f)'>".repeat(200) + "<rect width='9' height='9'/>" + &"</g>".repeat(200);
    let label = format!("<div xmlns='http://www.w3.org/1999/xhtml'>{}</div>", "word ".repeat(9999));
    let steps = vec!["1"; 200_000].join(";");
    let image_in = |inner: String, _| embedded(&svg(&inner));
    let mut options = Options::default();
    options.limits = Limits::default().with(Limit::Work, 10_000_000).with(Limit::Points, 100_000);
    options.fonts = runslice::Fonts::new().bytes(epaint_default_fonts::HACK_REGULAR);
    options.time = Some(0.0);
    for (body, cause) in [
        (uses(&format!("<svg viewBox='0 0 9{}9'/>", " ".repeat(9999)), 3000), "on attributes"),
        (uses("<text>twenty letters or so</text>", 300), "path points"),
        (uses(&format!("<path d='M0 0{}'/>", "L10 10".repeat(999)), 300), "path points"),
        (format!("<text>{}</text>", "a".repeat(99_999)), "laying out text"),
        (
            format!("<style>{}</style>{}", "a~*{fill:red}".repeat(100), "<g/>".repeat(2000)),
            "on CSS",
        ),
        (format!("<foreignObject width='99' height='99'>{label}</foreignObject>"), "HTML"),
        (
            format!("<rect><animate attributeName='x' dur='1s' values='{steps}'/></rect>"),
            "animations",
        ),
        (
            format!(
                "<filter id='f' x='0' y='0' width='1' height='1'><feOffset/></filter>{nested_filters}"
            ),
            "filters and patterns in one",
        ),
        ((0..9).fold(String::new(), image_in), "8 SVG images in one another"),
    ] {
        let drawn = Document::parse(&svg(&body), &options)
            .and_then(|document| render_within(&document.scene, Limits::default()));
        let message = drawn.expect_err(cause).to_string();
        assert!(
            message.starts_with("past the limit") && message.contains(cause),
            "{cause}: {message}"
        );
    }
}

#[test]
fn many_references_to_many_entities_are_refused() {
    let declared: String = (0..20_000).map(|number| format!("<!ENTITY e{number} 'a'>")).collect();
    let file = |body: &str| {
        let nested = format!("<!ENTITY many '{}'>", "&e19999;".repeat(200));
        format!("<!DOCTYPE svg [{declared}{nested}]><svg width='9' height='9'>{body}</svg>")
    };
    for body in [
        format!("<desc>{}</desc>", "&e19999;".repeat(20_000)),
        "<g class='&e19999;'/>".repeat(20_000),
        "<desc>&many;</desc>".repeat(100),
    ] {
        let refusal = import(file(&body).as_bytes(), Limits::default()).unwrap_err();
        assert!(refusal.to_string().contains("XML entities"), "{refusal}");
    }
    // The first ones are found at once.
    import(file(&"<desc>&e9;</desc>".repeat(20_000)).as_bytes(), Limits::default()).unwrap();
}
