//! What the step limits leave out.

use std::fmt;

use crate::formula::Variable;
use crate::problem::Problem;

/// A reason why step limits and spectral radii may mislead. It displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caveat {
    /// A source depends on `u`.
    Source,
    /// A conductivity or a capacity does.
    Properties,
    /// An end's flux does, or its transfer changes.
    End,
    /// A flow enters through a given gradient, so that modes may grow.
    OpenInlet,
    /// A flow makes the matrix far from normal.
    Flow,
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Source => "the source depends on u, which these step limits leave out, so they carry no guarantee of stability",
            Self::Properties => {
                "a property depends on u, and these step limits take its worst value among the initial data and the \
                 ends at time 0, so they carry no guarantee of stability"
            }
            Self::End => {
                "an end depends on u or changes its transfer, which these step limits leave out, so they carry no \
                 guarantee of stability"
            }
            Self::OpenInlet => {
                "the flow enters through a given gradient, so modes may grow with any step, and these step limits \
                 and radii carry no guarantee of stability"
            }
            Self::Flow => {
                "with this flow, errors can grow a long way before they decay, so the sharp limit and the spectral \
                 radii carry no guarantee of stability; keep to the sufficient limit"
            }
        })
    }
}

pub(super) fn caveats(problem: &Problem) -> Vec<Caveat> {
    let all = [
        (Caveat::Source, problem.layers.iter().any(|layer| layer.source.uses(Variable::U))),
        (Caveat::Properties, problem.has_properties_in_u()),
        (Caveat::End, problem.end_laws().next().is_some()),
        (Caveat::OpenInlet, problem.has_open_inlet()),
        (Caveat::Flow, problem.flow != 0.0 && problem.is_far_from_normal()),
    ];
    all.into_iter().filter(|&(_, applies)| applies).map(|(caveat, _)| caveat).collect()
}
