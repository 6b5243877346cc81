use super::matrix::Matrix;
use super::stage::Period;
use super::tube::Place;
use super::*;
use crate::Error;
use crate::testing::seeded;
use proptest::prelude::*;

const AMPLE: Allowance = Allowance {
    expected_nanoseconds: 1.0,
    most_nanoseconds: f64::INFINITY,
    most_bytes: usize::MAX,
};
const PLANE: Goal = Goal::Plane { guess: None, expected_growth: -0.2 };

fn bond(from: usize, to: usize, shift: i32, crosses_seam: bool) -> (usize, Link) {
    (from, Link { to, shift, crosses_seam, weight: 0 })
}

fn plain_tube(n_sites: usize, bonds: &[(usize, Link)]) -> Tube {
    Tube::new(n_sites, bonds, vec![vec![0.0, 1.0]]).unwrap()
}

/// A strip of the square lattice, or a cylinder if it `wraps`.
fn square(width: usize, wraps: bool) -> Tube {
    let along = (0..width).map(|site| bond(site, site, 1, false));
    let across = (1..width).map(|site| bond(site - 1, site, 0, false));
    let seam = wraps.then(|| bond(width - 1, 0, 0, true));
    plain_tube(width, &along.chain(across).chain(seam).collect::<Vec<_>>())
}

fn solved(tube: &Tube, goal: Goal, allowance: Allowance, threads: usize) -> Result<Solution> {
    let workers = Workers::new(threads)?;
    let (order, _) = Order::find(tube, Cut(vec![0; tube.n_sites()]), &workers.stop)?;
    solve(tube, &order, goal, allowance, &workers)
}

fn assert_mu(tube: &Tube, goal: Goal, expected: f64, tolerance: f64) {
    let mu = solved(tube, goal, AMPLE, 1).unwrap().mu;
    assert!((mu - expected).abs() < tolerance, "{mu} is not {expected}");
}

#[test]
fn strips_have_their_known_constants() {
    assert_mu(&square(1, false), Goal::Tube, 1.0, 1e-14);
    assert_mu(&square(2, false), Goal::Tube, (1.0 + 5f64.sqrt()) / 2.0, 1e-14);
    assert_mu(&square(3, false), Goal::Tube, 1.914626790719, 1e-12);
    assert_mu(&square(8, true), Goal::Tube, 2.549756152922, 1e-12);
}

/// Each value also came from an independent program, which used plain power iteration.
#[test]
fn square_cylinders_have_their_known_roots() {
    for (width, mu) in [(2, 2.609010704539353), (3, 2.631473118574666), (4, 2.636144268894931)] {
        assert_mu(&square(width, true), PLANE, mu, 1e-13);
    }
}

#[test]
fn a_weight_stands_for_the_paths_that_it_counts() {
    let chain = Tube::new(1, &[bond(0, 0, 1, false)], vec![vec![0.0, 1.0, 1.0]]).unwrap();
    assert_mu(&chain, Goal::Tube, (1.0 + 5f64.sqrt()) / 2.0, 1e-14);
}

#[test]
fn long_chains_and_long_periods_stay_within_the_range_of_a_float() {
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    let ladder = [bond(0, 1, 0, false), bond(0, 0, 1, false), bond(1, 1, 1, false)];
    let chain_of_5000 = (0..=5000).map(|power| (power == 5000) as u8 as f64).collect();
    assert_mu(
        &Tube::new(2, &ladder, vec![chain_of_5000]).unwrap(),
        Goal::Tube,
        golden.powf(2e-4),
        1e-14,
    );

    let (n_sites, workers) = (6000, Workers::new(1).unwrap());
    let rails = (0..n_sites)
        .map(|site| bond(site, (site + 2) % n_sites, (site + 2 >= n_sites) as i32, false));
    let rungs = (0..n_sites).step_by(2).map(|site| bond(site, site + 1, 0, false));
    let tube = plain_tube(n_sites, &rails.chain(rungs).collect::<Vec<_>>());
    let order = Order { start: Cut(vec![0; n_sites]), sites: (0..n_sites).collect() };
    let mu = solve(&tube, &order, Goal::Tube, AMPLE, &workers).unwrap().mu;
    assert!((mu - golden).abs() < 1e-14, "{mu}");
}

#[test]
fn threads_change_no_digit() {
    let [one, three] =
        [1, 3].map(|threads| solved(&square(11, true), PLANE, AMPLE, threads).unwrap());
    assert_eq!(one, three);
}

