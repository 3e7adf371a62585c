//! Animated PNG, WebP and GIF files. Each frame is encoded as it is drawn, and stores only what changed.

mod apng;
mod cost;
mod gif;
mod palette;
mod patch;
mod webp;

use std::io::{BufWriter, Write};

use anyhow::{Context, Result, ensure};
use runslice::{Backend, PixelFormat, PixelRect, Renderer, Target};
use runslice_reference::Reference;

use self::cost::Forecast;
use self::patch::Screen;
use crate::format::Format;
use crate::frame::Framed;
use crate::loaded::Animation;
use crate::{args, report};

/// Nearly an hour at 30 frames a second.
const MOST_FRAMES: u32 = 100_000;

/// Which moments a file shows, and how.
pub(crate) struct Film<'a> {
    args: &'a args::Conversion,
    format: Format,
    size: (u32, u32),
    fps: f64,
    pub(crate) count: u32,
    loops: bool,
}

impl<'a> Film<'a> {
    /// With no `--fps` it has one frame. `name` is the input's.
    pub(crate) fn new(
        args: &'a args::Conversion,
        format: Format,
        framed: &Framed,
        name: &str,
    ) -> Result<Self> {
        let (animation, mut fps) = (framed.animation.as_ref(), args.fps.unwrap_or(1.0));
        if format == Format::Gif && fps > gif::MOST_FPS {
            fps = gif::MOST_FPS;
            let message = format!(
                "browsers slow down a GIF of over {fps} frames a second, so this one has {fps}"
            );
            warn(args, name, &message)?;
        }
        advise(args, format, animation, name)?;
        let loops = animation.is_some_and(|it| it.loops());
        let frames_in = |seconds: f64| (seconds * fps - 1e-6).ceil().max(0.0);
        let count = match (args.duration, animation.filter(|_| args.fps.is_some())) {
            (Some(duration), _) => frames_in(duration),
            (None, Some(animation)) if loops => (animation.duration() * fps).round(),
            // The last frame shows how it ends.
            (None, Some(animation)) => {
                frames_in(animation.duration() - args.reading.time.unwrap_or(0.0)) + 1.0
            }
            (None, None) => 1.0,
        };
        ensure!(
            count <= MOST_FRAMES.into(),
            "{count} frames are past the limit of {MOST_FRAMES}; ask for fewer with --duration or --fps"
        );
        Ok(Self {
            args,
            format,
            size: (framed.width, framed.height),
            fps,
            count: count.max(1.0) as u32,
            loops,
        })
    }

    /// Gives `draw` each frame and its number. `report` is told how many are drawn.
    pub(crate) fn for_each_frame(
        &self,
        framed: &mut Framed,
        report: impl FnMut(u32),
        draw: impl FnMut(&Framed, u32) -> Result<()>,
    ) -> Result<()> {
        self.frames(framed, report, draw).collect()
    }

    fn frames<T>(
        &self,
        framed: &mut Framed,
        mut report: impl FnMut(u32),
        mut draw: impl FnMut(&Framed, u32) -> Result<T>,
    ) -> impl Iterator<Item = Result<T>> {
        // Whoever names the length has asked for the work.
        let mut forecast = self.args.duration.is_none().then(|| Forecast::new(self.count));
        (0..self.count).map(move |number| {
            if let Some(animation) = &mut framed.animation {
                let time = self.args.reading.time.unwrap_or(0.0) + f64::from(number) / self.fps;
                report::catch_panic(|| animation.seek(&mut framed.scene, time))
                    .with_context(|| format!("at {time:.3} s"))?;
            }
            let drawn = draw(framed, number)?;
            report(number + 1);
            forecast.as_mut().map_or(Ok(()), Forecast::check)?;
            Ok(drawn)
        })
    }

    /// Writes all the frames as one file.
    pub(crate) fn write(
        &self,
        renderer: &mut Renderer,
        framed: &mut Framed,
        report: impl FnMut(u32),
        out: &mut dyn Write,
    ) -> Result<()> {
        let (width, height) = self.size;
        let stride = 4 * width as usize;
        let whole = PixelRect::from_size(width, height);
        let mut pixels = vec![0; stride * height as usize];
        let mut screen =
            Screen::new(whole, if self.format == Format::WebP { webp::GRID } else { 1 });
        renderer.set_view(framed.view);
        let patches = self.frames(framed, report, |Framed { scene, view, .. }, number| {
            let target =
                Target::new(&mut pixels, width, height, stride, PixelFormat::StraightRgba8)?;
            let target = &mut target.with_age((number > 0).into());
            let damage = match self.args.backend {
                args::Backend::Software => renderer.render(scene, target)?.rects(),
                args::Backend::Reference => Reference::new()
                    .draw(scene, view, target)
                    .map(|()| std::slice::from_ref(&whole))?,
            };
            Ok(screen.update(pixels.as_chunks().0, damage))
        });
        let out = &mut BufWriter::new(out);
        match self.format {
            Format::Gif => gif::write(self, patches, out)?,
            Format::WebP => webp::write(self, patches, out)?,
            _ => apng::write(self, patches, out)?,
        }
        Ok(out.flush()?)
    }
}

/// Says where the file will not be what its flags suggest.
fn advise(
    args: &args::Conversion,
    format: Format,
    animation: Option<&Animation>,
    name: &str,
) -> Result<()> {
    let picture = &args.picture;
    if format == Format::Gif && picture.background.is_some_and(|it| it.components[3] < 1.0) {
        warn(args, name, "a GIF's background lies over white; a PNG keeps its transparency")?;
    }
    if args.fps.is_none() {
        return Ok(());
    }
    let Some(animation) = animation else { return warn(args, name, "nothing in it is animated") };
    if picture.export_area_drawing || (picture.export_id.is_some() && !picture.export_area_page) {
        warn(args, name, "it is cropped to its first frame, so what moves further is cut off")?;
    }
    if let (None, None, lead_in @ f64::MIN_POSITIVE..) =
        (args.reading.time, args.duration, animation.lead_in())
        && !report::is_quiet()
    {
        report::line(&format!("note: {name}: with --time {lead_in} it comes round with no jump"));
    }
    Ok(())
}

fn warn(args: &args::Conversion, name: &str, message: &str) -> Result<()> {
    ensure!(!args.reading.strict, "with --strict this is a failure: {message}");
    report::warn(name, message);
    Ok(())
}
