//! Times the example app at 1920 × 1080 on one thread, beside iced's tiny-skia renderer with its damage tracking.
//! A ratio is the median of its time over ours, frame by frame.

#[path = "../examples/stations/app.rs"]
#[allow(dead_code)]
mod app;
#[path = "../examples/stations/chart.rs"]
mod chart;
#[allow(dead_code)]
#[path = "../tests/shell/mod.rs"]
mod shell;

use std::time::Duration;

use iced::Size;

use self::app::Message;
use self::shell::{Input, Ours, Screen, Shell, TinySkia};

const SIZE: Size = Size::new(1920.0, 1080.0);
const FIRST_FRAMES: usize = 9;
const FRAMES: usize = 60;

/// Ours, and tiny-skia's.
type Times = [Duration; 2];

fn shell<S: Screen>(has_shadows: bool) -> Shell<S> {
    let mut shell = Shell::new(SIZE, 1.0);
    shell.app.update(Message::Shadows(has_shadows));
    shell
}

fn first_frame(has_shadows: bool) -> Times {
    [
        shell::<Ours>(has_shadows).frame(Input::Idle),
        shell::<TinySkia>(has_shadows).frame(Input::Idle),
    ]
}

fn gesture(has_shadows: bool, lead: &[Input], input: impl Fn(usize) -> Input) -> Vec<Times> {
    let mut ours = shell::<Ours>(has_shadows);
    let mut theirs = shell::<TinySkia>(has_shadows);
    let inputs = lead.iter().copied().chain((0..FRAMES).map(input));
    let times = Vec::from_iter(inputs.map(|input| {
        let times = [ours.frame(input), theirs.frame(input)];
        assert!(ours.screen.pixels_redrawn > 0, "{input:?} changed nothing");
        times
    }));
    times[lead.len()..].into()
}

fn report(name: &str, target: f64, times: &[Times]) {
    let median = |of: fn([f64; 2]) -> f64| {
        let mut values =
            Vec::from_iter(times.iter().map(|pair| of(pair.map(|it| it.as_secs_f64() * 1000.0))));
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    let ratio = median(|[ours, theirs]| theirs / ours);
    let verdict = if ratio >= target { "met" } else { "**missed**" };
    println!(
        "| {name} | {:.3} | {:.2} | {ratio:.1} | {target} {verdict} |",
        median(|it| it[0]),
        median(|it| it[1])
    );
}

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .expect("a pool");
    // From one row's button to the next.
    let button = |row: usize| Input::Hover(990.0, 120.0 + 71.7 * (row % 12) as f32);
    let letter = |index: usize| Input::Type("the wind has turned ".as_bytes()[index % 20].into());
    // Shadows are what tiny-skia is slowest at.
    for shadows in [false, true] {
        println!(
            "\n| {} shadows | Ours, ms | tiny-skia, ms | Ratio | Target |",
            if shadows { "With" } else { "Without" }
        );
        println!("|---|--:|--:|--:|---|");
        report(
            "First frame",
            3.0,
            &Vec::from_iter((0..FIRST_FRAMES).map(|_| first_frame(shadows))),
        );
        report("Hover", 5.0, &gesture(shadows, &[Input::Idle], button));
        report(
            "Keystroke",
            5.0,
            &gesture(shadows, &[Input::Hover(1300.0, 800.0), Input::Click], letter),
        );
        report(
            "Scroll",
            5.0,
            &gesture(shadows, &[Input::Hover(600.0, 500.0)], |_| Input::Scroll(60.0)),
        );
    }
}
