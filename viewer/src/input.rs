//! From the flags to a loaded drawing, and a renderer for it.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use runslice::svg::{ColorScheme, Fonts, GenericFamily, Options, Resources};
use runslice::{Antialias, Font, Hinting, Limit, Limits, Renderer, Sampling, SimdLevel};

use crate::args::{self, ImageRendering, ShapeRendering, TextRendering};
use crate::loaded::Loaded;
use crate::report;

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

/// All of a file or of standard input, or enough to be past the limit.
fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>, runslice::Error> {
    let most = limits.get(Limit::InputBytes).saturating_add(1);
    let mut bytes = Vec::new();
    if is_standard_stream(path) {
        std::io::stdin().lock().take(most).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        limits.check(Limit::InputBytes, size)?;
        bytes.reserve(size as usize + 1);
        file.take(most).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

/// Loads any number of files with the same options, and their fonts once.
#[derive(Clone)]
pub(crate) struct Reader {
    pub(crate) options: Options,
    resources_dir: Option<PathBuf>,
    allows_any_file: bool,
    is_strict: bool,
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
        options.time = args.time;
        options.languages =
            args.languages.iter().map(|language| language.trim().to_owned()).collect();
        options.font_size = args.font_size.map_or(options.font_size, |size| size as f32);
        options.color_scheme = match args.color_scheme {
            args::ColorScheme::Light => ColorScheme::Light,
            args::ColorScheme::Dark => ColorScheme::Dark,
        };
        options.aliases_shapes = args.shape_rendering != ShapeRendering::GeometricPrecision;
        options.aliases_text = args.text_rendering == TextRendering::OptimizeSpeed;
        options.image_sampling = match args.image_rendering {
            ImageRendering::OptimizeQuality | ImageRendering::HighQuality => Sampling::Bicubic,
            ImageRendering::Smooth => Sampling::Bilinear,
            _ => Sampling::Nearest,
        };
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
            is_strict: args.strict,
        })
    }

    /// The same, for drawings that will be framed as `picture` asks.
    pub(crate) fn for_picture(args: &args::Reading, picture: &args::Picture) -> Result<Self> {
        let mut reader = Self::new(args)?;
        reader.options.viewport_width = picture.width.map(|width| width as f32);
        reader.options.viewport_height = picture.height.map(|height| height as f32);
        reader.options.element = picture.export_id.clone();
        reader.options.measures_boxes = picture.export_area_drawing;
        reader.options.settles = !picture.follows_resvg;
        Ok(reader)
    }

    /// Loads a file, or standard input, and prints its warnings.
    pub(crate) fn load(&self, path: &Path) -> Result<Loaded> {
        let (name, mut options) = (display_name(path), self.options.clone());
        // What a link leads to has its images beside it.
        let target = path.is_symlink().then(|| path.canonicalize().ok()).flatten();
        let own_folder = target.as_deref().unwrap_or(path).parent();
        let folder =
            self.resources_dir.as_deref().or(own_folder.filter(|_| !is_standard_stream(path)));
        options.resources = match folder {
            _ if self.allows_any_file => {
                Resources::Anywhere(folder.unwrap_or(Path::new(".")).into())
            }
            Some(folder) => Resources::Under(folder.into()),
            None => Resources::None,
        };
        let file = read(path, &options.limits)?;
        let document = report::catch_panic(|| Loaded::parse(&file, &options))?;
        for warning in &document.warnings {
            report::warn(&name, &format!("{warning}{}", self.advice(warning)));
        }
        match document.warnings.first().filter(|_| self.is_strict) {
            Some(first) if report::is_quiet() => bail!("with --strict this is a failure: {first}"),
            Some(_) => bail!("with --strict a warning is a failure"),
            None => Ok(document),
        }
    }

    /// What to add to a warning that a flag would answer.
    fn advice(&self, warning: &str) -> &'static str {
        if warning.starts_with("animation is not played")
            && self.options.time.is_none()
            && !self.options.settles
        {
            "; --time SECONDS draws a moment of it, and --fps N all"
        } else if warning.starts_with("there are no fonts") {
            "; install some, such as Liberation or DejaVu, or name a folder of them with --use-fonts-dir"
        } else {
            ""
        }
    }
}

impl args::Drawing {
    pub(crate) fn renderer(&self, threads: usize) -> Renderer {
        let mut renderer = Renderer::new();
        renderer.set_threads(threads);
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

    pub(crate) fn hinting(&self) -> Hinting {
        match self.hinting {
            args::Hinting::None => Hinting::None,
            args::Hinting::Light => Hinting::Light,
            args::Hinting::Full => Hinting::Full,
        }
    }

    pub(crate) fn antialias(&self) -> Antialias {
        match self.antialias {
            args::Antialias::None => Antialias::None,
            args::Antialias::Area => Antialias::Area,
            args::Antialias::Seamless => Antialias::Seamless,
        }
    }
}
