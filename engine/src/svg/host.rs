//! What one pass over a file works with, and gives to `resolve`: fonts, images, limits, and a place for
//! its warnings.

use std::cell::RefCell;
#[cfg(feature = "text")]
use std::sync::Arc;

use roxmltree::{Document, Node};
use runslice_resolve::{self as resolve, Concern, Stage};

use super::ignored;
use super::images::{Images, ImportImage, Pictures};
use super::options::{ColorScheme, Options};
use super::reports::Reports;
#[cfg(feature = "text")]
use super::text::{Errand, Typesetter};
use crate::import::usage::Usage;
use crate::import::warnings::{WarningKind, Warnings, quoted};
use crate::{Error, Limit};

/// What a file embeds or links to, as far as it has been read. Each moment of an animation uses it again.
pub(super) struct Assets {
    pub(super) pictures: Pictures,
    pub(super) import_image: ImportImage,
    /// How many files the file lies inside.
    pub(super) nesting: u32,
    #[cfg(feature = "text")]
    pub(super) typesetter: Arc<Typesetter>,
}

pub(super) struct Host<'a> {
    pub(super) assets: &'a Assets,
    pub(super) options: &'a Options,
    pub(super) usage: &'a Usage<'a>,
    pub(super) warnings: &'a Warnings,
    pub(super) reports: Reports<'a>,
    pub(super) images: Images<'a>,
    /// A limit that was passed in a call from `resolve`, which cannot return one.
    failure: RefCell<Option<Error>>,
}

impl<'a> Host<'a> {
    pub(super) fn new(
        xml: &'a Document<'a>,
        assets: &'a Assets,
        options: &'a Options,
        usage: &'a Usage<'a>,
        warnings: &'a Warnings,
    ) -> Self {
        let &Assets { ref pictures, import_image, nesting, .. } = assets;
        Self {
            assets,
            options,
            usage,
            warnings,
            reports: Reports::new(xml, warnings),
            images: Images {
                xml,
                pictures,
                import_image,
                nesting,
                options,
                usage,
                warnings,
                places: Default::default(),
            },
            failure: RefCell::default(),
        }
    }

    pub(super) fn settings(&self) -> resolve::Options<'a> {
        let options = self.options;
        resolve::Options {
            stylesheet: options.stylesheet.as_deref(),
            prefers_dark: options.color_scheme == ColorScheme::Dark,
            font_size: options.font_size,
            dpi: options.dpi,
            default_size: options.default_size(),
            plays: options.plays(),
            plays_whole: options.element.is_some(),
            most_work: options.limits.get(Limit::Work),
            most_depth: options.limits.get(Limit::Depth),
            most_nodes: options.limits.get(Limit::Nodes),
        }
    }

    /// A result from `resolve` as ours. It is an error too if any of its calls here has failed.
    pub(super) fn checked<T>(&self, result: Result<T, resolve::Error>) -> Result<T, Error> {
        self.failure.take().map_or(Ok(()), Err)?;
        let limits = &self.options.limits;
        result.map_err(|error| match error {
            resolve::Error::Work(stage) => Limit::Work.passed(
                limits.get(Limit::Work),
                match stage {
                    Stage::Css => "units of work on CSS",
                    Stage::Html => "units of work on laying out HTML",
                    Stage::Animation => "units of work on animations",
                },
            ),
            resolve::Error::Depth => limits.error(Limit::Depth),
            resolve::Error::Nodes => limits.error(Limit::Nodes),
            resolve::Error::Bound(message) => Error::malformed(message),
        })
    }

    /// None once anything has failed.
    fn attempt<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Option<T> {
        self.failure
            .borrow()
            .is_none()
            .then(work)?
            .map_err(|error| self.failure.replace(Some(error)))
            .ok()
    }

    /// One for measuring text, which warns of no missing font or character.
    #[cfg(feature = "text")]
    pub(super) fn errand(&self) -> Errand<'_> {
        Errand { usage: self.usage, warnings: self.warnings, place: None, mention: &|_| None }
    }
}

impl resolve::Host for Host<'_> {
    fn warn(&self, concern: Concern, place: resolve::Place, message: &str, subject: &str) {
        let kind = match concern {
            Concern::Unsupported => WarningKind::Unsupported,
            Concern::Animation => WarningKind::Animation,
        };
        let subject =
            if subject.is_empty() { String::new() } else { format!(" {}", quoted(subject)) };
        self.warnings.add_once(kind, message.replacen(" {}", &subject, 1), || Some(place.into()));
    }

    fn skip(&self, element: Node<'_, '_>, rule: Option<resolve::Place>, name: &str, value: &str) {
        if ignored::would_show(element, name, value) {
            self.reports.hold(element, rule.map(Into::into), ignored::unsupported(name, value));
        }
    }

    fn skip_attribute(&self, element: Node<'_, '_>, name: &str, value: &str) {
        self.reports.warn_on(element, &ignored::unsupported(name, value));
    }

    fn image_size(&self, link: &str) -> Option<[f32; 2]> {
        let size = self.attempt(|| self.images.at(link, None))??.size();
        Some([size.width as f32, size.height as f32])
    }

    #[cfg(feature = "text")]
    fn add_font(&self, face: resolve::FontFace) {
        self.assets.typesetter.add(face);
    }

    #[cfg(feature = "text")]
    fn metrics(&self, font: &resolve::Font) -> resolve::Metrics {
        self.attempt(|| self.assets.typesetter.metrics(font, self.errand())).unwrap_or_default()
    }

    #[cfg(feature = "text")]
    fn advances(&self, wording: &resolve::Wording) -> Vec<f32> {
        self.attempt(|| self.assets.typesetter.advances(wording, self.errand())).unwrap_or_default()
    }

    #[cfg(feature = "text")]
    fn text_box(&self, wording: &resolve::Wording) -> Option<kurbo::Rect> {
        self.attempt(|| self.assets.typesetter.lay_out(wording, self.errand()))?.bounds()
    }
}
