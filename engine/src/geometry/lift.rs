//! Gives light text on a dark ground the weight that dark text has on a light one.
//!
//! Colours are blended as sRGB values. So a pixel that black covers by half loses 79% of its light, while
//! one that white covers by half gains only 21%. Light text has its coverage raised until those are nearly equal.

/// How far coverage is raised, in steps from none to all the way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Lift(u8);

#[cfg(feature = "text")]
impl Lift {
    const STEPS: u8 = 4;
    /// Of the way to equal light. Light strokes seem wider than they are, and all the way makes them look bold.
    const STRENGTH: f32 = 0.8;
    /// Text up to the first grey is taken to lie on a lighter ground, and from the second on a dark one.
    const GREYS: [f32; 2] = [0.45, 0.85];

    /// That of text in this colour.
    pub(crate) fn of(color: peniko::Color) -> Self {
        let [red, green, blue, _] = color.components;
        let grey = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        let [dark, light] = Self::GREYS;
        let share = ((grey - dark) / (light - dark)).clamp(0.0, 1.0);
        Self((share * f32::from(Self::STEPS) + 0.5) as u8)
    }

    pub(crate) fn apply(self, coverage: &mut [u8]) {
        if self.0 == 0 {
            return;
        }
        let share = Self::STRENGTH * f32::from(self.0) / f32::from(Self::STEPS);
        for level in coverage {
            // With a gamma of 2, which is near enough, the light that black takes is 1 − (1 − c)².
            let own = f32::from(*level);
            let raised = (own * (510.0 - own)).sqrt();
            *level = (own + share * (raised - own) + 0.5) as u8;
        }
    }
}
