//! The writing of one file: its settings, what it has spent, and its warnings.

use runslice::kurbo::{Affine, Rect, Size, Vec2};
use runslice::{Backend, Color, Error, Limit, Limits, Pixmap, Premul, Renderer, Scene, View};

use crate::colors::Coloring;
use crate::excerpt::Excerpt;
use crate::warning::{Warning, WarningKind};

/// The page's pixels to the inch.
const PAGE_DPI: f64 = 96.0;
/// A picture that would have more pixels, or a longer side, is drawn more coarsely.
const MOST_PIXELS: f64 = 64e6;
const LONGEST_SIDE: f64 = 30_000.0;
/// The units of [`Limit::Work`] for writing a node, and for drawing and compressing a pixel.
const WORK_PER_NODE: u64 = 1000;
const WORK_PER_PIXEL: u64 = 10;

/// What a writer is asked for.
#[derive(Clone, Debug)]
pub struct Page {
    /// In pixels of 1/96 inch.
    pub size: Size,
    /// Where the scene lies on it.
    pub view: View,
    /// For what is stored as pixels.
    pub dpi: f64,
    /// On nesting, points and work.
    pub limits: Limits,
}

impl Page {
    /// With one unit of the scene to a pixel.
    pub fn new(size: Size) -> Self {
        Self { size, view: View::new(), dpi: 300.0, limits: Limits::default() }
    }

    /// From the scene's coordinates to the page's pixels.
    pub fn transform(&self) -> Affine {
        let origin = Vec2::new(self.view.origin.x.into(), self.view.origin.y.into());
        self.view.transform.then_translate(-origin)
    }
}

/// How some coordinates lie on the page.
#[derive(Clone, Copy, Debug)]
pub struct Sight {
    /// From them to the page's pixels.
    pub transform: Affine,
    /// The pixels that can show. In a pattern those are not the page's own.
    pub area: Rect,
}

impl Sight {
    /// That of a node's own coordinates, if these are its parent's.
    #[must_use]
    pub fn under(self, transform: Affine) -> Self {
        Self { transform: self.transform * transform, ..self }
    }
}

/// Pixels that stand in for a part of a scene.
#[derive(Debug)]
pub struct Picture {
    /// With no blank margin.
    pub pixels: Pixmap,
    /// From those to the page's.
    pub transform: Affine,
}

/// One file in the making.
pub struct Job<'a> {
    /// What was asked for.
    pub page: &'a Page,
    /// The format's name.
    format: &'static str,
    renderer: Renderer,
    warnings: Vec<Warning>,
    depth: u64,
    points: u64,
    work: u64,
}

impl<'a> Job<'a> {
    /// Fails unless the page's numbers make sense.
    pub fn new(page: &'a Page, format: &'static str) -> Result<Self, Error> {
        let is_usable = |number: f64| number.is_normal() && (0.0..1e9).contains(&number);
        if ![page.size.width, page.size.height, page.dpi].into_iter().all(is_usable) {
            let message = "a page's sides and its dpi must be above zero and below a billion";
            return Err(std::io::Error::new(std::io::ErrorKind::InvalidInput, message).into());
        }
        let mut renderer = Renderer::new();
        renderer.set_limits(page.limits.clone());
        // The renderer knows which views are valid.
        renderer.draw(
            &Scene::new(),
            &page.view.origin((0, 0)),
            &mut Pixmap::new(1, 1)?.target(),
        )?;
        Ok(Self { page, format, renderer, warnings: Vec::new(), depth: 0, points: 0, work: 0 })
    }

    /// That of the scene's coordinates.
    pub fn sight(&self) -> Sight {
        Sight { transform: self.page.transform(), area: self.page.size.to_rect() }
    }

    /// Counts a node, which lies in those that were entered and not left.
    pub fn enter(&mut self) -> Result<(), Error> {
        self.depth += 1;
        self.page.limits.check(Limit::Depth, self.depth)?;
        self.spend(WORK_PER_NODE)
    }

    /// Ends the node that was entered last.
    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Counts the points of a path that is written.
    pub fn count_points(&mut self, points: usize) -> Result<(), Error> {
        self.points += points as u64;
        self.page.limits.check(Limit::Points, self.points)
    }

    fn spend(&mut self, work: u64) -> Result<(), Error> {
        self.work += work;
        self.page.limits.check(Limit::Work, self.work)
    }

    /// Each message is listed once.
    pub fn warn(&mut self, kind: WarningKind, message: String) {
        match self.warnings.iter_mut().find(|known| known.message == message) {
            Some(known) => known.count += 1,
            None => self.warnings.push(Warning { kind, message, count: 1 }),
        }
    }

