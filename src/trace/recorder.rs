//! Takes the pieces of a run as they come, and keeps what is wanted of them.

use super::peaks::{Peak, Peaks};
use super::pieces::{Piece, Pieces, Stretch};
use crate::formula::Interval;
use crate::limits::MAX_STRETCHES;
use crate::numeric::Bounded;
use crate::problem::{Balance, Ends, Gauge, Place, Problem, ProblemError, ProblemErrorKind, Side};
use crate::quintic::Quintic;

/// Every watch starts with these, and then any reservoirs. All but the totals are drawn.
const OF_BALANCE: [Gauge; 5] = [
    Gauge::EndFlux(Side::Left),
    Gauge::EndFlux(Side::Right),
    Gauge::Content,
    Gauge::Total(Side::Left),
    Gauge::Total(Side::Right),
];
const DRAWN_OF_BALANCE: usize = 3;
/// Empirical: a piece in which a curve turns is looked at this often, which finds its peak to 0.1%.
const LOOKS: u32 = 8;

/// The indices of the reservoirs' gauges, and of the first probe's.
#[derive(Clone, Copy, Debug)]
struct Layout {
    reservoirs: Ends<Option<usize>>,
    first_probe: usize,
}

impl Layout {
    fn balance(self, value: impl Fn(usize) -> f64) -> Balance {
        Balance::new(
            Ends { left: value(0), right: value(1) },
            value(2),
            self.reservoirs.map(|index| index.map(&value)),
        )
    }
}

/// What to follow through a run.
#[derive(Clone, Debug)]
pub(crate) struct Watch {
    /// Those of the balance, the probes, and then any others that formulas use.
    pub gauges: Vec<Gauge>,
    /// For each slot of the formulas, the index of its gauge.
    slots: Vec<usize>,
    /// The indices of those that are drawn.
    drawn: Vec<usize>,
    layout: Layout,
    /// The times of the rows, and of the curves' samples. Both ascend.
    pub row_times: Vec<f64>,
    pub sample_times: Vec<f64>,
}

impl Watch {
    /// `slots` are the formulas' gauges. The first `drawn_probes` of the probes get curves.
    pub(crate) fn new(problem: &Problem, slots: &[Gauge], probes: &[Place], drawn_probes: usize) -> Self {
        let mut gauges = OF_BALANCE.to_vec();
        let reservoirs = Ends::from_fn(|side| {
            problem.ends[side].bath().map(|_| Gauge::Reservoir(side).enrol(&mut gauges))
        });
        let layout = Layout { reservoirs, first_probe: gauges.len() };
        gauges.extend(probes.iter().copied().map(Gauge::Value));
        let last_drawn = gauges.len().min(layout.first_probe + drawn_probes);
        let drawn = (0..DRAWN_OF_BALANCE).chain(OF_BALANCE.len()..last_drawn).collect();
        let slots = slots.iter().map(|gauge| gauge.enrol(&mut gauges)).collect();
        Self { gauges, slots, drawn, layout, row_times: Vec::new(), sample_times: Vec::new() }
    }

    /// Whether formulas will look at every moment of the run.
    pub(crate) fn has_formulas(&self) -> bool {
        !self.slots.is_empty()
    }

    pub(crate) fn end(&self) -> f64 {
        self.row_times.last().copied().unwrap_or(0.0)
    }
}

/// Every gauge of a watch at one time.
#[derive(Clone, Copy)]
pub(crate) struct Moment<'a> {
    readings: &'a [Bounded],
    layout: Layout,
}

impl Moment<'_> {
    pub(crate) fn balance(self) -> Balance {
        self.layout.balance(|index| self.readings[index].value)
    }

    pub(crate) fn totals(self) -> Ends<Bounded> {
        Ends { left: self.readings[DRAWN_OF_BALANCE], right: self.readings[DRAWN_OF_BALANCE + 1] }
    }

    pub(crate) fn probes(self, count: usize) -> Vec<f64> {
        self.readings[self.layout.first_probe..][..count].iter().map(|reading| reading.value).collect()
    }
}

/// What a watch has seen.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    width: usize,
    layout: Layout,
    rows: Vec<Bounded>,
    samples: Vec<Bounded>,
    /// Of the fluxes, the content and the reservoirs together, in order of time.
    pub balance_peaks: Vec<Peak<Balance>>,
    /// Of each probe that is drawn.
    pub probe_peaks: Vec<Vec<Peak<Balance>>>,
    /// Of the formulas' gauges, by their slots.
    pub pieces: Pieces,
}

impl Track {
    /// At the watch's row time of this index.
    pub(crate) fn row(&self, index: usize) -> Moment<'_> {
        Moment { readings: &self.rows[index * self.width..][..self.width], layout: self.layout }
    }

    pub(crate) fn samples(&self) -> impl Iterator<Item = Moment<'_>> {
        self.samples.chunks(self.width).map(|readings| Moment { readings, layout: self.layout })
    }
}

pub(crate) struct Recorder<'a> {
    watch: &'a Watch,
    first: Vec<f64>,
    rows: Vec<Bounded>,
    samples: Vec<Bounded>,
    /// One for each gauge that is drawn.
    peaks: Vec<Peaks<'a, Balance>>,
    pieces: Pieces,
}

