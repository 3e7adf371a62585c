//! A file of either format, at any moment.

use runslice::kurbo::Size;
use runslice::{Error, Play, Scene, lottie, svg};

pub(crate) struct Picture {
    pub(crate) size: Size,
    pub(crate) warnings: Vec<String>,
    /// What shows when no time is asked for.
    still: Scene,
    pub(crate) motion: Option<Motion>,
    is_moving: bool,
}

pub(crate) struct Motion {
    scene: Scene,
    pub(crate) animation: Box<dyn Play>,
}

impl Picture {
    /// Lottie takes those of the options that apply to it.
    pub(crate) fn parse(file: &[u8], mut options: svg::Options) -> Result<Self, Error> {
        if lottie::is_lottie(file) {
            let mut own = lottie::Options::default();
            own.fonts = options.fonts;
            let lottie::Document { mut scene, size, warnings, mut animation, .. } =
                lottie::Document::parse(file, &own)?;
            animation.seek(&mut scene, animation.middle())?;
            let motion = Some(Motion { scene: scene.clone(), animation: Box::new(animation) });
            return Ok(Self { size, warnings, still: scene, motion, is_moving: false });
        }
        options.time = Some(0.0);
        let mut document = svg::Document::parse(file, &options)?;
        let mut motion = None;
        if let Some(animation) = document.animation {
            motion = Some(Motion { scene: document.scene, animation: Box::new(animation) });
            options.time = None;
            options.settles = true;
            document = svg::Document::parse(file, &options)?;
        }
        Ok(Self {
            size: document.size,
            warnings: document.warnings,
            still: document.scene,
            motion,
            is_moving: false,
        })
    }

    pub(crate) fn seek(&mut self, time: Option<f64>) -> Result<(), Error> {
        self.is_moving = time.is_some();
        match self.motion.as_mut().zip(time) {
            Some((motion, time)) => motion.animation.seek(&mut motion.scene, time),
            None => Ok(()),
        }
    }

    pub(crate) fn scene(&self) -> &Scene {
        self.motion.as_ref().filter(|_| self.is_moving).map_or(&self.still, |motion| &motion.scene)
    }
}
