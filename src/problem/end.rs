//! The conditions at the two ends, as they are given.

use super::reservoir::Reservoir;
use super::signal::Signal;

/// The condition at one end of the stack.
///
/// A flux is the whole flux into the stack, with what a flow carries. A gradient leaves that to the flow.
#[derive(Clone, Debug)]
pub struct End {
    pub(crate) form: Form,
    /// What enters besides.
    pub(crate) added_flux: Option<Signal>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Flux(Signal),
    Transfer { transfer: Signal, ambient: Signal },
    Robin { a: f64, b: f64, c: Signal },
    Gradient(Signal),
    Reservoir(Reservoir),
}

impl End {
    fn of(form: Form) -> Self {
        Self { form, added_flux: None }
    }

    /// `u` is fixed.
    pub fn value(value: impl Into<Signal>) -> Self {
        Self::transfer(f64::INFINITY, value)
    }

    /// The flux into the stack is given; 0 seals the end. A formula may use `u`, as radiation does.
    pub fn flux(flux: impl Into<Signal>) -> Self {
        Self::of(Form::Flux(flux.into()))
    }

    /// The flux into the stack is `transfer × (ambient − u)`.
    pub fn transfer(transfer: f64, ambient: impl Into<Signal>) -> Self {
        Self::exchange(transfer, ambient)
    }

    /// As [`Self::transfer`], with a coefficient that may depend on `t` and `u`.
    pub fn exchange(transfer: impl Into<Signal>, ambient: impl Into<Signal>) -> Self {
        Self::of(Form::Transfer { transfer: transfer.into(), ambient: ambient.into() })
    }

    /// `a u − b u′ = c` at the left end, or `a u + b u′ = c` at the right.
    pub fn robin(a: f64, b: f64, c: impl Into<Signal>) -> Self {
        Self::of(Form::Robin { a, b, c: c.into() })
    }

    /// `∂u/∂x` is given; 0 lets a flow leave freely.
    pub fn gradient(gradient: impl Into<Signal>) -> Self {
        Self::of(Form::Gradient(gradient.into()))
    }

    /// The end lies in a well-mixed bath.
    pub fn reservoir(reservoir: Reservoir) -> Self {
        Self::of(Form::Reservoir(reservoir))
    }

    /// Lets a flux in beside a transfer, such as sunshine beside convection.
    #[must_use]
    pub fn plus_flux(self, flux: impl Into<Signal>) -> Self {
        Self { added_flux: Some(flux.into()), ..self }
    }

    /// The value that it draws `u` towards at `time`, if it has one.
    pub(crate) fn target(&self, time: f64) -> Option<f64> {
        let target = match &self.form {
            Form::Flux(_) | Form::Gradient(_) => return None,
            Form::Transfer { ambient, .. } => ambient.at(time),
            Form::Robin { a, c, .. } => c.at(time) / a,
            Form::Reservoir(reservoir) => reservoir.partition * reservoir.initial,
        };
        target.is_finite().then_some(target)
    }
}
