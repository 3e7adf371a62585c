//! The images that one file embeds or links to.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use data_url::DataUrl;
use kurbo::Size;
use roxmltree::Document;

use super::drawings::{Drawing, Sizing};
use super::options::Options;
use super::xml;
use crate::import::links;
use crate::import::usage::Usage;
use crate::import::warnings::{Place, WarningKind, Warnings, quoted};
use crate::{Error, Image, Scene};

#[derive(Clone)]
pub(super) enum Picture {
    Raster(Image),
    Drawing { scene: Arc<Scene>, size: Size, sizing: Sizing },
}

impl Picture {
    pub(super) fn sizing(&self) -> Sizing {
        match self {
            Self::Raster(_) => Sizing::Fixed,
            Self::Drawing { sizing, .. } => *sizing,
        }
    }

    pub(super) fn size(&self) -> Size {
        match self {
            Self::Raster(image) => Size::new(image.width().into(), image.height().into()),
            Self::Drawing { size, .. } => *size,
        }
    }
}

/// Imports an SVG that is an image, and lies inside so many files.
pub(super) type ImportImage = fn(&[u8], &Options, &Usage<'_>, u32) -> Result<Drawing, Error>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    Embedded(Arc<Vec<u8>>),
    Linked(String),
}

/// The bits of the size of the window that a drawing is shown in.
type Window = Option<[u32; 2]>;

/// The images that were read. None for one that could not be.
#[derive(Default)]
pub(super) struct Pictures(RefCell<HashMap<(Source, Window), Option<Picture>>>);

pub(super) struct Images<'a> {
    pub(super) xml: &'a Document<'a>,
    pub(super) pictures: &'a Pictures,
    pub(super) import_image: ImportImage,
    /// How many files this one lies inside.
    pub(super) nesting: u32,
    pub(super) options: &'a Options,
    pub(super) usage: &'a Usage<'a>,
    pub(super) warnings: &'a Warnings,
    /// The elements that have each source, by its hash. Only a warning needs them.
    pub(super) places: OnceCell<HashMap<u64, Vec<Place>>>,
}

impl Images<'_> {
    /// The picture at the link of an element, if it can be read. Only a limit is an error.
    pub(super) fn at(&self, link: &str, element: Option<Place>) -> Result<Option<Picture>, Error> {
        let Some(source) = Source::of(link) else {
            let message = "an embedded image is left out: its base64 is broken";
            match element {
                Some(place) => self.warnings.add(WarningKind::Image, place, message),
                None => self.warnings.add_once(WarningKind::Image, message, || None),
            }
            return Ok(None);
        };
        self.picture(source, None, element)
    }

    /// The same picture, laid out for a window if it has no size of its own.
    pub(super) fn within(
        &self,
        picture: Picture,
        link: &str,
        window: Size,
    ) -> Result<Picture, Error> {
        if picture.sizing() == Sizing::Fixed {
            return Ok(picture);
        }
        let sides = [window.width as f32, window.height as f32];
        let source = Source::of(link).filter(|_| sides.iter().all(|side| side.is_normal()));
        let fitted = source.map(|source| self.picture(source, Some(sides.map(f32::to_bits)), None));
        Ok(fitted.transpose()?.flatten().unwrap_or(picture))
    }

    /// `asker` is the place of the element that has the link, if that is known.
    fn picture(
        &self,
        source: Source,
        window: Window,
        asker: Option<Place>,
    ) -> Result<Option<Picture>, Error> {
        /// An animated size makes a new window for every frame.
        const MOST_WINDOWS: usize = 256;
        let key = (source, window);
        if let Some(known) = self.pictures.0.borrow().get(&key) {
            return Ok(known.clone());
        }
        let picture = match self.load(&key.0, window, asker) {
            Ok(picture) => Some(picture),
            Err(error @ Error::Limit { .. }) => return Err(error),
            Err(error) => {
                self.warn(
                    WarningKind::Image,
                    &key.0,
                    asker,
                    &format!("{} is left out: {error}", key.0.name()),
                );
                None
            }
        };
        let mut pictures = self.pictures.0.borrow_mut();
        if window.is_some() && pictures.len().is_multiple_of(MOST_WINDOWS) {
            pictures.retain(|(_, window), _| window.is_none());
        }
        Ok(pictures.entry(key).or_insert(picture).clone())
    }

    fn load(
        &self,
        source: &Source,
        window: Window,
        asker: Option<Place>,
    ) -> Result<Picture, Error> {
        let file = match source {
            Source::Embedded(file) => file.clone(),
            Source::Linked(link) => links::read(link, &self.options.resources, self.usage)?.into(),
        };
        if image::guess_format(&file).is_ok() {
            return Ok(Picture::Raster(self.usage.decode_image(&file)?));
        }
        let options = &self.options.for_image(window.map(|sides| sides.map(f32::from_bits)));
        let Drawing { scene, size, sizing, warnings } =
            (self.import_image)(&file, options, self.usage, self.nesting + 1)?;
        if window.is_none() {
            for warning in warnings {
                self.warn(warning.kind, source, asker, &format!("{warning}, in {}", source.name()));
            }
            if let Source::Linked(link) = source
                && link.split_once('#').is_some_and(|(_, fragment)| selects_view(fragment, &file))
            {
                let message =
                    format!("views are not supported, so {} is drawn whole", source.name());
                self.warn(WarningKind::Unsupported, source, asker, &message);
            }
        }
        Ok(Picture::Drawing { scene: scene.into(), size, sizing })
    }

    fn warn(&self, kind: WarningKind, source: &Source, asker: Option<Place>, message: &str) {
        let places = self.places.get_or_init(|| {
            let mut places = HashMap::<_, Vec<_>>::new();
            for element in self.xml.descendants() {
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
            Some(places) => {
                places.iter().for_each(|&place| self.warnings.add(kind, place, message))
            }
            None => self.warnings.add_once(kind, message, || asker),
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
