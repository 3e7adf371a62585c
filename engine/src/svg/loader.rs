//! One import, from bytes to a scene, with the files and images that it links to.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use usvg::{ImageHrefResolver, ImageKind, Tree};

use super::convert::Converter;
use super::{
    Document, Options, Resources, Warnings, audit, decode, expansion, read_within, repair,
};
use crate::{Error, Limit};

/// usvg recurses with large frames, so a document that nests more deeply gets a stack of its own.
const SHALLOW: u64 = 24;
const STACK_PER_LEVEL: usize = 64 << 10;
/// SVGs inside images inside SVGs may go this deep.
const MOST_NESTED_FILES: u32 = 8;

pub(super) struct Loader<'a> {
    options: &'a Options,
    warnings: Warnings,
    /// What the document and all that it links to have used together.
    input_bytes: AtomicU64,
    unpacked_bytes: AtomicU64,
    nodes: AtomicU64,
    points: AtomicU64,
    /// A limit that a linked file passed. usvg's callbacks cannot return one.
    failure: Mutex<Option<Error>>,
}

impl<'a> Loader<'a> {
    pub(super) fn load(file: &[u8], options: &'a Options) -> Result<Document, Error> {
        crate::error::require(
            (1.0..=1e6).contains(&options.dpi),
            "the dpi",
            options.dpi.into(),
            "from 1 to 1000000",
        )?;
        let [input_bytes, unpacked_bytes, nodes, points] = Default::default();
        let loader = Self {
            options,
            warnings: Warnings::default(),
            input_bytes,
            unpacked_bytes,
            nodes,
            points,
            failure: Mutex::default(),
        };
        loader.spend(&loader.input_bytes, Limit::InputBytes, file.len() as u64)?;
        let (scene, size) = loader.with_tree(file, 0, |tree| {
            loader
                .failure
                .lock()
                .ok()
                .and_then(|mut failure| failure.take())
                .map_or(Ok(()), Err)?;
            let scene = Converter::new(&options.limits, &loader.warnings).document(&tree)?;
            Ok((scene, kurbo::Size::new(tree.size().width().into(), tree.size().height().into())))
        })?;
        Ok(Document { scene, size, warnings: loader.warnings.0.into_inner().unwrap_or_default() })
    }

    fn spend(&self, counter: &AtomicU64, limit: Limit, amount: u64) -> Result<(), Error> {
        self.options.limits.check(limit, amount)?;
        self.options.limits.check(limit, counter.fetch_add(amount, Relaxed).saturating_add(amount))
    }

