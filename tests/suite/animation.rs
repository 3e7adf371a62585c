//! SMIL and CSS animations. The pictures in `tests/animations` are Chromium's, paused at the time in their names.

use std::path::PathBuf;

use runslice::svg::{Animation, Document, Options};
use runslice::*;
use runslice_reference::Difference;

use crate::support::*;

const FILES: [&str; 5] = ["keyframes", "morph", "motion", "paints", "timing"];

fn file(name: &str) -> Vec<u8> {
    std::fs::read(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("animations").join(name)).unwrap()
}

fn parse(file: &[u8], time: f64) -> Result<Document, Error> {
    let mut options = Options::default();
    options.time = Some(time);
    Document::parse(file, &options)
}

fn page(content: &str) -> Vec<u8> {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='240' height='240'>{content}</svg>")
        .into()
}

fn open(file: &[u8]) -> (Scene, Animation) {
    let document = parse(file, 0.0).unwrap();
    (document.scene, document.animation.unwrap())
}

fn picture(scene: &Scene) -> Pixmap {
    render(scene, View::new(), 240, 240)
}

/// A box named `box`, with these animations.
fn moving_box(animations: &str) -> Vec<u8> {
    page(&format!("<rect id='box' width='10' height='10'>{animations}</rect>"))
}

fn left_of_box(scene: &Scene) -> f64 {
    scene.bounds(scene.find("box").unwrap()).unwrap().unwrap().x0.round()
}

#[test]
fn moments_look_as_in_chromium() {
    for (name, time) in
        FILES.into_iter().flat_map(|name| [0.27, 0.83, 2.14].map(|time| (name, time)))
    {
        let document = parse(&file(&format!("{name}.svg")), time).unwrap();
        assert_eq!(document.warnings, [""; 0], "{name}");
        let expected =
            Image::decode(&file(&format!("{name}@{time}.png")), &Limits::default()).unwrap();
        let expected =
            scene_of([Shape::new(document.size.to_rect()).fill(ImagePaint::new(expected))]);
        let difference = Difference::between(&picture(&document.scene), &picture(&expected));
        assert!(difference.wrong_pixels <= 20, "{name} at {time}: {difference:?}");
    }
}

#[test]
fn playing_forwards_or_back_equals_a_single_seek() {
    let mut rng = fastrand::Rng::with_seed(16);
    for name in FILES {
        let file = file(&format!("{name}.svg"));
        let ((mut scene, mut animation), mut time) = (open(&file), 0.0);
        let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(240, 240).unwrap());
        for _ in 0..60 {
            time = if rng.u8(..6) == 0 { 4.0 * rng.f64() } else { time + 1.0 / 30.0 };
            animation.seek(&mut scene, time).unwrap();
            renderer.render(&scene, &mut pixmap.target()).unwrap();
            let single = picture(&parse(&file, time).unwrap().scene);
            assert!(pixmap.bytes() == single.bytes(), "{name} at {time}");
        }
    }
}

#[test]
fn a_seek_redraws_only_what_moved() {
    for animation in [
        "<animate attributeName='x' to='9' dur='1s'/>",
        "<animate attributeName='fill' to='red' dur='1s'/>",
        "<animate attributeName='opacity' to='0' dur='1s'/>",
        "<animateTransform attributeName='transform' type='rotate' to='45' dur='1s'/>",
    ] {
        let content = format!(
            "<g><circle cx='140' cy='140' r='90'/><rect width='10' height='10'>{animation}</rect></g>"
        );
        let (mut scene, mut animation) = open(&page(&content));
        let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(240, 240).unwrap());
        let mut redrawn = |time| {
            animation.seek(&mut scene, time).unwrap();
            let damage = renderer.render(&scene, &mut pixmap.target()).unwrap();
            damage.rects().iter().map(|rect| rect.area()).sum::<u64>()
        };
        assert_eq!(redrawn(0.0), 240 * 240);
        assert!((1..1200).contains(&redrawn(0.5)), "{content}");
        assert_eq!(redrawn(0.5), 0);
        assert!(redrawn(2.0) > 0 && redrawn(3.0) == 0);
    }
}

