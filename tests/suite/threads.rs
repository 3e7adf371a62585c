//! Any pool gives the bytes of one thread, and finishes.

use std::process::Command;
use std::sync::mpsc;
use std::time::Duration;

use fastrand::Rng;
use rayon::prelude::*;
use runslice::kurbo::{Affine, Circle};
use runslice::png::{Compression, Encoder};
use runslice::svg::{Document, Options};
use runslice::{Backend, CancelToken, Pixmap, Renderer, Scene, Shape};

use crate::import::{embedded, svg};
use crate::support::*;

const POOLS: [usize; 4] = [1, 3, 8, 32];
/// Set for a process that one of these tests started, whose global pool is the one under test.
const CHILD: &str = "RUNSLICE_TEST_CHILD";

fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

/// Runs `check` outside any pool, and inside one of each size.
fn in_every_pool(check: impl Fn() + Sync) {
    check();
    if std::env::var_os(CHILD).is_none() {
        POOLS.into_iter().for_each(|threads| pool(threads).install(&check));
    }
}

/// Runs the tests whose names hold `filter` in a process of their own, on its main thread.
fn run_apart(filter: &str, variable: &str, value: &str) {
    let mut tests = Command::new(std::env::current_exe().unwrap());
    tests
        .args([filter, "--include-ignored", "--test-threads=1"])
        .env(CHILD, "1")
        .env(variable, value);
    let output = tests.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && printed.contains("... ok"), "{variable}={value}: {printed}");
}

fn export(scene: &Scene, threads: usize) -> Vec<u8> {
    let (mut renderer, mut file) = (Renderer::new(), Vec::new());
    renderer.set_threads(threads);
    Encoder::new().render(&mut renderer, scene, 1600, 1600, &mut file).unwrap();
    file
}

fn discs() -> Scene {
    let disc = |at| Circle::new((f64::from(at * 41 % 1600), f64::from(at * 40)), 300.0);
    scene_of((0..40).map(|at| Shape::new(disc(at)).fill(RED.with_alpha(0.3))))
}

#[test]
fn pooled_frames_agree() {
    for seed in 0..8 {
        let ((mut scene, view), rng) = (random_scene(seed, 60), &mut Rng::with_seed(seed));
        let groups: Vec<_> = scene
            .subtree(scene.root())
            .filter(|&id| {
                scene
                    .node(id)
                    .is_ok_and(|it| it.path().is_none() && it.instance_content().is_none())
            })
            .collect();
        for _ in 0..3000 {
            let disc = Shape::new(Circle::new((rng.f64() * 110.0, rng.f64() * 80.0), 0.5))
                .fill(RED.with_alpha(0.5))
                .stroke(0.3, BLUE);
            scene.add(groups[rng.usize(..groups.len())], disc).unwrap();
        }
        let draw = |threads| {
            let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(550, 400).unwrap());
            renderer.set_threads(threads);
            renderer
                .draw(&scene, &view.transform(Affine::scale(5.0)), &mut pixmap.target())
                .unwrap();
            pixmap
        };
        let alone = draw(1);
        in_every_pool(|| assert!(draw(0) == alone && draw(3) == alone, "seed {seed}"));
    }
}

#[test]
fn pooled_exports_hold_the_rendered_pixels() {
    in_every_pool(check_exports);
}

