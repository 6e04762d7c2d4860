//! The inside of a format's `Config`: its settings, its registrations, and the plans made of them.

use std::collections::HashSet;
use std::fmt;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::de::{ReadDialect, Reader, Source};
use super::kind::Kind;
use super::layout::{Declaration, LayoutArena};
use super::plan::Plan;
use super::planner::{compile, struct_kind};
use super::registry::{Registration, Registry};
use super::ser;
use crate::entry::expect_end;
use crate::error::Result;
use crate::limits::Limits;
use crate::shape::{Body, Held, PlanCache, Shape, hint};
use crate::wire::SliceInput;

/// [`Shape::trace_hinted`] for some type.
type Trace = fn(&dyn Fn() -> Vec<String>) -> Result<Shape>;

pub struct Codec<D: ReadDialect> {
    dialect: D,
    registry: Registry,
    /// The structs of the peer that were adopted.
    declarations: Vec<Declaration>,
    /// The calls of `register_all` that may reach more types once more field names are known.
    open_roots: Vec<(Trace, String)>,
    plans: PlanCache<Plan<D>>,
    shapeless: OnceLock<Box<Plan<D>>>,
    with_buffers: OnceLock<Box<Self>>,
}

/// The plan of a public `Serializer` or `Deserializer`.
pub enum HeldPlan<'a, D: ReadDialect> {
    Shapeless(&'a Codec<D>),
    Supplied(Held<'a, Plan<D>>),
}

impl<D: ReadDialect> HeldPlan<'_, D> {
    pub fn get(&self) -> Result<&Plan<D>> {
        match self {
            Self::Shapeless(codec) => codec.shapeless(),
            Self::Supplied(plan) => Ok(plan),
        }
    }
}

impl<D: ReadDialect> Codec<D> {
    pub const fn new(dialect: D) -> Self {
        Self::with(dialect, Registry::new(), Vec::new(), Vec::new())
    }

    const fn with(
        dialect: D,
        registry: Registry,
        declarations: Vec<Declaration>,
        open_roots: Vec<(Trace, String)>,
    ) -> Self {
        Self {
            dialect,
            registry,
            declarations,
            open_roots,
            plans: PlanCache::new(),
            shapeless: OnceLock::new(),
            with_buffers: OnceLock::new(),
        }
    }

    /// The plans are out of date after any change.
    fn without_plans(self) -> Self {
        Self::with(
            self.dialect,
            self.registry,
            self.declarations,
            self.open_roots,
        )
    }

    /// Changes a setting, and forgets the plans.
    pub fn set(self, change: impl FnOnce(&mut D)) -> Self {
        let mut codec = self.without_plans();
        change(&mut codec.dialect);
        codec
    }

    /// The shape of `T`. A struct with `flatten` is asked for the fields that peers are known to have.
    pub fn shape_of<'de, T: Deserialize<'de>>(&self) -> Result<Shape> {
        Shape::trace_hinted::<T>(&|| self.field_names())
    }

    /// The names that Rust may have for the fields that were adopted or tagged.
    fn field_names(&self) -> Vec<String> {
        let fields = self.declarations.iter().flat_map(|peers| &peers.fields);
        let adopted = fields.flat_map(|field| field.label.rust_spellings());
        let entries = self.registry.entries().iter();
        (adopted.chain(entries.flat_map(|entry| entry.registration.field_names()))).collect()
    }

    pub fn register<'de, T: Deserialize<'de>>(mut self, mut new: Registration) -> Result<Self> {
        new.adapt(&|new| self.dialect.check(new))?;
        let names = || self.field_names().into_iter().chain(new.field_names());
        let shape = Shape::trace_hinted::<T>(&|| names().collect())?;
        (self.registry).add_root(&shape, std::any::type_name::<T>(), new)?;
        Ok(self.without_plans())
    }

    pub fn register_shape(
        mut self,
        shape: &Shape,
        name: &str,
        mut new: Registration,
    ) -> Result<Self> {
        new.adapt(&|new| self.dialect.check(new))?;
        self.registry.add_named(shape, name, new)?;
        Ok(self.without_plans())
    }