#[test]
fn the_duration_is_the_end_or_one_whole_cycle() {
    let slide = |timing: &str| format!("<animate attributeName='x' to='9' {timing}/>");
    let forever = |dur: &str| slide(&format!("dur='{dur}' repeatCount='indefinite'"));
    let css = |timing: &str| {
        format!("<style>@keyframes a{{to{{x:9px}}}}rect{{animation:a {timing}}}</style>")
    };
    for (animations, expected) in [
        (slide("begin='1s' dur='2s' repeatCount='1.5'"), (4.0, false)),
        (slide("begin='click' dur='2s'"), (0.0, false)),
        (forever("2s") + &forever("3s"), (6.0, true)),
        (forever("7.001s") + &forever("9s"), (9.0, true)),
        (forever("2s") + &slide("dur='3s'"), (4.0, true)),
        (slide("id='a' begin='0;a.end+.5s' dur='1s'"), (1.5, true)),
        (slide("begin='.5s' dur='1s' repeatCount='indefinite'"), (1.0, true)),
        (slide("begin='3s' dur='1s' repeatCount='indefinite'"), (4.0, true)),
        (slide("dur='.6s'") + &slide("begin='1s' dur='2s' repeatCount='indefinite'"), (4.0, true)),
        (css("2s 2.5s infinite"), (6.0, true)),
        (css("1s .5s 2"), (2.5, false)),
        (css("1s infinite alternate"), (2.0, true)),
    ] {
        let (_, animation) = open(&moving_box(&animations));
        assert_eq!((animation.duration(), animation.loops()), expected, "{animations}");
    }
}

#[test]
fn the_lead_in_lasts_until_all_that_is_left_repeats() {
    let slide = |timing: &str| format!("<animate attributeName='x' to='9' dur='1s' {timing}/>");
    let forever = |begin: &str| slide(&format!("begin='{begin}' repeatCount='indefinite'"));
    for (animations, expected) in [
        (slide("begin='2s'"), 0.0),
        (forever("0s") + &forever("-.4s"), 0.0),
        (forever("0s") + &forever(".4s"), 0.4),
        (forever("0s") + &slide("fill='freeze'"), 1.0),
        (slide("id='a' begin='0;b.end'") + &slide("id='b' begin='a.begin+.2s'"), 0.0),
    ] {
        assert_eq!(open(&moving_box(&animations)).1.lead_in(), expected, "{animations}");
    }
}

#[test]
fn extreme_times_and_cycles_of_sync_bases_are_played_exactly() {
    let slide = |timing: &str| format!("<animate attributeName='x' from='0' to='100' {timing}/>");
    let ring = slide("id='a' begin='0;b.end' dur='1s'") + &slide("id='b' begin='a.end' dur='3s'");
    let never = slide("id='a' begin='b.end' dur='1s'") + &slide("id='b' begin='a.end' dur='1s'");
    for (animations, time, left) in [
        (slide("dur='2s' repeatCount='indefinite'"), 1e9 + 0.5, 25.0),
        (slide("dur='0.000001s' fill='freeze'"), 1e9, 100.0),
        (slide("id='a' begin='0;a.end' dur='0.000004s'"), 1e6 + 0.000_001, 25.0),
        (ring.clone(), 1e9 + 0.5, 50.0),
        (ring, 1e9 + 3.25, 75.0),
        (never, 0.5, 0.0),
        (slide("id='a' begin='0;a.begin' dur='1s'"), 0.5, 50.0),
    ] {
        let (mut scene, mut animation) = open(&moving_box(&animations));
        animation.seek(&mut scene, time).unwrap();
        assert_eq!(left_of_box(&scene), left, "{animations}");
    }
}

#[test]
fn a_motion_may_turn_by_an_angle_and_a_paused_animation_stands_still() {
    assert_lefts([
        ("<animateMotion path='M50 0H60' rotate='90' dur='1s'/>", 45.0),
        ("<style>@keyframes a{to{x:80px}}rect{animation:a 4s -1s linear paused}</style>", 20.0),
    ]);
}

