//! Any bytes as a Lottie file.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| runslice_tests::fuzz_lottie::play(bytes));
