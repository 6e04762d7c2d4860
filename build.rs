//! Tells the crate which vector code to build. The AVX-512 intrinsics came with Rust 1.89.

use std::env;
use std::process::Command;

fn minor_version() -> Option<u32> {
    let output = Command::new(env::var_os("RUSTC")?)
        .arg("--version")
        .output()
        .ok()?;
    let version = String::from_utf8(output.stdout).ok()?;
    version.split('.').nth(1)?.parse().ok()
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(avx2, avx512)");
    let is_x86_64 = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64");
    if !is_x86_64 || env::var_os("CARGO_FEATURE_FORBID_UNSAFE").is_some() {
        return;
    }
    println!("cargo::rustc-cfg=avx2");
    // Only `std` can ask the CPU what it has.
    let has_std = env::var_os("CARGO_FEATURE_STD").is_some();
    // The first nightly builds of 1.89 lack them.
    if has_std && minor_version().is_some_and(|minor| minor > 89) {
        println!("cargo::rustc-cfg=avx512");
    }
}
