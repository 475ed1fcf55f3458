//! An author's images.

use crate::driver::{CASE_A, Sandbox};

const HOSTILE: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:l="http://www.w3.org/1999/xlink" width="40" height="20" onload="evil()">
<script>evil()</script><style>@import url(https://example.org/evil.css);</style>
<a l:href="javascript:evil()"><rect width="9" height="9" fill="#123456"/></a>
<image width="5" height="5" l:href="../evil.svg"/><use l:href="https://example.org/evil.svg#a"/>
<foreignObject><p xmlns="http://www.w3.org/1999/xhtml">evil</p></foreignObject></svg>"##;

fn sandbox_for(notebook: &str) -> Sandbox {
    Sandbox::with_notebook(CASE_A, &format!("{notebook}\n\n{{{{ figure('layers', 'a') }}}}"))
}

#[test]
fn an_image_is_numbered_embedded_and_archived() {
    let sandbox = sandbox_for(
        "@fig-rig and {{ ref('a-layers') }}.\n\n![The *rig*.](<my photos/rig.png>){#fig-rig width=50mm}",
    );
    let source = Sandbox::with(CASE_A);
    source.run("all --formats png").exits(0);
    let png = std::fs::read(source.path("output/figures/a-layers.png")).unwrap();
    sandbox.write("experiments/my photos/rig.png", &png).run("all").exits(0).never_says("warning");

    sandbox.has("output/report.html", &["<img src=\"data:image/png;base64,", "The <em>rig</em>."]);
    sandbox.has(
        "output/report.md",
        &["[Figure\u{a0}1](#figure-rig) and [Figure\u{a0}2]", "![The rig.](figures/rig.png)"],
    );
    sandbox.has("output/report.tex", &["[width=141.7", "{figures/rig.png}"]);
    for copy in ["output/figures/rig.png", "output/inputs/my photos/rig.png"] {
        assert_eq!(std::fs::read(sandbox.path(copy)).unwrap(), png);
    }
}

#[test]
fn a_photograph_is_upright_at_its_height_and_its_caption_may_have_a_note() {
    // The headers of a JPEG of 40 by 20 pixels, which its camera held on its side.
    let exif =
        b"\xff\xd8\xff\xe1\0\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let frame = b"\xff\xc0\0\x0b\x08\0\x14\0\x28\x01\x01\x11\0\xff\xd9";
    let sandbox = sandbox_for("![Rig.[^a]](rig.jpg){height=2in}\n\n[^a]: Borrowed.");
    sandbox
        .write("experiments/rig.jpg", [&exif[..], frame].concat())
        .run("all")
        .exits(0)
        .never_says("warning");
    sandbox.has("output/report.tex", &["[angle=-90,width=72bp]", "\\footnotetext[1]{Borrowed.}"]);
}

#[test]
fn only_the_shapes_of_an_svg_image_are_kept() {
    let sandbox = sandbox_for("![Caption.](x.svg)");
    sandbox
        .write("experiments/x.svg", HOSTILE)
        .write("evil.svg", HOSTILE)
        .run("all")
        .exits(0)
        .says("left out");
    let kept = sandbox.read("output/figures/x.svg");
    assert!(kept.contains("#123456") && !kept.contains("evil") && !kept.contains("href"), "{kept}");
    assert!(sandbox.path("output/figures/x.pdf").is_file());
}

#[test]
fn an_image_that_cannot_be_shown_stays_a_link_and_nothing_outside_is_read() {
    let mut cases = vec![
        ("https://example.org/a.png", "fetches nothing"),
        ("../secret.svg", "outside the notebook's folder"),
        ("%2e%2e/secret.svg", "outside the notebook's folder"),
        ("missing.png", "cannot read `missing.png`"),
        ("a.toml", "no PNG, JPEG or SVG"),
        ("cut.png", "damaged"),
    ];
    if cfg!(unix) {
        cases.push(("link.svg", "outside the notebook's folder"));
    }
    for (address, warning) in cases {
        let sandbox = sandbox_for(&format!("# Title\n\n![Caption.]({address})"));
        sandbox
            .write("secret.svg", HOSTILE)
            .write("experiments/cut.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x09\0\0\0\x09");
        #[cfg(unix)]
        std::os::unix::fs::symlink(sandbox.path("secret.svg"), sandbox.path("experiments/link.svg")).unwrap();
        sandbox.run("all").exits(0).says("report.md:3: ").says(warning);
        assert!(!sandbox.read("output/report.html").contains("<img"));
        assert!(!sandbox.read("output/manifest.json").contains(".svg\": \"inputs"));
    }
}

#[test]
fn the_pdf_of_a_blurred_image_stays_a_drawing() {
    let blurred = r#"<svg xmlns="http://www.w3.org/2000/svg" width="99" height="99">
<filter id="f"><feGaussianBlur stdDeviation="5"/></filter><rect width="50" height="50" filter="url(#f)"/></svg>"#;
    let sandbox = sandbox_for("![Caption.](x.svg)");
    sandbox
        .write("experiments/x.svg", blurred)
        .run("all")
        .exits(0)
        .says("its filters are left out of the PDF");
    let pdf = std::fs::read(sandbox.path("output/figures/x.pdf")).unwrap();
    assert!(!String::from_utf8_lossy(&pdf).contains("/BitsPerComponent"));
}
