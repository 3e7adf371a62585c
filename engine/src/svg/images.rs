//! The images that one file embeds or links to.
//!
//! usvg asks for each as it meets it, and needs only its size. It gets an empty SVG of that size
//! that holds the image's number. So our decoders alone decide what can be read, and no walk of
//! usvg's goes through one file into another.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use data_url::DataUrl;
use kurbo::Size;
use usvg::roxmltree::{Document, Node};
use usvg::{ImageHrefResolver, ImageKind, Tree};

use super::options::Resources;
use super::usage::Usage;
use super::warnings::{Place, Warnings, quoted};
use super::{links, xml};
use crate::{Error, Image, Limit, Scene};

#[derive(Clone)]
pub(super) enum Picture {
    Raster(Image),
    Drawing(Arc<Scene>, Size),
}

impl Picture {
    pub(super) fn size(&self) -> Size {
        match self {
            Self::Raster(image) => Size::new(image.width().into(), image.height().into()),
            Self::Drawing(_, size) => *size,
        }
    }
}

/// Imports an SVG that is an image, and returns it with its page and its warnings.
pub(super) type Import<'a> = dyn Fn(&[u8]) -> Result<(Scene, Size, Vec<String>), Error> + Sync + 'a;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    Embedded(Arc<Vec<u8>>),
    Linked(String),
}

#[derive(Default)]
struct Loaded {
    pictures: Vec<Picture>,
    /// An index into `pictures`, or none for what could not be read.
    numbers: HashMap<Source, Option<usize>>,
    /// A limit that was passed. usvg's callbacks cannot return one.
    failure: Option<Error>,
}

/// The images that were read, which each moment of an animation uses again.
#[derive(Clone, Default)]
pub(super) struct Pictures(Arc<Mutex<Loaded>>);

pub(super) struct Images<'a> {
    document: &'a Document<'a>,
    resources: &'a Resources,
    usage: &'a Usage<'a>,
    warnings: &'a Warnings,
    import: &'a Import<'a>,
    loaded: Pictures,
    /// The elements that have each source, by its hash. Only a warning needs them.
    places: OnceLock<HashMap<u64, Vec<Place>>>,
}

impl<'a> Images<'a> {
    pub(super) fn new(
        document: &'a Document<'a>,
        resources: &'a Resources,
        usage: &'a Usage<'a>,
        warnings: &'a Warnings,
        import: &'a Import<'a>,
    ) -> Self {
        let (loaded, places) = Default::default();
        Self { document, resources, usage, warnings, import, loaded, places }
    }

    pub(super) fn sharing(self, pictures: &Pictures) -> Self {
        Self { loaded: pictures.clone(), ..self }
    }

