//! Which part of a drawing the flags ask for, and at what size.

use anyhow::{Context, Result, bail};
use runslice::kurbo::{Affine, Rect, Size};
use runslice::{Color, PixelRect, Scene, View};

use crate::args;
use crate::loaded::{Animation, Loaded};

/// A scene, and how the flags ask to see it.
pub(crate) struct Framed {
    pub(crate) scene: Scene,
    pub(crate) animation: Option<Animation>,
    pub(crate) view: View,
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// The same size for a vector file, which need not be of whole pixels.
    pub(crate) page: Size,
}

impl Framed {
    /// `document` must come from [`Reader::for_picture`](crate::input::Reader::for_picture).
    pub(crate) fn new(
        document: Loaded,
        args: &args::Picture,
        drawing: &args::Drawing,
    ) -> Result<Self> {
        let Loaded { scene, size, boxes, animation, .. } = document;
        let page = match &args.export_id {
            Some(id) if !args.export_area_page => scene
                .find(id)
                .and_then(|element| scene.bounds(element).ok()?)
                .filter(|bounds| !bounds.is_zero_area())
                .with_context(|| format!("the element \"{id}\" has no size"))?,
            _ => size.to_rect(),
        };
        let scales = [
            args.width.map(|width| f64::from(width) / page.width()),
            args.height.map(|height| f64::from(height) / page.height()),
        ];
        let scale = scales.into_iter().flatten().reduce(f64::min).or(args.zoom).unwrap_or(1.0);
        let mut picture = match args.follows_resvg && page == size.to_rect() {
            true => resvg_size(size, args),
            // SVG sizes have only the precision of `f32`, which must not add a row of pixels.
            false => (page.size() * scale * (1.0 - 2e-7) - Size::new(1e-4, 1e-4)).ceil(),
        }
        .max(Size::new(1.0, 1.0))
        .to_rect();
        if let Some(drawing) = boxes.drawing.filter(|_| args.export_id.is_none()) {
            picture = Some(whole_pixels(drawing, scale).intersect(picture))
                .filter(|cropped| !cropped.is_zero_area())
                .unwrap_or(picture);
        }
        if args.region.is_none() && picture.x1.max(picture.y1) > View::REACH.into() {
            let (Size { width, height }, most) = (picture.size(), View::REACH);
            bail!(
                "a picture of {width} x {height} pixels is past the limit of {most} a side; scale it with --width"
            );
        }
        let whole = PixelRect::from_size(picture.width() as u32, picture.height() as u32);
        let area = args.region.unwrap_or(whole).translate(picture.x0 as i32, picture.y0 as i32);
        let view = View::new()
            .transform(Affine::scale(scale).pre_translate(-page.origin().to_vec2()))
            .origin((area.left, area.top))
            .antialias(drawing.antialias())
            .hinting(drawing.hinting())
            .background(args.background.unwrap_or(Color::TRANSPARENT));
        let (width, height) = (area.width(), area.height());
        let is_cropped =
            args.region.is_some() || (boxes.drawing.is_some() && args.export_id.is_none());
        let page =
            if is_cropped { Size::new(width.into(), height.into()) } else { page.size() * scale };
        Ok(Self { scene, animation, view, width, height, page })
    }

    /// Whether drawing it takes long enough to repay the start of more threads.
    pub(crate) fn is_worth_threads(&self) -> bool {
        u64::from(self.width) * u64::from(self.height) > 256 * 256 || self.scene.node_count() > 500
    }
}

/// The size of resvg's picture, to the pixel: it scales in `f32`, and rounds up whatever is left over.
fn resvg_size(page: Size, args: &args::Picture) -> Size {
    let (page_width, page_height) = (page.width as f32, page.height as f32);
    let by_width = args.width.map(|width| (width as f32, width as f32 * page_height / page_width));
    let by_height =
        args.height.map(|height| (height as f32 * page_width / page_height, height as f32));
    let zoom = args.zoom.unwrap_or(1.0) as f32;
    let (width, height) = by_height
        .filter(|tall| by_width.is_none_or(|wide| tall.0 < wide.0))
        .or(by_width)
        .unwrap_or((page_width * zoom, page_height * zoom));
    Size::new(width.into(), height.into()).ceil()
}

/// The pixels that resvg crops to for a box: its corner rounds down and its size up, in `f32`.
fn whole_pixels(area: Rect, scale: f64) -> Rect {
    let [left, top, right, bottom] =
        [area.x0, area.y0, area.x1, area.y1].map(|side| side as f32 * scale as f32);
    let [x, y, width, height] = [left, top, right - left, bottom - top].map(f64::from);
    Rect::from_origin_size((x.floor(), y.floor()), (width.ceil(), height.ceil()))
}
