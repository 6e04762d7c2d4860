//! Flat items: records that hold only numbers, booleans, Rust arrays and other flat records.
//!
//! All items of such a type have the same size, and the same ids, lengths and offsets. A run of
//! them is written by copying a template and read by comparing with one, and then only the numbers
//! are left to move.

use super::encoding::{Encoding, offset_width, own_size, stored_size};
use super::name::{Key, mix};
use super::plan::{Node, Record, Type};
use crate::wire::convert::{Move, Shuffle};
use crate::wire::number::NumberKind;

/// A flat item takes fewer calls than this.
pub(super) const TOO_MANY_CALLS: usize = 128;
pub(super) const TOO_MANY_BYTES: usize = 8 * TOO_MANY_CALLS;

/// The items that are moved together.
pub(super) const BATCH: usize = 32;

/// What a type asks of a serializer or a deserializer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Call {
    Number(NumberKind),
    Bool,
    Struct,
    /// A tuple or an array.
    Tuple,
    /// A field that is left out.
    Skip,
    End,
}

impl Call {
    /// The size of its value. An item's values are packed in the order of the calls, little-endian.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn size(self) -> usize {
        match self {
            Self::Number(kind) => own_size(kind),
            Self::Bool => 1,
            _ => 0,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    const fn code(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::Struct => 2,
            Self::Tuple => 3,
            Self::Skip => 4,
            Self::End => 5,
            Self::Number(kind) => 6 + kind as u32,
        }
    }
}

/// A hash of the calls that write a value and of its fields' names. Its low bits are the count of
/// the calls and the size of their packed values. For a derived type it folds to a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Signature(u64);

impl Signature {
    /// The name of what is not a struct's field.
    pub const UNNAMED: Key = Key(0);

    /// The count and the size stop at limits that no flat item reaches.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(hash: u64, calls: usize, bytes: usize) -> Self {
        Self(hash << 19 | (bytes.min(TOO_MANY_BYTES) << 8 | calls.min(TOO_MANY_CALLS)) as u64)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn calls(self) -> usize {
        self.0 as usize & 0xff
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bytes(self) -> usize {
        self.0 as usize >> 8 & 0x7ff
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(call: Call) -> Self {
        Self::new(mix(0, call.code().into()), 1, call.size())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn then(self, name: Key, member: Self) -> Self {
        let hash = mix(self.0.rotate_left(23), name.0 ^ member.0);
        Self::new(
            hash,
            self.calls() + member.calls(),
            self.bytes() + member.bytes(),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self) -> Self {
        self.then(Self::UNNAMED, Self::of(Call::End))
    }
}

/// A call that a reader expects, and its operand: the position of a number, that of a boolean in
/// bits, or the length of a tuple.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step(u32);

impl Step {
    /// No call is this one.
    const NONE: Self = Self(0);

    fn new(call: Call, operand: usize) -> Self {
        Self(call.code() << 16 | operand as u32)
    }

    /// If the step is another call, this is past any item, so one test covers type and bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn operand_of(self, call: Call) -> usize {
        (self.0 ^ call.code() << 16) as usize
    }
}

/// A boolean: its byte among the packed values, and its byte and bit in the item.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bit {
    pub from: usize,
    pub to: usize,
    pub mask: u8,
}

/// The layout of a flat item.
#[derive(Debug)]
pub(super) struct Flat {
    pub size: usize,
    /// A batch of items whose values are zero.
    pub template: Vec<u8>,
    /// The bits of the template that are the same in every valid item.
    pub constant: Vec<u8>,
    /// Takes the packed numbers to their places.
    pub numbers: Shuffle,
    pub bits: Vec<Bit>,
    pub signature: Signature,
    /// Any `u8` is an index.
    pub steps: [Step; 256],
}

impl Flat {
    /// The layout of `item` in the shipped format, if it is flat.
    pub fn of(item: &Node, records: &[Record], encoding: Encoding) -> Option<Self> {
        let mut builder = Builder {
            records,
            encoding,
            template: Vec::new(),
            free: Vec::new(),
            moves: Vec::new(),
            bits: Vec::new(),
            packed: 0,
            steps: Vec::new(),
        };
        let signature = builder.value(item, 0)?;
        Some(builder.finish(signature))
    }
}

/// Lays out one item, as the writer does.
struct Builder<'p> {
    records: &'p [Record],
    encoding: Encoding,
    template: Vec<u8>,
    /// The bits of the template's bytes that belong to values.
    free: Vec<(usize, u8)>,
    moves: Vec<Move>,
    bits: Vec<Bit>,
    /// The size of the packed values so far.
    packed: usize,
    steps: Vec<Step>,
}

impl Builder<'_> {
    fn finish(self, signature: Signature) -> Flat {
        let mut constant = vec![u8::MAX; self.template.len()];
        (self.free.iter()).for_each(|&(at, bits)| constant[at] &= !bits);
        Flat {
            size: self.template.len(),
            template: self.template.repeat(BATCH),
            constant: constant.repeat(BATCH),
            numbers: Shuffle::new(self.moves, self.packed, self.template.len()),
            bits: self.bits,
            signature,
            steps: std::array::from_fn(|at| self.steps.get(at).copied().unwrap_or(Step::NONE)),
        }
    }

