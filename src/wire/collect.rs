//! Fills a `Vec` of any element type with a loop of our own, in place of serde's.
//!
//! serde's loop is compiled apart from the element's `Deserialize` impl, so each element crosses a
//! call and is then copied several times, with loads that stall on the stores before them. It also
//! doubles its way up from 1 MiB. The element type is only revealed when serde's visitor asks for
//! the first element: there we read them all, and tell the visitor that there are none.

use alloc::vec::Vec;
use core::any::type_name;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};

use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

pub(crate) use super::bulk::Elements;
use super::identity::visitor_of;
use super::probe::{cast, read_arrays};

/// What a claimed count may allocate before any element has been read. serde allows the same.
const FIRST_BYTES: usize = 1 << 20;

/// How many times its length a vector may grow to, once that many elements have proved real.
const GROWTH: usize = 16;

/// As `visitor.visit_seq(access)`, and faster if the visitor is serde's own for a `Vec`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn visit_seq<'de, V: Visitor<'de>, A: Elements<'de>>(
    visitor: V,
    access: A,
) -> Result<V::Value, A::Error> {
    if const { size_of::<V>() != 0 || size_of::<V::Value>() != size_of::<Vec<()>>() } {
        return visitor.visit_seq(access);
    }
    // serde's visitor returns its empty vector straight after the elements have been collected, so
    // there is nothing to drop. Code for that would make this frame larger at each level of nesting.
    let mut collected = ManuallyDrop::new(None);
    let mut visited = visitor.visit_seq(Collector::<V, _, _> {
        access,
        collected: &mut collected,
        visitor: PhantomData,
    });
    if let (Ok(empty), Some(full)) = (&mut visited, &mut *collected) {
        core::mem::swap(empty, full);
    }
    visited
}

struct Collector<'a, V, Value, A> {
    access: A,
    collected: &'a mut ManuallyDrop<Option<Value>>,
    visitor: PhantomData<V>,
}

/// Whether `V` is serde's visitor for a `Vec` of some type. It goes by name, which is no proof,
/// so it decides only that the visitor gets no size hint, and so allocates nothing.
#[cfg_attr(not(debug_assertions), inline(always))]
fn looks_like_vec_visitor<V>() -> bool {
    let family = visitor_of::<Vec<u8>>().and_then(|known| known.name.strip_suffix("u8>"));
    family.is_some_and(|family| type_name::<V>().starts_with(family))
}

impl<'de, V: Visitor<'de>, A: Elements<'de>> SeqAccess<'de> for Collector<'_, V, V::Value, A> {
    type Error = A::Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(unsafe_code)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, A::Error> {
        if typeid::of::<V::Value>() != typeid::of::<Vec<T>>()
            || !looks_like_vec_visitor::<V>()
            || visitor_of::<Vec<T>>().is_none_or(|known| known.id != typeid::of::<V>())
        {
            return self.access.next_element();
        }
        let elements: Vec<T> = if const { A::SAVES_STACK && core::mem::needs_drop::<T>() } {
            fill(&mut self.access)?
        } else {
            T::collect(&mut self.access)?
        };
        // SAFETY: `V::Value` is `Vec<T>` but for lifetimes. `V` is serde's visitor for that vector,
        // which asks for the elements that it returns, so the lifetimes agree too.
        *self.collected = ManuallyDrop::new(Some(unsafe { cast(elements) }));
        Ok(None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.access.next_element_seed(seed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_hint(&self) -> Option<usize> {
        self.access
            .size_hint()
            .filter(|_| !looks_like_vec_visitor::<V>())
    }
}

/// A trait, because rustc compiles a method in the same unit as its `Self` type's other impls,
/// where the element's `deserialize` can be inlined into the loop.
trait Collect<'de>: Sized {
    fn collect<A: Elements<'de>>(access: &mut A) -> Result<Vec<Self>, A::Error>;
}

impl<'de, T: Deserialize<'de>> Collect<'de> for T {
    #[inline(never)]
    fn collect<A: Elements<'de>>(access: &mut A) -> Result<Vec<T>, A::Error> {
        fill(access)
    }
}

/// Reads all the elements that are left.
#[inline]
pub(crate) fn to_vec<'de, T: Deserialize<'de>, A: Elements<'de>>(
    mut access: A,
) -> Result<Vec<T>, A::Error> {
    T::collect(&mut access)
}

#[inline(always)]
fn fill<'de, T: Deserialize<'de>, A: Elements<'de>>(access: &mut A) -> Result<Vec<T>, A::Error> {
    if let Some(arrays) = read_arrays(|kind| access.take_native_arrays(kind, size_of::<T>())) {
        return Ok(arrays);
    }
    if const { A::HAS_QUICKER_WAY } {
        if let Some(elements) = access.take_all() {
            return elements;
        }
    }
    let first = access
        .size_hint()
        .unwrap_or(0)
        .min(FIRST_BYTES / size_of::<T>().max(1));
    let mut elements = match const { A::SAVES_STACK && core::mem::needs_drop::<T>() } {
        true => allocate_out_of_line(first),
        false => Vec::with_capacity(first),
    };
    loop {
        // Growing before the read leaves no call between an element and its place.
        if elements.len() == elements.capacity() {
            match access.size_hint() {
                Some(0) => {}
                left => grow(&mut elements, left),
            }
        }
        if access.next_element_seed(Push(&mut elements))?.is_none() {
            return Ok(elements);
        }
    }
}

/// Puts an element straight into the vector, where returning it would copy it at each step.
struct Push<'a, T>(&'a mut Vec<T>);

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for Push<'_, T> {
    /// Nothing, but of an element's size, which formats charge for one that takes no input.
    type Value = MaybeUninit<T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(unsafe_code)]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let elements = self.0;
        if elements.len() == elements.capacity() {
            grow(elements, None);
        }
        // A `?` would copy the element once more, and so would a `push`, in case it has to grow.
        match T::deserialize(deserializer) {
            // SAFETY: there is room for one more element.
            Ok(element) => unsafe {
                elements.as_mut_ptr().add(elements.len()).write(element);
                elements.set_len(elements.len() + 1);
            },
            Err(error) => return Err(error),
        }
        Ok(MaybeUninit::uninit())
    }
}

#[inline(never)]
fn allocate_out_of_line<T>(capacity: usize) -> Vec<T> {
    Vec::with_capacity(capacity)
}

#[cold]
#[inline(never)]
fn grow<T>(elements: &mut Vec<T>, left: Option<usize>) {
    match left {
        Some(left) => {
            elements.reserve_exact(left.min(elements.len().saturating_mul(GROWTH).max(1)))
        }
        None => elements.reserve(1),
    }
}
