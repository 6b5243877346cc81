//! The leading eigenvalue of a transfer matrix, by Arnoldi's method.
//!
//! Repeated products of the matrix and a vector span a small space. Within it the matrix is a small
//! Hessenberg matrix, whose leading eigenvalue approaches the true one far sooner than the plain
//! ratio of two products does. When the space is full, the search starts again from its best vector.
//!
//! Long sums are added in pieces of a fixed length, so the threads cannot change any digit.

use super::budget::Budget;
use super::matrix::Matrix;
use crate::{Error, Result};
use rayon::prelude::*;

const BASIS: usize = 20;
const MOST_RESTARTS: usize = 40;
/// The residual at which an eigenvalue is taken as found, relative to that eigenvalue.
const TOLERANCE: f64 = 4e-15;
/// Far from a root, a residual of this times the square of the distance to it is as good.
const ROUGHNESS: f64 = 1e-4;
/// One product must have about so many moves for each state, or projecting would cost more.
const MOVES_PER_STATE: usize = 16;
const PIECE: usize = 1024;
const PIECES_TOGETHER: usize = 16;
/// Nanoseconds of one core to take one state's part in one basis vector out of a new vector.
const PROJECTING_PRICE: f64 = 2.0;

/// Follows the leading eigenvalue as x moves.
pub struct Leading<'p> {
    matrix: Matrix<'p>,
    budget: &'p Budget<'p>,
    /// So many periods count as one product.
    periods: usize,
    basis: Vec<Vec<f64>>,
    /// The last two values of ln x, each with its eigenvector. The latest is last.
    known: Vec<(f64, Vec<f64>)>,
}

impl<'p> Leading<'p> {
    pub fn new(matrix: Matrix<'p>, budget: &'p Budget) -> Result<Self> {
        let periods = (MOVES_PER_STATE * matrix.size)
            .div_ceil(matrix.n_moves().max(1))
            .clamp(1, MOVES_PER_STATE);
        let basis = (0..=BASIS).map(|_| budget.zeros(matrix.size)).collect::<Result<_>>()?;
        Ok(Self { matrix, budget, periods, basis, known: vec![] })
    }

    /// The logarithm of the leading eigenvalue for one period, where a bond weighs exp(`log_x`).
    /// If it is known what value is `sought`, one that is far from it is found only roughly.
    pub fn growth(&mut self, log_x: f64, sought: Option<f64>) -> Result<f64> {
        let mut vector = self.first_vector(log_x)?;
        let taken_out = self.matrix.set_x(log_x.exp(), &vector, self.budget)?;
        for _ in 0..MOST_RESTARTS {
            let (value, is_found) =
                self.improve(&mut vector, sought.map(|sought| sought - taken_out))?;
            if is_found && value > 0.0 && value.is_finite() {
                self.known.push((log_x, vector));
                return Ok(value.ln() / self.periods as f64 + taken_out);
            }
        }
        Err(Error::Unsettled)
    }

    /// The line through the last two eigenvectors, as far as there are any.
    fn first_vector(&mut self, log_x: f64) -> Result<Vec<f64>> {
        if let [(far, _), (near, _)] = self.known[..] {
            let (mut vector, lever) = (self.known.remove(0).1, (log_x - near) / (near - far));
            let lever = lever.clamp(-1.0, 1.0);
            vector
                .iter_mut()
                .zip(&self.known[0].1)
                .for_each(|(far, near)| *far = near + lever * (near - *far));
            return Ok(vector);
        }
        let mut vector = self.budget.zeros(self.basis[0].len())?;
        match self.known.last() {
            Some((_, near)) => vector.copy_from_slice(near),
            None => vector.fill(1.0),
        }
        Ok(vector)
    }

    /// One round of Arnoldi's method. Returns the eigenvalue so far, and whether it is final.
    fn improve(&mut self, vector: &mut [f64], sought: Option<f64>) -> Result<(f64, bool)> {
        self.basis[0].copy_from_slice(vector);
        normalise(&mut self.basis[0]);
        // Column j holds the product of basis vector j, in terms of basis vectors 0 to j + 1.
        let mut columns: Vec<Vec<f64>> = Vec::new();
        loop {
            let (basis, rest) = self.basis.split_at_mut(columns.len() + 1);
            let new = &mut rest[0];
            new.copy_from_slice(&basis[columns.len()]);
            (0..self.periods).try_for_each(|_| self.matrix.apply(new, self.budget))?;
            let mut column = orthogonalise(new, basis);
            self.budget.spend(PROJECTING_PRICE * (new.len() * basis.len()) as f64)?;
            let left_over = normalise(new);
            column.push(left_over);
            columns.push(column);
            let (value, mixture) = leading_pair(&columns);
            let distance = sought.map_or(0.0, |sought| value.ln() / self.periods as f64 - sought);
            let tolerance = TOLERANCE.max(ROUGHNESS * distance.clamp(-1.0, 1.0).powi(2));
            let residual = left_over * mixture[columns.len() - 1];
            let is_found = residual.abs() <= tolerance * value.abs();
            if is_found || columns.len() == BASIS {
                pieces(vector).for_each(|(first, piece)| {
                    piece.fill(0.0);
                    add_mixture(piece, first, basis, &mixture, 1.0);
                });
                return Ok((value, is_found));
            }
        }
    }
}

