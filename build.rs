//! Records the compiler and the target, which every manifest names.

use std::env;
use std::process::Command;

fn main() {
    let compiler = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into())).arg("--version").output();
    let version =
        compiler.map_or("unknown".into(), |output| String::from_utf8_lossy(&output.stdout).trim().to_owned());
    println!("cargo::rustc-env=MLFV_COMPILER={version}");
    println!("cargo::rustc-env=MLFV_TARGET={}", env::var("TARGET").unwrap_or_default());
    println!("cargo::rerun-if-changed=build.rs");
}
