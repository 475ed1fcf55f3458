//! A scratch folder to run the binary in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use sha2::{Digest, Sha256};

pub const BINARY: &str = env!("CARGO_BIN_EXE_mlfv-report");

pub const ENDS: &str = "left.value = 1\nright.flux = 0\n";
/// Case A, without any study.
pub const CASE_A: &str = "\
[[layer]]
thickness = 0.5
diffusivity = 1
[[layer]]
thickness = 0.5
diffusivity = 0.1
[left]
value = 1
[right]
flux = 0
";
pub const SOLUTION: &str = "[solution]\ntimes = [0.1, 0.5]\nprobes = [0.25]\n";

/// A slab whose thickness varies, in which `u` falls as sin(πx/L) exp(-π² D t / L²).
pub const MODE: &str = "\
units = { x = 'm', t = 's', u = 'mM' }
parameters = { L = '1 mm', D = '1e-10 m^2/s' }
vary = { L = ['1 mm', '2 mm'] }
layer = [{ name = 'gel', thickness = 'L', diffusivity = 'D', initial = 'sin(pi * x / L)' }]
left.value = 0
right.value = 0
solution = { times = ['10 min', '20 min'], history = { from = '10 min', to = '1 h', step = '10 min' }, probes = ['0.5 mm'] }
outputs = { left = { formula = '100 * content / content_initial', unit = '%' } }
events = { half = 'left <= 50' }
";

pub type Row = BTreeMap<String, String>;

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_close =
        |(found, expected): (&f64, &f64)| (found - expected).abs() <= tolerance * expected.abs().max(1e-300);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{found:?} is not {expected:?}"
    );
}

pub fn repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A relative path as a manifest writes it on every platform.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Every file below `folder`, by its path from there.
pub fn tree(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(tree(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes)));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

pub struct Sandbox(temp_dir::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(temp_dir::TempDir::new().unwrap())
    }

    /// With one experiment, `experiments/a.toml`.
    pub fn with(experiment: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write("experiments/a.toml", experiment);
        sandbox
    }

    /// With an experiment and a notebook.
    pub fn with_notebook(experiment: &str, notebook: &str) -> Self {
        let sandbox = Self::with(experiment);
        sandbox.write("experiments/report.md", notebook);
        sandbox
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    #[track_caller]
    pub fn edit(&self, path: &str, from: &str, to: &str) -> &Self {
        let text = self.read(path);
        assert!(text.contains(from), "{path} lacks {from}");
        self.write(path, text.replacen(from, to, 1))
    }

    /// Rewrites a file of the folder `output` as a forger would, with its hash.
    pub fn forge_with(&self, path: &str, rewrite: impl FnOnce(String) -> String) -> &Self {
        let path = format!("output/{path}");
        let hash = || format!("{:x}", Sha256::digest(self.read(&path)));
        let before = hash();
        self.write(&path, rewrite(self.read(&path))).edit("output/manifest.json", &before, &hash())
    }

    #[track_caller]
    pub fn forge(&self, path: &str, from: &str, to: &str) -> &Self {
        assert!(self.read(&format!("output/{path}")).contains(from), "{path} lacks {from}");
        self.forge_with(path, |text| text.replacen(from, to, 1))
    }

    pub fn copy_in(&self, from: &Path, to: &str) -> &Self {
        tree(from)
            .into_iter()
            .fold(self, |sandbox, (path, bytes)| sandbox.write(Path::new(to).join(path), bytes))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    /// Runs a command line whose arguments have no spaces.
    pub fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(&line.split(' ').collect::<Vec<_>>()))
    }

    /// After a run of `all` that passed without a warning.
    #[track_caller]
    pub fn rendered(self) -> Self {
        self.run("all").exits(0).never_says("warning");
        self
    }

    /// All the text in a figure, without its spaces: each change of font begins a new element.
    pub fn wording(&self, id: &str) -> String {
        let svg = self.read(&format!("output/figures/{id}.svg"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts =
            document.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text());
        texts.flat_map(str::split_whitespace).collect()
    }

    /// Fails unless the figure has each of these labels.
    #[track_caller]
    pub fn shows(&self, id: &str, labels: &[&str]) -> &Self {
        let wording = self.wording(id);
        for label in labels {
            assert!(wording.contains(&label.replace(' ', "")), "no {label:?} in {wording}");
        }
        self
    }

    /// Fails unless the file has each of these parts.
    #[track_caller]
    pub fn has(&self, path: &str, parts: &[&str]) -> &Self {
        let text = self.read(path);
        for part in parts {
            assert!(
                text.contains(part),
                "no {part:?} in {path}:\n{}",
                &text[..text.floor_char_boundary(12_000)]
            );
        }
        self
    }

    /// One column of a result table.
    pub fn column(&self, table: &str, column: &str) -> Vec<f64> {
        self.table(table).iter().map(|row| number(row, column)).collect()
    }

    pub fn table(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(&format!("output/data/{name}.csv")))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }
}

pub struct Ran {
    pub code: Option<i32>,
    /// Standard output, then standard error.
    pub text: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(!text.contains("panicked") && !text.contains("internal error"), "{text}");
        Self { code: output.status.code(), text }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.text);
        self
    }

    #[track_caller]
    pub fn says(self, expected: &str) -> Self {
        assert!(self.text.contains(expected), "no {expected:?} in:\n{}", self.text);
        self
    }

    #[track_caller]
    pub fn says_once(self, expected: &str) -> Self {
        assert_eq!(self.text.matches(expected).count(), 1, "{expected:?} in:\n{}", self.text);
        self
    }

    #[track_caller]
    pub fn never_says(self, unwanted: &str) -> Self {
        assert!(!self.text.contains(unwanted), "{unwanted:?} in:\n{}", self.text);
        self
    }
}

/// Stops its process even if the test fails.
pub struct Running(pub Child);

impl Running {
    pub fn start(sandbox: &Sandbox, line: &str) -> Self {
        let mut command = sandbox.command(&line.split(' ').collect::<Vec<_>>());
        Self(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap())
    }

    pub fn has_ended(&mut self) -> bool {
        self.0.try_wait().unwrap().is_some()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// The deadline only keeps a failing test from hanging.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "gave up waiting");
        std::thread::yield_now();
    }
}
