//! Any points and commands for the backend and the toolkit.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| runslice_tests::fuzz::rasterizer(bytes));
