//! The notebook, the templates and the figures.

use crate::driver::{CASE_A, ENDS, Ran, SOLUTION, Sandbox, repository, tree};

fn with_notebook(text: &str) -> Sandbox {
    let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}[stability]\nintervals = 4"));
    sandbox.write("experiments/report.md", text);
    sandbox
}

#[test]
fn one_notebook_gives_html_markdown_and_macros() {
    let sandbox = with_notebook(
        "# Mine\n\n## Results\n\nSee {{ ref('shape') }}: $\\tau = {{ value('limits', 'a', \
         'dt_classical', macro='Step') | sci(3) }}$.\n\n\
         {{ figure('layers', 'a') }} {{ figure('profiles', 'a', id='shape', caption='In *short*.') }}",
    );
    sandbox.write("experiments/unnamed.toml", format!("{CASE_A}{SOLUTION}")).run("all").exits(0);
    let (html, markdown) = (sandbox.read("output/report.html"), sandbox.read("output/report.md"));
    for part in [
        "<title>Mine</title>",
        "href=\"#figure-shape\">Figure\u{a0}2<",
        "id=\"figure-shape\"",
        "<math>",
        "In <em>short</em>.",
    ] {
        assert!(html.contains(part), "{part}");
    }
    for part in [
        "[Figure\u{a0}2](#figure-shape)",
        "$\\tau = 7.81 \\times 10^{-3}$",
        "(figures/shape.svg)",
        "## unnamed",
    ] {
        assert!(markdown.contains(part), "{part}");
    }
    assert!(
        sandbox.read("output/tables/values.tex").contains("\\newcommand{\\Step}{\\ensuremath{0.0078125}}")
    );
}

#[test]
fn a_wrong_name_is_an_error_with_its_line() {
    let calls = [
        ("figure('profile', 'a')", "did you mean `profiles`"),
        ("table('limits', 'b')", "unknown experiment `b`"),
        ("figure('convergence', 'a')", "no such results"),
        ("figure('layers', 'a', captoin='x')", "captoin"),
        ("value('limits', 'a', 'dt_shrap')", "did you mean `dt_sharp`"),
        ("value('probes', 'a', 'u')", "2 rows"),
        ("ref('nowhere')", "unknown id `nowhere`"),
        ("nothing", "undefined"),
        ("figur('layers', 'a')", "figur"),
    ];
    for (call, remedy) in calls {
        let sandbox = with_notebook(&format!("# Title\n\n{{{{ {call} }}}}\n"));
        sandbox.run("all --formats md").exits(2).says("report.md:3").says(remedy);
        assert!(sandbox.read("output/report.md").contains("The notebook has an error"));
    }
    with_notebook("{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}")
        .run("all")
        .exits(2)
        .says("fuel");
}

#[test]
fn the_standard_report_has_nothing_of_the_paper_and_links_only_to_what_exists() {
    for formats in ["html,md", "html,md,png,parquet,tex"] {
        let sandbox = Sandbox::with(format!("{CASE_A}{SOLUTION}"));
        sandbox.run(&format!("all --formats {formats}")).exits(0);
        let (html, markdown) = (sandbox.read("output/report.html"), sandbox.read("output/report.md"));
        assert!(["paper", "Carr", "Case A"].iter().all(|word| !markdown.contains(word)));
        let targets = html
            .split(" href=\"")
            .skip(1)
            .chain(markdown.split("](").skip(1))
            .filter_map(|rest| rest.split(['"', ')']).next());
        for target in targets.filter(|target| !target.starts_with("data:")) {
            let exists =
                target.strip_prefix('#').map_or(sandbox.path("output").join(target).exists(), |id| {
                    html.contains(&format!("id=\"{id}\""))
                });
            assert!(exists, "{target}");
        }
    }
}

#[test]
fn templates_are_overridden_file_by_file() {
    let sandbox = Sandbox::with(CASE_A);
    sandbox.write("mine/figure.html", "<p>My {{ label }}</p>").run("all --templates mine").exits(0);
    assert!(
        sandbox.read("output/report.html").contains("<p>My Figure 1</p>")
            && sandbox.read("output/report.html").contains("<table>")
    );
    sandbox.run("verify output --output again").exits(0);
    assert!(tree(&sandbox.path("again")) == tree(&sandbox.path("output")));
    sandbox.write("mine/table.md", "\n{{ lable }}").run("all --templates mine").exits(2).says("table.md:2");
}

