//! Any bytes as an SVG file.
#![no_main]

// libfuzzer-sys aborts on any panic, even on those of usvg that the importer turns into errors.
// With its hook removed, only a panic that escapes counts.
libfuzzer_sys::fuzz_target!(init: drop(std::panic::take_hook()), |bytes: &[u8]| runslice_tests::fuzz::import(bytes));