#[test]
fn the_root_turns_about_its_centre() {
    let spin = "<style>@keyframes a{to{transform:rotate(1turn)}}svg{animation:a 2s linear}</style>";
    assert_eq!(left_of_box(&parse(&moving_box(spin), 1.0).unwrap().scene), 230.0);
}

/// Each of these leaves the box's left side at its number after half a second.
#[track_caller]
fn assert_lefts<const N: usize>(cases: [(&str, f64); N]) {
    for (animations, left) in cases {
        let document = parse(&moving_box(animations), 0.5).unwrap();
        assert_eq!(left_of_box(&document.scene), left, "{animations}");
    }
}

#[test]
fn prefixed_names_are_read_and_give_way() {
    assert_lefts([
        (
            "<style>@-webkit-keyframes a{to{-webkit-transform:translate(80px)}}\
             rect{-webkit-animation:a 1s linear;-webkit-transform:translate(20px)}</style>",
            50.0,
        ),
        (
            "<style>@keyframes a{to{x:80px}}@-webkit-keyframes a{to{x:8px}}rect{animation:a 1s linear}</style>",
            40.0,
        ),
    ]);
}

#[test]
fn key_times_and_splines_are_read_as_a_browser_reads_them() {
    let slide = |rest: &str| format!("<animate attributeName='x' dur='2s' {rest}/>");
    let spline = |rest: &str| slide(&format!("calcMode='spline' {rest}"));
    assert_lefts([
        (&slide("from='0' to='80' keyTimes='0;.1;1'"), 20.0),
        (&slide("values='80' keyTimes='0;1'"), 0.0),
        (&spline("from='0' to='80' keySplines='1 0 1 0'"), 20.0),
        (&spline("from='0' to='80' keyTimes='0;.1;1' keySplines='0 0 1 1;0 1 0 1'"), 76.0),
        (&spline("values='0;80;0' keySplines='.5 0 .5 1 .5 0 .5 1'"), 40.0),
        (&spline("values='40;80' keySplines='.5 -1 .5 2'"), 0.0),
        (&(slide("id='a-b' to='0'") + &slide("to='80' begin='a-b.begin'")), 0.0),
        (&(slide("id='a-b' to='0'") + &slide("to='80' begin='a-b.begin+0s'")), 20.0),
        ("<animateMotion path='M0 0Q0 0 0 0H80' dur='1s'/>", 40.0),
    ]);
}

#[test]
fn css_wins_over_smil_where_it_does_in_a_browser_and_may_be_inherited() {
    assert_lefts([
        ("<style>rect{x:7px!important}</style><set attributeName='x' to='80'/>", 7.0),
        (
            "<style>rect{transform:translate(7px)}</style>\
             <animateTransform attributeName='transform' to='80' dur='1s'/>",
            7.0,
        ),
        (
            "<style>@keyframes a{to{x:80px}}svg{animation-delay:-1s}\
             rect{animation:a 2s linear;animation-delay:inherit}</style>",
            60.0,
        ),
    ]);
}

/// A box under these animations, half a second in, has the pixels of one with these attributes.
#[test]
fn values_that_are_left_unsaid_are_those_of_a_browser() {
    let css = |frames: &str| {
        format!("<style>@keyframes a{{{frames}}}rect{{animation:a 2s linear}}</style>")
    };
    let shade = "<stop stop-color='red'/><stop offset='1' stop-color='blue'/></linearGradient><style>rect{fill:url(#g)}</style><rect>";
    for (animations, still) in [
        (
            css("to{filter:drop-shadow(40px 0 red)}"),
            "<style>rect{filter:drop-shadow(10px 0 #ff000040)}</style><set attributeName='opacity' to='1'/>".to_owned(),
        ),
        (css("from{display:none}to{display:block}"), String::new()),
        ("<animate attributeName='visibility' to='hidden' dur='2s'/>".to_owned(), String::new()),
        (
            "<animate attributeName='fill' values='inherit;red' dur='2s'/>".to_owned(),
            "<style>rect{fill:#400000}</style>".to_owned(),
        ),
        (
            format!("</rect><linearGradient id='g'><animate attributeName='x2' to='0' dur='2s'/>{shade}"),
            format!("</rect><linearGradient id='g' x2='.75'>{shade}"),
        ),
    ] {
        let [got, wanted] =
            [&animations, &still].map(|it| picture(&parse(&moving_box(it), 0.5).unwrap().scene));
        assert!(got.bytes() == wanted.bytes() && ink(&got) > 99.0, "{animations}");
    }
}

