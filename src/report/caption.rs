//! The captions that figures and tables have unless the notebook gives one. All are Markdown.

use super::block::{Block, Content, Plotted};
use super::tables::{TableKind, TableOptions};
use crate::dataset::{Subject, by_experiment};
use crate::experiment::{Norm, Refine};
use crate::figure::{FigureKind, Panels};
use crate::markup::escape_markdown;
use crate::table::{Cell, Table, accuracy, balance_history, convergence};
use crate::text::listed;

/// `subjects` are those that it shows. Unless `is_clear_whose`, the caption begins with their titles.
pub(super) fn caption(block: &Block, subjects: &[Subject], is_clear_whose: bool) -> String {
    if let Some(caption) = &block.caption {
        return caption.clone();
    }
    let is_exact = subjects.iter().all(|&subject| rests_on_exact_solution(&block.content, subject.whole()));
    let text = match &block.content {
        Content::Figure(kind, _) => figure(*kind, is_exact, subjects),
        Content::Table(kind, _) => table(*kind, block, subjects, is_exact),
        Content::Plot(all) => escape_markdown(&plot(all)),
        Content::Chosen(..) | Content::Picture(_) | Content::Written(_) | Content::Description(_) => {
            String::new()
        }
    };
    let mut titles: Vec<String> =
        by_experiment(subjects).map(|variants| escape_markdown(variants[0].title)).collect();
    titles.dedup();
    // A figure or a table of several experiments names them itself.
    if titles.is_empty() || ((is_clear_whose || titles.len() > 1) && !text.is_empty()) {
        return text;
    }
    format!("{}. {text}", listed(&titles).trim_end_matches('.'))
}

/// Constant data are not enough: the exact solution may be out of reach at some times.
fn rests_on_exact_solution(content: &Content, subject: Subject) -> bool {
    let is_exact = |cell: Cell| cell == Cell::Text("exact");
    match *content {
        Content::Figure(FigureKind::Convergence(refine), _)
        | Content::Table(TableKind::Convergence(refine), _) => {
            subject.convergence(refine).cells(convergence::REFERENCE).all(is_exact)
        }
        Content::Figure(
            FigureKind::Probes
            | FigureKind::Fluxes
            | FigureKind::Content
            | FigureKind::Reservoirs
            | FigureKind::Outputs,
            _,
        ) => subject.rows(Table::BalanceHistory).cells(balance_history::METHOD).all(is_exact),
        _ => subject.rows(Table::Accuracy).cells(accuracy::REFERENCE).all(is_exact),
    }
}

fn plot(all: &[Plotted]) -> String {
    let mut pairs: Vec<String> = all
        .iter()
        .map(|Plotted { series, .. }| format!("{} against {}", listed(&series.y), series.x))
        .collect();
    pairs.dedup();
    format!("A plot of {}.", pairs.join("; "))
}

fn figure(kind: FigureKind, is_exact: bool, subjects: &[Subject]) -> String {
    let has_history = subjects.iter().any(|subject| subject.experiment.has_history());
    let curves = match (is_exact, has_history) {
        (true, true) => "Lines are the exact solution; any dots mark the times of the profiles.",
        (true, false) => "Lines are the exact solution, and dots the scheme at the requested times.",
        (false, true) => "Lines follow the scheme; any dots mark the times of the profiles.",
        (false, false) => {
            "Lines follow the scheme; dots mark the requested times, for which its error is stated."
        }
    };
    let sentences = match kind {
        FigureKind::Layers => {
            ["The layers, darker where diffusion is slower.", "The strip shows their thicknesses to scale."]
        }
        FigureKind::Regions => ["The stability regions.", "In them, a scheme does not amplify a mode."],
        FigureKind::Gershgorin => [
            "Eigenvalues of $\\tau A$ on forward Euler's stability region.",
            "The bars, lifted off the real axis, are the farthest-reaching Gershgorin interval of each \
             kind of node; one that passes the dotted line breaks the sufficient condition.",
        ],
        FigureKind::Profiles if by_experiment(subjects).any(|variants| variants.len() > 1) => {
            ["Profiles of the variants.", if is_exact { "They are exact." } else { "They are the scheme's." }]
        }
        FigureKind::Profiles if is_exact => [
            "Profiles, with the interfaces marked in grey.",
            "Dots are the scheme, thinned where they crowd, and lines the exact solution.",
        ],
        FigureKind::Profiles => [
            "Profiles, with the interfaces marked in grey.",
            "They are the scheme's, for want of an exact solution.",
        ],
        FigureKind::Map => ["The solution over position and time.", "Any interfaces are marked in white."],
        FigureKind::Probes => ["The solution at the probes.", curves],
        FigureKind::Fluxes => ["Flux for unit area at the ends, positive to the right.", curves],
        FigureKind::Content => ["The content $\\int C u \\, dV$.", curves],
        FigureKind::Reservoirs => ["The value in each reservoir.", curves],
        FigureKind::Outputs if is_exact => ["The outputs.", "They are those of the exact solution."],
        FigureKind::Outputs => ["The outputs.", "Their errors are estimates, which the tables give."],
        FigureKind::Trends => [
            "The events, and the extremes and means of the outputs, from variant to variant.",
            "Those that do not change are left out.",
        ],
        FigureKind::Measured(panels) => measured(panels, subjects),
        FigureKind::Convergence(refine) => [errors(refine, is_exact), "Triangles show reference slopes."],
        FigureKind::Thresholds => [
            "Limits on forward Euler's step.",
            "In any shaded part, the classical rule allows a step that is unstable.",
        ],
        FigureKind::Radius => [
            "The spectral radius of each scheme, with the step limits and any listed steps marked.",
            "Near the limit, $\\rho - 1$ is logarithmic on both sides of zero.",
        ],
        FigureKind::Growth => [
            "The largest departure from the steady state as forward Euler is stepped, against $\\rho^k$.",
            "The two become parallel once the dominant mode takes over.",
        ],
    };
    match subjects {
        [first, ..] if kind == FigureKind::Layers && first.variant.is_some() => {
            format!(
                "{} They are those for {}.",
                sentences.join(" "),
                escape_markdown(&first.variant_in_words())
            )
        }
        [only] if only.variant.is_some() => {
            format!("{} For {}.", sentences.join(" "), escape_markdown(&only.variant_in_words()))
        }
        _ => sentences.join(" "),
    }
}

