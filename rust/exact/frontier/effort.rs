//! The nanoseconds that planning takes, by its count of operations.

pub struct Effort {
    pub spent: f64,
    pub most: f64,
}

impl Effort {
    /// Whether to go on. Judging by the turns still to come ends hopeless work on a large graph early.
    pub fn spend_on_turn(&mut self, price: f64, turns_left: usize) -> bool {
        self.spent += price;
        self.spent + 0.4 * price * turns_left as f64 <= self.most
    }
}
