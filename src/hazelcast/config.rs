//! The settings, and the schemas that a reader knows.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::{Arc, OnceLock};

use serde::Deserialize;

use super::builtin::outline;
use super::compile::{Declarations, Purpose, compile, holds_only_structs};
use super::encoding::Encoding;
use super::kind::Dialect;
use super::plan::Plan;
use super::schema::Schema;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::shape::{Node, PlanCache, Shape, TypeMap};

/// The plans for one dialect and one byte order. `None` marks a type that has no plan, and is read
/// by what the message says alone.
#[derive(Clone, Debug, Default)]
struct Plans {
    traced: PlanCache<Option<Arc<Plan>>>,
    /// The plans of types with a `flatten` field, which depend on the names in the added schemas.
    flattened: TypeMap<Option<Arc<Plan>>>,
}

impl Plans {
    const fn new() -> Self {
        Self {
            traced: PlanCache::new(),
            flattened: TypeMap::new(),
        }
    }
}

/// The settings, and the schemas that you have added or adopted.
///
/// ```
/// use polywire::hazelcast::Config;
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Point {
///     x: i32,
/// }
///
/// let config = Config::new().little_endian().rename("Point", "com.acme.Point");
/// assert_eq!(config.schemas_of::<Point>()?[0].type_name(), "com.acme.Point");
/// assert!(config.serialize(&Point { x: 1 })?.ends_with(&[1, 0, 0, 0]));
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Config {
    pub(super) limits: Limits,
    pub(super) encoding: Encoding,
    pub(super) builtin_types: bool,
    declared: Declarations,
    schemas: BTreeMap<i64, Schema>,
    /// The plans for each byte order, which are not used while all configs can share theirs.
    plans: [Plans; 2],
}

impl Config {
    /// The settings of a default cluster: the released format, big-endian, with no embedded schemas.
    pub const fn new() -> Self {
        Self {
            limits: Limits::DEFAULT,
            encoding: Encoding {
                dialect: Dialect::Shipped,
                little_endian: false,
                embeds: false,
            },
            builtin_types: false,
            declared: Declarations::NONE,
            schemas: BTreeMap::new(),
            plans: [const { Plans::new() }; 2],
        }
    }

    /// Chooses the dialect. Do this before adding schemas, because each belongs to one.
    #[must_use]
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.encoding.dialect = dialect;
        self.plans = Default::default();
        self
    }

    /// Matches a cluster whose `byte-order` is `LITTLE_ENDIAN`. The bytes do not show their order.
    #[must_use]
    pub const fn little_endian(mut self) -> Self {
        self.encoding.little_endian = true;
        self
    }

    /// Sets whether each record is written with its schema, as by Java's `toDataWithSchema`.
    ///
    /// It is off by default. Both forms are always read. The draft has no such form.
    #[must_use]
    pub const fn embed_schemas(mut self, embed: bool) -> Self {
        self.encoding.embeds = embed;
        self
    }

    /// Sets whether a whole key or value that is not a struct is written as Java writes a `String`,
    /// a `Long` or an `ArrayList`. Java finds a key only in that form.
    ///
    /// It is off by default, and such a value is then wrapped in a record. Both forms are always
    /// read. [Built-in types](super#built-in-types) has the mapping.
    #[must_use]
    pub const fn builtin_types(mut self, builtin: bool) -> Self {
        self.builtin_types = builtin;
        self
    }

    /// Gives every type that serde calls `serde_name` another type name, such as its Java class.
    ///
    /// Do this before [`register`](Self::register), because the name is part of the schema.
    #[must_use]
    pub fn rename(mut self, serde_name: impl Into<String>, type_name: impl Into<String>) -> Self {
        self.declared
            .renames
            .push((serde_name.into(), type_name.into()));
        self.plans = Default::default();
        self
    }

    /// Writes each struct that has the type name of one of `schemas` as that schema declares it.
    ///
    /// Fields are matched without regard to case and underscores. Each value is converted exactly,
    /// or is an error. The schemas are added for reading too. A later schema replaces an earlier one
    /// with its type name. [Adopting](super#adopting-the-clusters-schemas) has the rules.
    ///
    /// ```
    /// use polywire::hazelcast::{Config, FieldKind, Schema};
    ///
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// #[serde(rename = "com.acme.Stock")]
    /// struct Stock {
    ///     on_hand: u32,
    /// }
    ///
    /// let java = Schema::new("com.acme.Stock", [("onHand", FieldKind::Int32)])?;
    /// let config = Config::new().adopt([java])?;
    /// let bytes = config.serialize(&Stock { on_hand: 5 })?;
    /// assert_eq!(config.view(&bytes)?.schema().kind_of("onHand"), Some(FieldKind::Int32));
    /// # Ok::<(), polywire::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`add_schema`](Self::add_schema).
    pub fn adopt(mut self, schemas: impl IntoIterator<Item = Schema>) -> Result<Self> {
        for schema in schemas {
            self.add_schema(schema.clone())?;
            (self.declared.adopted).insert(schema.type_name().to_owned(), schema);
        }
        self.plans = Default::default();
        Ok(self)
    }

    /// Writes the enum `E` as the bare struct in its variant, as Java writes a field whose type is
    /// an interface or a superclass. Such a field is read with or without this call.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidConfig`] unless `E` is an enum whose variants each wrap one struct.
    pub fn polymorphic<'de, E: Deserialize<'de>>(mut self) -> Result<Self> {
        let shape = Shape::trace_open::<E>(&[])?;
        let definition = match *shape.resolve(shape.root()) {
            Node::Named(index) => shape.definitions().get(index),
            _ => None,
        };
        let Some(definition) = definition.filter(|it| holds_only_structs(&shape, it)) else {
            let message = format!(
                "`{}` must be an enum whose variants each wrap one struct, as \
                 `enum Pet {{ Dog(Dog), Cat(Cat) }}`, with no `untagged` or `tag` attribute",
                std::any::type_name::<E>()
            );
            return Err(Error::new(ErrorKind::InvalidConfig, message));
        };
        (self.declared.polymorphic).push((definition.type_id, definition.name));
        self.plans = Default::default();
        Ok(self)
    }

    /// Adds the schemas of `T`, so that its records can be read into another struct, into a type
    /// such as `serde_json::Value`, or through a [`View`](super::View). Reading them into `T` itself
    /// does not need this.
    ///
    /// # Errors
    /// As [`schemas_of`](Self::schemas_of) and [`add_schema`](Self::add_schema).
    pub fn register<'de, T: Deserialize<'de>>(self) -> Result<Self> {
        let schemas = self.schemas_of::<T>()?;
        self.with_schemas(schemas)
    }

    /// Adds schemas, such as those that another config exported.
    ///
    /// # Errors
    /// As [`add_schema`](Self::add_schema).
    pub fn with_schemas(mut self, schemas: impl IntoIterator<Item = Schema>) -> Result<Self> {
        (schemas.into_iter()).try_for_each(|schema| self.add_schema(schema))?;
        Ok(self)
    }

    /// Adds a schema, such as one fetched after [`ErrorKind::UnknownSchema`].
    ///
    /// # Errors
    /// If it belongs to the other dialect, or a different schema here has its id.
    pub fn add_schema(&mut self, schema: Schema) -> Result<()> {
        let problem = match self.schemas.entry(schema.id()) {
            _ if schema.dialect() != self.encoding.dialect => "belongs to the other dialect",
            Entry::Occupied(known) if *known.get() != schema => "has the id of another schema",
            entry => {
                entry.or_insert(schema);
                (self.plans.iter_mut()).for_each(|plans| plans.flattened = TypeMap::new());
                return Ok(());
            }
        };
        let message = format!("the schema of `{}` {problem}", schema.type_name());
        Err(Error::new(ErrorKind::InvalidConfig, message))
    }

    /// The schemas that were added, in order of id. Reading a message never adds any.
    pub fn schemas(&self) -> impl ExactSizeIterator<Item = &Schema> {
        self.schemas.values()
    }

    /// The added schema with this id.
    pub fn schema(&self, id: i64) -> Option<&Schema> {
        (self.schemas.get(&id)).filter(|schema| schema.dialect() == self.encoding.dialect)
    }

    /// All schemas that writing a `T` can use, the root's first. A cluster needs them before it
    /// gets the first value.
    ///
    /// # Errors
    /// If `T` cannot be traced, or the dialect cannot hold it.
    pub fn schemas_of<'de, T: Deserialize<'de>>(&self) -> Result<Vec<Schema>> {
        Ok(self.schemas_in(self.plan_of_root::<T>()?))
    }

    /// As [`schemas_of`](Self::schemas_of), for a supplied shape.
    ///
    /// # Errors
    /// If the dialect cannot hold the shape.
    pub fn schemas_of_shape(&self, shape: &Shape) -> Result<Vec<Schema>> {
        Ok(self.schemas_in(self.plan_of_root_shape(shape)?.as_deref()))
    }

    fn schemas_in(&self, plan: Option<&Plan>) -> Vec<Schema> {
        match self.builtin_types {
            true => plan.map(outline::schemas),
            false => plan.map(Plan::schemas),
        }
        .unwrap_or_default()
    }

    pub(super) fn compile(&self, shape: &Shape) -> Result<Arc<Plan>> {
        compile(shape, self.encoding, &self.declared, Purpose::Writing).map(Arc::new)
    }

    /// A type that cannot be written may still have a plan for reading its records.
    fn compile_traced(&self, shape: &Shape) -> Option<Arc<Plan>> {
        let plan = compile(shape, self.encoding, &self.declared, Purpose::Reading).ok()?;
        (plan.is_writable || !outline::has_no_records(shape)).then(|| Arc::new(plan))
    }

    /// The position of the dialect and the byte order among the four that there are.
    #[inline]
    fn encoding_index(&self) -> usize {
        2 * usize::from(self.encoding.is_draft()) + usize::from(self.encoding.little_endian)
    }

    #[inline]
    fn plans(&self, can_share: bool) -> &Plans {
        static SHARED: [Plans; 4] = [const { Plans::new() }; 4];
        match can_share && self.declared.is_empty() {
            true => &SHARED[self.encoding_index()],
            false => &self.plans[usize::from(self.encoding.little_endian)],
        }
    }

    /// The plan for reading a `T`.
    #[inline]
    pub(super) fn plan<'de, T: Deserialize<'de>>(&self) -> Option<&Plan> {
        let compile = |shape: &Shape| Ok(self.compile_traced(shape));
        match self.plans(true).traced.of_type::<T>(compile).ok()? {
            Some(plan) => plan.as_deref(),
            None => self.flattened_plan::<T>(),
        }
    }

    #[inline(never)]
    fn flattened_plan<'de, T: Deserialize<'de>>(&self) -> Option<&Plan> {
        let compile = || {
            Ok(self
                .trace_open::<T>()
                .ok()
                .and_then(|shape| self.compile_traced(&shape)))
        };
        let plans = &self.plans(self.schemas.is_empty()).flattened;
        plans.get_or_try_insert::<T>(compile).ok()?.as_deref()
    }

    #[cold]
    fn trace_open<'de, T: Deserialize<'de>>(&self) -> Result<Shape> {
        let names: Vec<_> = self.schemas().flat_map(Schema::struct_fields).collect();
        Shape::trace_open::<T>(&names)
    }

    /// The plan for writing a `T`. Only a built-in type that holds no record needs none.
    #[inline]
    pub(super) fn plan_of_root<'de, T: Deserialize<'de>>(&self) -> Result<Option<&Plan>> {
        match self.plan::<T>() {
            Some(plan) if plan.is_writable => Ok(Some(plan)),
            _ => self.do_without_plan_of::<T>().map(|()| None),
        }
    }

    #[inline(never)]
    fn do_without_plan_of<'de, T: Deserialize<'de>>(&self) -> Result<()> {
        match Shape::cached::<T>() {
            Err(_) => self.do_without_plan(Ok(&self.trace_open::<T>()?)),
            shape => self.do_without_plan(shape),
        }
    }

    /// As [`plan_of_root`](Self::plan_of_root), for a supplied shape.
    pub(super) fn plan_of_root_shape(&self, shape: &Shape) -> Result<Option<Arc<Plan>>> {
        match self.plan_of_shape(shape) {
            Err(_) => self.do_without_plan(Ok(shape)).map(|()| None),
            plan => plan.map(Some),
        }
    }

    fn do_without_plan(&self, shape: Result<&Shape>) -> Result<()> {
        match shape {
            Ok(shape) if self.builtin_types && outline::has_no_records(shape) => Ok(()),
            _ => Err(self.refusal(shape)),
        }
    }

    /// Errors cannot be cloned, so a failure is repeated to get its cause.
    #[cold]
    fn refusal(&self, shape: Result<&Shape>) -> Error {
        let cause = shape.and_then(|shape| self.compile(shape)).err();
        cause.unwrap_or_else(|| ErrorKind::Untraceable.into())
    }

    pub(super) fn plan_of_shape(&self, shape: &Shape) -> Result<Arc<Plan>> {
        let compile = |shape: &Shape| self.compile(shape).ok();
        let plan = match self.declared.is_empty() {
            // A plan that no declaration affects lasts as long as its shape.
            true => {
                let plans = shape.plan(|_| Ok([const { OnceLock::new() }; 4]))?;
                (plans[self.encoding_index()].get_or_init(|| compile(shape))).clone()
            }
            false => (self
                .plans(false)
                .traced
                .of_shape(shape, |shape| Ok(compile(shape)))?)
            .clone(),
        };
        plan.ok_or_else(|| self.refusal(Ok(shape)))
    }
}