fn measured(panels: Panels, subjects: &[Subject]) -> [&'static str; 2] {
    let is_fitted = subjects.iter().any(|subject| subject.setup.fit.is_some());
    let is_weighted =
        subjects.iter().flat_map(|subject| &subject.experiment.measured).any(|set| set.is_weighted);
    let shown = match panels {
        Panels::Data => "The measurements over the model.",
        Panels::Residuals => "The residuals: each measured value less the model's.",
        Panels::Both => {
            "The measurements over the model, and the residuals: each measured value less the model's."
        }
    };
    let marks = match (is_fitted, is_weighted) {
        (true, true) => {
            "A band holds the fitted model with 95% confidence, and a bar spans one sigma each way."
        }
        (true, false) => "A band holds the fitted model with 95% confidence.",
        (false, true) => "Nothing is fitted. A bar spans one sigma each way.",
        (false, false) => "Nothing is fitted.",
    };
    [shown, marks]
}

fn errors(refine: Refine, is_exact: bool) -> &'static str {
    match (refine, is_exact) {
        (Refine::Space, true) => "Relative error against the exact solution as the mesh is refined.",
        (Refine::Space, false) => "Relative error, an estimate from refinement, as the mesh is refined.",
        (Refine::Time, true) => "Relative error of the time steps alone, on one mesh.",
        (Refine::Time, false) => {
            "Relative error of the time steps alone, on one mesh, as an estimate from much shorter steps."
        }
    }
}

fn table(kind: TableKind, block: &Block, subjects: &[Subject], is_exact: bool) -> String {
    match kind {
        TableKind::Overview => "The experiments. The error is the largest of each solution, as a fraction \
            of the range of $u$; *about* marks an estimate."
            .into(),
        TableKind::Layers => "The layers. Diffusion takes about $L^2/D$ to cross one. Any $H$ and $\\theta$ describe the interface after each.".into(),
        TableKind::Accuracy => "How the solution was computed, and its largest error as a fraction \
            of the range of $u$."
            .into(),
        TableKind::Mesh => "The mesh in each layer.".into(),
        TableKind::Probes => "The solution at the probes.".into(),
        TableKind::Balance => "Flux for unit area at the ends, positive to the right, its total \
            over time, and the content $\\int C u \\, dV$."
            .into(),
        TableKind::Outputs => "The outputs, each with the most that it is off by.".into(),
        TableKind::Events => "When each event first happens, and the most that this time is off by.".into(),
        TableKind::Extremes => "The least, the greatest and the mean of each output over the whole run, \
            between the rows too. Each shows the digits that its error leaves."
            .into(),
        TableKind::Variants => "The values of the parameters that vary.".into(),
        TableKind::Residuals => "Each measured value, the model's, and the first less the second.".into(),
        TableKind::Fit => "The fitted parameters, rounded to their standard errors, with their 95% profile intervals.".into(),
        TableKind::FitCorrelation => "The correlations of the estimates. Near 1 or −1, a change in one can make up for a change in the other.".into(),
        TableKind::FitSummary => "The residuals in sum, each divided by any sigma first. The autocorrelation is that of \
            each with the next, and is near zero if they are independent."
            .into(),
        TableKind::Steady => "Steady values and time scales, free of mesh error.".into(),
        TableKind::Convergence(refine) if kind.is_side_by_side(block.options, subjects) => {
            format!("{} {}", errors(refine, is_exact), variant(refine, block.options, subjects))
        }
        TableKind::Convergence(refine) => errors(refine, is_exact).into(),
        TableKind::Expansion => "The largest difference between the two exact solutions, as a \
            fraction of the range of $u$."
            .into(),
        TableKind::Limits => "Limits on forward Euler's step, the ratio of the classical limit to \
            the sufficient one, and the condition that sets the latter."
            .into(),
        TableKind::Conditions => "The Gershgorin condition of each kind of node. Of a layer's \
            interior nodes the strictest is shown."
            .into(),
        TableKind::Radius => "The spectral radius at each listed step.".into(),
        TableKind::Sweep => "Limits on forward Euler's step along the sweep.".into(),
    }
}

/// Which norm and scheme a side-by-side table shows.
fn variant(refine: Refine, options: TableOptions, subjects: &[Subject]) -> String {
    let usual_norm = subjects.first().map(|subject| subject.norm(refine));
    let norm = match options.norm.or(usual_norm) {
        Some(Norm::Max) => "max norm",
        Some(Norm::L2) | None => "2-norm",
    };
    match options.scheme {
        Some(scheme) => format!("In the {norm}, for {scheme}."),
        None => format!("In the {norm}."),
    }
}
