//! How work is priced.
//!
//! Each engine counts its operations, and each kind of operation has a price in nanoseconds of one
//! core of an AMD EPYC (Zen 2). `benchmarks/prices.py` times the engines on a set of graphs, fits
//! these prices again, and prints them beside the present ones. Only their ratios decide between
//! engines. Their scale sets the defaults, and the estimates that users are shown.

/// One line of a bill.
#[derive(Clone, Copy)]
pub struct Priced {
    pub name: &'static str,
    pub count: usize,
    pub price: f64,
}

impl Priced {
    pub const fn new(name: &'static str, count: usize, price: f64) -> Self {
        Self { name, count, price }
    }

    pub fn nanoseconds(&self) -> f64 {
        self.count as f64 * self.price
    }
}

pub fn total(bill: &[Priced]) -> f64 {
    bill.iter().map(Priced::nanoseconds).sum()
}
