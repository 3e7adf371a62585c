//! Images are converted to sRGB. The expected levels follow from the curves and primaries of each space.

use moxcms::{ColorProfile, ToneReprCurve};
use png::{Info, ScaledFloat, SrgbRenderingIntent};
use runslice::{Image, Limits};

use crate::support::*;

fn decoded(pixel: [u8; 3], describe: impl FnOnce(&mut Info<'_>)) -> [u8; 4] {
    let mut info = Info::with_size(1, 1);
    info.color_type = png::ColorType::Rgb;
    describe(&mut info);
    let mut file = Vec::new();
    let mut writer = png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
    writer.write_image_data(&pixel).unwrap();
    writer.finish().unwrap();
    Image::decode(&file, &Limits::default()).unwrap().pixels()[0].to_rgba8()
}

#[test]
fn a_gamma_counts_unless_it_stands_for_srgb() {
    let gray = |gamma, srgb| {
        decoded([128; 3], |info| {
            info.source_gamma = Some(ScaledFloat::new(gamma));
            info.srgb = srgb;
        })[0]
    };
    assert_eq!(
        [
            gray(1.0, None),
            gray(0.45455, None),
            gray(0.45455, Some(SrgbRenderingIntent::Perceptual))
        ],
        [188, 128, 128]
    );
}

#[test]
fn a_profile_counts_unless_it_is_that_of_srgb_or_broken() {
    let under = |icc: Vec<u8>| decoded([200, 100, 50], |info| info.icc_profile = Some(icc.into()));
    assert_near(under(ColorProfile::new_display_p3().encode().unwrap()), [215, 93, 31, 255], 1);
    assert_eq!(under(ColorProfile::new_srgb().encode().unwrap()), [200, 100, 50, 255]);
    assert_eq!(under(vec![7; 200]), [200, 100, 50, 255]);
}

#[test]
fn a_channel_of_zero_stays_dark_under_every_kind_of_curve() {
    for curve in [ToneReprCurve::Lut(vec![461]), ToneReprCurve::Parametric(vec![1.8])] {
        let mut profile = ColorProfile::new_srgb();
        profile.cicp = None;
        [profile.red_trc, profile.green_trc, profile.blue_trc] =
            [(); 3].map(|()| Some(curve.clone()));
        let icc = profile.encode().unwrap();
        assert_near(
            decoded([0, 0, 97], |info| info.icc_profile = Some(icc.into())),
            [0, 0, 116, 255],
            1,
        );
    }
}
