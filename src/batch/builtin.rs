//! The files built into the binary.

macro_rules! files {
    ($folder:literal: $($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../", $folder, "/", $name)))),+]
    };
}

/// Pairs of name and text.
pub(crate) type Files = &'static [(&'static str, &'static str)];

pub(crate) const PAPER: Files = files!("experiments":
    "case_a.toml", "case_b.toml", "case_c.toml", "case_d.toml", "case_e.toml", "case_f.toml",
    "partition.toml", "robin.toml", "report.md", "references.bib");

pub(crate) const VERIFICATION: Files = files!("experiments/verification":
    "cavity_wall.toml", "coated_particle.toml", "consolidation.toml",
    "driven_bar.toml", "enclosure.toml", "flash.toml", "freezing.toml", "landfill.toml", "plume.toml",
    "radiating_bar.toml", "references.bib", "report.md", "stirred_bath.toml", "two_soils.toml",
    "warming_sphere.toml");

pub(crate) const STARTER: Files = files!("experiments/starter": "wall.toml", "weather.csv");

pub(crate) const TEMPLATES: Files = files!("templates":
    "report.html", "figure.html", "table.html", "extras.html", "front.html", "back.html", "style.css",
    "report.md", "figure.md", "table.md", "front.md", "back.md", "standard.md",
    "report.tex", "figure.tex", "float.tex", "table.tex", "values.tex");

/// An author's workflow for GitHub Actions.
pub(crate) const WORKFLOW: &str = include_str!("../../assets/report.yml");
