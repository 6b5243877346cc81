//! What steers a join, and the record of what it did.

/// How trees are made smaller. Each way costs time per node, so it pays only on some graphs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shrink {
    Not,
    /// Merge halves that cover the same sites, as they do where triangles abound.
    Merge,
    /// Count apart what the other side cannot reach, as behind shortcuts and on rings.
    Prune,
}

/// Choices that change speed and memory, and never a count.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub shrink: Shrink,
    /// Use AVX2 if the processor has it.
    pub simd: bool,
    /// The most nodes in a tree; masks may have half as many blocks.
    pub budget: usize,
}

impl Tuning {
    pub const fn new(shrink: Shrink) -> Self {
        Self { shrink, simd: true, budget: 1 << 19 }
    }
}

/// Operations done, from which `cost` predicts running times without a clock.
#[derive(Clone, Copy, Default)]
pub struct Operations {
    pub grown: usize,
    pub flooded: usize,
    pub searched: usize,
    pub marked: usize,
    pub slots: usize,
    pub visited: usize,
    pub blocks: usize,
}
