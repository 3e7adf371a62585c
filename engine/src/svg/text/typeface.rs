//! One face of a font file, with what is worked out once to shape text in it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use harfrust::{
    Direction, Feature, Language, Script, ShapePlan, ShapePlanKey, Shaper, ShaperData,
    ShaperInstance,
};
use parley::fontique::Blob;
use runslice_resolve::Metrics;
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::TableProvider;
use skrifa::{FontRef, MetadataProvider, Tag};

use crate::fonts::FaceFile;

/// A file may ask for any number of features and languages.
const MOST_PLANS: usize = 32;

pub(super) struct Typeface {
    pub(super) file: FaceFile,
    pub(super) blob: Blob<u8>,
    pub(super) metrics: Metrics,
    /// The thickness of its own underline, in ems.
    pub(super) underline: f32,
    /// How much of its em lies below the baseline.
    pub(super) em_descent: f32,
    pub(super) has_colors: bool,
    pub(super) is_variable: bool,
    pub(super) has_vertical_metrics: bool,
    data: OnceLock<ShaperData>,
    /// The latest comes last.
    plans: Mutex<Vec<Arc<ShapePlan>>>,
}

/// All that a plan of shaping follows from.
pub(super) struct Purpose<'a> {
    pub(super) script: Script,
    pub(super) direction: Direction,
    pub(super) language: Option<&'a Language>,
    pub(super) features: &'a [Feature],
    pub(super) axes: Option<&'a ShaperInstance>,
}

impl Typeface {
    /// None if the file cannot be read.
    pub(super) fn new(file: FaceFile) -> Option<Self> {
        let font = file.tables()?;
        let line = font.metrics(Size::unscaled(), LocationRef::default());
        let em = f32::from(Some(line.units_per_em).filter(|&units| units > 0)?);
        let glyphs = font.glyph_metrics(Size::unscaled(), LocationRef::default());
        let map = font.charmap();
        let height = |given: Option<f32>, letter: char| {
            let measured = || Some(glyphs.bounds(map.map(letter)?)?.y_max);
            Some(given.filter(|&height| height > 0.0).or_else(measured)? / em)
        };
        let typical = Metrics::default();
        let metrics = Metrics {
            ascent: line.ascent / em,
            descent: -line.descent / em,
            line_gap: line.leading / em,
            x_height: height(line.x_height, 'x').unwrap_or(typical.x_height),
            cap_height: height(line.cap_height, 'H').unwrap_or(typical.cap_height),
            zero: map
                .map('0')
                .and_then(|it| glyphs.advance_width(it))
                .map_or(typical.zero, |it| it / em),
        };
        let typographic =
            font.os2().map(|it| [it.s_typo_ascender(), it.s_typo_descender()].map(f32::from));
        let [top, bottom] =
            typographic.ok().filter(|[top, _]| *top > 0.0).unwrap_or([line.ascent, line.descent]);
        Some(Self {
            em_descent: Some(bottom / (bottom - top)).filter(|it| it.is_finite()).unwrap_or(0.0),
            blob: Blob::new(file.data.clone()),
            metrics,
            underline: line.underline.map_or(0.1, |it| it.thickness / em),
            has_colors: file.has_colors(),
            is_variable: !font.axes().is_empty(),
            has_vertical_metrics: font.vmtx().is_ok(),
            data: OnceLock::new(),
            plans: Mutex::default(),
            file,
        })
    }

    pub(super) fn has_axis(&self, tag: &[u8; 4]) -> bool {
        self.is_variable
            && self
                .file
                .tables()
                .is_some_and(|font| font.axes().get_by_tag(Tag::new(tag)).is_some())
    }

    pub(super) fn has_feature(&self, tag: &[u8; 4]) -> bool {
        let list = self.file.tables().and_then(|font| font.gsub().ok()?.feature_list().ok());
        list.is_some_and(|list| {
            list.feature_records().iter().any(|it| it.feature_tag() == Tag::new(tag))
        })
    }

    pub(super) fn shaper<'a>(
        &'a self,
        font: &FontRef<'a>,
        axes: Option<&'a ShaperInstance>,
    ) -> Shaper<'a> {
        self.data.get_or_init(|| ShaperData::new(font)).shaper(font).instance(axes).build()
    }

    pub(super) fn plan(&self, shaper: &Shaper<'_>, purpose: &Purpose<'_>) -> Arc<ShapePlan> {
        let &Purpose { script, direction, language, features, axes } = purpose;
        let key = ShapePlanKey::new(Some(script), direction)
            .language(language)
            .instance(axes)
            .features(features);
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = plans.iter().rfind(|plan| key.matches(plan)) {
            return known.clone();
        }
        if plans.len() == MOST_PLANS {
            plans.remove(0);
        }
        let plan = Arc::new(ShapePlan::new(shaper, direction, Some(script), language, features));
        plans.push(plan.clone());
        plan
    }
}
