//! A log of weather stations, with iced's common widgets, a long list, a text editor and a canvas.

mod app;
mod chart;

fn main() -> iced::Result {
    app::run()
}
