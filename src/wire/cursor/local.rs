//! Keeps a cursor in registers for the length of a loop.

use core::mem::ManuallyDrop;

/// As `work(state)`, with the state moved to a local variable meanwhile.
///
/// State behind a reference is stored after every change, and in a large function loaded again
/// after every byte that is written. A local whose address no call gets is neither.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn with_local<S, T>(state: &mut S, work: impl FnOnce(&mut S) -> T) -> T {
    struct Loan<'a, S> {
        owner: &'a mut S,
        local: ManuallyDrop<S>,
    }

    impl<S> Drop for Loan<'_, S> {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn drop(&mut self) {
            // SAFETY: the local is not used again, and what it overwrites was moved out.
            unsafe { core::ptr::write(self.owner, ManuallyDrop::take(&mut self.local)) }
        }
    }

    // SAFETY: nothing can reach the original until the loan has moved the state back, which it
    // does even if `work` panics. `work` gets only the local, so it cannot leak the loan.
    let local = ManuallyDrop::new(unsafe { core::ptr::read(state) });
    let mut loan = Loan {
        owner: state,
        local,
    };
    work(&mut loan.local)
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use super::*;

    #[test]
    fn the_state_comes_back_after_a_panic() {
        let mut state = vec![1];
        let work = |state: &mut Vec<u8>| {
            *state = vec![2; 100];
            resume_unwind(Box::new(()))
        };
        assert!(catch_unwind(AssertUnwindSafe(|| with_local::<_, ()>(&mut state, work))).is_err());
        assert_eq!(state, [2; 100]);
    }
}
