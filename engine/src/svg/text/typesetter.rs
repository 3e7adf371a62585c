//! The fonts of one document, which its texts keep in order to be set again.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use runslice_resolve::{Font, FontFace, Metrics, TextSpan, Wording};

use super::chooser::{Chooser, Errand};
use super::placing::{Heights, Layout};
use super::shaping::shape;
use crate::svg::options::Options;
use crate::text::{Drawings, SvgGlyphs};
use crate::{Error, Limits};

pub(in crate::svg) struct Typesetter {
    chooser: Mutex<Chooser>,
    pub(super) drawings: Drawings,
    /// Those of the import.
    pub(super) limits: Limits,
}

impl Typesetter {
    pub(in crate::svg) fn new(options: &Options, svg_glyphs: SvgGlyphs) -> Arc<Self> {
        Arc::new(Self {
            chooser: Chooser::new(options.fonts.clone(), options.resources.clone()).into(),
            drawings: Drawings::with_svg(svg_glyphs),
            limits: options.limits.clone(),
        })
    }

    fn chooser(&self) -> MutexGuard<'_, Chooser> {
        self.chooser.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(in crate::svg) fn add(&self, rule: FontFace) {
        self.chooser().add(rule);
    }

    /// Those of a font's first face.
    pub(in crate::svg) fn metrics(
        &self,
        font: &Font,
        errand: Errand<'_>,
    ) -> Result<Metrics, Error> {
        let mut chooser = self.chooser();
        let number = chooser.font(font, errand)?;
        Ok(chooser.choices[number].first.as_ref().map(|first| first.metrics()).unwrap_or_default())
    }

    /// For each byte, the advance of the cluster that starts there.
    pub(in crate::svg) fn advances(
        &self,
        wording: &Wording,
        errand: Errand<'_>,
    ) -> Result<Vec<f32>, Error> {
        let mut advances = vec![0.0; wording.text.len()];
        for cluster in shape(wording, &mut self.chooser(), errand)?.clusters {
            advances[cluster.bytes.start] += cluster.advance as f32;
        }
        Ok(advances)
    }

    pub(in crate::svg) fn lay_out(
        &self,
        wording: &Wording,
        errand: Errand<'_>,
    ) -> Result<Layout, Error> {
        let chooser = &mut *self.chooser();
        let shaped = shape(wording, chooser, errand)?;
        let mut heights = Vec::<Heights>::with_capacity(wording.spans.len());
        for TextSpan { parent, style, .. } in &wording.spans {
            if let Some(parent) = parent.filter(|&it| Arc::ptr_eq(&wording.spans[it].style, style))
            {
                heights.push(heights[parent]);
                continue;
            }
            let number = chooser.font(&style.font, Errand { place: None, ..errand })?;
            heights.push(chooser.choices[number].first.as_ref().map_or_else(
                Heights::default,
                |first| {
                    let size = first.adjusted_size(style);
                    let metrics = first.metrics();
                    Heights {
                        size,
                        ascent: size * f64::from(metrics.ascent),
                        descent: size * f64::from(metrics.descent),
                        em_descent: size * f64::from(first.typeface.em_descent),
                        x_height: size * f64::from(metrics.x_height),
                        underline: size * f64::from(first.typeface.underline),
                    }
                },
            ));
        }
        Ok(Layout::new(wording, shaped, heights))
    }
}