#[test]
fn an_origin_in_a_box_follows_that_box() {
    let mirrored = |selector: &str| {
        format!(
            "<style>{selector}{{transform-box:fill-box;transform-origin:center;scale:-1}}</style>"
        )
    };
    let set = |name: &str, to: &str| format!("<set attributeName='{name}' to='{to}' begin='1s'/>");
    let square = |rest: &str| format!("<rect id='box' width='10' height='10'>{rest}</rect>");
    let slide = "<animateTransform attributeName='transform' values='90' begin='1s'/>";
    for (content, lefts) in [
        (mirrored("rect") + &square(&set("x", "50")), [0.0, 50.0]),
        (
            mirrored("circle")
                + &format!("<circle id='box' cx='50' r='1'>{}</circle>", set("cx", "70")),
            [49.0, 69.0],
        ),
        (
            mirrored("path")
                + &format!("<path id='box' d='M0 0h9v9'>{}</path>", set("d", "M30 0h9v9")),
            [0.0, 30.0],
        ),
        (
            mirrored("g")
                + &format!("<g>{}<rect width='30' height='9'>{slide}</rect></g>", square("")),
            [20.0, 110.0],
        ),
        (
            mirrored("g")
                + &format!(
                    "<g>{}<rect width='30' height='9'>{}</rect></g>",
                    square(""),
                    set("display", "none")
                ),
            [20.0, 0.0],
        ),
    ] {
        let (mut scene, mut animation) = open(&page(&content));
        for (time, left) in [(0.5, lefts[0]), (1.5, lefts[1]), (0.5, lefts[0])] {
            animation.seek(&mut scene, time).unwrap();
            assert_eq!(left_of_box(&scene), left, "{content} at {time}");
        }
    }
}

#[test]
fn parts_of_a_text_appear_and_fade() {
    let mut options = crate::import::options();
    options.time = Some(0.5);
    let reveal = "<set attributeName='display' to='inline'/>";
    for (animated, still) in [
        (format!("<text y='30' display='none'>Hi{reveal}</text>"), "<text y='30'>Hi</text>"),
        (format!("<text y='30'>H<tspan display='none'>o{reveal}</tspan>p</text>"), "<text y='30'>H<tspan>o</tspan>p</text>"),
        (
            "<text y='30' fill-opacity='.8'>H<tspan>i<animate attributeName='opacity' to='0' dur='1s'/></tspan></text>".to_owned(),
            "<text y='30' fill-opacity='.8'>H<tspan fill-opacity='.4'>i</tspan></text>",
        ),
    ] {
        crate::css::assert_twins(&animated, still, &options);
    }
}

#[test]
fn a_time_that_cannot_be_known_is_refused_and_changes_nothing() {
    let endless = "<set id='a' attributeName='y' to='1' begin='0;a.end' dur='1.000003s'/>\
        <set id='b' attributeName='y' to='2' begin='0;b.end' dur='1.414217s'/>\
        <set attributeName='x' to='7' begin='a.begin;b.begin' dur='.5s'/>";
    let (mut scene, mut animation) = open(&moving_box(endless));
    for time in [1e9, -1.0, f64::NAN, f64::INFINITY] {
        assert!(
            matches!(animation.seek(&mut scene, time), Err(Error::InvalidNumber { .. })),
            "{time}"
        );
        assert!(parse(&moving_box(endless), time).is_err());
        assert_eq!(left_of_box(&scene), 7.0);
    }
    animation.seek(&mut scene, 0.7).unwrap();
    assert_eq!(left_of_box(&scene), 0.0);
}

