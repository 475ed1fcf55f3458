//! Every timing in docs/performance.md: `cargo bench`, or `cargo bench -- NAME` for one part.

mod baseline;
mod common;
mod files;
mod fit;
mod hard;
mod outputs;
mod peers;
mod physics;
mod scaling;

use common::{median_seconds, run_binary};

fn main() {
    let parts: [(&str, fn()); 11] = [
        ("paper", paper),
        ("peers", peers::compare),
        ("hard", hard::compare),
        ("physics", physics::compare),
        ("fit", fit::compare),
        ("commands", hard::commands),
        ("files", files::long_log),
        ("variants", outputs::variants),
        ("history", outputs::history),
        ("scaling", scaling::growth),
        ("rounding", scaling::rounding),
    ];
    // Cargo adds flags of its own.
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, part) in parts {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n## {name}");
            part();
        }
    }
}

fn paper() {
    let plain = baseline::sixty_runs();
    println!("plain stepping of the 60 runs, one core: {plain:.2} s");
    let folder = temp_dir::TempDir::new().unwrap();
    let compare = |repeats: usize, arguments: &[&str]| {
        let seconds = median_seconds(repeats, || run_binary(folder.path(), arguments));
        println!("mlfv-report {}: {seconds:.3} s, {:.1} times faster", arguments.join(" "), plain / seconds);
    };
    compare(21, &["all", "--quiet"]);
    compare(3, &["all", "--quiet", "--engine", "step"]);
}
