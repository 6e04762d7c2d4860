//! The `Encode` and `Decode` derives of `polywire-bincode2` beside those of bincode 2.0.1.

#![allow(clippy::duplicate_mod)]

mod common;

#[path = "derive"]
mod ours {
    use polywire_bincode2 as library;
    pub mod types;
}

#[path = "derive"]
mod real {
    use bincode2 as library;
    pub mod types;
}

use std::hint::black_box;

use common::{Suite, data};

/// Measures each data set under the settings that the function `$config` gives.
macro_rules! rows {
    ($title:literal, $config:ident) => {
        let suite = &mut Suite::new($title);
        rows!(suite, $config, "logs", logs, Logs);
        rows!(suite, $config, "mesh", mesh, Mesh);
        rows!(suite, $config, "game save", game_save, GameSave);
        rows!(suite, $config, "blobs", blobs, Blobs);
        rows!(suite, $config, "integers", integers, Integers);
        rows!(suite, $config, "small message", small_message, Order);
    };
    ($suite:ident, $config:ident, $name:literal, $data:ident, $Type:ident) => {{
        let (our_config, real_config) = (
            polywire_bincode2::config::$config(),
            bincode2::config::$config(),
        );
        let bytes = bincode2::serde::encode_to_vec(data::$data(), real_config).unwrap();
        let input = || black_box(&bytes[..]);
        let our_read = || {
            polywire_bincode2::decode_from_slice::<ours::types::$Type, _>(input(), our_config)
                .unwrap()
        };
        let real_read =
            || bincode2::decode_from_slice::<real::types::$Type, _>(input(), real_config).unwrap();
        let (our_value, real_value) = (our_read().0, real_read().0);
        let our_write =
            || polywire_bincode2::encode_to_vec(black_box(&our_value), our_config).unwrap();
        let real_write = || bincode2::encode_to_vec(black_box(&real_value), real_config).unwrap();
        assert!(our_write() == bytes && real_write() == bytes);

        ($suite.row(concat!($name, ", write")))
            .with("polywire-bincode2", our_write)
            .with("bincode 2.0.1", real_write)
            .run();
        ($suite.row(concat!($name, ", read")))
            .with("polywire-bincode2", our_read)
            .with("bincode 2.0.1", real_read)
            .run();
    }};
}

fn standard() {
    rows!("bincode 2 derive, standard", standard);
}

fn legacy() {
    rows!("bincode 2 derive, legacy", legacy);
}

fn main() {
    standard();
    legacy();
}