impl<'a> Recorder<'a> {
    /// It starts with two instants: what each gauge reads at time 0, and just after.
    pub(crate) fn new(watch: &'a Watch, [initial, first]: [Vec<f64>; 2]) -> Result<Self, ProblemError> {
        let instants = [&initial, &first].map(|readings| -> Vec<Stretch> {
            readings.iter().map(|&value| Stretch::exactly(Quintic::constant(value))).collect()
        });
        let mut recorder = Self {
            watch,
            first,
            rows: Vec::with_capacity(watch.row_times.len() * watch.gauges.len()),
            samples: Vec::new(),
            peaks: watch.drawn.iter().map(|_| Peaks::new(&watch.sample_times)).collect(),
            pieces: Pieces::none(watch.slots.len()),
        };
        let start = Piece { span: Interval::point(0.0), stretches: &instants[0] };
        recorder.read_up_to(0.0, start);
        recorder.keep(start.span, start.stretches)?;
        recorder.add(start.span, &instants[1])?;
        Ok(recorder)
    }

    /// What each gauge reads just after time 0.
    pub(crate) fn first_readings(&self) -> &[f64] {
        &self.first
    }

    /// The next piece, with a stretch for each gauge.
    pub(crate) fn add(&mut self, span: Interval, stretches: &[Stretch]) -> Result<(), ProblemError> {
        let piece = Piece { span, stretches };
        self.read_up_to(span.high, piece);
        for (peaks, &index) in self.peaks.iter_mut().zip(&self.watch.drawn) {
            offer_peaks(peaks, piece, index, self.watch.layout);
        }
        self.keep(span, stretches)
    }

    /// A piece that only the formulas see, such as an instant at which a flux is infinite.
    pub(crate) fn keep(&mut self, span: Interval, stretches: &[Stretch]) -> Result<(), ProblemError> {
        let Pieces { spans, stretches: kept, width } = &mut self.pieces;
        if *width == 0 && spans.len() > 1 {
            // Formulas of `t` alone need only to know how far the run goes.
            spans[1].high = span.high;
            return Ok(());
        }
        if kept.len() >= MAX_STRETCHES {
            let message = format!(
                "outputs and events would keep more than the limit of {MAX_STRETCHES} steps times readings"
            );
            return Err(ProblemError::new(ProblemErrorKind::BeyondLimit, message));
        }
        spans.push(span);
        kept.extend(self.watch.slots.iter().map(|&index| stretches[index]));
        Ok(())
    }

    /// Says that no pulse passes the gauge of this index before `until`.
    pub(crate) fn calm_opening(&mut self, index: usize, until: f64) {
        if let Some(slot) = self.watch.slots.iter().position(|&own| own == index) {
            self.pieces.calm_opening(slot, self.first[index], until);
        }
    }

    fn read_up_to(&mut self, limit: f64, piece: Piece) {
        let watch = self.watch;
        for (times, readings) in
            [(&watch.row_times, &mut self.rows), (&watch.sample_times, &mut self.samples)]
        {
            let pending = &times[readings.len() / watch.gauges.len()..];
            for &time in pending.iter().take_while(|&&time| time <= limit) {
                readings.extend(piece.stretches.iter().map(|stretch| stretch.at(piece.share(time))));
            }
        }
    }

    /// `last` are the stretches of the last piece, whose end serves for a sliver of time after it.
    pub(crate) fn finish(mut self, last: &[Stretch]) -> Track {
        // Every time lies after this span, and so reads the stretches at their end.
        self.read_up_to(f64::INFINITY, Piece { span: Interval::new(-1.0, 0.0), stretches: last });
        let Self { watch, first, rows, samples, peaks, pieces } = self;
        let width = watch.gauges.len();
        let mut found = peaks.into_iter().zip(&watch.drawn).map(|(peaks, &index)| {
            let own: Vec<f64> = samples.chunks(width).map(|moment| moment[index].value).collect();
            peaks.beyond(first[index], &own)
        });
        let of_balance = DRAWN_OF_BALANCE + watch.layout.first_probe - OF_BALANCE.len();
        let mut balance_peaks: Vec<_> = found.by_ref().take(of_balance).flatten().collect();
        balance_peaks.sort_by(|a, b| a.time.total_cmp(&b.time));
        balance_peaks.dedup_by_key(|peak| peak.time);
        let probe_peaks = found.collect();
        Track { width, layout: watch.layout, rows, samples, balance_peaks, probe_peaks, pieces }
    }
}

/// Offers the end of a gauge's stretch, and its inside too if it may turn there.
fn offer_peaks(peaks: &mut Peaks<Balance>, piece: Piece, index: usize, layout: Layout) {
    let stretch = &piece.stretches[index];
    let slope = stretch.curve.derivative();
    let slopes = [0.0, 0.5, 1.0].map(|s| slope.at(s));
    let is_monotone = slopes.iter().all(|&slope| slope >= 0.0) || slopes.iter().all(|&slope| slope <= 0.0);
    for look in if is_monotone { LOOKS } else { 1 }..=LOOKS {
        let s = f64::from(look) / f64::from(LOOKS);
        let time = (piece.span.low + s * piece.span.width()).min(piece.span.high);
        peaks.offer(time, stretch.at(s), || layout.balance(|other| piece.stretches[other].curve.at(s)));
    }
}
