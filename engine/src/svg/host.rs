//! What `resolve` gets from the importer: fonts, images, limits, and a place for its warnings.

use runslice_resolve::{self as resolve, Face, Font, FontFace, Player, Resolved, Stage, Styled};
use usvg::roxmltree::{Document, Node};

use super::images::Images;
use super::options::{ColorScheme, Options};
use super::reports::Reports;
use super::warnings::{Warnings, quoted};
use super::{audit, viewport};
use crate::{Error, Limit};

pub(super) struct Host<'a> {
    #[cfg(feature = "text")]
    pub(super) fonts: super::fonts::Resolver<'a>,
    pub(super) images: &'a Images<'a>,
    pub(super) warnings: &'a Warnings,
    /// Where the scene is built from the styled tree.
    pub(super) reports: Option<&'a Reports<'a>>,
}

impl Host<'_> {
    pub(super) fn resolve(
        &self,
        document: &Document<'_>,
        options: &Options,
    ) -> Result<(Resolved, Option<Player>), Error> {
        within_limits(options, |own| resolve::resolve(document, own, self))
    }

    /// Applies a document's CSS, and passes the result to `read`.
    pub(super) fn style<T>(
        &self,
        document: &Document<'_>,
        options: &Options,
        read: impl FnOnce(&Styled<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        within_limits(options, |own| {
            resolve::style(document, &resolve::Options { plays: false, ..*own }, self, read)
        })?
    }
}

/// Runs a part of `resolve` with our options, and gives its error as ours.
fn within_limits<T>(
    options: &Options,
    run: impl FnOnce(&resolve::Options<'_>) -> Result<T, resolve::Error>,
) -> Result<T, Error> {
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
    run(&own).map_err(|error| match error {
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

impl resolve::Host for Host<'_> {
    fn warn(&self, place: resolve::Place, message: &str, subject: &str) {
        let subject =
            if subject.is_empty() { String::new() } else { format!(" {}", quoted(subject)) };
        self.warnings.add_once(message.replacen(" {}", &subject, 1), || Some(place.into()));
    }

    fn skip(&self, element: Node<'_, '_>, rule: Option<resolve::Place>, name: &str, value: &str) {
        let rule = rule.map(Into::into);
        match self.reports {
            Some(reports) if audit::would_show(element, name, value) => {
                reports.hold(element, rule, audit::unsupported(name, value))
            }
            Some(_) => {}
            None => audit::warn_of_skipped((element, rule), name, value, self.warnings),
        }
    }

    fn skip_attribute(&self, element: Node<'_, '_>, name: &str, value: &str) {
        self.reports.inspect(|it| it.warn_on(element, &audit::unsupported(name, value)));
    }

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
