//! Variants of fixed size, whose bytes are known but for the numbers in them.

use super::encoding::Encoding;
use super::name::{Key, mix};
use super::plan::{Record, Type, Variant};

/// The name follows the schema id, the record's length and its own.
pub(super) const NAME_AT: usize = 16;

pub(super) type Block = [u8; 96];

/// How a variant holds its data.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Unit,
    Newtype,
    Struct,
}

/// The whole record of an enum, for a variant whose data has no variable fields.
#[derive(Debug)]
pub(super) struct Stamp {
    /// The [`Stamp::key`] of the variant, or 0 if it has no stamp.
    pub key: u64,
    /// With zeros for the fixed area of the data, and after the end.
    pub bytes: Block,
    /// The bits that are the same in every value.
    constant: Block,
    pub len: usize,
    /// The index of the data's record, and where its fixed area starts.
    pub record: usize,
    pub base: usize,
}

impl Stamp {
    const NONE: Self = Self {
        key: 0,
        bytes: [0; size_of::<Block>()],
        constant: [u8::MAX; size_of::<Block>()],
        len: 0,
        record: 0,
        base: 0,
    };

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn key(name: Key, form: Form) -> u64 {
        mix(name.0, form as u64)
    }

    /// The most bytes that a variant can have, whose data is `fields` numbers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn longest(name: &str, fields: usize) -> usize {
        fields
            .saturating_mul(8)
            .saturating_add(NAME_AT + name.len() + 8 + 2)
    }

    /// Whether `window` starts with this variant, whatever its numbers are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_at(&self, window: &Block) -> bool {
        // The length of the name and its start tell most variants apart.
        let probe = NAME_AT - 4..NAME_AT + 4;
        let bytes = window.iter().zip(&self.bytes).zip(&self.constant);
        window[probe.clone()] == self.bytes[probe]
            && self.len != 0
            && bytes.fold(0, |wrong, ((byte, usual), constant)| {
                wrong | (byte ^ usual) & constant
            }) == 0
    }

    /// One for each variant of the enum that has the record `of_enum`, in the shipped format.
    pub fn all(
        variants: &[Variant],
        of_enum: &Record,
        records: &[Record],
        encoding: Encoding,
    ) -> Box<[Self]> {
        let stamp = |variant| Self::new(variant, of_enum, records, encoding).unwrap_or(Self::NONE);
        variants.iter().map(stamp).collect()
    }

    fn new(
        variant: &Variant,
        of_enum: &Record,
        records: &[Record],
        encoding: Encoding,
    ) -> Option<Self> {
        let (mut stamp, mut data) = (Self::NONE, Vec::new());
        let name_len = 4 + variant.name.len();
        let form = match &variant.content {
            None => Form::Unit,
            Some(content) => {
                let record = &records[content.record];
                let layout = Some(record.schema.layout).filter(|layout| !layout.has_length)?;
                data.extend(record.stored_id);
                data.resize(layout.head, 0);
                (stamp.record, stamp.base) = (content.record, NAME_AT + variant.name.len() + 8);
                match content.ty {
                    Type::Wrapped => Form::Newtype,
                    Type::Struct => Form::Struct,
                    _ => return None,
                }
            }
        };
        let mut bytes = of_enum.stored_id.to_vec();
        encoding.put((name_len + data.len()) as u32, &mut bytes);
        encoding.put(variant.name.len() as u32, &mut bytes);
        bytes.extend(variant.name.bytes().chain(data));
        // In name order, the data comes before the name.
        bytes.extend([
            variant.content.as_ref().map_or(u8::MAX, |_| name_len as u8),
            0,
        ]);
        (stamp.key, stamp.len) = (Self::key(variant.key, form), bytes.len());
        stamp.bytes.get_mut(..bytes.len())?.copy_from_slice(&bytes);
        stamp.constant[stamp.len..].fill(0);
        if variant.content.is_some() {
            stamp.constant[stamp.base..stamp.len - 2].fill(0);
        }
        Some(stamp)
    }
}