    pub(super) fn resolver(&self) -> ImageHrefResolver<'_> {
        ImageHrefResolver {
            resolve_data: Box::new(|_, data, _, _| self.stand_in(Source::Embedded(data))),
            resolve_string: Box::new(|link, _, _| self.stand_in(Source::Linked(link.to_owned()))),
        }
    }

    /// Fails if an image passed a limit.
    pub(super) fn check(&self) -> Result<(), Error> {
        self.loaded().failure.take().map_or(Ok(()), Err)
    }

    /// The picture for an image in usvg's tree. Those that it found in a font are decoded now.
    pub(super) fn get(&self, kind: &ImageKind) -> Result<Option<Picture>, Error> {
        let number = match kind {
            ImageKind::SVG(tree) => {
                tree.root().children().first().and_then(|it| it.id().parse().ok())
            }
            ImageKind::JPEG(file)
            | ImageKind::PNG(file)
            | ImageKind::GIF(file)
            | ImageKind::WEBP(file) => self.number(Source::Embedded(file.clone())),
        };
        self.check()?;
        let picture = number.and_then(|number: usize| self.loaded().pictures.get(number).cloned());
        if let Some(Picture::Drawing(scene, _)) = &picture {
            self.usage.spend(Limit::Nodes, scene.node_count() as u64)?;
        }
        Ok(picture)
    }

    /// The picture at the link of an element, if it can be read.
    pub(super) fn at(&self, link: &str, element: Node<'_, '_>) -> Result<Option<Picture>, Error> {
        let Some(source) = Source::of(link) else {
            self.warnings
                .add(Place::of(element), "an embedded image is left out: its base64 is broken");
            return Ok(None);
        };
        let number = self.number(source);
        self.check()?;
        Ok(number.map(|number| self.loaded().pictures[number].clone()))
    }

    /// The size of the image at a link, if it can be read.
    pub(super) fn size_of(&self, link: &str) -> Option<Size> {
        let number = self.number(Source::of(link)?)?;
        Some(self.loaded().pictures[number].size())
    }

    fn loaded(&self) -> MutexGuard<'_, Loaded> {
        self.loaded.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn stand_in(&self, source: Source) -> Option<ImageKind> {
        let number = self.number(source)?;
        let Size { width, height } = self.loaded().pictures[number].size();
        let text = format!(
            "<svg width='{width}' height='{height}'><path id='{number}' d='M0 0H1V1'/></svg>"
        );
        Tree::from_str(&text, &Default::default(), &Default::default()).ok().map(ImageKind::SVG)
    }

    fn number(&self, source: Source) -> Option<usize> {
        let mut loaded = self.loaded();
        if loaded.failure.is_some() {
            return None;
        }
        if let Some(&known) = loaded.numbers.get(&source) {
            return known;
        }
        let number = match self.load(&source) {
            Ok(picture) => {
                loaded.pictures.push(picture);
                Some(loaded.pictures.len() - 1)
            }
            Err(error @ Error::Limit { .. }) => {
                loaded.failure = Some(error);
                None
            }
            Err(error) => {
                self.warn(&source, &format!("{} is left out: {error}", source.name()));
                None
            }
        };
        loaded.numbers.insert(source, number);
        number
    }

    fn load(&self, source: &Source) -> Result<Picture, Error> {
        let file = match source {
            Source::Embedded(file) => file.clone(),
            Source::Linked(link) => links::read(link, self.resources, self.usage)?.into(),
        };
        if image::guess_format(&file).is_ok() {
            let (limits, left) = (self.usage.limits, self.usage.spend(Limit::ImagePixels, 0)?);
            let image = match Image::decode(&file, &limits.clone().with(Limit::ImagePixels, left)) {
                Err(Error::Limit { limit, .. }) => Err(limits.error(limit)),
                other => other,
            }?;
            self.usage.spend(Limit::ImagePixels, image.pixels().len() as u64)?;
            return Ok(Picture::Raster(image));
        }
        let (scene, size, warnings) = (self.import)(&file)?;
        for warning in warnings {
            self.warn(source, &format!("{warning}, in {}", source.name()));
        }
        if let Source::Linked(link) = source
            && let Some((_, fragment)) = link.split_once('#')
            && selects_view(fragment, &file)
        {
            let message = format!("views are not supported, so {} is drawn whole", source.name());
            self.warn(source, &message);
        }
        Ok(Picture::Drawing(scene.into(), size))
    }

    fn warn(&self, source: &Source, message: &str) {
        let places = self.places.get_or_init(|| {
            let mut places = HashMap::<_, Vec<_>>::new();
            for element in self.document.descendants() {
                if matches!(element.tag_name().name(), "image" | "feImage" | "img")
                    && let Some(source) =
                        xml::href(element).or(element.attribute("src")).and_then(Source::of)
                {
                    places.entry(source.digest()).or_default().push(Place::of(element));
                }
            }
            places
        });
        match places.get(&source.digest()) {
            Some(places) => places.iter().for_each(|&place| self.warnings.add(place, message)),
            None => self.warnings.add_once(message, || None),
        }
    }
}

impl Source {
    fn of(link: &str) -> Option<Self> {
        match DataUrl::process(link) {
            Ok(url) => Some(Self::Embedded(url.decode_to_vec().ok()?.0.into())),
            Err(_) => Some(Self::Linked(link.to_owned())),
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Embedded(_) => "an embedded image".to_owned(),
            Self::Linked(link) => format!("the image {}", quoted(link)),
        }
    }

    fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.hash(&mut hasher);
        hasher.finish()
    }
}

/// Whether the fragment of a link to this SVG can change what a browser shows of it.
fn selects_view(fragment: &str, file: &[u8]) -> bool {
    let text = String::from_utf8_lossy(file);
    fragment.starts_with("svgView") || text.contains("<view") || text.contains(":target")
}
