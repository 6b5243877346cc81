//! Where a rising function of ln x is zero, by secants that stay within a bracket.

use crate::{Error, Result};

const MOST_TRIES: usize = 60;
/// The closed sector has other eigenvalues, and other roots, not far above the true one.
const LONGEST_STEP: f64 = 0.1;
/// A step this short is rounding.
const ROUNDING: f64 = 3e-15;
/// A secant is off by at most about this many times the product of its distances from both points.
const CURVATURE: f64 = 30.0;
/// A short step proves nothing if the slope is wrong, so the value must be this small too.
const NEAR_ZERO: f64 = 1e-4;

/// A value of ln x near the root, and the function's slope there.
#[derive(Clone, Copy)]
pub struct Guess {
    pub log_x: f64,
    pub slope: f64,
}

/// A typical bond weighs x to the power `bond_length`, which shrinks the scale of ln x by as much.
pub fn find(
    guess: Guess,
    bond_length: f64,
    mut function: impl FnMut(f64) -> Result<f64>,
) -> Result<Guess> {
    let Guess { mut log_x, mut slope } = guess;
    let (mut below, mut above) = (f64::NEG_INFINITY, f64::INFINITY);
    let mut last: Option<(f64, f64)> = None;
    for _ in 0..MOST_TRIES {
        let value = function(log_x)?;
        *(if value < 0.0 { &mut below } else { &mut above }) = log_x;
        let mut reach = f64::INFINITY;
        if let Some((last_log_x, last_value)) = last {
            reach = (log_x - last_log_x).abs();
            let secant = (value - last_value) / (log_x - last_log_x);
            // Over a very short reach, the rounding of the values would spoil the slope.
            if secant > 0.0 && reach > 100.0 * ROUNDING {
                slope = secant;
            }
        }
        let step = (-value / slope).clamp(-LONGEST_STEP / bond_length, LONGEST_STEP / bond_length);
        let miss = CURVATURE * bond_length * step.abs() * (reach + step.abs());
        if value.abs() < NEAR_ZERO && (step.abs() < ROUNDING || miss < ROUNDING / 10.0) {
            return Ok(Guess { log_x: log_x + step, slope });
        }
        last = Some((log_x, value));
        log_x += step;
        if !(below < log_x && log_x < above) {
            log_x = (below + above) / 2.0;
        }
    }
    Err(Error::Unsettled)
}
