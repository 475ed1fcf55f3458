//! How far a long solve has come, for another thread to show.

use std::sync::atomic::{AtomicU32, Ordering};

#[derive(Debug, Default)]
pub(crate) struct Progress {
    /// The run through time that is under way, from 1; 0 while there is none.
    pass: AtomicU32,
    percent: AtomicU32,
}

impl Progress {
    pub(super) fn report(&self, pass: usize, share: f64) {
        self.pass.store(pass as u32, Ordering::Relaxed);
        self.percent.store((100.0 * share) as u32, Ordering::Relaxed);
    }

    pub(super) fn finish(&self) {
        self.report(0, 0.0);
    }

    /// Such as "pass 2, 37%", while a run is under way.
    pub(crate) fn describe(&self) -> Option<String> {
        match self.pass.load(Ordering::Relaxed) {
            0 => None,
            pass => Some(format!("pass {pass}, {}%", self.percent.load(Ordering::Relaxed))),
        }
    }
}