    /// In the order in which they first came up.
    pub fn into_warnings(self) -> Vec<Warning> {
        self.warnings
    }

    /// Draws an excerpt, and warns that the format has no `lacking`. None if nothing of it shows.
    pub fn draw(
        &mut self,
        excerpt: Excerpt,
        sight: Sight,
        coloring: Coloring,
        lacking: &str,
    ) -> Result<Option<Picture>, Error> {
        let Excerpt { scene, background, bounds } = excerpt;
        self.spend(WORK_PER_NODE * scene.node_count() as u64)?;
        let reach = bounds.map(|it| sight.transform.transform_rect_bbox(it).inflate(1.0, 1.0));
        let area = reach.map_or(sight.area, |reach| reach.intersect(sight.area));
        if area.is_zero_area() || !area.is_finite() {
            return Ok(None);
        }
        let wanted = self.page.dpi / PAGE_DPI;
        let most = (MOST_PIXELS / area.area()).sqrt().min(LONGEST_SIDE / area.size().max_side());
        let scale = wanted.min(most);
        let pixels = area.scale_from_origin(scale).expand();
        self.spend(WORK_PER_PIXEL * pixels.area() as u64)?;
        let to_pixels = Affine::scale(scale).then_translate(-pixels.origin().to_vec2());
        let scene = colored(widened(scene, scale)?, coloring.instance)?;
        let view = self.page.view.origin((0, 0)).transform(to_pixels * sight.transform);
        let mut pixmap = Pixmap::new(pixels.width() as u32, pixels.height() as u32)?;
        self.renderer.draw(&scene, &view.background(background), &mut pixmap.target())?;
        let Some((pixels, corner)) = trimmed(&pixmap)? else { return Ok(None) };
        let dpi = (scale * PAGE_DPI).round();
        let message = format!(
            "{} has no {lacking}, so that part is drawn as pixels at {dpi} dpi",
            self.format
        );
        self.warn(WarningKind::Pixels, message);
        Ok(Some(Picture { pixels, transform: to_pixels.inverse().pre_translate(corner) }))
    }
}

/// The scene with its strokes that count pixels so many times as wide.
fn widened(mut scene: Scene, scale: f64) -> Result<Scene, Error> {
    for id in Vec::from_iter(scene.subtree(scene.root())) {
        let Some((stroke, paint)) = scene.node(id)?.stroke() else { continue };
        if let runslice::StrokeWidth::Screen(width) = stroke.width {
            let mut stroke = crate::geometry::with_scaled_dashes(stroke, scale);
            stroke.width = runslice::StrokeWidth::Screen(width * scale);
            let paint = paint.clone();
            scene.edit(id)?.set_stroke(stroke, paint)?;
        }
    }
    Ok(scene)
}

/// The scene as an instance of this colour shows it.
fn colored(scene: Scene, color: Option<Color>) -> Result<Scene, Error> {
    if color.is_none() {
        return Ok(scene);
    }
    let mut outer = Scene::new();
    outer.add(
        outer.root(),
        runslice::Instances::new(scene).transforms([Affine::IDENTITY]).colors(color),
    )?;
    Ok(outer)
}

/// The part that has any ink, and its corner.
fn trimmed(pixmap: &Pixmap) -> Result<Option<(Pixmap, Vec2)>, Error> {
    let rows = Vec::from_iter(pixmap.bytes().as_chunks::<4>().0.chunks(pixmap.width() as usize));
    let has_ink = |pixel: &[u8; 4]| pixel[3] > 0;
    let left = rows.iter().filter_map(|row| row.iter().position(has_ink)).min();
    let right = rows.iter().filter_map(|row| row.iter().rposition(has_ink)).max();
    let top = rows.iter().position(|row| row.iter().any(has_ink));
    let bottom = rows.iter().rposition(|row| row.iter().any(has_ink));
    let (Some(left), Some(right), Some(top), Some(bottom)) = (left, right, top, bottom) else {
        return Ok(None);
    };
    let mut part = Pixmap::new((right + 1 - left) as u32, (bottom + 1 - top) as u32)?;
    let mut target = part.target();
    for (y, row) in (0..).zip(&rows[top..=bottom]) {
        target.write_row(y, row[left..=right].iter().map(|&pixel| Premul::from_rgba8(pixel)));
    }
    Ok(Some((part, Vec2::new(left as f64, top as f64))))
}
