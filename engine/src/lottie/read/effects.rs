//! A layer's effects, whose settings are known by their order.

use super::reader::Reader;
use crate::Error;
use crate::import::warnings::quoted;
use crate::lottie::json::Object;
use crate::lottie::model::{Effect, Shadow};

impl<'a> Reader<'a> {
    pub(super) fn effects(&mut self, layer: Object<'a>) -> Result<Vec<Effect>, Error> {
        let mut effects = Vec::new();
        for effect in layer.objects("ef")? {
            if effect.number("en")? != Some(0.0) {
                effects.extend(self.effect(effect)?);
            }
        }
        Ok(effects)
    }

    fn effect(&mut self, effect: Object<'a>) -> Result<Option<Effect>, Error> {
        let setting = |place| effect.get("ef")?.items().ok()?.nth(place)?.as_object()?.get("v");
        Ok(Some(match effect.code("ty")? {
            Some(20) => Effect::Tint {
                black: self.vector(setting(0), [0.0; 3])?,
                white: self.vector(setting(1), [1.0; 3])?,
                percentage: self.vector(setting(2), [100.0])?,
            },
            Some(21) => Effect::Fill {
                color: self.vector(setting(2), [0.0; 3])?,
                opacity: self.vector(setting(6), [1.0])?,
            },
            Some(25) => Effect::Shadow(Box::new(Shadow {
                color: self.vector(setting(0), [0.0; 3])?,
                opacity: self.vector(setting(1), [127.5])?,
                direction: self.vector(setting(2), [135.0])?,
                distance: self.vector(setting(3), [5.0])?,
                softness: self.vector(setting(4), [0.0])?,
            })),
            Some(29) => Effect::Blur {
                blurriness: self.vector(setting(0), [0.0])?,
                axes: self.vector(setting(1), [1.0])?,
            },
            _ => {
                // A control draws nothing, and only feeds expressions.
                let kind = effect.name("mn");
                if !(kind.ends_with(" Control") || kind.starts_with("Pseudo/")) {
                    self.leave_out(format_args!("the effect {}", quoted(&effect.name("nm"))));
                }
                return Ok(None);
            }
        }))
    }
}
