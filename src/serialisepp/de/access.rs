//! Hands the parts of records, arrays and variants to visitors.

use std::marker::PhantomData;
use std::mem::needs_drop;

use serde::de::{self, Deserialize, DeserializeSeed, IntoDeserializer, Visitor};

use super::reader::Visit;
use super::{Names, Reader, no_alternative};
use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Body, Shape};
use crate::wire::collect;

impl<'de> Reader<'de, '_> {
    /// Reads members that lie in a row.
    ///
    /// A type without a destructor is likely to be scalars, and no longer on the wire than in
    /// memory. Behind one check for that many bytes, the optimizer drops each member's own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit_members<V: Visitor<'de>>(
        &mut self,
        len: usize,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        if const { !needs_drop::<V::Value>() && size_of::<V::Value>() <= 512 }
            && self.rest.len() < size_of::<V::Value>()
        {
            return self.visit_members_near_end(len, names, visitor);
        }
        visitor.visit_seq(Members::<false> {
            reader: self,
            names,
            len,
            index: 0,
        })
    }

    #[cold]
    #[inline(never)]
    fn visit_members_near_end<V: Visitor<'de>>(
        &mut self,
        len: usize,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_seq(Members::<true> {
            reader: self,
            names,
            len,
            index: 0,
        })
    }

    /// Adds the member or variant at `index` to the path, and the offset if the error has none.
    #[cold]
    #[inline(never)]
    fn leaving(&self, error: Error, names: Names, index: usize) -> Error {
        let error = error.at(self.position());
        let real = self
            .layout
            .and_then(|layout| without_aliases(layout.shape, names));
        match real.as_deref().unwrap_or(names).get(index) {
            Some(name) => error.in_field(*name),
            None => error.in_element(index),
        }
    }
}

/// serde's lists of names have the aliases mixed in, and only the shape tells them apart.
fn without_aliases(shape: &Shape, names: Names) -> Option<Vec<&'static str>> {
    let real_names = |body: &Body| {
        let items: Vec<_> = match body {
            Body::Struct(fields) => fields.iter().map(|f| (f.name, &f.aliases)).collect(),
            Body::Enum(variants) => variants.iter().map(|v| (v.name, &v.aliases)).collect(),
            _ => return None,
        };
        let mut rest = names;
        for (name, aliases) in &items {
            let group;
            (group, rest) = rest.split_at_checked(1 + aliases.len())?;
            group.contains(name).then_some(())?;
        }
        rest.is_empty()
            .then(|| items.into_iter().map(|(name, _)| name).collect())
    };
    shape
        .definitions()
        .iter()
        .find_map(|definition| match &definition.body {
            body @ Body::Enum(variants) => {
                real_names(body).or_else(|| variants.iter().find_map(|v| real_names(&v.body)))
            }
            body => real_names(body),
        })
}

/// `NEAR_END` only tells the two copies of a visitor apart.
struct Members<'r, 'de, 'a, const NEAR_END: bool> {
    reader: &'r mut Reader<'de, 'a>,
    names: Names,
    len: usize,
    index: usize,
}

impl<'de, const NEAR_END: bool> de::SeqAccess<'de> for Members<'_, 'de, '_, NEAR_END> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let index = self.index;
        if index == self.len {
            return Ok(None);
        }
        self.index += 1;
        match seed.deserialize(&mut *self.reader) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(self.reader.leaving(error, self.names, index)),
        }
    }

    #[inline(always)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.len - self.index)
    }
}

/// The elements of an array, or the entries of a map.
pub(super) struct Elements<'r, 'de, 'a> {
    reader: &'r mut Reader<'de, 'a>,
    /// An empty array's offset means nothing, so it is not visited.
    visit: Option<Visit<'de>>,
    count: usize,
    begun: usize,
    is_promised: bool,
    /// The size in memory of a map's value.
    value_size: usize,
}

