//! Scene edits: with ordinary numbers for equal bytes, or with any numbers for calm.
#![no_main]

use runslice_tests::{Dice, fuzz};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((mode, rest)) = bytes.split_first() {
        let dice = if mode % 2 == 0 { Dice::tame(rest) } else { Dice::wild(rest) };
        let run = if mode / 2 % 2 == 0 { fuzz::edits } else { fuzz::gestures };
        run(dice);
    }
});
