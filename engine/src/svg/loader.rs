//! One import, from bytes to a scene.
//!
//! ```text
//! bytes ─decode─▶ text ─repair─▶ XML ─resolve─▶ styled tree ─build─▶ scene
//!                                                   └─▶ plain XML ─measure, audit─▶ usvg's tree ─convert─▶ scene
//! ```
//!
//! [`needs_usvg`] picks the route. On the lower one, a file that the audit finds to be plain is not resolved.

use kurbo::Size;
use runslice_resolve::{Player, Resolved, is_animation};
use usvg::{ImageRendering, ShapeRendering, TextRendering, Tree, roxmltree};

use super::audit::{self, Verdict};
use super::boxes::Boxes;
use super::build::Builder;
use super::convert::Converter;
use super::element::Element;
#[cfg(feature = "text")]
use super::fonts::{Chooser, OwnFonts, Resolver};
use super::host::Host;
use super::images::{Images, Pictures};
use super::options::{ColorScheme, Options};
use super::repair::{self, Source};
use super::reports::Reports;
use super::usage::Usage;
use super::viewport::{self, Viewport};
use super::warnings::Warnings;
use super::{Document, background, decode, expansion, languages};
use crate::{Error, Limit, Sampling, Scene};

/// usvg recurses with large frames. Any thread's stack is taken to hold this many levels.
const SHALLOW: u64 = 24;
/// An optimized build fits this many, which is what is risked if the system refuses a thread.
const SHALLOW_AT_NEED: u64 = 128;
const STACK_PER_LEVEL: usize = 128 << 10;
/// SVGs inside images inside SVGs may go this deep.
const MOST_NESTED_FILES: u32 = 8;

/// Reads one file, which may be an image in another.
#[derive(Clone, Copy)]
struct Loader<'a> {
    options: &'a Options,
    usage: &'a Usage<'a>,
    /// How many files it lies inside.
    nesting: u32,
    /// How many more levels of elements this thread's stack is known to hold.
    room: u64,
}

/// What the stages of one file's import share.
#[derive(Clone, Copy)]
struct Import<'a> {
    warnings: &'a Warnings,
    assets: &'a Assets,
    #[cfg(feature = "text")]
    fonts: &'a Chooser<'a>,
    viewport: Viewport,
    element: Option<&'a Element<'a>>,
    resolved: Option<&'a Resolved>,
}

/// What a file embeds or links to, as far as it has been read.
#[derive(Clone, Default)]
struct Assets {
    pictures: Pictures,
    #[cfg(feature = "text")]
    fonts: OwnFonts,
}

/// Imports what a player writes for the moments of one file.
pub(super) struct Reloader {
    pub(super) player: Player,
    options: Options,
    assets: Assets,
    viewport: Viewport,
    resolved: Resolved,
}

/// A document, and if it has animations to play, what its scene needs to show a moment.
type Loaded = (Document, Option<Reloader>);

pub(super) fn load(file: &[u8], options: &Options) -> Result<Loaded, Error> {
    options.check()?;
    let usage = Usage::new(&options.limits);
    usage.spend(Limit::InputBytes, file.len() as u64)?;
    Loader { options, usage: &usage, nesting: 0, room: SHALLOW }.file(file)
}

impl Reloader {
    /// Each moment has the limits to itself.
    pub(super) fn load(&self, text: &str) -> Result<Document, Error> {
        let (Self { options, assets, .. }, warnings) = (self, &Warnings::default());
        let usage = &Usage::new(&options.limits);
        let import = Import {
            warnings,
            assets,
            #[cfg(feature = "text")]
            fonts: &Chooser::new(options, usage, warnings, &assets.fonts),
            viewport: self.viewport,
            element: None,
            resolved: Some(&self.resolved),
        };
        Loader { options, usage, nesting: 0, room: SHALLOW }.written(text, import, None)
    }
}