#[test]
fn without_a_time_the_base_is_drawn_with_a_warning() {
    let document =
        Document::parse(&moving_box("<set attributeName='x' to='7'/>"), &Options::default())
            .unwrap();
    assert!(document.animation.is_none() && document.warnings.len() == 1);
    assert_eq!(left_of_box(&document.scene), 0.0);
    assert!(parse(&moving_box(""), 1.0).unwrap().animation.is_none());
}

#[test]
fn what_is_not_played_is_named() {
    for (content, expected) in [
        ("<set attributeName='style' to='a'/>", r#"<set> of "style" is not supported"#),
        (
            "<animateColor attributeName='fill' to='red' dur='1s'/>",
            "<animateColor> is not supported",
        ),
        ("<animate attributeName='x' values='0;1' keyTimes='0;2' dur='1s'/>", "are invalid"),
        (
            "<style>@keyframes a{to{offset-distance:9px}}rect{animation:a 1s}</style>",
            "offset-distance",
        ),
    ] {
        let warnings = parse(&moving_box(content), 0.0).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [only] if only.contains(expected)),
            "{content}: {warnings:?}"
        );
    }
}

#[test]
fn edits_to_other_parts_stay_and_a_removed_part_stays_away() {
    let slide = "<animate attributeName='x' to='100' dur='1s'/>";
    let turn = "<animateTransform attributeName='transform' type='rotate' to='45' dur='1s'/>";
    let (mut scene, mut animation) = open(&page(&format!(
        "<rect id='still' y='20' width='9' height='9'/><rect id='box' width='9' height='9'>{slide}</rect>\
         <g id='gone'><rect y='40' width='9' height='9'>{slide}</rect><rect y='60' width='9' height='9'>{turn}</rect></g>"
    )));
    scene.edit(scene.find("still").unwrap()).unwrap().set_fill(Color::WHITE).unwrap();
    scene.remove(scene.find("gone").unwrap()).unwrap();
    animation.seek(&mut scene, 0.5).unwrap();
    let pixmap = picture(&scene);
    assert_eq!((left_of_box(&scene), rgba(&pixmap, 4, 24), ink(&pixmap)), (50.0, [255; 4], 162.0));
}

#[test]
fn one_element_and_boxes_are_those_of_the_moment() {
    let file = page(
        "<circle r='9'/><rect id='box' width='10' height='10'><animateMotion path='M0 0H100' dur='1s'/></rect>",
    );
    let mut options = Options::default();
    (options.time, options.measures_boxes) = (Some(0.5), true);
    assert_eq!(Document::parse(&file, &options).unwrap().boxes.elements[0].1.x0.round(), 50.0);
    options.element = Some("box".to_owned());
    let Document { mut scene, animation, .. } = Document::parse(&file, &options).unwrap();
    animation.unwrap().seek(&mut scene, 0.8).unwrap();
    assert_eq!((left_of_box(&scene), ink(&picture(&scene)).round()), (80.0, 100.0));
}

#[test]
fn mangled_animations_are_played_or_refused() {
    const WORDS: [&str; 12] = [
        "",
        "0",
        "-1",
        "1e38",
        "1e-38",
        "NaN",
        ";",
        "indefinite",
        "a.end",
        "url(#sky)",
        "50%",
        "&quot;",
    ];
    let (mut rng, mut played) = (fastrand::Rng::with_seed(3), 0);
    for name in FILES.into_iter().cycle().take(300) {
        let text = String::from_utf8(file(&format!("{name}.svg"))).unwrap();
        let mut parts: Vec<&str> = text.split_inclusive(['"', ';', ' ', '(', ':']).collect();
        let mut spare = Vec::new();
        for _ in 0..4 {
            let numbers = Vec::from_iter(
                (12..parts.len()).filter(|&at| parts[at].starts_with(|c: char| c.is_ascii_digit())),
            );
            let at = numbers[rng.usize(..numbers.len())];
            spare.push((
                at,
                format!("{}{}", WORDS[rng.usize(..WORDS.len())], &parts[at][parts[at].len() - 1..]),
            ));
        }
        spare.iter().for_each(|(at, word)| parts[*at] = word);
        let Ok(Document { mut scene, animation: Some(mut animation), .. }) =
            parse(parts.concat().as_bytes(), 0.3)
        else {
            continue;
        };
        if animation.seek(&mut scene, 1.7).is_ok() {
            let mut pixmap = Pixmap::new(60, 60).unwrap();
            played += u32::from(Renderer::new().render(&scene, &mut pixmap.target()).is_ok());
        }
    }
    assert!(played > 200, "{played}");
}

