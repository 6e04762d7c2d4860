//! What the fuzz targets share. `docs/fuzzing.md` describes the targets and how to run them.

pub mod entropy;
pub mod model;
pub mod vectors;

mod fingerprint;
mod target;
mod trace;

pub use fingerprint::fingerprint;
pub use target::{Check, Seed, Target};
pub use trace::Trace;

/// Defines a module that holds the folder `per_build`, compiled for one build of the library.
macro_rules! build {
    ($(#[$attribute:meta])* $name:ident: $library:ident) => {
        $(#[$attribute])*
        #[path = "per_build"]
        #[allow(clippy::duplicate_mod)]
        pub mod $name {
            pub use ::$library as library;

            /// Only the usual build checks properties. The plain one has to agree with it.
            pub const IS_FAST: bool = matches!(stringify!($name).as_bytes(), b"fast");

            pub mod checks;
            pub mod format;
            pub mod shapes;
            pub mod xlang;
        }
    };
}

build! {
    /// The library as users build it.
    fast: polywire
}
build! {
    /// The library with every shortcut off.
    #[cfg(feature = "plain")]
    plain: plain
}

/// Defines a target's entry point: libFuzzer's under `cfg(fuzzing)`, and else a `main` that replays.
#[macro_export]
macro_rules! target {
    ($checks:expr) => {
        $crate::target!($checks, Vec::new());
    };
    ($checks:expr, $plain_checks:expr) => {
        static TARGET: std::sync::LazyLock<$crate::Target> = std::sync::LazyLock::new(|| {
            $crate::Target::new(env!("CARGO_BIN_NAME"), $checks, $plain_checks)
        });

        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(init: TARGET.save_seeds(), |input: &[u8]| {
            TARGET.run(input);
        });

        #[cfg(not(fuzzing))]
        fn main() {
            TARGET.replay();
        }
    };
}

/// Defines a target that runs the `checks()` of a file on both builds, and compares their traces.
///
/// The file finds its build's module as `super::build`.
#[macro_export]
macro_rules! compare_builds {
    ($file:literal) => {
        #[path = "."]
        mod fast {
            use $crate::fast as build;
            #[path = $file]
            pub mod format;
        }

        #[cfg(feature = "plain")]
        #[path = "."]
        #[allow(clippy::duplicate_mod)]
        mod plain {
            use $crate::plain as build;
            #[path = $file]
            pub mod format;
        }

        #[cfg(feature = "plain")]
        $crate::target!(fast::format::checks(), plain::format::checks());
        #[cfg(not(feature = "plain"))]
        $crate::target!(fast::format::checks());
    };
}
