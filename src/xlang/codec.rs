//! The inside of a format's `Config`: its settings, its registrations, and the plans made of them.

use std::fmt;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::de::{ReadDialect, Reader, Source};
use super::layout::LayoutArena;
use super::plan::Plan;
use super::planner::compile;
use super::registry::{Registration, Registry};
use super::ser;
use crate::error::Result;
use crate::limits::Limits;
use crate::shape::{Shape, TypeMap};

/// Plans for this many supplied shapes are kept. Any others are made for each message.
const KEPT_SHAPES: usize = 16;

/// A shape is known by its address, which the clone keeps from being reused.
type Supplied<D> = (Shape, Plan<D>);

pub struct Codec<D: ReadDialect> {
    dialect: D,
    registry: Registry,
    /// `None` for a type that cannot be traced.
    traced: TypeMap<Option<Plan<D>>>,
    supplied: [OnceLock<Box<Supplied<D>>>; KEPT_SHAPES],
    shapeless: OnceLock<Box<Plan<D>>>,
}

/// The plan of a public `Serializer` or `Deserializer`.
pub enum HeldPlan<'a, D: ReadDialect> {
    Shapeless(&'a Codec<D>),
    Kept(&'a Plan<D>),
    Own(Box<Plan<D>>),
}

impl<D: ReadDialect> HeldPlan<'_, D> {
    pub fn get(&self) -> Result<&Plan<D>> {
        match self {
            Self::Shapeless(codec) => codec.shapeless(),
            Self::Kept(plan) => Ok(plan),
            Self::Own(plan) => Ok(plan),
        }
    }
}

impl<D: ReadDialect> Codec<D> {
    pub const fn new(dialect: D) -> Self {
        Self::with(dialect, Registry::new())
    }

    const fn with(dialect: D, registry: Registry) -> Self {
        Self {
            dialect,
            registry,
            traced: TypeMap::new(),
            supplied: [const { OnceLock::new() }; KEPT_SHAPES],
            shapeless: OnceLock::new(),
        }
    }

    /// Changes a setting, and forgets the plans.
    pub fn set(self, change: impl FnOnce(&mut D)) -> Self {
        let mut codec = Self::with(self.dialect, self.registry);
        change(&mut codec.dialect);
        codec
    }

    pub fn register<'de, T: Deserialize<'de>>(mut self, mut new: Registration) -> Result<Self> {
        self.dialect.check(&mut new)?;
        (self.registry).add_root(Shape::cached::<T>()?, std::any::type_name::<T>(), new)?;
        Ok(Self::with(self.dialect, self.registry))
    }

    pub fn register_shape(
        mut self,
        shape: &Shape,
        name: &str,
        mut new: Registration,
    ) -> Result<Self> {
        self.dialect.check(&mut new)?;
        self.registry.add_named(shape, name, new)?;
        Ok(Self::with(self.dialect, self.registry))
    }

    #[inline]
    fn traced<'de, T: Deserialize<'de>>(&self) -> Result<Option<&Plan<D>>> {
        let make = || {
            let plan = |shape| compile(&self.dialect, &self.registry, Some(shape));
            Shape::cached::<T>().ok().map(plan).transpose()
        };
        Ok(self.traced.get_or_try_insert::<T>(make)?.as_ref())
    }

    fn shapeless(&self) -> Result<&Plan<D>> {
        if let Some(plan) = self.shapeless.get() {
            return Ok(plan);
        }
        let plan = compile(&self.dialect, &self.registry, None)?;
        Ok(self.shapeless.get_or_init(|| Box::new(plan)))
    }

    pub fn supplied(&self, shape: &Shape) -> Result<HeldPlan<'_, D>> {
        let is_for = |kept: &Supplied<D>| std::ptr::eq(kept.0.root(), shape.root());
        let mut filled = self.supplied.iter().map_while(OnceLock::get);
        if let Some(kept) = filled.find(|kept| is_for(kept)) {
            return Ok(HeldPlan::Kept(&kept.1));
        }
        let plan = compile(&self.dialect, &self.registry, Some(shape))?;
        let mut new = Box::new((shape.clone(), plan));
        for slot in &self.supplied {
            match (slot.set(new), slot.get()) {
                (Err(refused), _) => new = refused,
                (Ok(()), kept) => return Ok(HeldPlan::Kept(&kept.expect("it was just set").1)),
            }
        }
        Ok(HeldPlan::Own(Box::new(new.1)))
    }

    #[inline]
    pub fn encode<'de, T: Serialize + Deserialize<'de>>(
        &self,
        limits: &Limits,
        value: &T,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let plan = match self.traced::<T>()? {
            Some(plan) => plan,
            // Tracing again gives the reason why there is no plan.
            None => return Shape::cached::<T>().map(drop),
        };
        ser::encode(plan, limits, value, out)
    }

    /// Reads one message, and gives the bytes that it took. A message describes much of itself, so
    /// a type that cannot be traced is read all the same.
    #[inline]
    pub fn decode<'de, T: Deserialize<'de>>(
        &self,
        limits: &Limits,
        input: impl Source<'de>,
        buffers: &[&'de [u8]],
    ) -> Result<(T, usize)> {
        let plan = match self.traced::<T>()? {
            Some(plan) => plan,
            None => self.shapeless()?,
        };
        let arena = LayoutArena::default();
        Reader::new(input, plan, limits, buffers, &arena).message(|root| T::deserialize(root))
    }
}

impl<D: ReadDialect> Clone for Codec<D> {
    fn clone(&self) -> Self {
        Self::with(self.dialect.clone(), self.registry.clone())
    }
}

impl<D: ReadDialect> fmt::Debug for Codec<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Codec").field("dialect", &self.dialect))
            .field("registered", &self.registry.entries())
            .finish()
    }
}
