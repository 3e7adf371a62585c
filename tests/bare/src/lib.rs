//! Proof that the toolkit needs neither std nor an allocator: this library has its own panic
//! handler and no allocator, so it builds only if nothing that it links wants either.
#![no_std]

use runslice_software::toolkit::{Ellipse, Line, Surface, Tie};

/// Draws a dial on a 64 × 64 display.
pub fn dial(pixels: &mut [u16]) {
    if let Some(mut surface) = Surface::new(pixels, 64, 64, 64) {
        surface.pixels(Ellipse::circle((32, 32), 30), 0xffff);
        surface.line(Line::midpoint((32, 32), (50, 12), Tie::Step), 0xf800);
    }
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
