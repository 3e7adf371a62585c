//! The bullets and numbers of lists, which hang before an item's first line.

use super::Layouter;
use crate::html::boxes::Block;
use crate::html::fragment::{Fragment, Part, Run};
use crate::html::paragraph::Dressing;
use crate::style::Property;
use crate::wording::Wording;

/// Between a bullet's box and its item.
const BULLET_GAP: f32 = 7.0;

impl Layouter<'_> {
    pub(super) fn marker(&self, block: &Block<'_>, item: &mut Fragment<'_>) {
        let (style, Some(ordinal)) = (&block.style, block.ordinal) else { return };
        let strut = self.strut(style);
        let kind = style.keyword(Property::ListStyleType);
        if item.baselines.is_none() && kind != "none" {
            (item.baselines, item.size[1]) =
                (Some([strut.above; 2]), item.size[1].max(strut.above + strut.below));
        }
        let (baseline, is_rtl) =
            (item.baselines.unwrap_or_default()[0], style.keyword(Property::Direction) == "rtl");
        let x = |before: f32, width: f32| {
            if is_rtl { item.size[0] - item.edges.insets()[0] + before - width } else { -before }
        };
        let part = match kind {
            "none" => return,
            "" | "disc" | "circle" | "square" => {
                let room = (strut.ascent * 2.0 / 3.0).floor();
                let (width, below) =
                    (((room + 1.0) / 2.0).floor(), (1.5 * (strut.ascent - room)).floor());
                (
                    [x(room + BULLET_GAP, width), baseline - strut.ascent + below],
                    Part::Bullet(kind, width, style.text_color()),
                )
            }
            _ => {
                let text = format!("{}.", numeral(ordinal, kind));
                let spaced = Wording::plain(format!("{text} "), style.text_style().into());
                let advances = self.environment.host.advances(&spaced);
                let at =
                    [x(advances.iter().sum(), advances.iter().take(text.len()).sum()), baseline];
                let run = Run {
                    text,
                    is_rtl: false,
                    style: style.clone(),
                    stretch: 0.0,
                    dressing: Dressing::PLAIN,
                };
                (at, Part::Text(run))
            }
        };
        item.parts.push(part);
    }
}

fn numeral(ordinal: i32, kind: &str) -> String {
    #[rustfmt::skip]
    const ROMAN: [(i32, &str); 13] = [
        (1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l"), (40, "xl"),
        (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"),
    ];
    let (mut rest, mut text) = (ordinal, String::new());
    match kind.split_once('-').filter(|_| (1..4000).contains(&ordinal)) {
        None => return ordinal.to_string(),
        Some((_, "roman")) => {
            for (worth, letters) in ROMAN {
                text += &letters.repeat((rest / worth) as usize);
                rest %= worth;
            }
        }
        Some(_) => {
            while rest > 0 {
                text.insert(0, char::from(b'a' + ((rest - 1) % 26) as u8));
                rest = (rest - 1) / 26;
            }
        }
    }
    if kind.starts_with("upper") { text.to_uppercase() } else { text }
}
