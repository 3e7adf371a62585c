//! The assets that layers refer to, and the images among them.

use kurbo::{Affine, Size};

use super::reader::Reader;
use crate::import::warnings::{WarningKind, quoted};
use crate::lottie::json::Object;
use crate::lottie::model::Content;
use crate::{Error, Image, ImagePaint, Sampling};

impl<'a> Reader<'a> {
    pub(super) fn asset(&self, layer: Object<'a>) -> Option<Object<'a>> {
        let id = layer.name("refId");
        let asset = self.assets.get(&id).copied();
        if asset.is_none() {
            self.warn(WarningKind::Link, format_args!("the asset {} is missing", quoted(&id)));
        }
        asset
    }

    pub(super) fn picture(&mut self, layer: Object<'a>) -> Result<Content, Error> {
        let Some(own) = self.asset(layer) else { return Ok(Content::Nothing) };
        let asset = self.slotted(own);
        let id = layer.name("refId");
        self.read_again(own.value().size() + asset.value().size())?;
        let place = asset.value().place();
        if !self.images.contains_key(&place) {
            let image = match self.image(asset) {
                Err(error @ Error::Limit { .. }) => return Err(error),
                other => other.map_err(|error| error.to_string()),
            };
            self.images.insert(place, image);
        }
        let image = match &self.images[&place] {
            Ok(image) => image.clone(),
            Err(cause) => {
                self.warn(
                    WarningKind::Image,
                    format_args!("the image {} is left out: {cause}", quoted(&id)),
                );
                return Ok(Content::Nothing);
            }
        };
        let pixels = Size::new(image.width().into(), image.height().into());
        let side = |key, default: f64| {
            Ok::<_, Error>(asset.number(key)?.or(own.number(key)?).unwrap_or(default).max(0.0))
        };
        let size = Size::new(side("w", pixels.width)?, side("h", pixels.height)?);
        // It covers its box, and what is left over is cut off evenly.
        let scale = (size.width / pixels.width).max(size.height / pixels.height);
        let covering = Affine::scale(scale).then_translate((size - pixels * scale).to_vec2() / 2.0);
        Ok(Content::Sheet {
            size,
            paint: ImagePaint::new(image).transform(covering).sampling(Sampling::Bilinear).into(),
        })
    }

    fn image(&mut self, asset: Object<'a>) -> Result<Image, Error> {
        let file = self.container.asset(&asset.name("u"), &asset.name("p"))?;
        self.usage.decode_image(&file)
    }
}
