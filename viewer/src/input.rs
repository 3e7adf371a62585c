//! From the flags to a loaded drawing and the view of it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use runslice::kurbo::Affine;
use runslice::svg::{Document, Fonts, GenericFamily, Options, Resources};
use runslice::{Antialias, Color, Font, PixelRect, Renderer, Scene, SimdLevel, View};

use crate::{args, report};

/// The font that labels are set in, and SVG text where there is no other.
const BUILT_IN_FONT: &[u8] = epaint_default_fonts::HACK_REGULAR;

pub(crate) fn built_in_font() -> Result<Font> {
    Ok(Font::new(BUILT_IN_FONT)?)
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn display_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// Loads any number of files with the same options, and their fonts once.
pub(crate) struct Reader {
    options: Options,
    resources_dir: Option<PathBuf>,
    allows_any_file: bool,
}

impl Reader {
    pub(crate) fn new(args: &args::Reading) -> Result<Self> {
        report::set_quiet(args.quiet);
        let mut fonts = if args.skip_system_fonts { Fonts::new() } else { Fonts::new().system() };
        fonts = args.use_font_file.iter().fold(fonts, Fonts::file);
        fonts = args.use_fonts_dir.iter().fold(fonts, Fonts::folder).last_resort(BUILT_IN_FONT);
        fonts = args.font_family.iter().fold(fonts, Fonts::default_family);
        for (generic, family) in [
            (GenericFamily::Serif, &args.serif_family),
            (GenericFamily::SansSerif, &args.sans_serif_family),
            (GenericFamily::Cursive, &args.cursive_family),
            (GenericFamily::Fantasy, &args.fantasy_family),
            (GenericFamily::Monospace, &args.monospace_family),
        ] {
            fonts = family.iter().fold(fonts, |fonts, family| fonts.generic(generic, family));
        }
        let mut options = Options::default();
        options.fonts = fonts;
        options.dpi = args.dpi.map_or(options.dpi, |dpi| dpi as f32);
        options.languages =
            args.languages.iter().map(|language| language.trim().to_owned()).collect();
        if let Some(path) = &args.stylesheet {
            let css = std::fs::read(path)
                .with_context(|| format!("the stylesheet {}", path.display()))?;
            options.stylesheet =
                Some(String::from_utf8_lossy(&css).trim_start_matches('\u{feff}').to_owned());
        }
        Ok(Self {
            options,
            resources_dir: args.resources_dir.clone(),
            allows_any_file: args.allow_any_file,
        })
    }

    /// Loads a file, or standard input, and prints its warnings.
    pub(crate) fn load(&self, path: &Path) -> Result<Document> {
        let (name, mut options) = (display_name(path), self.options.clone());
        let folder =
            self.resources_dir.as_deref().or(path.parent().filter(|_| !is_standard_stream(path)));
        options.resources = match folder {
            _ if self.allows_any_file => {
                Resources::Anywhere(folder.unwrap_or(Path::new(".")).into())
            }
            Some(folder) => Resources::Under(folder.into()),
            None => Resources::None,
        };
        let document = report::reading(&name, || match is_standard_stream(path) {
            true => Document::read(std::io::stdin().lock(), &options),
            false => Document::open(path, &options),
        })??;
        document.warnings.iter().for_each(|warning| report::warn(&name, warning));
        Ok(document)
    }
}

impl args::Drawing {
    pub(crate) fn renderer(&self) -> Renderer {
        let mut renderer = Renderer::new();
        renderer.set_threads(self.threads());
        renderer.set_simd(match self.simd {
            args::Simd::Auto => SimdLevel::Auto,
            args::Simd::Scalar => SimdLevel::Scalar,
        });
        renderer
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads.map_or_else(
            || std::thread::available_parallelism().map_or(1, usize::from),
            usize::from,
        )
    }

    pub(crate) fn antialias(&self) -> Antialias {
        match self.antialias {
            args::Antialias::None => Antialias::None,
            args::Antialias::Area => Antialias::Area,
            args::Antialias::Seamless => Antialias::Seamless,
        }
    }
}

/// A scene, and how the flags ask to see it.
pub(crate) struct Framed {
    pub(crate) scene: Scene,
    pub(crate) view: View,
    pub(crate) width: u32,
    pub(crate) height: u32,
}

impl Framed {
    pub(crate) fn new(
        document: Document,
        args: &args::Picture,
        antialias: Antialias,
    ) -> Result<Self> {
        let Document { mut scene, size, .. } = document;
        let page = match &args.export_id {
            Some(id) => keep_only(&mut scene, id)?,
            None => size.to_rect(),
        };
        let scales = [
            args.width.map(|width| f64::from(width) / page.width()),
            args.height.map(|height| f64::from(height) / page.height()),
        ];
        let scale = scales.into_iter().flatten().reduce(f64::min).or(args.zoom).unwrap_or(1.0);
        // SVG sizes have only the precision of `f32`, which must not add a row of pixels.
        let [width, height] = [page.width(), page.height()]
            .map(|side| (side * scale * (1.0 - 2e-7) - 1e-4).ceil().max(1.0));
        let area = args.region.unwrap_or(PixelRect::from_size(width as u32, height as u32));
        if args.region.is_none() && width.max(height) > View::REACH.into() {
            bail!(
                "a picture of {width} x {height} pixels is past the limit of {} a side; scale it with --width",
                View::REACH
            );
        }
        let transform = Affine::scale(scale).pre_translate(-page.origin().to_vec2());
        let view =
            View::new().transform(transform).origin((area.left, area.top)).antialias(antialias);
        Ok(Self {
            scene,
            view: view.background(args.background.unwrap_or(Color::TRANSPARENT)),
            width: area.width(),
            height: area.height(),
        })
    }
}

/// Hides all but the element `name`, and returns its bounds.
fn keep_only(scene: &mut Scene, name: &str) -> Result<runslice::kurbo::Rect> {
    let kept =
        scene.find(name).with_context(|| format!("nothing that is drawn has the id \"{name}\""))?;
    let mut branch = kept;
    while let Some(parent) = scene.node(branch)?.parent() {
        for sibling in
            scene.node(parent)?.children().filter(|&child| child != branch).collect::<Vec<_>>()
        {
            scene.remove(sibling)?;
        }
        branch = parent;
    }
    scene
        .bounds(kept)?
        .filter(|bounds| !bounds.is_zero_area())
        .with_context(|| format!("the element \"{name}\" has no size"))
}
