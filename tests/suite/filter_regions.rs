//! A filter whose region is the whole page costs what its content takes, and draws what it would on all of it.

use runslice::kurbo::Affine;
use runslice::svg::{Document, Options};
use runslice::{Limit, Limits, Pixmap, Renderer, Scene};

use crate::support::*;

/// These leave the page clear away from their content.
const NEAR: [&str; 9] = [
    "<feGaussianBlur stdDeviation='2'/>",
    "<feDropShadow dx='-7' dy='4' stdDeviation='3'/>",
    "<feMorphology operator='dilate' radius='3'/><feOffset dx='9'/>",
    "<feFlood flood-color='red'/><feComposite in2='SourceAlpha' operator='in'/><feGaussianBlur stdDeviation='1 4'/>\
     <feMerge><feMergeNode/><feMergeNode in='SourceGraphic'/></feMerge>",
    "<feFlood/><feComposite in2='SourceAlpha' operator='out'/><feGaussianBlur stdDeviation='3'/><feComposite in2='SourceGraphic' operator='atop'/>",
    "<feFlood flood-opacity='0' result='none'/><feColorMatrix in='SourceAlpha' values='0 0 0 0 1 0 0 0 0 0 0 0 0 0 0 0 0 0 127 0'/>\
     <feOffset dy='4'/><feBlend in2='none'/><feBlend in='SourceGraphic'/>",
    "<feTurbulence baseFrequency='.05'/><feComposite in2='SourceAlpha' operator='in'/>",
    "<feSpecularLighting in='SourceAlpha'><fePointLight x='50' y='9' z='40'/></feSpecularLighting><feComposite in2='SourceAlpha' operator='in'/>\
     <feComposite in='SourceGraphic' operator='arithmetic' k2='1' k3='1'/>",
    "<feFlood flood-color='red'/><feDisplacementMap in='SourceGraphic' scale='12' xChannelSelector='R' yChannelSelector='G'/>",
];

/// These paint far from it.
const FAR: [&str; 10] = [
    "<feFlood/><feMerge><feMergeNode/><feMergeNode in='SourceGraphic'/></feMerge>",
    "<feFlood/><feComposite in2='SourceAlpha' operator='out'/>",
    "<feFlood/><feComposite in='SourceAlpha' operator='atop'/>",
    "<feFlood/><feComposite in2='SourceAlpha' operator='arithmetic' k2='.5'/>",
    "<feComposite in2='SourceAlpha' operator='arithmetic' k4='.5'/>",
    "<feColorMatrix values='1 0 0 0 0 0 1 0 0 0 0 0 1 0 0 0 0 0 1 .5'/>",
    "<feComponentTransfer><feFuncA type='table' tableValues='1 0'/></feComponentTransfer>",
    "<feComponentTransfer><feFuncA type='linear' intercept='.5'/></feComponentTransfer>",
    "<feDiffuseLighting><feDistantLight elevation='45'/></feDiffuseLighting>",
    "<feOffset x='94' y='70' width='4' height='4'/><feTile/>",
];

const BOX: &str = "<rect id='box' x='90.3' y='66' width='12' height='12' fill='teal'/>";

fn page(primitives: &str, body: &str) -> Scene {
    let file = format!(
        "<svg width='320' height='240'><filter id='f' filterUnits='userSpaceOnUse'>{primitives}</filter>{body}</svg>"
    );
    Document::parse(file.as_bytes(), &Options::default()).unwrap().scene
}

#[test]
fn small_content_is_filtered_as_it_is_in_the_whole_region() {
    let unseen = "<rect width='320' height='240' fill-opacity='0'/>";
    let turned = Affine::rotate_about(0.4, (96.0, 72.0));
    for primitives in NEAR.into_iter().chain(FAR) {
        let [small, large] = ["", unseen]
            .map(|more| page(primitives, &format!("<g filter='url(#f)'>{more}{BOX}</g>")));
        for transform in [Affine::IDENTITY, Affine::scale_non_uniform(2.0, 0.5), turned] {
            let [got, want] =
                [&small, &large].map(|it| render(it, AREA.transform(transform), 320, 240));
            assert!(
                ink(&want) > if FAR.contains(&primitives) { 9999.0 } else { 9.0 },
                "{primitives}"
            );
            // Noise and light count from the corner of what is filtered, in `f32`.
            let slack =
                u8::from(primitives.contains("Turbulence") || primitives.contains("PointLight"));
            let apart = got.bytes().iter().zip(want.bytes()).map(|(a, b)| a.abs_diff(*b)).max();
            assert!(apart <= Some(slack), "{apart:?} apart: {primitives} under {transform:?}");
        }
    }
}

#[test]
fn many_nodes_that_share_a_large_region_take_little_memory() {
    for primitives in NEAR {
        let place = |at| {
            format!(
                "<g filter='url(#f)'><circle cx='{}' cy='{}' r='5'/></g>",
                at * 37 % 310,
                at * 91 % 230
            )
        };
        let scene = page(primitives, &(0..100).map(place).collect::<String>());
        let mut renderer = Renderer::new();
        // Each whole region takes 440 kB.
        renderer.set_limits(Limits::default().with(Limit::LayerBytes, 6 << 20));
        renderer.render(&scene, &mut Pixmap::new(320, 240).unwrap().target()).expect(primitives);
    }
}

#[test]
fn a_warm_frame_follows_content_that_grows_out_of_its_crop_and_back() {
    for primitives in NEAR {
        let mut scene = page(
            primitives,
            &format!("<g filter='url(#f)'><circle cx='70' cy='60' r='9'/>{BOX}</g>"),
        );
        let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(320, 240).unwrap());
        let moved = scene.find("box").unwrap();
        for shift in [0.0, 3.5, 60.0, 150.0, 151.0, -20.0, -21.0, 900.0, 0.0] {
            scene.edit(moved).unwrap().set_transform(Affine::translate((shift, shift))).unwrap();
            renderer.render(&scene, &mut pixmap.target()).unwrap();
            assert!(pixmap == render(&scene, AREA, 320, 240), "{primitives} at {shift}");
        }
    }
}