/// Each piece of a vector, with the index at which it starts.
fn pieces(vector: &mut [f64]) -> impl IndexedParallelIterator<Item = (usize, &mut [f64])> {
    let numbered = vector.par_chunks_mut(PIECE).with_min_len(PIECES_TOGETHER).enumerate();
    numbered.map(|(number, piece)| (number * PIECE, piece))
}

/// Several running sums, so that one addition need not wait for the last.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_rows, a_rest), (b_rows, b_rest)) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_rows.iter().zip(b_rows) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Adds in halves, which loses fewer digits than adding in a row.
fn total(terms: &[f64]) -> f64 {
    match terms.len() {
        0..=8 => terms.iter().sum(),
        len => total(&terms[..len / 2]) + total(&terms[len / 2..]),
    }
}

fn add_mixture(piece: &mut [f64], first: usize, basis: &[Vec<f64>], mixture: &[f64], sign: f64) {
    for (vector, share) in basis.iter().zip(mixture) {
        piece.iter_mut().zip(&vector[first..]).for_each(|(sum, term)| *sum += sign * share * term);
    }
}

/// Returns the length that the vector had. A vector of zeros stays as it is.
fn normalise(vector: &mut [f64]) -> f64 {
    let squares: Vec<_> = pieces(vector).map(|(_, piece)| dot(piece, piece)).collect();
    let length = total(&squares).sqrt();
    let scale = 1.0 / length.max(f64::MIN_POSITIVE);
    pieces(vector).for_each(|(_, piece)| piece.iter_mut().for_each(|value| *value *= scale));
    length
}

/// Takes out of a vector its part along each basis vector, and returns those parts. A second pass
/// takes out what rounding left of them.
fn orthogonalise(vector: &mut [f64], basis: &[Vec<f64>]) -> Vec<f64> {
    let mut subtract_and_measure = |parts: &[f64], measured: &[Vec<f64>]| -> Vec<f64> {
        let rows: Vec<Vec<f64>> = pieces(vector)
            .map(|(first, piece)| {
                add_mixture(piece, first, basis, parts, -1.0);
                measured.iter().map(|other| dot(piece, &other[first..])).collect()
            })
            .collect();
        let column = |index: usize| total(&rows.iter().map(|row| row[index]).collect::<Vec<_>>());
        (0..measured.len()).map(column).collect()
    };
    let parts = subtract_and_measure(&[], basis);
    let left = subtract_and_measure(&parts, basis);
    subtract_and_measure(&left, &[]);
    parts.iter().zip(left).map(|(part, left)| part + left).collect()
}

/// The largest real eigenvalue of a Hessenberg matrix, and its eigenvector, of length 1.
///
/// For a trial value, every row but the first fixes one more entry of the vector, from the last
/// upwards. What the first row then lacks is a multiple of the characteristic polynomial (Hyman's
/// method). Newton's steps on it, from above every eigenvalue, fall steadily to the largest.
fn leading_pair(columns: &[Vec<f64>]) -> (f64, Vec<f64>) {
    let size = columns.len();
    let column_sum = |column: &Vec<f64>| column.iter().map(|entry| entry.abs()).sum::<f64>();
    let mut value = 1.01 * columns.iter().map(column_sum).fold(0.0, f64::max);
    let (mut vector, mut slopes) = (vec![1.0; size], vec![0.0; size]);
    for _ in 0..100 * size {
        let (mut lack, mut lack_slope) = (0.0, 0.0);
        for row in (0..size).rev() {
            let with_row =
                |entries: &[f64]| (row..size).map(|j| columns[j][row] * entries[j]).sum::<f64>();
            lack = value * vector[row] - with_row(&vector);
            lack_slope = value * slopes[row] + vector[row] - with_row(&slopes);
            if row > 0 {
                let below_diagonal = columns[row - 1][row];
                (vector[row - 1], slopes[row - 1]) =
                    (lack / below_diagonal, lack_slope / below_diagonal);
            }
        }
        let step = lack / lack_slope;
        if !step.is_finite() || step.abs() <= f64::EPSILON * value.abs() {
            break;
        }
        value -= step;
    }
    normalise(&mut vector);
    (value, vector)
}