    /// Parses a file that lies inside `nesting` others, and passes its tree to `read`.
    fn with_tree<T: Send>(
        &self,
        file: &[u8],
        nesting: u32,
        read: impl FnOnce(Tree) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let limits = &self.options.limits;
        let text = decode::decode(file, limits, &self.warnings)?;
        self.spend(&self.unpacked_bytes, Limit::UnpackedBytes, text.len() as u64)?;
        let stylesheet = self.options.stylesheet.as_deref().filter(|_| nesting == 0);
        repair::parse(&text, limits, |xml, source| {
            audit::audit(xml, source, &self.warnings)?;
            let size = expansion::measure(xml, stylesheet, limits)?;
            self.spend(&self.nodes, Limit::Nodes, size.nodes as u64)?;
            self.spend(&self.points, Limit::Points, size.points as u64)?;
            let parse = || read(self.tree(xml, stylesheet, nesting)?);
            // An image may hold a deep SVG, whose tree comes back to this thread.
            let may_nest = nesting == 0
                && xml
                    .descendants()
                    .any(|node| matches!(node.tag_name().name(), "image" | "feImage"));
            if size.depth <= SHALLOW
                && !may_nest
                && !xml.descendants().any(|node| node.has_tag_name("use"))
            {
                return parse();
            }
            let stack = STACK_PER_LEVEL * (2 * limits.get(Limit::Depth).min(4096) as usize + 64);
            std::thread::scope(|scope| {
                let name = std::thread::current().name().unwrap_or_default().to_owned();
                let thread = std::thread::Builder::new()
                    .name(name)
                    .stack_size(stack)
                    .spawn_scoped(scope, parse)?;
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }

    fn tree(
        &self,
        xml: &usvg::roxmltree::Document<'_>,
        stylesheet: Option<&str>,
        nesting: u32,
    ) -> Result<Tree, Error> {
        let options = usvg::Options {
            dpi: self.options.dpi,
            languages: self.options.languages.clone(),
            style_sheet: stylesheet.map(str::to_owned),
            #[cfg(feature = "text")]
            font_family: self.options.fonts.default_family_name().to_owned(),
            // usvg counts two levels for each `use`.
            max_depth: 2 * self.options.limits.get(Limit::Depth).min(4096) as u32,
            ..usvg::Options::default()
        };
        #[cfg(feature = "text")]
        let fonts = self.options.fonts.resolver(&self.warnings);
        let resolvers = usvg::Resolvers {
            image_href: ImageHrefResolver {
                resolve_data: Box::new(move |_, data, _, _| {
                    self.or_warn("an embedded image", self.image(data, nesting))
                }),
                // SVG lets no image link to further files.
                resolve_string: Box::new(move |href, _, _| {
                    let data = if nesting == 0 {
                        self.linked_file(href)
                    } else {
                        Err(Error::malformed("an image may not link to files"))
                    };
                    self.or_warn(
                        &format!("the image \"{href:.200}\""),
                        data.and_then(|data| self.image(data.into(), nesting)),
                    )
                }),
            },
            #[cfg(feature = "text")]
            font: &fonts,
        };
        // usvg asserts on some numbers that only a broken file has.
        let parse = std::panic::AssertUnwindSafe(|| Tree::from_xmltree(xml, &options, &resolvers));
        match std::panic::catch_unwind(parse)
            .map_err(|_| Error::malformed("the SVG has values that its parser cannot handle"))?
        {
            Ok(tree) => Ok(tree),
            Err(usvg::Error::InvalidSize) => {
                Err(Error::malformed("the SVG's width and height must be above zero"))
            }
            Err(
                usvg::Error::ElementsLimitReached
                | usvg::Error::ParsingFailed(usvg::roxmltree::Error::NodesLimitReached),
            ) => Err(Error::malformed(
                "the SVG's references loop, or expand past the parser's limit of 1000000 elements",
            )),
            Err(other) => Err(Error::malformed(other)),
        }
    }

    fn or_warn(&self, what: &str, image: Result<ImageKind, Error>) -> Option<ImageKind> {
        match image {
            Ok(image) => return Some(image),
            Err(error @ Error::Limit { .. }) => {
                drop(self.failure.lock().map(|mut failure| failure.replace(error)))
            }
            Err(error) => self.warnings.add(format!("{what} is left out: {error}")),
        }
        None
    }

    fn image(&self, data: Arc<Vec<u8>>, nesting: u32) -> Result<ImageKind, Error> {
        Ok(match image::guess_format(&data) {
            Ok(image::ImageFormat::Png) => ImageKind::PNG(data),
            Ok(image::ImageFormat::Jpeg) => ImageKind::JPEG(data),
            Ok(image::ImageFormat::Gif) => ImageKind::GIF(data),
            Ok(image::ImageFormat::WebP) => ImageKind::WEBP(data),
            Ok(other) => {
                return Err(Error::malformed(format!(
                    "{} images are not supported",
                    format!("{other:?}").to_uppercase()
                )));
            }
            Err(_) if nesting >= MOST_NESTED_FILES => {
                return Err(Error::Limit {
                    limit: Limit::Depth,
                    allowed: MOST_NESTED_FILES.into(),
                });
            }
            Err(_) => ImageKind::SVG(self.with_tree(&data, nesting + 1, Ok)?),
        })
    }

    fn linked_file(&self, href: &str) -> Result<Vec<u8>, Error> {
        let is_remote = href.starts_with("//")
            || href.starts_with("\\\\")
            || href.split_once("://").is_some_and(|(scheme, _)| scheme != "file");
        let (folder, is_confined) = match &self.options.resources {
            _ if is_remote => return Err(Error::malformed("nothing is fetched from the network")),
            Resources::None => return Err(Error::malformed("linked files are not allowed")),
            Resources::Under(folder) => (folder, true),
            Resources::Anywhere(folder) => (folder, false),
        };
        let folder =
            if folder.as_os_str().is_empty() { Path::new(".") } else { folder }.canonicalize()?;
        let link = href.strip_prefix("file://").unwrap_or(href);
        let path: PathBuf = folder.join(link).canonicalize().or_else(|_| {
            folder
                .join(&*percent_encoding::percent_decode_str(link).decode_utf8_lossy())
                .canonicalize()
        })?;
        if is_confined && !path.starts_with(&folder) {
            return Err(Error::malformed(
                "it lies outside the folder that linked files may come from",
            ));
        }
        // Opening a pipe or a device could wait for ever.
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(Error::malformed("it is not a plain file"));
        }
        self.spend(&self.input_bytes, Limit::InputBytes, metadata.len())?;
        read_within(std::fs::File::open(path)?, &self.options.limits, Limit::InputBytes)
    }
}
