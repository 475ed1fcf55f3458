//! Where and when the data of a problem have features that a mesh or a step could pass over.

use crate::formula::{Cuts, Formula, Interval, Point, TooFine, Variable};
use crate::numeric::sort_distinct;
use crate::problem::{Problem, ProblemError, ProblemErrorKind, Side};

#[derive(Clone, Debug)]
pub(super) struct Features {
    /// For each layer, sorted offsets between which neither a source in `t` or `u` nor a property hides anything.
    pub offsets: Vec<Vec<f64>>,
    /// Sorted times between which neither a source nor an end does.
    pub times: Vec<f64>,
    /// For each layer, whether such a source has any offsets.
    pub is_source_narrow: Vec<bool>,
}

impl Features {
    /// Surveys the ends and the sources up to time `end`.
    pub(super) fn of(problem: &Problem, end: f64) -> Result<Self, ProblemError> {
        let mut features = Self {
            offsets: vec![Vec::new(); problem.layers.len()],
            times: Vec::new(),
            is_source_narrow: vec![false; problem.layers.len()],
        };
        for (index, layer) in problem.layers.iter().enumerate().filter(|(_, layer)| layer.source_varies()) {
            let cuts =
                survey(problem, index, &layer.source, end).map_err(|TooFine| too_fine(&layer.source))?;
            features.is_source_narrow[index] = !cuts.x.is_empty();
            features.offsets[index] = cuts.x;
            features.times.extend(cuts.t);
        }
        for (index, layer) in problem.layers.iter().enumerate() {
            for formula in layer.property_formulas().filter(|formula| formula.uses(Variable::X)) {
                features.offsets[index]
                    .extend(survey(problem, index, formula, 0.0).map_err(|TooFine| too_fine(formula))?.x);
                sort_distinct(&mut features.offsets[index]);
            }
        }
        for side in Side::BOTH {
            let boundary = &problem.ends[side];
            let drive = boundary.signal.formula();
            for formula in boundary.laws().chain([&drive]).filter(|formula| formula.uses(Variable::T)) {
                let cuts = survey(problem, problem.end_layer(side), formula, end)
                    .map_err(|TooFine| too_fine(formula))?;
                features.times.extend(cuts.t);
            }
        }
        sort_distinct(&mut features.times);
        Ok(features)
    }

    /// Adds the formulas in `x` alone. Their averages keep their content on any mesh, but a reaction
    /// or an error estimate needs their shape too.
    pub(super) fn add_shapes(&mut self, problem: &Problem) {
        for (index, layer) in problem.layers.iter().enumerate().filter(|(_, layer)| !layer.pieces.is_empty())
        {
            let offsets = &mut self.offsets[index];
            offsets.extend(survey(problem, index, &layer.initial, 0.0).unwrap_or_default().x);
            if !layer.source_varies() {
                offsets.extend(survey(problem, index, &layer.source, 0.0).unwrap_or_default().x);
            }
            sort_distinct(offsets);
        }
    }

    /// The narrowest gap between a layer's offsets; infinite if it has none.
    pub(super) fn narrowest(&self, problem: &Problem, layer: usize) -> f64 {
        let offsets = &self.offsets[layer];
        let (Some(first), Some(last)) = (offsets.first(), offsets.last()) else { return f64::INFINITY };
        let at_edges = first.min(problem.layers[layer].thickness - last);
        offsets.windows(2).map(|pair| pair[1] - pair[0]).fold(at_edges, f64::min)
    }
}

/// The cuts of a formula over one layer, with offsets in place of positions.
fn survey(problem: &Problem, layer: usize, formula: &Formula, end: f64) -> Result<Cuts, TooFine> {
    let start = problem.edges[layer];
    let thickness = problem.layers[layer].thickness;
    let mut cuts = formula.survey(Point {
        x: Interval::new(start, problem.edges[layer + 1]),
        t: Interval::new(0.0, end),
        u: Interval::point(problem.initial_value(layer, thickness / 2.0)),
    })?;
    for x in &mut cuts.x {
        *x -= start;
    }
    cuts.x.retain(|&offset| 0.0 < offset && offset < thickness);
    Ok(cuts)
}

fn too_fine(formula: &Formula) -> ProblemError {
    let message = format!(
        "\"{formula}\" has features too narrow or too many to follow within the limit of a survey; \
         widen them, or ask for earlier times"
    );
    ProblemError::new(ProblemErrorKind::BeyondLimit, message)
}
