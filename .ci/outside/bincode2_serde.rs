//! A program that uses only the `serde` module of bincode 2.0, which comes with every feature set.

use bincode::error::DecodeError;
use bincode::serde::{decode_from_reader, decode_from_slice, encode_to_vec};

#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
enum Message {
    Text(u16, String),
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (config, message) = (bincode::config::standard(), Message::Text(300, "hi".into()));
    let bytes = encode_to_vec(&message, config)?;
    assert_eq!(bytes, b"\x00\xfb\x2c\x01\x02hi");
    let reader = bincode::de::read::SliceReader::new(&bytes);
    assert_eq!(
        decode_from_reader::<Message, _, _>(reader, config)?,
        message
    );
    assert_eq!(decode_from_slice(&bytes, config)?, (message, 7));
    let unknown = decode_from_slice::<Message, _>(&[9], config);
    assert!(matches!(unknown, Err(DecodeError::OtherString(_))));
    Ok(())
}