impl Loader<'_> {
    fn file(self, file: &[u8]) -> Result<Loaded, Error> {
        let (options, warnings, assets) = (self.options, &Warnings::default(), &Assets::default());
        let text = decode::decode(file, self.usage.limits, warnings)?;
        self.usage.spend(Limit::UnpackedBytes, text.len() as u64)?;
        let adjust = |xml: &roxmltree::Document<'_>, edits: &mut Vec<_>| {
            needs_usvg(xml, options).then(|| {
                languages::widen(xml, &options.languages, edits);
                Viewport::resolve(xml, options, edits)
            })
        };
        repair::parse(&text, self.usage.limits, adjust, |xml, source, viewport| {
            audit::refuse(xml, source)?;
            let import = Import {
                warnings,
                assets,
                #[cfg(feature = "text")]
                fonts: &Chooser::new(options, self.usage, warnings, &assets.fonts),
                viewport: viewport.unwrap_or_default(),
                element: None,
                resolved: None,
            };
            if viewport.is_none() {
                audit::survey(xml, options, warnings);
                return Ok((self.built(xml, source, import)?, None));
            }
            let is_as_written = options.stylesheet.is_none()
                && options.element.is_none()
                && options.color_scheme == ColorScheme::Light;
            if audit::survey(xml, options, warnings) == Verdict::Plain && is_as_written {
                let (known, (size, loops)) =
                    (warnings.len(), expansion::measure(xml, self.usage.limits)?);
                if audit::warn(xml, options, &loops, warnings) == Verdict::Plain {
                    let line_at = |offset| source.line_at(offset);
                    return Ok((self.plain((xml, size), import, line_at)?, None));
                }
                warnings.truncate(known);
            }
            self.resolved(xml, source, import)
        })
    }

    /// Builds the scene straight from the styled tree.
    fn built(
        self,
        xml: &roxmltree::Document<'_>,
        source: &Source<'_>,
        import: Import<'_>,
    ) -> Result<Document, Error> {
        let (options, warnings) = (self.options, import.warnings);
        let nested = |file: &[u8]| self.nested(file);
        let images = &Images::new(xml, &options.resources, self.usage, warnings, &nested);
        let reports = &Reports::new(xml, warnings);
        let host = Host {
            #[cfg(feature = "text")]
            fonts: Resolver(import.fonts, xml),
            images,
            warnings,
            reports: Some(reports),
        };
        let (mut scene, size) = host.style(xml, options, |styled| {
            Builder::new(styled, options, images, reports, self.usage).document(self.nesting == 0)
        })?;
        reports.finish();
        name_root(&mut scene, xml)?;
        if let Some(id) = &options.element {
            Element::named(xml, id).isolate(&mut scene, size)?;
        }
        let warnings = warnings.take(|offset| source.line_at(offset));
        Ok(Document { scene, size, warnings, boxes: Boxes::default(), animation: None })
    }

    fn resolved(
        self,
        xml: &roxmltree::Document<'_>,
        source: &Source<'_>,
        import: Import<'_>,
    ) -> Result<Loaded, Error> {
        let (options, warnings, nested) =
            (self.options, import.warnings, |file: &[u8]| self.nested(file));
        let images = Images::new(xml, &options.resources, self.usage, warnings, &nested);
        let host = Host {
            #[cfg(feature = "text")]
            fonts: Resolver(import.fonts, xml),
            images: &images,
            warnings,
            reports: None,
        };
        let (mut resolved, player) = host.resolve(xml, options)?;
        images.check()?;
        warnings.settle(|offset| source.line_at(offset));

        let line_at = |offset| source.line_at(resolved.source_of(offset));
        let document = self.written(
            &resolved.text,
            Import { resolved: Some(&resolved), ..import },
            Some(&line_at),
        )?;
        let Import { assets, viewport, .. } = import;
        resolved.text = String::new();
        let reloader = |player| Reloader {
            player,
            options: options.clone(),
            assets: assets.clone(),
            viewport,
            resolved,
        };
        Ok((document, player.map(reloader)))
    }

    /// Imports what `resolve` wrote. It is audited if there is a way to tell the lines of its offsets.
    fn written(
        self,
        text: &str,
        import: Import<'_>,
        line_at: Option<&dyn Fn(usize) -> u32>,
    ) -> Result<Document, Error> {
        let mark = |xml: &roxmltree::Document<'_>, edits: &mut Vec<_>| {
            self.options.element.as_deref().map(|id| Element::mark(xml, id, edits))
        };
        repair::parse(text, self.usage.limits, mark, |xml, marked, element| {
            let (size, loops) = expansion::measure(xml, self.usage.limits)?;
            if line_at.is_some() {
                audit::warn(xml, self.options, &loops, import.warnings);
            }
            let line_at = |offset| line_at.map_or(0, |it| it(marked.saved_offset(offset)));
            self.plain((xml, size), Import { element: element.as_ref(), ..import }, line_at)
        })
    }

    fn plain(
        self,
        (xml, size): (&roxmltree::Document<'_>, expansion::Expansion),
        import: Import<'_>,
        line_at: impl Fn(usize) -> u32,
    ) -> Result<Document, Error> {
        self.usage.spend(Limit::Nodes, size.nodes as u64)?;
        self.usage.spend_as(Limit::Points, size.points() as u64, size.unit_of_points())?;
        let document =
            self.with_stack_for(size.depth, |loader| loader.convert(xml, size.depth, import))?;
        Ok(Document { warnings: import.warnings.take(line_at), ..document })
    }

    /// Imports an SVG that this one shows as an image.
    fn nested(self, file: &[u8]) -> Result<(Scene, Size, Vec<String>), Error> {
        if self.nesting >= MOST_NESTED_FILES {
            return Err(Limit::Depth.passed(MOST_NESTED_FILES.into(), "SVG images in one another"));
        }
        let options = &self.options.for_image();
        let (inner, _) = Loader { options, nesting: self.nesting + 1, ..self }.file(file)?;
        Ok((inner.scene, inner.size, inner.warnings))
    }

    /// Runs `work` here if the stack holds `depth` more levels, and otherwise on a thread whose does.
    fn with_stack_for(
        self,
        depth: u64,
        work: impl Fn(Self) -> Result<Document, Error> + Sync,
    ) -> Result<Document, Error> {
        if let Some(room) = self.room.checked_sub(depth) {
            return work(Self { room, ..self });
        }
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new()
                .name("runslice-svg".to_owned())
                .stack_size(STACK_PER_LEVEL * (depth + SHALLOW) as usize);
            match thread.spawn_scoped(scope, || work(Self { room: SHALLOW, ..self })) {
                Ok(thread) => {
                    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }
                Err(_) if depth <= SHALLOW_AT_NEED => work(Self { room: 0, ..self }),
                Err(refusal) => Err(Error::malformed(format!(
                    "nesting {depth} deep takes a thread with a larger stack: {refusal}"
                ))),
            }
        })
    }

    fn convert(
        self,
        xml: &roxmltree::Document<'_>,
        depth: u64,
        import: Import<'_>,
    ) -> Result<Document, Error> {
        let (Import { warnings, viewport, element, .. }, nested) =
            (import, |file: &[u8]| self.nested(file));
        let images = Images::new(xml, &self.options.resources, self.usage, warnings, &nested)
            .sharing(&import.assets.pictures);
        let resolvers = usvg::Resolvers {
            image_href: images.resolver(),
            #[cfg(feature = "text")]
            font: &Resolver(import.fonts, xml),
        };
        let tree = parse(xml, &self.usvg_options(depth), &resolvers)?;
        images.check()?;
        #[cfg(feature = "text")]
        import.fonts.check()?;

        let size = viewport.page(tree.size());
        let boxes =
            if self.options.measures_boxes { Boxes::measure(&tree) } else { Boxes::default() };
        let background = import.resolved.map(|it| {
            background::shapes(it.background, it.gradient.as_ref(), size, self.nesting == 0)
        });
        let mut scene = Converter::new(&images, warnings, import.resolved.is_some())
            .document(tree, background.unwrap_or_default())?;
        name_root(&mut scene, xml)?;
        element.iter().try_for_each(|element| element.isolate(&mut scene, size))?;
        Ok(Document { scene, size, warnings: Vec::new(), boxes, animation: None })
    }

    fn usvg_options(&self, depth: u64) -> usvg::Options {
        let (options, defaults) = (self.options, usvg::Options::default());
        let [width, height] = viewport::default_size(options);
        usvg::Options {
            dpi: options.dpi,
            languages: options.languages.clone(),
            #[cfg(feature = "text")]
            font_family: options.fonts.default_family_name().to_owned(),
            font_size: options.font_size,
            default_size: usvg::Size::from_wh(width, height).unwrap_or(defaults.default_size),
            shape_rendering: match options.aliases_shapes {
                true => ShapeRendering::CrispEdges,
                false => ShapeRendering::GeometricPrecision,
            },
            text_rendering: match options.aliases_text {
                true => TextRendering::OptimizeSpeed,
                false => TextRendering::OptimizeLegibility,
            },
            image_rendering: match options.image_sampling {
                Sampling::Nearest => ImageRendering::Pixelated,
                Sampling::Bilinear => ImageRendering::Smooth,
                _ => ImageRendering::OptimizeQuality,
            },
            // usvg counts two levels for each `use`.
            max_depth: 2 * depth as u32,
            ..defaults
        }
    }
}

