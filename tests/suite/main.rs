//! Tests across the crates. Those of the command and its window are in `viewer/tests`.

mod animation;
mod api;
mod boxes;
mod canvas;
mod css;
mod curves;
mod damage;
mod elements;
mod faults;
mod fonts;
mod imaging;
mod import;
mod kept;
mod labels;
mod limits;
mod lines;
mod pixel_rules;
mod png_files;
mod robustness;
mod same_bytes;
mod scene;
mod strokes;
mod support;
mod text;
mod threads;
mod warnings;
