//! A set of measurements.

/// Measured values against time, or against position at one time. They may repeat, and come in any order.
#[derive(Clone, Debug)]
pub struct Measured {
    pub(super) kind: Kind,
    pub(super) points: Points,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Output(String),
    Profile { time: f64 },
}

/// The numbers of a set, with one entry in each list for each point.
#[derive(Clone, Debug)]
pub(crate) struct Points {
    pub name: String,
    /// The times, or a profile's positions.
    pub along: Vec<f64>,
    pub values: Vec<f64>,
    pub sigmas: Vec<f64>,
}

impl Measured {
    /// Pairs of a time and a value. `formula` is an output as an experiment file gives it, such as `flux_right`,
    /// `u_at(0.5)` or `1 - content / content_initial`, and may use the parameters.
    pub fn output(formula: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { kind: Kind::Output(formula.to_owned()), points: Points::of(formula, points) }
    }

    /// Pairs of a position and `u` there, at `time`. An infinite time stands for the steady state.
    pub fn profile(time: f64, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { kind: Kind::Profile { time }, points: Points::of(&format!("u at t = {time}"), points) }
    }

    /// With the same standard deviation for every point. Each residual is divided by its own.
    #[must_use]
    pub fn sigma(mut self, sigma: f64) -> Self {
        self.points.sigmas.fill(sigma);
        self
    }

    /// With a standard deviation for each point.
    #[must_use]
    pub fn sigmas(mut self, sigmas: impl Into<Vec<f64>>) -> Self {
        self.points.sigmas = sigmas.into();
        self
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let Points { name, along, values, sigmas } = &self.points;
        let has_bad_time = match self.kind {
            Kind::Output(_) => along.iter().any(|&time| time < 0.0),
            Kind::Profile { time } => time.is_nan() || time < 0.0,
        };
        let fault = if values.is_empty() {
            "has no points"
        } else if !along.iter().chain(values).all(|number| number.is_finite()) {
            "has a number that is not finite"
        } else if has_bad_time {
            "has a time before 0"
        } else if sigmas.len() != values.len() || !sigmas.iter().all(|&sigma| is_usable_sigma(sigma)) {
            "needs one positive sigma for each point"
        } else {
            return Ok(());
        };
        Err(format!("the set `{name}` {fault}"))
    }
}

fn is_usable_sigma(sigma: f64) -> bool {
    sigma > 0.0 && sigma.is_normal()
}

impl Points {
    fn of(name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let (along, values): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
        Self { name: name.to_owned(), sigmas: vec![1.0; values.len()], along, values }
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }
}
