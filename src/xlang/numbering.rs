//! The numbers by which a message refers to its types and names.

/// Numbers things from 0 in the order of their first use.
#[derive(Default)]
pub struct Numbering {
    /// For each thing, its number plus one.
    numbers: Vec<u32>,
    order: Vec<u32>,
}

impl Numbering {
    /// The number of `thing`, and whether this is its first use.
    #[inline]
    pub fn number(&mut self, thing: u32) -> (u32, bool) {
        let Some(number) = self.numbers.get_mut(thing as usize) else {
            return self.number_new(thing);
        };
        let is_first = *number == 0;
        if is_first {
            self.order.push(thing);
            *number = self.order.len() as u32;
        }
        (*number - 1, is_first)
    }

    #[cold]
    #[inline(never)]
    fn number_new(&mut self, thing: u32) -> (u32, bool) {
        self.numbers.resize(thing as usize + 1, 0);
        self.number(thing)
    }

    /// Forgets all numbers, and gives the first ones to `things`. They mostly have them already.
    #[inline(always)]
    pub fn restart(&mut self, things: &[u32]) {
        match (&self.order[..], things) {
            ([], []) => {}
            ([last], [next]) if last == next => {}
            _ => self.renumber(things),
        }
    }

    #[inline(never)]
    fn renumber(&mut self, things: &[u32]) {
        for thing in self.order.drain(..) {
            self.numbers[thing as usize] = 0;
        }
        for &thing in things {
            self.number(thing);
        }
    }

    /// The things that have a number, in its order.
    #[inline]
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    #[inline]
    pub fn get(&self, thing: u32) -> Option<u32> {
        self.numbers.get(thing as usize)?.checked_sub(1)
    }
}
