//! A program written against bincode 2.0.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config = bincode::config::standard();
    let bytes = bincode::serde::encode_to_vec(300u16, config)?;
    assert_eq!(bytes, [0xfb, 0x2c, 0x01]);
    assert_eq!(
        bincode::serde::decode_from_slice(&bytes, config)?,
        (300u16, 3)
    );
    Ok(())
}