#[test]
fn users_text_stays_text_in_every_format() {
    let sandbox = Sandbox::new();
    Ran::of(&mut sandbox.command(&["all", "--experiments", &repository("tests/awkward/text")])).exits(0);
    let xml = "&lt;b&gt;R&amp;D&lt;/b&gt; 50% $_ | {{ 1 }}";
    assert!(sandbox.read("output/report.html").contains(&format!("<title>{xml}</title>")));
    assert!(
        sandbox.read("output/report.md").starts_with("# &lt;b&gt;R&amp;D&lt;/b&gt; 50% \\$\\_ \\| {{ 1 }}\n")
    );
    assert!(sandbox.read("output/figures/markup-layers.svg").contains(&format!(">{xml}</text>")));
    let latex = "\\textless{}b\\textgreater{}R\\&D\\textless{}/b\\textgreater{} 50\\% \\$\\_ \
        \\textbar{} \\{\\{ 1 \\}\\}";
    assert!(sandbox.read("output/tables/markup-layers.tex").contains(latex));
    assert_eq!(sandbox.table("claims")[0]["source"], "'=1+1, \"quoted\"");
    for (path, bytes) in tree(&sandbox.path("output"))
        .into_iter()
        .filter(|(path, _)| path.extension().is_some_and(|end| end == "html" || end == "md" || end == "svg"))
    {
        let text = String::from_utf8(bytes).unwrap();
        assert!(
            ["<b>R", "<script>alert", "<img src=x"].iter().all(|raw| !text.contains(raw)),
            "{}",
            path.display()
        );
    }
    sandbox.run("verify output").exits(0);
}

#[test]
fn figures_of_extreme_problems_are_small_well_formed_and_on_the_page() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(repository("tests/awkward/figures").as_ref(), "experiments");
    let layers: String = (0..200).map(|index| format!("0.005,{}\n", 1 + index % 7)).collect();
    sandbox.write("experiments/many.csv", format!("thickness,diffusivity\n{layers}"));
    sandbox.write(
        "experiments/many.toml",
        format!(
            "layers = 'many.csv'\n{ENDS}{SOLUTION}intervals = 500\n[stability]\nintervals = 500\ndt = 1e-9"
        ),
    );
    sandbox.run("all --formats svg,html").exits(0);
    assert!(sandbox.read("output/report.html").len() < 3_000_000);
    for (path, bytes) in tree(&sandbox.path("output/figures")) {
        let text = String::from_utf8(bytes).unwrap();
        let document = roxmltree::Document::parse(&text).unwrap();
        let page: Vec<f64> = document
            .root_element()
            .attribute("viewBox")
            .unwrap()
            .split(' ')
            .map(|size| size.parse().unwrap())
            .collect();
        for point in
            document.descendants().filter_map(|node| node.attribute("points")).flat_map(str::split_whitespace)
        {
            let on_page = point
                .split(',')
                .zip(&page[2..])
                .all(|(coordinate, size)| (0.0..=*size).contains(&coordinate.parse().unwrap()));
            assert!(on_page, "{point} in {}", path.display());
        }
        assert!(text.contains("@font-face"));
        let mut labels =
            document.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text());
        assert!(
            text.len() < 250_000 && labels.all(|label| !label.contains("NaN") && !label.contains("inf")),
            "{}",
            path.display()
        );
    }
}

#[test]
fn names_that_differ_only_in_awkward_characters_get_files_and_macros_of_their_own() {
    let sandbox = Sandbox::new();
    for (name, value) in [("壁", 2), ("屋", 3), ("my wall", 4), ("my_wall", 5)] {
        sandbox.write(
            format!("experiments/{name}.toml"),
            format!("{CASE_A}{SOLUTION}").replace("value = 1", &format!("value = {value}")),
        );
    }
    sandbox.run("all").exits(0);
    assert_eq!(
        tree(&sandbox.path("output/figures"))
            .keys()
            .filter(|path| path.to_string_lossy().contains("profiles"))
            .count(),
        8
    );
    assert_eq!(sandbox.read("output/tables/values.tex").matches("SteadyContent").count(), 4);
    sandbox.run("verify output").exits(0);
}
