//! Characters, strings and borrowed bytes.

#[cfg(feature = "alloc")]
use alloc::string::String;

use super::{
    BorrowDecode, BorrowDecoder, Decode, DecodeError, Decoder, Encode, EncodeError, Encoder,
};
use crate::de::read::BorrowReader;
use crate::de::{numbers, text};
use crate::enc::write::Writer;

encodable! {
    [] char => |character, encoder| match character.is_ascii() {
        true => encoder.writer().write(&[*character as u8]),
        false => encoder.writer().write(character.encode_utf8(&mut [0; 4]).as_bytes()),
    };
    [] str => |text, encoder| text.as_bytes().encode(encoder);
}

decodable! {
    [] char => |decoder| text::character(decoder);
}

#[cfg(feature = "alloc")]
encodable! {
    [] String => |text, encoder| text.as_bytes().encode(encoder);
}

#[cfg(feature = "alloc")]
decodable! {
    [] String => |decoder| text::string(decoder);
}

impl<'a, 'de: 'a, Context> BorrowDecode<'de, Context> for &'a [u8] {
    #[inline]
    fn borrow_decode<D: BorrowDecoder<'de, Context = Context>>(
        decoder: &mut D,
    ) -> Result<Self, DecodeError> {
        let len = numbers::count::<u8, D>(decoder)?;
        decoder.borrow_reader().take_bytes(len)
    }
}

impl<'a, 'de: 'a, Context> BorrowDecode<'de, Context> for &'a str {
    #[inline]
    fn borrow_decode<D: BorrowDecoder<'de, Context = Context>>(
        decoder: &mut D,
    ) -> Result<Self, DecodeError> {
        text::validate(BorrowDecode::borrow_decode(decoder)?)
    }
}
