//! Distances between sites, to the nearest periodic image.

use crate::graph::Site;
use crate::{Error, Result};

/// Lattice points often lie exactly on a face, and must not be passed to and fro across it.
const JUST_UNDER_HALF: f64 = 0.5 - 1e-9;

pub struct Space {
    dimension: usize,
    positions: Vec<f64>,
    /// The box's Voronoi vectors, one of each ± pair, and their squared lengths.
    faces: Vec<f64>,
    face_norms: Vec<f64>,
    /// A separation with a squared length up to this is already the nearest image.
    inside: f64,
    /// With faces at right angles, one round over them is enough.
    rectangular: bool,
}

impl Space {
    pub fn new(dimension: usize, positions: Vec<f64>, faces: Vec<f64>) -> Result<Self> {
        if dimension == 0 || !faces.len().is_multiple_of(dimension) {
            return Err(Error::Invalid("positions and periods differ in dimension"));
        }
        let face_norms: Vec<_> = faces.chunks(dimension).map(|face| dot(face, face)).collect();
        let inside = face_norms.iter().copied().fold(f64::INFINITY, f64::min) / 4.0;
        let rows = || faces.chunks(dimension).enumerate();
        let rectangular = rows().all(|(i, a)| rows().all(|(j, b)| i == j || dot(a, b) == 0.0));
        Ok(Self { dimension, positions, faces, face_norms, inside, rectangular })
    }

    pub fn dimension(&self) -> usize {
        self.dimension
    }

    pub fn n_sites(&self) -> usize {
        self.positions.len() / self.dimension
    }

    /// `gap` is working room, of the space's dimension.
    #[inline]
    pub fn squared_distance(&self, from: Site, to: Site, gap: &mut [f64]) -> f64 {
        let position = |site: Site| &self.positions[site as usize * self.dimension..];
        for ((gap, a), b) in gap.iter_mut().zip(position(from)).zip(position(to)) {
            *gap = b - a;
        }
        // A point beyond a face of the Voronoi cell has a nearer image across it.
        let mut moved = dot(gap, gap) > self.inside;
        while std::mem::take(&mut moved) {
            for (face, norm) in self.faces.chunks_exact(self.dimension).zip(&self.face_norms) {
                let along = dot(gap, face) / norm;
                let turns = (along + JUST_UNDER_HALF.copysign(along)) as i64 as f64;
                gap.iter_mut().zip(face).for_each(|(gap, face)| *gap -= turns * face);
                moved |= turns != 0.0 && !self.rectangular;
            }
        }
        dot(gap, gap)
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
