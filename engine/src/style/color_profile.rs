//! Brings the colours of an image file to sRGB, by its ICC profile or by the gamma and primaries of a PNG.
//!
//! Only profiles of curves and a matrix are followed, as those of screens, cameras and phones are.

use moxcms::{Chromaticity, ColorPrimaries, ColorProfile, ToneReprCurve, XyY};

/// Steps of linear light, enough to tell the darkest levels of sRGB apart.
const STEPS: usize = 4096;

pub(super) struct Conversion {
    /// The linear light of each level of each channel.
    curves: [[f32; 256]; 3],
    /// From its primaries to those of sRGB, row by row.
    matrix: [[f32; 3]; 3],
}

impl Conversion {
    /// That of a file which holds the profile `icc`. None if it is in sRGB, or does not say.
    pub(super) fn of(file: &[u8], icc: Option<&[u8]>) -> Option<Self> {
        let png = png::Decoder::new(std::io::Cursor::new(file)).read_info().ok();
        let info = png.as_ref().map(png::Reader::info);
        if info.is_some_and(|info| info.srgb.is_some()) {
            return None;
        }
        let embedded = icc.and_then(|icc| ColorProfile::new_from_slice(icc).ok());
        Self::of_profile(&embedded.or_else(|| profile_of_chunks(info?))?)
    }

    fn of_profile(profile: &ColorProfile) -> Option<Self> {
        let srgb = ColorProfile::new_srgb();
        let (curves, primaries) = match profile.is_matrix_shaper() {
            true => ([&profile.red_trc, &profile.green_trc, &profile.blue_trc], profile),
            false => ([&profile.gray_trc; 3], &srgb),
        };
        let [red, green, blue] = curves.map(|curve| table(curve.as_ref()?));
        let matrix = primaries.transform_matrix(&srgb).v.map(|row| row.map(|it| it as f32));
        let conversion = Self { curves: [red?, green?, blue?], matrix };
        let is_finite = matrix.as_flattened().iter().all(|it| it.is_finite());
        (is_finite && conversion.changes_anything()).then_some(conversion)
    }

    /// Many files hold a profile of sRGB itself, whose numbers are rounded in one way or another.
    fn changes_anything(&self) -> bool {
        let levels = (0..=255).step_by(15);
        let mut colors = levels.flat_map(|it| [[it, 99, 99], [99, it, 99], [99, 99, it]]);
        colors.any(|color| {
            self.linear(color).map(encode).iter().zip(color).any(|(new, old)| new.abs_diff(old) > 1)
        })
    }

    fn linear(&self, color: [u8; 3]) -> [f32; 3] {
        let [red, green, blue] = [0, 1, 2].map(|it| self.curves[it][usize::from(color[it])]);
        self.matrix.map(|row| row[0] * red + row[1] * green + row[2] * blue)
    }

    /// The pixels are not premultiplied.
    pub(super) fn apply(&self, pixels: &mut [[u8; 4]]) {
        let levels: [u8; STEPS + 1] =
            std::array::from_fn(|step| encode(step as f32 / STEPS as f32));
        let level = |light: f32| levels[((light * STEPS as f32 + 0.5) as usize).min(STEPS)];
        for [red, green, blue, _] in pixels {
            [*red, *green, *blue] = self.linear([*red, *green, *blue]).map(level);
        }
    }
}

fn table(curve: &ToneReprCurve) -> Option<[f32; 256]> {
    let curve = curve.make_linear_evaluator().ok()?;
    // moxcms has no answer for a power of zero, so black is asked for just above that.
    Some(std::array::from_fn(|level| curve.evaluate_value((level as f32 / 255.0).max(1e-6))))
}

/// The level of sRGB for some linear light.
fn encode(light: f32) -> u8 {
    let level =
        if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    (255.0 * level + 0.5) as u8
}

/// From `gAMA` and `cHRM`. As in browsers, a gamma near 2.2 with no primaries stands for sRGB.
fn profile_of_chunks(info: &png::Info<'_>) -> Option<ColorProfile> {
    let gamma = Some(1.0 / info.gama_chunk?.into_value()).filter(|it| it.is_finite())?;
    let mut profile = ColorProfile::new_srgb();
    match info.chrm_chunk {
        None if (2.2 / gamma - 1.0).abs() < 0.05 => return None,
        None => {}
        Some(given) => {
            let [white, red, green, blue] = [given.white, given.red, given.green, given.blue]
                .map(|(x, y)| Chromaticity { x: x.into_value(), y: y.into_value() });
            let white = XyY { x: white.x.into(), y: white.y.into(), yb: 1.0 };
            profile.update_rgb_colorimetry(white, ColorPrimaries { red, green, blue });
        }
    }
    let curve = Some(ToneReprCurve::Parametric(vec![gamma]));
    [profile.red_trc, profile.green_trc, profile.blue_trc] = [curve.clone(), curve.clone(), curve];
    Some(profile)
}
