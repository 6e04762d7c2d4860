//! A program written against bincode 1.3.

use bincode::Options;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Node(Option<Box<Node>>);

fn main() -> bincode::Result<()> {
    assert_eq!(bincode::serialize(&(300u16, true))?, [0x2c, 0x01, 1]);
    assert_eq!(bincode::options().serialize(&300u16)?, [0xfb, 0x2c, 0x01]);

    let deep = [vec![1; 5000], vec![0]].concat();
    assert_eq!(
        bincode::serialize(&bincode::deserialize::<Node>(&deep)?)?,
        deep
    );

    // The real bincode overflows the stack here.
    let endless = || bincode::deserialize::<Node>(&vec![1; 1_000_000]).is_err();
    assert!(endless() && std::thread::spawn(endless).join().unwrap());
    Ok(())
}
