//! States, and the moves from one to the next.
//!
//! The bonds chosen so far form pieces of path. A state is a sorted list of tokens: one for each
//! piece, naming the classes of its two ends, and one for each site to come that is passed through.

use super::stage::Stage;
use crate::Result;

pub type Class = u8;
pub const NO_CLASS: Class = 253;
/// In place of a class: the path ends here for good.
pub const END: Class = 254;
const THROUGH: Class = 255;

/// Two classes, the lower in the high byte.
pub type Token = u16;
/// The only token of the state that gathers the finished paths.
pub const FINISHED: Token = token(END, END);

pub const fn token(a: Class, b: Class) -> Token {
    Token::from_be_bytes(if a < b { [a, b] } else { [b, a] })
}

/// The ends of each piece. Only the second can be `END`.
pub fn pieces(state: &[Token]) -> impl Iterator<Item = [Class; 2]> {
    state.iter().map(|token| token.to_be_bytes()).filter(|&[_, b]| b != THROUGH)
}

/// Interchangeable places that a bond from the site in turn can go to, in the names after the turn.
#[derive(Clone, Copy)]
struct Port {
    ways: u32,
    /// Where the piece then ends.
    loose: Class,
    /// If a piece ends at this place: its token, and the one that says the place is passed through.
    swap: Option<[Token; 2]>,
    /// The number of such pieces, and the index of the port at their other end, if that is one.
    opposite: Option<(u32, usize)>,
}

impl Port {
    fn free(loose: Class, ways: u32) -> Self {
        Self { ways, loose, swap: None, opposite: None }
    }
}

/// One thread's working memory.
pub struct Mover<'s> {
    stage: &'s Stage,
    closed: bool,
    /// The state without the site in turn.
    rest: Vec<Token>,
    idle: Vec<u32>,
    ports: Vec<Port>,
    child: Vec<Token>,
}

impl<'s> Mover<'s> {
    pub fn new(stage: &'s Stage, closed: bool) -> Self {
        Self { stage, closed, rest: vec![], idle: vec![], ports: vec![], child: vec![] }
    }

