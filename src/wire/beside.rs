//! Has code compiled beside a user's type, where the type's serde impls can be inlined into it.

/// rustc compiles a trait's method in the same unit as its `Self` type's other impls. There the
/// optimizer inlines a function of any size into its only caller.
pub(crate) trait Beside {
    fn beside<R>(work: impl FnOnce() -> R) -> R;
}

impl<T> Beside for T {
    #[inline(never)]
    fn beside<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
}