#[test]
fn allowances_and_a_stop_are_obeyed() {
    let tube = square(9, true);
    let short = Allowance { most_nanoseconds: 1e6, ..AMPLE };
    assert_eq!(solved(&tube, PLANE, short, 2), Err(Error::OutOfTime));
    let small = Allowance { most_bytes: 100_000, ..AMPLE };
    assert_eq!(solved(&tube, PLANE, small, 2), Err(Error::OutOfMemory));
    assert_eq!(solved(&square(30, true), PLANE, AMPLE, 2), Err(Error::OutOfMemory));
    let workers = Workers::new(1).unwrap();
    let (order, _) = Order::find(&tube, Cut(vec![0; 9]), &workers.stop).unwrap();
    workers.stop.raise();
    assert_eq!(solve(&tube, &order, PLANE, AMPLE, &workers), Err(Error::Stopped));
}

/// One site more on the frontier would triple the moves.
#[test]
fn the_order_from_a_ragged_cut_is_about_as_good_as_the_plain_one() {
    let moves = |tube: &Tube, cut| Order::find(tube, Cut(cut), &Default::default()).unwrap().1;
    let ragged = vec![0, 2, 1, 0, 1, 2, 0, 0];
    assert!(moves(&square(8, false), ragged) <= 1.1 * moves(&square(8, false), vec![0; 8]));
}

/// The weight of all walks that continue `walk`, by plain search, until they leave period `last`.
fn weight_of_crossings(tube: &Tube, walk: &mut Vec<Place>, last: i32, x: f64) -> f64 {
    let mut weight = 0.0;
    for (_, next) in tube.bonds_at(walk[walk.len() - 1]).collect::<Vec<_>>() {
        if next.period > last {
            weight += x;
        } else if next.period >= 0 && !walk.contains(&next) {
            walk.push(next);
            weight += x * weight_of_crossings(tube, walk, last, x);
            walk.pop();
        }
    }
    weight
}

proptest! {
    #![proptest_config(seeded(48))]

    /// Site 0 is the only way into each period, so every walk that crosses a period does so alone,
    /// and the weight of those crossings is the eigenvalue. The period is any graph, planar or not.
    #[test]
    fn a_chain_of_any_blocks_matches_plain_search(chosen in prop::collection::vec(any::<bool>(), 21)) {
        let pairs = (0..7).flat_map(|a| (0..a).map(move |b| (a, b)));
        let kept = pairs.zip(chosen).filter(|&((a, b), is_chosen)| is_chosen || a == b + 1);
        let mut bonds: Vec<_> = kept.map(|((a, b), _)| bond(a, b, 0, false)).collect();
        bonds.extend([bond(6, 0, 1, false), bond(3, 0, 1, false)]);
        let tube = plain_tube(7, &bonds);
        let x = 1.0 / solved(&tube, Goal::Tube, AMPLE, 1).unwrap().mu;
        let weight = weight_of_crossings(&tube, &mut vec![Place { period: 0, site: 0 }], 0, x);
        prop_assert!((weight - 1.0).abs() < 1e-12, "{weight}");
    }

    /// Any order is a valid sweep, and Arnoldi's eigenvalue is the one that plain products reach.
    #[test]
    fn any_order_gives_the_eigenvalue_of_plain_products(
        sites in Just(vec![0, 1, 2, 3]).prop_shuffle(),
        start in prop::collection::vec(0..2, 4),
        is_open: bool,
    ) {
        let (tube, workers) = (square(4, true), Workers::new(1).unwrap());
        let sector = if is_open { Sector::Open } else { Sector::Closed };
        let budget = Budget::new(AMPLE, &workers);
        let plain = Period::new(&tube, &Order { start: Cut(vec![0; 4]), sites: vec![0, 1, 2, 3] }).unwrap();
        let mut matrix = Matrix::build(&plain, sector, &budget).unwrap();
        let (mut vector, mut ratio) = (vec![1.0; matrix.size], 0.0);
        matrix.set_x(0.37, &vector, &budget).unwrap();
        for _ in 0..300 {
            matrix.apply(&mut vector, &budget).unwrap();
            ratio = vector[0];
            vector.iter_mut().for_each(|value| *value /= ratio);
        }
        let period = Period::new(&tube, &Order { start: Cut(start), sites }).unwrap();
        let mut leading = Leading::new(Matrix::build(&period, sector, &budget).unwrap(), &budget).unwrap();
        let growth = leading.growth(0.37f64.ln(), None).unwrap();
        prop_assert!((growth - ratio.ln()).abs() < 1e-13, "{growth} {}", ratio.ln());
    }
}
