//! Plain depth-first search: the reference, and the fastest method for short walks.

use crate::Result;
use crate::graph::Site;
use crate::path::Path;
use crate::workers::Stop;

/// Adds to `counts[k]` the ways to go on for k + 1 steps from `end`, the last site of `path`.
///
/// The last step is counted without being made.
pub fn search(path: &mut Path, end: Site, counts: &mut [u128], stop: &Stop) -> Result<()> {
    let row = path.graph.neighbours(end);
    match counts {
        [] => {}
        [last] => *last += path.exits(end) as u128,
        [first, last] => {
            let (ones, twos) = last_two_steps(path, row);
            *first += ones as u128;
            *last += twos as u128;
        }
        [first, second, last] => {
            let mut sums = [0; 3];
            for &next in row {
                if path.is_vacant(next) {
                    path.push(next);
                    let (ones, twos) = last_two_steps(path, path.graph.neighbours(next));
                    path.pop();
                    sums = [sums[0] + 1, sums[1] + ones, sums[2] + twos];
                }
            }
            stop.check()?;
            *first += sums[0] as u128;
            *second += sums[1] as u128;
            *last += sums[2] as u128;
        }
        [first, rest @ ..] => {
            for &next in row {
                if path.is_vacant(next) {
                    *first += 1;
                    stop.check()?;
                    path.push(next);
                    search(path, next, rest, stop)?;
                    path.pop();
                }
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn last_two_steps(path: &Path, row: &[Site]) -> (usize, usize) {
    let vacant = row.iter().filter(|&&next| path.is_vacant(next));
    vacant.fold((0, 0), |(ones, twos), &next| (ones + 1, twos + path.exits(next)))
}
