//! Links the command for a fixed address on x86-64 Linux.
//!
//! The loader otherwise patches 45,000 pointers at each start, which is a third of a thumbnail's time.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let is_chosen = ["relocation-model", "crt-static"].iter().any(|flag| flags.contains(flag));
    if env::var("TARGET").is_ok_and(|target| target == "x86_64-unknown-linux-gnu") && !is_chosen {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