/// Whether a file has what the builder does not: text, animations to play, or boxes to measure as resvg does.
fn needs_usvg(xml: &roxmltree::Document<'_>, options: &Options) -> bool {
    let has =
        |test: &dyn Fn(&str) -> bool| xml.descendants().any(|node| test(node.tag_name().name()));
    let has_keyframes = |css: &str| css.to_ascii_lowercase().contains("keyframes");
    let is_animated = || {
        let styles = xml.descendants().filter(|node| node.has_tag_name("style"));
        let mut sheets = styles
            .flat_map(|it| it.children())
            .filter_map(|it| it.text())
            .chain(options.stylesheet.as_deref());
        has(&is_animation) || sheets.any(has_keyframes)
    };
    options.measures_boxes
        || (cfg!(feature = "text") && has(&|name| matches!(name, "text" | "foreignObject")))
        || (options.plays() && is_animated())
}

/// The root has the `id` of the outermost `svg`, unless another node does.
fn name_root(scene: &mut Scene, xml: &roxmltree::Document<'_>) -> Result<(), Error> {
    if let Some(id) = xml.root_element().attribute("id").filter(|id| scene.find(id).is_none()) {
        scene.edit(scene.root())?.set_name(Some(id));
    }
    Ok(())
}

fn parse(
    xml: &roxmltree::Document<'_>,
    options: &usvg::Options,
    resolvers: &usvg::Resolvers<'_>,
) -> Result<Tree, Error> {
    // usvg asserts on some numbers that only a broken file has.
    let parse = std::panic::AssertUnwindSafe(|| Tree::from_xmltree(xml, options, resolvers));
    let tree = std::panic::catch_unwind(parse)
        .map_err(|_| Error::malformed("the SVG has values that its parser cannot handle"))?;
    tree.map_err(|error| match error {
        usvg::Error::InvalidSize => {
            Error::malformed("the SVG's width and height must be above zero")
        }
        usvg::Error::ElementsLimitReached
        | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => Error::malformed(
            "the SVG's references loop, or expand past the parser's limit of 1000000 elements",
        ),
        other => Error::malformed(other),
    })
}
