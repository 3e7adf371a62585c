//! Imports an SVG, changes parts of it by their ids, and saves `recoloured.png`.

use runslice::svg::{Document, Options};
use runslice::{Color, Pixmap, Renderer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Document { mut scene, size, .. } =
        Document::parse(include_bytes!("svg/harbour.svg"), &Options::default())?;
    let (mut renderer, mut pixmap) =
        (Renderer::new(), Pixmap::new(size.width as u32, size.height as u32)?);
    renderer.render(&scene, &mut pixmap.target())?;

    let (jib, stripes) =
        (scene.find("jib").ok_or("no jib")?, scene.find("stripes").ok_or("no stripes")?);
    scene.edit(jib)?.set_fill(Color::from_rgb8(60, 200, 170))?;
    scene.edit(stripes)?.set_stroke_paint(Color::from_rgb8(40, 90, 200))?;

    let damage = renderer.render(&scene, &mut pixmap.target())?;
    println!("redrew {:?}", damage.rects());
    pixmap.save_png("recoloured.png")?;
    println!("wrote recoloured.png");
    Ok(())
}
