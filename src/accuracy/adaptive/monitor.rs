//! Notes, node by node, how badly a mesh follows the solution at any time of a pass.

use crate::numeric::max_abs;
use crate::solver::{Front, Mesh};

/// Empirical: the most that one pass divides an interval by.
const GREATEST_FACTOR: f64 = 12.0;

pub(super) struct Monitor<'a> {
    mesh: &'a Mesh,
    /// For each node inside a layer, how far along from its left neighbour to its right it lies.
    fractions: Vec<f64>,
    /// The most that the solution sags below a chord at the output times, in the units of `u`.
    sags: Vec<f64>,
    /// The same between those times, as a fraction of the range then, and weighted.
    passing_sags: Vec<f64>,
    /// The most that it departs from the cubics between the nodes, in the units of `u`.
    defects: Vec<f64>,
    /// The same where it is not smooth on this mesh.
    rough_defects: Vec<f64>,
}

impl<'a> Monitor<'a> {
    pub(super) fn new(mesh: &'a Mesh) -> Self {
        let zeros = vec![0.0; mesh.node_count()];
        let mut fractions = zeros.clone();
        for (fraction, (layer, node)) in fractions.iter_mut().zip(mesh.nodes()) {
            *fraction = if node == 0 || node == mesh.intervals_in(layer) {
                f64::NAN
            } else {
                let before = mesh.width_after(layer, node - 1);
                before / (before + mesh.width_after(layer, node))
            };
        }
        Self {
            mesh,
            fractions,
            sags: zeros.clone(),
            passing_sags: zeros.clone(),
            defects: zeros.clone(),
            rough_defects: zeros,
        }
    }

    /// `h² |u″| / 8` at a node; NaN at the edge of a layer. The chord across two intervals sags four times as far.
    pub(super) fn sag(&self, profile: &[f64], node: usize) -> f64 {
        match profile.get(node.wrapping_sub(1)..=node + 1) {
            Some(&[before, own, after]) => {
                ((own - before) - self.fractions[node] * (after - before)).abs() / 4.0
            }
            _ => f64::NAN,
        }
    }

    /// No mesh can follow a profile within its `fronts`.
    pub(super) fn see_output(&mut self, profile: &[f64], fronts: &[Front]) {
        for node in nodes_outside(fronts, profile.len()) {
            self.sags[node] = self.sags[node].max(self.sag(profile, node));
        }
    }

    pub(super) fn see_in_passing(&mut self, profile: &[f64], fronts: &[Front], weight: f64) {
        for node in nodes_outside(fronts, profile.len()) {
            self.passing_sags[node] = self.passing_sags[node].max(weight * self.sag(profile, node));
        }
    }

    pub(super) fn see_defect(&mut self, node: usize, defect: f64, is_smooth: bool) {
        let largest = if is_smooth { &mut self.defects[node] } else { &mut self.rough_defects[node] };
        *largest = largest.max(defect);
    }

    /// The largest sag, as a fraction of `range`.
    pub(super) fn largest_sag(&self, range: f64) -> f64 {
        max_abs(self.sags.iter().map(|sag| sag / range).chain(self.passing_sags.iter().copied()))
    }

    /// The largest defect where the solution is not smooth, as a fraction of `range`.
    pub(super) fn largest_rough_defect(&self, range: f64) -> f64 {
        max_abs(self.rough_defects.iter().map(|defect| defect / range))
    }

    /// By how much the intervals at each node should be divided, for a sag and a defect of these shares
    /// of `range`. A sag falls with the square of the width, and a smooth defect with its fourth power.
    /// One at a kink falls only with the width itself.
    pub(super) fn factors(&self, range: f64, sag: f64, defect: f64, has_kinks: bool) -> Vec<f64> {
        let own = |node: usize| {
            let for_sag = ((self.sags[node] / range).max(self.passing_sags[node]) / sag).sqrt();
            let for_defect = (self.defects[node] / range / defect).sqrt().sqrt();
            let for_rough_defect = match self.rough_defects[node] / range / defect {
                excess if has_kinks => excess,
                excess => excess.sqrt(),
            };
            max_abs([for_sag, for_defect, for_rough_defect]).min(GREATEST_FACTOR)
        };
        let own: Vec<f64> = (0..self.sags.len()).map(own).collect();

        // Each node serves its neighbours too, which fills in the edges and the points of inflection.
        let mut factors = Vec::with_capacity(own.len());
        for (layer, node) in self.mesh.nodes() {
            let layer = &own[self.mesh.range(layer)];
            factors.push(max_abs(layer[node.saturating_sub(1)..layer.len().min(node + 2)].iter().copied()));
        }
        factors
    }
}

fn nodes_outside(fronts: &[Front], count: usize) -> impl Iterator<Item = usize> {
    (0..count).filter(|node| !fronts.iter().any(|front| front.nodes.contains(node)))
}