    /// Registers each struct with named fields and each enum of a shape that has no registration.
    pub fn register_all(mut self, trace: Trace, namespace: &str) -> Result<Self> {
        let shape = &trace(&|| self.field_names())?;
        if shape.has_flattened() {
            self.open_roots.push((trace, namespace.to_owned()));
        }
        for (index, definition) in shape.definitions().iter().enumerate() {
            let is_struct = match &definition.body {
                Body::Struct(fields) if struct_kind(definition.name, fields) == Kind::Struct => {
                    true
                }
                Body::Enum(_) if definition.name != hint::INHERITED_ENUM => false,
                _ => continue,
            };
            if self.registry.find(definition)?.is_some() {
                continue;
            }
            let mut new = Registration::name(&format!("{namespace}.{}", definition.name));
            self.dialect.check(&mut new)?;
            // An enum in a field needs no name, so two instances of `Result` are no obstacle.
            if is_struct || !self.registry.has(&new.identity) {
                self.registry.add(shape, index, new)?;
            }
        }
        Ok(self.without_plans())
    }

    /// Learns the structs that `message` declares, and the modes of its writer.
    pub fn adopt(self, limits: &Limits, message: &[u8]) -> Result<Self> {
        let mut codec = self.set(|dialect| dialect.follow_peer(false));
        let (plan, arena) = (codec.shapeless()?, LayoutArena::default());
        let found =
            Reader::new(SliceInput::new(message), plan, limits, &[], &arena).declarations()?;
        expect_end(found.len, message.len())?;
        // Of the declarations of one id or name, the last counts.
        let mut seen = HashSet::new();
        let latest_first = codec.declarations.drain(..).chain(found.structs).rev();
        let kept = latest_first.filter(|declaration| seen.insert(declaration.identity.clone()));
        codec.declarations = kept.collect();
        codec.declarations.reverse();
        for (trace, namespace) in std::mem::take(&mut codec.open_roots) {
            codec = codec.register_all(trace, &namespace)?;
        }
        Ok(codec.set(|dialect| dialect.follow_peer(found.tracks_references)))
    }

    fn compile(&self, shape: Option<&Shape>) -> Result<Plan<D>> {
        compile(&self.dialect, &self.registry, &self.declarations, shape)
    }

    pub fn polymorphic(mut self, shape: &Shape, type_name: &str) -> Result<Self> {
        self.registry.add_polymorphic(shape, type_name)?;
        Ok(self.without_plans())
    }

    /// The same codec for messages with out-of-band buffers, which have plans of their own.
    #[cfg_attr(not(feature = "fory"), expect(dead_code))]
    pub fn with_buffers(&self, change: fn(&mut D)) -> &Self {
        (self.with_buffers).get_or_init(|| Box::new(self.clone().set(change)))
    }

    #[inline]
    fn traced<'de, T: Deserialize<'de>>(&self) -> Result<Option<&Plan<D>>> {
        let compile = |shape: Shape| self.compile(Some(&shape));
        (self.plans).of_traced::<T>(|| self.shape_of::<T>().ok().map(compile).transpose())
    }

    fn shapeless(&self) -> Result<&Plan<D>> {
        if let Some(plan) = self.shapeless.get() {
            return Ok(plan);
        }
        let plan = self.compile(None)?;
        Ok(self.shapeless.get_or_init(|| Box::new(plan)))
    }

    pub fn supplied(&self, shape: &Shape) -> Result<HeldPlan<'_, D>> {
        let compile = |shape: &Shape| self.compile(Some(shape));
        self.plans.of_shape(shape, compile).map(HeldPlan::Supplied)
    }

    #[inline]
    pub fn encode<'de, T: Serialize + Deserialize<'de>>(
        &self,
        limits: &Limits,
        value: &T,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        ser::encode(self.plan_to_write::<T>()?, limits, value, out)
    }

    #[inline]
    pub fn plan_to_write<'de, T: Deserialize<'de>>(&self) -> Result<&Plan<D>> {
        match self.traced::<T>()? {
            Some(plan) => Ok(plan),
            // Tracing again gives the reason why there is no plan.
            None => self.shape_of::<T>().and_then(|_| self.shapeless()),
        }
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
        Self::with(
            self.dialect.clone(),
            self.registry.clone(),
            self.declarations.clone(),
            self.open_roots.clone(),
        )
    }
}

impl<D: ReadDialect> fmt::Debug for Codec<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Codec").field("dialect", &self.dialect))
            .field("registered", &self.registry.entries())
            .finish()
    }
}
