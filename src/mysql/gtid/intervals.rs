//! A set of transaction numbers, kept as its intervals.

use alloc::collections::BTreeMap;
use core::ops::Range;

/// A map from each interval's first number to the one after its last. No two intervals touch.
///
/// A tree keeps the cost of a change logarithmic, in whatever order the numbers come.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Intervals(BTreeMap<i64, i64>);

impl Intervals {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The intervals in ascending order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Range<i64>> {
        self.0.iter().map(|(&start, &end)| start..end)
    }

    /// The last interval that starts at or before `number`.
    fn last_from(&self, number: i64) -> Option<Range<i64>> {
        let (&start, &end) = self.0.range(..=number).next_back()?;
        Some(start..end)
    }

    pub fn covers(&self, range: Range<i64>) -> bool {
        (self.last_from(range.start)).is_some_and(|own| range.end <= own.end)
    }

    pub fn add(&mut self, mut range: Range<i64>) {
        while let Some(own) = self
            .last_from(range.end)
            .filter(|own| own.end >= range.start)
        {
            self.0.remove(&own.start);
            range = range.start.min(own.start)..range.end.max(own.end);
        }
        self.0.insert(range.start, range.end);
    }

    pub fn remove(&mut self, range: Range<i64>) {
        while let Some(own) = (self.last_from(range.end - 1)).filter(|own| own.end > range.start) {
            self.0.remove(&own.start);
            let remains = [own.start..range.start, range.end..own.end].into_iter();
            (self.0).extend(
                remains
                    .filter(|rest| !rest.is_empty())
                    .map(|rest| (rest.start, rest.end)),
            );
        }
    }
}
