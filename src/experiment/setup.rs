//! The problem and its studies, for one set of values of the parameters.

use super::fields::Fields;
use super::log::{Checked, borrowed};
use super::model::{Instance, Model};
use super::studies::convergence::{self, Convergence, Refine};
use super::studies::fit::{self, FitStudy};
use super::studies::solution::{self, SolutionStudy};
use super::studies::stability::{self, StabilityStudy};
use super::studies::{measured, questions};
use crate::fit::Observed;
use crate::formula::Formula;
use crate::problem::Problem;

#[derive(Debug)]
pub(crate) struct Setup {
    pub problem: Problem,
    /// The values of the experiment's parameters here, in the order of their names.
    pub parameters: Vec<f64>,
    pub solution: Option<SolutionStudy>,
    /// In space, then in time.
    pub convergence: Vec<Convergence>,
    pub stability: Option<StabilityStudy>,
    pub fit: Option<FitStudy>,
}

impl Setup {
    /// Whatever is wrong is in the log, even if this gives a setup.
    pub(super) fn read(root: Fields, model: &Model, instance: Instance) -> Checked<Self> {
        let Instance { vocabulary, problem } = instance;
        let root = root.with(&vocabulary);
        let problem = solution::started(root, problem);
        let subject = borrowed(&problem);
        let questions = questions::read(root, subject);
        let solution = root.optional("solution", |entry| solution::read(entry, subject, questions));
        let [in_space, in_time] = [Refine::Space, Refine::Time]
            .map(|refine| root.optional(refine.section(), |entry| convergence::read(entry, subject, refine)));
        let stability = root.optional("stability", |entry| stability::read(entry, model, subject));
        let observations = measured::observe(root, model, subject);
        let fit = root.optional("fit", |entry| fit::read(entry, root));

        let mut used = subject.map(Problem::series).unwrap_or_default();
        let mut last_time = 0.0_f64;
        if let Ok(Some(study)) = &solution {
            used.extend(study.questions.formulas().flat_map(Formula::series));
            last_time = study.request.end_time();
        }
        for study in [&in_space, &in_time].into_iter().flatten().flatten() {
            last_time = last_time.max(study.time);
        }
        for observation in observations.iter().flat_map(|observations| &observations.sets) {
            if let Observed::Output(formula) = &observation.observed {
                used.extend(formula.series());
            }
            last_time = last_time.max(observation.last_time);
        }
        model.check_series_reach(&used, last_time, root.context.scope());

        Ok(Self {
            problem: problem?,
            parameters: vocabulary.parameters.values().copied().collect(),
            solution: solution?,
            convergence: in_space?.into_iter().chain(in_time?).collect(),
            stability: stability?,
            fit: observations.and(fit)?,
        })
    }
}