    /// Calls `emit` with each next state that `spare` more steps might finish, the steps added, and
    /// the number of ways to it.
    #[inline]
    pub fn each_move(
        &mut self,
        state: &[Token],
        spare: usize,
        mut emit: impl FnMut(&[Token], usize, u32) -> Result<()>,
    ) -> Result<()> {
        if state == [FINISHED] {
            return emit(state, 0, 1);
        }
        let (stage, closed) = (self.stage, self.closed);
        let partner = self.take_own(state);
        let (mut n_pieces, mut n_ends) = (0, (partner == Some(END)) as usize);
        for [_, b] in pieces(&self.rest) {
            (n_pieces, n_ends) = (n_pieces + 1, n_ends + (b == END) as usize);
        }
        if partner != Some(THROUGH) {
            self.find_ports(partner);
        }
        self.rename_rest();
        let Self { rest, ports, child, .. } = self;
        if matches!(partner, None | Some(THROUGH)) {
            emit(rest, 0, 1)?;
        }
        let mut join = |a: &Port, b: &Port, steps: usize, ways: u32, closes: bool| {
            let joined = a.swap.is_some() as usize + (b.swap.is_some() && !closes) as usize;
            if ways == 0 || steps + n_pieces - joined > spare {
                return Ok(());
            }
            let piece = token(a.loose, b.loose);
            if closes || piece == FINISHED {
                return if joined == n_pieces { emit(&[FINISHED], steps, ways) } else { Ok(()) };
            }
            child.clear();
            child.extend_from_slice(rest);
            for [old, new] in [a.swap, b.swap].into_iter().flatten() {
                let place =
                    child.iter().position(|&token| token == old).expect("a port has a piece");
                replace(child, place, new);
            }
            child.push(piece);
            replace(child, rest.len(), piece);
            emit(child, steps, ways)
        };
        let end = (stage.may_end && n_ends < 2).then_some(Port::free(END, 1));
        match partner {
            Some(THROUGH) => {}
            Some(partner) => {
                let own = Port::free(stage.renamed[partner as usize], 1);
                end.iter().try_for_each(|end| join(&own, end, 0, 1, false))?;
                ports.iter().try_for_each(|port| join(&own, port, 1, port.ways, false))?;
                if closed && stage.offered[partner as usize] > 0 {
                    join(&own, &own, 1, 1, true)?;
                }
            }
            None => {
                for (index, a) in ports.iter().enumerate() {
                    end.iter().try_for_each(|end| join(a, end, 1, a.ways, false))?;
                    for (other, b) in ports[..=index].iter().enumerate() {
                        let pairs = if other == index {
                            a.ways * (a.ways - 1) / 2
                        } else {
                            a.ways * b.ways
                        };
                        let loops =
                            a.opposite.filter(|&(_, port)| port == other).map_or(0, |(n, _)| n);
                        join(a, b, 2, pairs - loops, false)?;
                        if closed {
                            join(a, b, 2, loops, true)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Fills `rest`, and returns what else is in the token of the site in turn, if it has one.
    ///
    /// The site may stand for any of its twins. Letting it end a piece, where one of them does,
    /// lengthens pieces in place of starting new ones, and so keeps the states few.
    fn take_own(&mut self, state: &[Token]) -> Option<Class> {
        let own = self.stage.own;
        self.rest.clear();
        self.rest.extend_from_slice(state);
        // Tokens of pieces sort before that of a site passed through.
        let place = state.iter().position(|token| token.to_be_bytes().contains(&own))?;
        let [a, b] = self.rest.remove(place).to_be_bytes();
        Some(if a == own { b } else { a })
    }

    fn find_ports(&mut self, partner: Option<Class>) {
        let Stage { offered, renamed, .. } = self.stage;
        let Self { idle, ports, .. } = self;
        let is_offered = |class: Class| offered.get(class as usize).is_some_and(|&size| size > 0);
        idle.clone_from(offered);
        ports.clear();
        if let Some(partner) = partner.filter(|&partner| is_offered(partner)) {
            idle[partner as usize] -= 1;
        }
        for equal in self.rest.chunk_by(|a, b| a == b) {
            let ([a, b], count) = (equal[0].to_be_bytes(), equal.len() as u32);
            let mut add = |near: Class, far: Class, ways, opposite: Option<usize>| {
                idle[near as usize] -= ways;
                if far != THROUGH {
                    let [near, loose] = [near, far].map(|class| renamed[class as usize]);
                    let swap = Some([token(near, loose), token(near, THROUGH)]);
                    let opposite = opposite.map(|back| (count, ports.len() - back));
                    ports.push(Port { ways, loose, swap, opposite });
                }
            };
            match (is_offered(a), is_offered(b)) {
                (true, _) if a == b => add(a, a, 2 * count, Some(0)),
                (true, true) => {
                    add(a, b, count, None);
                    add(b, a, count, Some(1));
                }
                (true, false) => add(a, b, count, None),
                (false, true) => add(b, a, count, None),
                (false, false) => {}
            }
        }
        let vacant = idle.iter().zip(renamed).filter(|&(&ways, _)| ways > 0);
        ports.extend(vacant.map(|(&ways, &class)| Port::free(class, ways)));
    }

    fn rename_rest(&mut self) {
        for place in 0..self.rest.len() {
            let [a, b] =
                self.rest[place].to_be_bytes().map(|class| self.stage.renamed[class as usize]);
            replace(&mut self.rest[..=place], place, token(a, b));
        }
    }
}

/// Puts `new` for the token at `place`, and keeps the list sorted.
#[inline(always)]
fn replace(tokens: &mut [Token], mut place: usize, new: Token) {
    while place > 0 && tokens[place - 1] > new {
        tokens[place] = tokens[place - 1];
        place -= 1;
    }
    while place + 1 < tokens.len() && tokens[place + 1] < new {
        tokens[place] = tokens[place + 1];
        place += 1;
    }
    tokens[place] = new;
}
