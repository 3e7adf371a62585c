//! Blitz lays out a page, and we draw what anyrender's vello_cpu backend draws, by the measure of `runslice diff`.
//!
//! With `PICTURES` set to a folder, both pictures and their differences are saved there.

use anyrender::{ImageRenderer, render_to_buffer};
use anyrender_vello_cpu::VelloCpuImageRenderer;
use blitz_dom::{DocumentConfig, build_single_font_ctx};
use blitz_html::HtmlDocument;
use blitz_paint::paint_scene;
use blitz_traits::shell::{ColorScheme, Viewport};
use runslice::{Pixmap, Premul};
use runslice_anyrender::RunsliceImageRenderer;
use runslice_reference::{Difference, heat_map};

/// That of `runslice diff`.
const THRESHOLD_PERCENT: f64 = 0.5;

struct Page {
    document: HtmlDocument,
    scale: f64,
    width: u32,
    height: u32,
}

impl Page {
    fn new(scale: f64) -> Self {
        let [width, height] = [900.0, 520.0].map(|side| (side * scale) as u32);
        let config = DocumentConfig {
            viewport: Some(Viewport::new(width, height, scale as f32, ColorScheme::Light)),
            font_ctx: Some(build_single_font_ctx(epaint_default_fonts::UBUNTU_LIGHT)),
            ..Default::default()
        };
        let mut document = HtmlDocument::from_html(include_str!("page.html"), config);
        document.resolve(0.0);
        Self { document, scale, width, height }
    }

    fn paint(&mut self, scene: &mut impl anyrender::PaintScene) {
        paint_scene(scene, &mut self.document, self.scale, self.width, self.height, 0, 0);
    }

    fn picture<R: ImageRenderer>(&mut self) -> Pixmap {
        let (width, height) = (self.width, self.height);
        let bytes = render_to_buffer::<R, _>(|scene| self.paint(scene), width, height);
        let mut pixmap = Pixmap::new(width, height).unwrap();
        for (y, row) in (0..).zip(bytes.as_chunks().0.chunks(width as usize)) {
            pixmap.target().write_row(y, row.iter().copied().map(Premul::from_rgba8));
        }
        pixmap
    }
}

fn save(name: &str, picture: &Pixmap) {
    if let Some(folder) = std::env::var_os("PICTURES") {
        picture.save_png(std::path::Path::new(&folder).join(name)).unwrap();
    }
}

#[test]
fn a_page_is_drawn_as_vello_cpu_draws_it() {
    for scale in [1.0, 1.5, 2.0] {
        let mut page = Page::new(scale);
        let ours = page.picture::<RunsliceImageRenderer>();
        let theirs = page.picture::<VelloCpuImageRenderer>();
        save(&format!("runslice-{scale}.png"), &ours);
        save(&format!("vello_cpu-{scale}.png"), &theirs);
        save(&format!("difference-{scale}.png"), &heat_map(&ours, &theirs));
        let wrong = Difference::between(&ours, &theirs).wrong_percent();
        println!("at {scale}x, {wrong:.3}% of the pixels are wrong");
        assert!(wrong <= THRESHOLD_PERCENT);
        let mut colors = Vec::from_iter(ours.pixels().map(Premul::to_rgba8));
        colors.sort_unstable();
        colors.dedup();
        assert!(colors.len() > 1000, "the page is blank");
    }
}

#[test]
fn a_hover_redraws_only_its_button() {
    let mut page = Page::new(1.0);
    let (mut renderer, mut pixels) =
        (RunsliceImageRenderer::new(page.width, page.height), Vec::new());
    renderer.render_to_vec(|scene| page.paint(scene), &mut pixels);
    let button = page.document.query_selector("#book").unwrap().unwrap();
    let at = page.document.get_node(button).unwrap().absolute_position(10.0, 10.0);
    page.document.set_hover_to(at.x, at.y);
    page.document.resolve(0.0);
    renderer.render_to_vec(|scene| page.paint(scene), &mut pixels);
    let changed: u64 = renderer.outcome().unwrap().iter().map(|rect| rect.area()).sum();
    assert!((2000..8000).contains(&changed), "{changed} pixels changed");
    assert!(pixels == page.picture::<RunsliceImageRenderer>().bytes());
}
