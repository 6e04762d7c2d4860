//! Fills a `Vec` of any element type with a loop of our own, in place of serde's.
//!
//! serde's loop is compiled apart from the element's `Deserialize` impl, so each element crosses a
//! call and is then copied several times, with loads that stall on the stores before them. It also
//! doubles its way up from 1 MiB. The element type is only revealed when serde's visitor asks for
//! the first element: there we read them all, and tell the visitor that there are none.

#![allow(unsafe_code)]

use alloc::vec::Vec;
use core::any::type_name;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit, needs_drop, take};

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
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, A::Error> {
        if typeid::of::<V::Value>() != typeid::of::<Vec<T>>()
            || !looks_like_vec_visitor::<V>()
            || visitor_of::<Vec<T>>().is_none_or(|known| known.id != typeid::of::<V>())
        {
            return match const { saves_stack::<T, A>() } {
                true => self.access.next_element(),
                false => read_one(&mut self.access),
            };
        }
        let elements: Vec<T> = read_all(&mut self.access)?;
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

/// Reads all the elements that are left.
#[inline]
pub(crate) fn to_vec<'de, T: Deserialize<'de>, A: Elements<'de>>(
    mut access: A,
) -> Result<Vec<T>, A::Error> {
    read_all(&mut access)
}

/// Whether the elements may recurse, in a format that can spare no frame for the loop.
const fn saves_stack<'de, T, A: Elements<'de>>() -> bool {
    A::SAVES_STACK && needs_drop::<T>()
}

#[inline(always)]
fn read_all<'de, T: Deserialize<'de>, A: Elements<'de>>(
    access: &mut A,
) -> Result<Vec<T>, A::Error> {
    if let Some(arrays) = read_arrays(|kind| access.take_native_arrays(kind, size_of::<T>())) {
        return Ok(arrays);
    }
    if const { A::HAS_QUICKER_WAY } {
        if let Some(elements) = access.take_all() {
            return elements;
        }
    }
    // Elements with no destructor hold no further vectors, which could each claim the same input.
    let justified = match needs_drop::<T>() {
        true => FIRST_BYTES,
        false => FIRST_BYTES.max(access.bytes_in_hand().saturating_mul(2)),
    };
    let first = (justified / size_of::<T>().max(1)).min(access.size_hint().unwrap_or(0));
    if const { saves_stack::<T, A>() } {
        return read_in_this_frame(access, first);
    }
    let mut filling = Filling {
        elements: Vec::with_capacity(first),
        added: 0,
    };
    while make_room(&mut filling.elements, access.size_hint()) {
        let slots = filling.elements.spare_capacity_mut();
        let may_have_more = T::fill(access, slots, &mut filling.added)?;
        filling.commit();
        if !may_have_more {
            break;
        }
    }
    Ok(take(&mut filling.elements))
}

#[inline(always)]
fn read_in_this_frame<'de, T: Deserialize<'de>, A: Elements<'de>>(
    access: &mut A,
    capacity: usize,
) -> Result<Vec<T>, A::Error> {
    #[inline(never)]
    fn allocate<T>(capacity: usize) -> Vec<T> {
        Vec::with_capacity(capacity)
    }

    let mut elements = allocate(capacity);
    while make_room(&mut elements, access.size_hint()) {
        let (slots, filled) = (elements.spare_capacity_mut(), &mut 0);
        let outcome = access.next_element_seed(&mut Places { slots, filled });
        // SAFETY: the seed counts only the slots that it has written, from the first on.
        unsafe { elements.set_len(elements.len() + *filled) };
        if outcome?.is_none() {
            break;
        }
    }
    Ok(elements)
}

/// Reads one element through [`Element::fill`], which so stays the only caller of its `deserialize`.
#[inline(always)]
fn read_one<'de, T: Deserialize<'de>, A: Elements<'de>>(
    access: &mut A,
) -> Result<Option<T>, A::Error> {
    let (mut slot, mut filled) = (MaybeUninit::uninit(), 0);
    let outcome = T::fill(access, core::slice::from_mut(&mut slot), &mut filled);
    // SAFETY: `fill` counts only the slots that it has written.
    let element = (filled == 1).then(|| unsafe { slot.assume_init() });
    outcome.map(|_| element)
}

/// Makes sure of a spare slot, unless no element is `left`.
#[inline(always)]
fn make_room<T>(elements: &mut Vec<T>, left: Option<usize>) -> bool {
    #[cold]
    #[inline(never)]
    fn grow<T>(elements: &mut Vec<T>, left: Option<usize>) {
        let justified = elements.len().saturating_mul(GROWTH).max(1);
        match left {
            Some(left) => elements.reserve_exact(left.min(justified)),
            None => elements.reserve(1),
        }
    }

    if left != Some(0) && elements.len() == elements.capacity() {
        grow(elements, left);
    }
    left != Some(0)
}

/// A vector whose spare capacity begins with `added` elements, which a failure must not leak.
struct Filling<T> {
    elements: Vec<T>,
    added: usize,
}

impl<T> Filling<T> {
    #[inline(always)]
    fn commit(&mut self) {
        let len = self.elements.len() + take(&mut self.added);
        // SAFETY: `fill` counts only the slots that it has written, from the first on.
        unsafe { self.elements.set_len(len) };
    }
}

impl<T> Drop for Filling<T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.commit();
    }
}

/// A trait for the reason that [`Beside`](super::beside::Beside) is one. Its parameters tell the
/// optimizer that the slots overlap nothing, which a closure's captures would not.
trait Element<'de>: Sized {
    /// Reads into the first of the `slots`, and counts them in `filled`. Gives whether more may follow.
    fn fill<A: Elements<'de>>(
        access: &mut A,
        slots: &mut [MaybeUninit<Self>],
        filled: &mut usize,
    ) -> Result<bool, A::Error>;
}

impl<'de, T: Deserialize<'de>> Element<'de> for T {
    #[inline(never)]
    fn fill<A: Elements<'de>>(
        access: &mut A,
        slots: &mut [MaybeUninit<T>],
        filled: &mut usize,
    ) -> Result<bool, A::Error> {
        let most = slots.len();
        access.feed(&mut Places { slots, filled }, most)
    }
}

/// Puts each element straight into the next slot, where returning it would copy it at each step.
struct Places<'a, T> {
    slots: &'a mut [MaybeUninit<T>],
    filled: &'a mut usize,
}

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for &mut Places<'_, T> {
    /// Nothing, but of an element's size, which formats charge for one that takes no input.
    type Value = MaybeUninit<T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let slot = &mut self.slots[*self.filled];
        // A `?` would copy the element once more.
        match T::deserialize(deserializer) {
            Ok(element) => slot.write(element),
            Err(error) => return Err(error),
        };
        *self.filled += 1;
        Ok(MaybeUninit::uninit())
    }
}
