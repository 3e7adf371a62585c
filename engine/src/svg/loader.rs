//! One import, from bytes to a scene.
//!
//! ```text
//! bytes ─decode─▶ text ─repair─▶ XML ─edits─▶ XML ─measure, audit─▶ usvg's tree ─convert─▶ scene
//! ```

use usvg::{ImageRendering, ShapeRendering, TextRendering, Tree, roxmltree};

use super::boxes::Boxes;
use super::convert::Converter;
use super::element::Element;
use super::images::Images;
use super::options::Options;
use super::usage::Usage;
use super::viewport::{self, Viewport};
use super::warnings::Warnings;
use super::{Document, audit, decode, expansion, languages, repair};
use crate::{Error, Limit, Sampling};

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

/// What was edited into the text, and has to be followed up in the scene.
struct Adjustments<'a> {
    viewport: Viewport,
    element: Option<Element<'a>>,
}

pub(super) fn load(file: &[u8], options: &Options) -> Result<Document, Error> {
    options.check()?;
    let usage = Usage::new(&options.limits);
    usage.spend(Limit::InputBytes, file.len() as u64)?;
    Loader { options, usage: &usage, nesting: 0, room: SHALLOW }.file(file)
}

impl Loader<'_> {
    fn file(self, file: &[u8]) -> Result<Document, Error> {
        let (limits, warnings) = (self.usage.limits, Warnings::default());
        let stylesheet = self.options.stylesheet.as_deref();
        let text = decode::decode(file, limits, &warnings)?;
        self.usage.spend(Limit::UnpackedBytes, text.len() as u64)?;
        let adjust = |xml: &roxmltree::Document<'_>, edits: &mut Vec<_>| {
            languages::widen(xml, &self.options.languages, edits);
            let element = self.options.element.as_deref();
            Adjustments {
                viewport: Viewport::resolve(xml, self.options, edits),
                element: element.map(|id| Element::mark(xml, id, stylesheet, edits)),
            }
        };
        repair::parse(&text, limits, adjust, |xml, source, adjustments| {
            audit::refuse(xml, source)?;
            let (size, loops) = expansion::measure(xml, stylesheet, limits)?;
            self.usage.spend(Limit::Nodes, size.nodes as u64)?;
            self.usage.spend(Limit::Points, size.points as u64)?;
            audit::warn(xml, self.options, &loops, &warnings);
            let document = self.with_stack_for(size.depth, |loader| {
                loader.convert(xml, size.depth, &adjustments, &warnings)
            })?;
            Ok(Document { warnings: warnings.take(|offset| source.line_at(offset)), ..document })
        })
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
        Adjustments { viewport, element }: &Adjustments<'_>,
        warnings: &Warnings,
    ) -> Result<Document, Error> {
        let import = |file: &[u8]| {
            if self.nesting >= MOST_NESTED_FILES {
                return Err(Error::Limit {
                    limit: Limit::Depth,
                    allowed: MOST_NESTED_FILES.into(),
                });
            }
            let options = &self.options.for_image();
            let inner = Loader { options, nesting: self.nesting + 1, ..self }.file(file)?;
            Ok((inner.scene, inner.size, inner.warnings))
        };
        let images = Images::new(xml, &self.options.resources, self.usage, warnings, &import);
        #[cfg(feature = "text")]
        let fonts = self.options.fonts.resolver(xml, warnings);
        let resolvers = usvg::Resolvers {
            image_href: images.resolver(),
            #[cfg(feature = "text")]
            font: &fonts,
        };
        let tree = parse(xml, &self.usvg_options(depth), &resolvers)?;
        images.check()?;

        let size = viewport.page(tree.size());
        let boxes =
            if self.options.measures_boxes { Boxes::measure(&tree) } else { Boxes::default() };
        let mut scene = Converter::new(&images, warnings).document(tree)?;
        if let Some(id) = xml.root_element().attribute("id").filter(|id| scene.find(id).is_none()) {
            scene.edit(scene.root())?.set_name(Some(id));
        }
        element.iter().try_for_each(|element| element.isolate(&mut scene, size))?;
        Ok(Document { scene, size, warnings: Vec::new(), boxes })
    }

    fn usvg_options(&self, depth: u64) -> usvg::Options {
        let (options, defaults) = (self.options, usvg::Options::default());
        usvg::Options {
            dpi: options.dpi,
            languages: options.languages.clone(),
            style_sheet: options.stylesheet.clone(),
            #[cfg(feature = "text")]
            font_family: options.fonts.default_family_name().to_owned(),
            font_size: options.font_size,
            default_size: viewport::default_size(options).unwrap_or(defaults.default_size),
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
