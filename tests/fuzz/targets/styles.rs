//! An SVG of random CSS, fonts and HTML.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| runslice_tests::fuzz::styles(bytes));