    fn step(&mut self, call: Call, operand: usize) -> Option<Signature> {
        self.steps.push(Step::new(call, operand));
        self.packed += call.size();
        (self.steps.len() < TOO_MANY_CALLS).then_some(Signature::of(call))
    }

    fn end(&mut self, signature: Signature) -> Option<Signature> {
        self.step(Call::End, 0).map(|_| signature.end())
    }

    /// Appends `len` zeros, and gives their position.
    fn zeros(&mut self, len: usize) -> usize {
        self.template.resize(self.template.len() + len, 0);
        self.template.len() - len
    }

    /// `base` is the start of the fixed area, if the value is a field.
    fn value(&mut self, node: &Node, base: usize) -> Option<Signature> {
        let (at, place) = (base + node.place.at as usize, node.place);
        match node.ty {
            _ if node.optional => None,
            Type::Bool if place.is_fixed => self.boolean(at, place.mask),
            _ if place.is_fixed => self.number(node.ty, at),
            Type::Seq => self.array(node.item(0), node.len?),
            Type::Struct | Type::Tuple | Type::Wrapped => self.record(node),
            _ => None,
        }
    }

    fn boolean(&mut self, to: usize, mask: u8) -> Option<Signature> {
        let from = self.packed;
        self.free.push((to, mask));
        self.bits.push(Bit { from, to, mask });
        self.step(Call::Bool, 8 * to + mask.ilog2() as usize)
    }

    /// The high half of a widened number stays zero, and so does the sign of a `u64`.
    fn number(&mut self, ty: Type, start: usize) -> Option<Signature> {
        let kind = ty.number()?;
        let (size, little_endian) = (own_size(kind), self.encoding.little_endian);
        let at = match little_endian {
            true => start,
            false => start + size_in_item(ty)? - size,
        };
        for byte in 0..size {
            let to = at + if little_endian { byte } else { size - 1 - byte };
            let has_sign = kind == NumberKind::U64 && byte == size - 1;
            self.free.push((to, u8::MAX >> u8::from(has_sign)));
            self.moves.push(Move {
                from: self.packed + byte,
                to,
            });
        }
        self.step(Call::Number(kind), at)
    }

    fn record(&mut self, node: &Node) -> Option<Signature> {
        let record = &self.records[node.record];
        let layout = record.schema.layout;
        if record.fields.len() >= TOO_MANY_CALLS || !record.reads_in_order {
            return None;
        }
        let opened = match node.ty {
            Type::Struct => Some(self.step(Call::Struct, 0)?),
            Type::Tuple => Some(self.step(Call::Tuple, record.fields.len())?),
            _ => None,
        };
        let start = self.zeros(layout.head);
        self.encoding.patch(layout.id, &mut self.template, start);
        let base = self.template.len() - layout.fixed;
        let (mut signature, mut offsets) = (opened, vec![0; layout.variable]);
        for field in &record.fields {
            if !field.node.place.is_fixed {
                offsets[field.node.place.at as usize] = self.template.len() - base;
            }
            let member = self.value(&field.node, base)?;
            let name = (field.position).map_or(field.key, |_| Signature::UNNAMED);
            signature = Some(signature.map_or(member, |so_far| so_far.then(name, member)));
        }
        if layout.has_length {
            self.close(base - 4, base, &offsets);
        }
        match opened {
            Some(_) => self.end(signature?),
            None => signature,
        }
    }

    fn array(&mut self, item: &Node, len: usize) -> Option<Signature> {
        let mut signature = self.step(Call::Tuple, len.min(TOO_MANY_CALLS))?;
        let start = self.zeros(if item.place.is_fixed { 4 } else { 8 });
        let (base, mut offsets) = (self.template.len(), Vec::new());
        self.encoding
            .patch(len as u32, &mut self.template, base - 4);
        for index in 0..len {
            offsets.push(self.template.len() - base);
            let member = match item.ty {
                _ if !item.place.is_fixed => self.value(item, 0)?,
                Type::Bool => {
                    self.zeros(usize::from(index % 8 == 0));
                    self.boolean(base + index / 8, 1 << (index % 8))?
                }
                ty => {
                    let at = self.zeros(size_in_item(ty)?);
                    self.number(ty, at)?
                }
            };
            signature = signature.then(Signature::UNNAMED, member);
        }
        if !item.place.is_fixed {
            self.close(start, base, &offsets);
        }
        self.end(signature)
    }

    /// Fills in the length of the data from `base` on, and appends the table.
    fn close(&mut self, length_at: usize, base: usize, offsets: &[usize]) {
        let (encoding, len) = (self.encoding, self.template.len() - base);
        encoding.patch(len as u32, &mut self.template, length_at);
        for &offset in offsets {
            match offset_width(len) {
                1 => self.template.push(offset as u8),
                _ => encoding.put(offset as u16, &mut self.template),
            }
        }
    }
}

fn size_in_item(ty: Type) -> Option<usize> {
    match ty {
        Type::Byte => Some(1),
        _ => ty.number().map(stored_size),
    }
}
