//! The connective constant of a lattice with one axis, by a transfer matrix.
//!
//! Give each bond of a walk the weight x. Sweep along the axis one site at a time, and let each
//! site choose its bonds to the sites still to come. All that the future needs to know of the past
//! is a *state*: which of the sites just ahead are already full, which are joined in pairs by a
//! piece of path, and which one ends the *strand*, the piece that comes from far behind. One period
//! of the sweep is then a matrix on states. Its leading eigenvalue is the factor by which the total
//! weight of walks grows in a period, so μ is the 1/x at which that eigenvalue is 1.
//!
//! For example, on a ladder the strand ends on the upper or on the lower rail. In one period it
//! goes straight on, with weight x, or takes the rung first, with weight x². The eigenvalue is
//! x + x², which is 1 where 1/x is the golden ratio.
//!
//! A planar lattice with two axes is rolled into a cylinder, and swept twice. The *open* sector is
//! the one above. The *closed* sector has no strand, and allows loops that go round the cylinder,
//! each with the weight −√2. At the critical point of the plane, conformal invariance gives both
//! sectors the same leading eigenvalue, 1 − O(1/width). So the x at which the two are equal tends to
//! 1/μ far faster than the x at which the open one is 1. This is the method of Jacobsen, Scullard
//! and Guttmann, J. Phys. A 49, 494004 (2016).
//!
//! `order` finds an order of the sites that keeps the states few, and `stage` turns each site into
//! moves between states. `matrix` lists every state and move, `eigen` finds a leading eigenvalue,
//! and `root` moves x.

mod budget;
mod eigen;
mod matrix;
mod numbering;
mod order;
mod root;
mod stage;
#[cfg(test)]
mod tests;
mod tube;

use crate::Result;
use crate::workers::Workers;
pub use budget::Allowance;
use budget::Budget;
use eigen::Leading;
use matrix::Matrix;
pub use order::{Cut, Order};
pub use root::Guess;
use stage::Sector;
pub use tube::{Link, Tube};

/// What to solve for.
#[derive(Clone, Copy)]
pub enum Goal {
    /// The connective constant of the tube itself.
    Tube,
    /// The point where a cylinder's two sectors grow alike. The search starts from `guess`. Without
    /// one, it starts where the logarithm of the open sector's eigenvalue is `expected_growth`.
    Plane { guess: Option<Guess>, expected_growth: f64 },
}

#[derive(Debug, PartialEq)]
pub struct Solution {
    pub mu: f64,
    /// How fast the quantity that was brought to zero changes with ln x.
    pub slope: f64,
    /// The price of the work done, which is the same on every machine.
    pub nanoseconds: f64,
}

pub fn solve(
    tube: &Tube,
    order: &Order,
    goal: Goal,
    allowance: Allowance,
    workers: &Workers,
) -> Result<Solution> {
    let budget = Budget::new(allowance, workers);
    let solution = workers.run(|| solve_within(tube, order, goal, &budget));
    workers.progress.set(0.0);
    solution
}

fn solve_within(tube: &Tube, order: &Order, goal: Goal, budget: &Budget) -> Result<Solution> {
    let period = stage::Period::new(tube, order)?;
    let build = |sector| Leading::new(Matrix::build(&period, sector, budget)?, budget);
    let log_x = tube.log_x_of_a_tree();
    let bond_length = tube.bond_length(log_x);
    let where_growth_is = |open: &mut Leading, wanted: f64| {
        let first = Guess { log_x, slope: bond_length };
        root::find(first, bond_length, |log_x| Ok(open.growth(log_x, Some(wanted))? - wanted))
    };
    let root = match goal {
        Goal::Tube => where_growth_is(&mut build(Sector::Open)?, 0.0)?,
        Goal::Plane { guess, expected_growth } => {
            let (open, closed) = rayon::join(|| build(Sector::Open), || build(Sector::Closed));
            let (mut open, mut closed) = (open?, closed?);
            let guess = guess.map_or_else(|| where_growth_is(&mut open, expected_growth), Ok)?;
            root::find(guess, bond_length, |log_x| {
                let (open, closed) =
                    rayon::join(|| open.growth(log_x, None), || closed.growth(log_x, None));
                Ok(open? - closed?)
            })?
        }
    };
    Ok(Solution { mu: (-root.log_x).exp(), slope: root.slope, nanoseconds: budget.nanoseconds() })
}
