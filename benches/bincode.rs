//! bincode's bytes beside bincode itself and its successors.

mod common;

use std::hint::black_box;

fn main() {
    let logs = common::data::logs();
    let mut suite = common::Suite::new("bincode");
    (suite.row("logs, write"))
        .with("bincode 1.3.3", || bincode1::serialize(black_box(&logs)))
        .with("wincode", || wincode::serialize(black_box(&logs)))
        .run();
}