impl<'r, 'de, 'a> Elements<'r, 'de, 'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(reader: &'r mut Reader<'de, 'a>) -> Result<Self> {
        let (count, offset) = (reader.word()?, reader.word()?);
        let visit = match count {
            0 => None,
            _ => Some(reader.enter(offset)?),
        };
        let is_promised = reader.promise(count);
        Ok(Self {
            reader,
            visit,
            count,
            begun: 0,
            is_promised,
            value_size: 0,
        })
    }

    /// Pays for all elements at once, since the first has shown the size of each.
    #[inline]
    fn pay_ahead(&mut self, memory: usize) -> Result<()> {
        let Some(visit) = &mut self.visit else {
            return Ok(());
        };
        let memory = (memory + self.value_size).max(1).saturating_mul(self.count);
        let stride = self.reader.position().saturating_sub(visit.unpaid);
        if stride == 0 {
            return self.reader.budget.spend(memory);
        }
        // An array that is cut short is left to fail at the element that is missing. Paying for
        // its count would report a limit instead.
        let bytes = stride.saturating_mul(self.count);
        if bytes > stride + self.reader.rest.len() {
            return Ok(());
        }
        visit.unpaid += bytes;
        self.reader.pay(bytes, memory)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(&mut *self.reader)
            .map_err(|error| self.reader.leaving(error, &[], self.begun.wrapping_sub(1)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(self) -> Result<()> {
        if self.begun != self.count {
            return Err(left_over(self.count));
        }
        match self.visit {
            Some(visit) => self.reader.leave(visit, 0),
            None => Ok(()),
        }
    }
}

#[cold]
#[inline(never)]
fn left_over(count: usize) -> Error {
    let message = format!("the array has {count} elements, and the type takes fewer");
    Error::new(ErrorKind::TypeMismatch, message)
}

/// Elements that a visitor has for a while. serde's own impls for `&mut` are not always inlined.
pub(super) struct Lent<'e, 'r, 'de, 'a>(pub &'e mut Elements<'r, 'de, 'a>);

impl<'de> collect::Elements<'de> for Lent<'_, '_, 'de, '_> {}

impl<'de> de::SeqAccess<'de> for Lent<'_, '_, 'de, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.0.begun == self.0.count {
            return Ok(None);
        }
        if self.0.begun == 1 {
            self.0.pay_ahead(size_of::<S::Value>())?;
        }
        self.0.begun += 1;
        self.0.read(seed).map(Some)
    }

    #[inline(always)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.is_promised.then_some(self.0.count - self.0.begun)
    }
}

impl<'de> de::MapAccess<'de> for Lent<'_, '_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.0.value_size = size_of::<S::Value>();
        self.0.read(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        de::SeqAccess::size_hint(self)
    }
}

/// A variant's index, and then its content.
pub(super) struct Variant<'r, 'de, 'a> {
    reader: &'r mut Reader<'de, 'a>,
    names: Names,
    index: u32,
}

impl<'r, 'de, 'a> Variant<'r, 'de, 'a> {
    #[inline(always)]
    pub fn new(reader: &'r mut Reader<'de, 'a>, names: Names) -> Self {
        Self {
            reader,
            names,
            index: 0,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn content<T>(self, read: impl FnOnce(&mut Reader<'de, 'a>) -> Result<T>) -> Result<T> {
        let offset = self.reader.word()?;
        (self.reader.payload(offset, read))
            .map_err(|error| self.reader.leaving(error, self.names, self.index as usize))
    }
}

impl<'de> de::EnumAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let start = self.reader.position();
        let index = self.reader.variant_index()?;
        match seed.deserialize(IntoDeserializer::<Error>::into_deserializer(index)) {
            // `#[serde(other)]` takes any index, but an unknown payload has no known end.
            Ok(_) if index as usize >= self.names.len() => Err(no_alternative(index, start)),
            Ok(tag) => Ok((tag, Self { index, ..self })),
            Err(error) => Err(error.at(start)),
        }
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;

    #[inline(always)]
    fn unit_variant(self) -> Result<()> {
        self.reader.skip_link()
    }

    #[inline(always)]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.content(|content| seed.deserialize(content))
    }

    #[inline(always)]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.content(|content| content.visit_members(len, &[], visitor))
    }

    #[inline(always)]
    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value> {
        self.content(|content| content.visit_members(fields.len(), fields, visitor))
    }
}
