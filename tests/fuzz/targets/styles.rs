//! An SVG of random CSS, fonts and HTML.
#![no_main]

// As for `import`, only a panic that escapes counts.
libfuzzer_sys::fuzz_target!(init: drop(std::panic::take_hook()), |bytes: &[u8]| runslice_tests::fuzz::styles(bytes));