fn check_exports() {
    for (seed, threads, compression, width, height) in [
        (1, 1, Compression::Fast, 1100, 800),
        (3, 0, Compression::Fast, 1100, 800),
        (4, 2, Compression::Small, 1100, 800),
        (5, 2, Compression::Fast, 70_000, 20),
        (1, 1, Compression::Fast, 1, 1),
    ] {
        let ((scene, view), mut renderer, mut file, mut rows) =
            (random_scene(seed, 30), Renderer::new(), Vec::new(), Vec::new());
        let view = view.transform(Affine::scale(10.0)).origin((3, 5));
        renderer.set_view(view);
        renderer.set_threads(threads);
        let encoder =
            Encoder::new().compression(compression).dpi(254.0).on_progress(|done| rows.push(done));
        encoder.render(&mut renderer, &scene, width, height, &mut file).unwrap();
        assert!(rows.is_sorted() && rows.last() == Some(&height) && renderer.view() == view);

        let mut options = png::DecodeOptions::default();
        options.set_ignore_checksums(false);
        let mut reader = png::Decoder::new_with_options(std::io::Cursor::new(file), options)
            .read_info()
            .unwrap();
        assert!(reader.info().srgb.is_some() && reader.info().pixel_dims.unwrap().xppu == 10_000);
        let mut decoded = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut decoded).unwrap();
        assert!(
            render(&scene, view, width, height)
                .pixels()
                .flat_map(|pixel| pixel.to_straight())
                .eq(decoded),
            "seed {seed}"
        );
    }
}

#[test]
fn pooled_tasks_that_all_export_at_once_finish() {
    let (finished, result) = mpsc::channel();
    std::thread::spawn(move || {
        let (scene, alone) = (discs(), export(&discs(), 1));
        in_every_pool(|| assert!((0..16).into_par_iter().all(|_| export(&scene, 0) == alone)));
        finished.send(()).unwrap();
    });
    result.recv_timeout(Duration::from_secs(600)).expect("the exports hang or differ");
}

#[test]
fn the_global_pool_may_be_of_any_size() {
    for threads in POOLS {
        run_apart("threads::pooled_", "RAYON_NUM_THREADS", &threads.to_string());
    }
}

#[test]
fn no_thread_starts_beside_the_callers_pool() {
    run_apart("threads::apart_own_pool", "RAYON_NUM_THREADS", "2");
}

#[test]
#[ignore = "runs in a process of its own"]
fn apart_own_pool() {
    pool(3).install(|| export(&discs(), 0));
    let is_unstarted = rayon::ThreadPoolBuilder::new().build_global().is_ok();
    assert!(is_unstarted || std::env::var_os(CHILD).is_none());
}

#[test]
fn one_thread_does_all_where_the_system_refuses_more() {
    // No system has room for a stack of this size.
    run_apart("threads::apart_refused", "RUST_MIN_STACK", &(1_u64 << 60).to_string());
}

#[test]
#[ignore = "runs in a process of its own"]
fn apart_refused() {
    assert!(std::thread::Builder::new().spawn(|| ()).is_err() || std::env::var_os(CHILD).is_none());
    assert!(
        export(&discs(), 0) == export(&discs(), 1) && export(&discs(), 4) == export(&discs(), 1)
    );
}

#[test]
fn references_and_images_are_read_on_the_callers_thread() {
    /// The bytes of a font are asked for on the thread that sets the text.
    struct Spy(std::thread::ThreadId);
    impl AsRef<[u8]> for Spy {
        fn as_ref(&self) -> &[u8] {
            assert_eq!(std::thread::current().id(), self.0);
            epaint_default_fonts::HACK_REGULAR
        }
    }
    let mut options = Options::default();
    options.fonts = options.fonts.bytes(Spy(std::thread::current().id()));
    let words = "<text id='t' y='7'>a</text><use href='#t'/>";
    let file = svg(&format!("{words}{}", embedded(&svg(words))));
    assert!(ink(&render(&Document::parse(&file, &options).unwrap().scene, AREA, 8, 8)) > 5.0);
}

#[test]
fn an_export_that_fails_has_no_end() {
    for threads in [1, 0] {
        let (mut renderer, token, mut file) = (Renderer::new(), CancelToken::new(), Vec::new());
        renderer.set_threads(threads);
        renderer.set_cancel_token(token.clone());
        let encoder = Encoder::new().on_progress(|rows| {
            if rows > 800 {
                token.cancel()
            }
        });
        encoder.render(&mut renderer, &discs(), 1600, 1600, &mut file).unwrap_err();
        assert!(file.starts_with(b"\x89PNG") && !file.windows(4).any(|name| name == b"IEND"));
    }
}
