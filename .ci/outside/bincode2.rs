//! A program written against bincode 2.0.

#[derive(Debug, PartialEq, bincode::Encode, bincode::Decode)]
struct Order {
    quantity: u16,
    #[bincode(with_serde)]
    note: Note,
}

#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Note(String);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config = bincode::config::standard();
    let bytes = bincode::serde::encode_to_vec((300u16, "hi"), config)?;
    assert_eq!(bytes, b"\xfb\x2c\x01\x02hi");
    let (order, used): (Order, _) = bincode::decode_from_slice(&bytes, config)?;
    assert_eq!((order.quantity, &*order.note.0, used), (300, "hi", 6));
    assert_eq!(bincode::encode_to_vec(order, config)?, bytes);
    Ok(())
}
