//! A drawing of either format, which its content decides.

use anyhow::{Result, ensure};
use runslice::kurbo::Size;
use runslice::svg::{self, Boxes};
use runslice::{Play, Scene, lottie};

pub(crate) type Animation = Box<dyn Play + Send>;

pub(crate) struct Loaded {
    pub(crate) scene: Scene,
    pub(crate) size: Size,
    pub(crate) warnings: Vec<String>,
    pub(crate) boxes: Boxes,
    /// If it moves, and the options have a time.
    pub(crate) animation: Option<Animation>,
}

impl Loaded {
    /// Lottie takes those of the options that apply to it.
    pub(crate) fn parse(file: &[u8], options: &svg::Options) -> Result<Self> {
        if lottie::is_lottie(file) {
            return Self::of_lottie(file, options);
        }
        let svg::Document { scene, size, warnings, boxes, animation, .. } =
            svg::Document::parse(file, options)?;
        Ok(Self {
            scene,
            size,
            warnings,
            boxes,
            animation: animation.map(|it| Box::new(it) as Animation),
        })
    }

    fn of_lottie(file: &[u8], given: &svg::Options) -> Result<Self> {
        ensure!(given.element.is_none(), "--export-id is for SVG, and this is Lottie");
        let mut options = lottie::Options::default();
        options.resources = given.resources.clone();
        options.fonts = given.fonts.clone();
        options.limits = given.limits.clone();
        let lottie::Document { mut scene, size, warnings, mut animation, .. } =
            lottie::Document::parse(file, &options)?;
        animation.seek(&mut scene, given.time.unwrap_or(animation.middle()))?;
        let mut boxes = Boxes::default();
        if given.measures_boxes {
            boxes.drawing = scene.bounds(scene.root())?;
            let named =
                |id| Some((scene.node(id).ok()?.name()?.to_owned(), scene.bounds(id).ok()??));
            boxes.elements = scene.subtree(scene.root()).filter_map(named).collect();
        }
        Ok(Self {
            scene,
            size,
            warnings,
            boxes,
            animation: given.time.map(|_| Box::new(animation) as Animation),
        })
    }
}
