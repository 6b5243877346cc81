//! A lattice with one axis: the sites and bonds of one period, repeated for ever.

use crate::{Error, Result};

/// A bond as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub to: usize,
    /// How many periods further along the axis the other end is.
    pub shift: i32,
    /// Whether it crosses the seam, a line along the cylinder. A loop goes round the cylinder if
    /// it crosses the seam an odd number of times.
    pub crosses_seam: bool,
    /// Its place among the tube's weights.
    pub weight: usize,
}

/// One site of the infinite tube.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub period: i32,
    pub site: usize,
}

pub struct Tube {
    links: Vec<Vec<Link>>,
    /// Polynomials in x, by their coefficients from x⁰ up. A plain bond is `[0, 1]`. Other weights
    /// let one bond stand for all the paths through a small piece of a lattice.
    weights: Vec<Vec<f64>>,
}

impl Tube {
    /// Each bond is given once, with the site that it starts from. Bonds may be repeated.
    pub fn new(n_sites: usize, bonds: &[(usize, Link)], weights: Vec<Vec<f64>>) -> Result<Self> {
        let mut links = vec![Vec::new(); n_sites];
        for &(from, link) in bonds {
            if from.max(link.to) >= n_sites || link.weight >= weights.len() {
                return Err(Error::Invalid("a bond names a site or a weight that does not exist"));
            }
            if from == link.to && link.shift == 0 {
                return Err(Error::Invalid("a bond joins a site to itself"));
            }
            links[from].push(link);
            links[link.to].push(Link { to: from, shift: -link.shift, ..link });
        }
        Ok(Self { links, weights })
    }

    pub fn n_sites(&self) -> usize {
        self.links.len()
    }

    pub fn degree(&self, site: usize) -> usize {
        self.links[site].len()
    }

    /// Each bond at a place, and the place at its other end.
    pub fn bonds_at(&self, place: Place) -> impl Iterator<Item = (&Link, Place)> {
        let other_end =
            move |link: &Link| Place { period: place.period + link.shift, site: link.to };
        self.links[place.site].iter().map(move |link| (link, other_end(link)))
    }

    pub fn weights_at(&self, x: f64) -> Vec<f64> {
        let value = |terms: &Vec<f64>| terms.iter().rev().fold(0.0, |sum, term| sum * x + term);
        self.weights.iter().map(value).collect()
    }

    /// A first guess at ln(1/μ), which is exact for a regular tree.
    pub fn log_x_of_a_tree(&self) -> f64 {
        let (mut low, mut high) = (-10.0, 0.0);
        while high - low > 1e-9 {
            let middle = (low + high) / 2.0;
            *(if self.onward_weight(middle) < 1.0 { &mut low } else { &mut high }) = middle;
        }
        low
    }

    /// The mean length of the paths that the bonds stand for, each path taken by its weight.
    pub fn bond_length(&self, log_x: f64) -> f64 {
        const NUDGE: f64 = 1e-7;
        let ratio = self.onward_weight(log_x) / self.onward_weight(log_x - NUDGE);
        (ratio.ln() / NUDGE).round().max(1.0)
    }

    /// The weight of all the bonds by which a walk may leave the average site.
    fn onward_weight(&self, log_x: f64) -> f64 {
        let weights = self.weights_at(log_x.exp());
        let from_site = |links: &Vec<Link>| {
            let total: f64 = links.iter().map(|link| weights[link.weight]).sum();
            total * (1.0 - 1.0 / links.len().max(1) as f64)
        };
        self.links.iter().map(from_site).sum::<f64>() / self.n_sites() as f64
    }
}
