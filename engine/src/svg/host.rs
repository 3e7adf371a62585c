//! What `resolve` gets from the importer: fonts, images, limits, and a place for its warnings.

use runslice_resolve::{self as resolve, Face, Font, FontFace, Player, Resolved, Stage};
use usvg::roxmltree::{Document, Node};

use super::images::Images;
use super::options::{ColorScheme, Options};
use super::warnings::{Warnings, quoted};
use super::{audit, viewport};
use crate::{Error, Limit};

pub(super) struct Host<'a> {
    #[cfg(feature = "text")]
    pub(super) fonts: super::fonts::Resolver<'a>,
    pub(super) images: &'a Images<'a>,
    pub(super) warnings: &'a Warnings,
}

impl Host<'_> {
    pub(super) fn resolve(
        &self,
        document: &Document<'_>,
        options: &Options,
    ) -> Result<(Resolved, Option<Player>), Error> {
        let limits = &options.limits;
        let own = resolve::Options {
            stylesheet: options.stylesheet.as_deref(),
            prefers_dark: options.color_scheme == ColorScheme::Dark,
            font_size: options.font_size,
            dpi: options.dpi,
            default_size: viewport::default_size(options),
            plays: options.plays(),
            plays_whole: options.element.is_some() || options.measures_boxes,
            most_work: limits.get(Limit::Work),
            most_depth: limits.get(Limit::Depth),
            most_nodes: limits.get(Limit::Nodes),
            most_bytes: limits.get(Limit::UnpackedBytes),
        };
        resolve::resolve(document, &own, self).map_err(|error| match error {
            resolve::Error::Work(stage) => Limit::Work.passed(
                own.most_work,
                match stage {
                    Stage::Css => "units of work on CSS",
                    Stage::Html => "units of work on laying out HTML",
                    Stage::Animation => "units of work on animations",
                },
            ),
            resolve::Error::Depth => limits.error(Limit::Depth),
            resolve::Error::Nodes => limits.error(Limit::Nodes),
            resolve::Error::Bytes => limits.error(Limit::UnpackedBytes),
            resolve::Error::Bound(message) => Error::malformed(message),
        })
    }
}

impl resolve::Host for Host<'_> {
    fn warn(&self, place: resolve::Place, message: &str, subject: &str) {
        let subject =
            if subject.is_empty() { String::new() } else { format!(" {}", quoted(subject)) };
        self.warnings.add_once(message.replacen(" {}", &subject, 1), || Some(place.into()));
    }

    fn skip(&self, element: Node<'_, '_>, rule: Option<resolve::Place>, name: &str, value: &str) {
        audit::warn_of_skipped((element, rule.map(Into::into)), name, value, self.warnings);
    }

    fn skip_attribute(&self, _: Node<'_, '_>, _: &str, _: &str) {}

    #[cfg(feature = "text")]
    fn add_font(&self, face: FontFace) {
        self.fonts.0.add(face);
    }

    #[cfg(feature = "text")]
    fn face(&self, font: &Font, character: Option<char>) -> Option<Face> {
        self.fonts.face(font, character)
    }

    #[cfg(not(feature = "text"))]
    fn add_font(&self, _: FontFace) {}

    #[cfg(not(feature = "text"))]
    fn face(&self, _: &Font, _: Option<char>) -> Option<Face> {
        None
    }

    fn image_size(&self, link: &str) -> Option<[f32; 2]> {
        self.images.size_of(link).map(|size| [size.width as f32, size.height as f32])
    }
}
