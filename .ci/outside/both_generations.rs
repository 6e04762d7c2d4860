//! A program whose graph has bincode 1.3 and bincode 2.0.

#[derive(Debug, PartialEq, bincode::Decode)]
struct Order(u16, String);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bytes = bincode1::serialize(&(300u16, "hi"))?;
    let (order, _): (Order, _) = bincode::decode_from_slice(&bytes, bincode::config::legacy())?;
    assert_eq!(order, Order(300, "hi".into()));
    Ok(())
}