#[test]
fn a_file_that_settles_is_shown_once_all_that_ends_has_ended() {
    let file = crate::import::svg(
        r#"<style>rect { opacity: 0; animation: show 1s 2s forwards } @keyframes show { to { opacity: 1 } }</style>
        <rect width="4" height="1"><animate attributeName="y" values="0;8" dur="4s" repeatCount="indefinite"/></rect>"#,
    );
    let mut options = Options::default();
    options.settles = true;
    let Document { scene, warnings, animation, .. } = Document::parse(&file, &options).unwrap();
    assert!(warnings.is_empty() && animation.is_none());
    let picture = render(&scene, AREA, 8, 8);
    assert_eq!((ink(&picture), alpha(&picture, 0, 6)), (4.0, 255));
}

#[test]
fn what_styles_depend_on_is_animated_too() {
    const BOX: &str = "<rect x='20' y='20' width='40' height='40'/>";
    const STOP: &str =
        "<stop stop-color='inherit'/></linearGradient><style>rect{fill:url(#g)}</style>";
    let playing = |frames: &str, rest: &str| {
        format!("<style>@keyframes a{{{frames}}}rect{{animation:a 2s linear;{rest}}}</style>{BOX}")
    };
    let still = |style: &str| format!("<style>rect{{{style}}}</style>{BOX}");
    let typed =
        "<style>@property --w{syntax:'&lt;length>';inherits:true;initial-value:40px}</style>";
    for (animated, expected) in [
        (
            format!(
                "<style>.on rect{{fill:red}}</style><g><set attributeName='class' to='on' begin='.5s'/>{BOX}</g>"
            ),
            still("fill:red"),
        ),
        (playing("from{--c:blue}10%,to{--c:red}", "fill:var(--c)"), still("fill:red")),
        (typed.to_owned() + &playing("to{--w:80px}", "width:var(--w)"), still("width:60px")),
        (playing("from,to{fill:currentColor}", "color:red"), still("fill:red")),
        (playing("from,to{transform-box:fill-box;translate:100%}", ""), still("x:60px")),
        (
            playing("to{mask-position:100% 0}", "mask:linear-gradient(red,red) 0 0/50% no-repeat"),
            still("x:30px;width:20px"),
        ),
        (playing("from,to{x:30px}", "animation-composition:add"), still("x:50px")),
        (
            playing("from{x:0;animation-timing-function:steps(4,start)}to{x:80px}", ""),
            still("x:60px"),
        ),
        (
            format!(
                "<svg viewBox='0 0 240 240'><animate attributeName='viewBox' to='40 0 240 240' dur='2s'/>{BOX}</svg>"
            ),
            still("x:0"),
        ),
        (
            format!(
                "<linearGradient id='g' stop-color='blue'><set attributeName='stop-color' to='red' begin='.5s'/>{STOP}{BOX}"
            ),
            still("fill:red"),
        ),
    ] {
        let (mut scene, mut animation) = open(&page(&animated));
        animation.seek(&mut scene, 1.0).unwrap();
        let sought = parse(&page(&animated), 1.0).unwrap();
        let wanted = picture(&parse(&page(&expected), 0.0).unwrap().scene);
        assert!(picture(&scene) == wanted && picture(&sought.scene) == wanted, "{animated}");
        assert_eq!(sought.warnings, [""; 0]);
    }
}

#[test]
fn the_page_keeps_its_size_while_its_view_box_changes() {
    let file = b"<svg viewBox='0 0 240 240'><set attributeName='viewBox' to='0 0 120 120'/><rect width='10' height='10'/></svg>";
    let document = parse(file, 1.0).unwrap();
    assert_eq!((document.size.width, ink(&picture(&document.scene))), (240.0, 400.0));
}
