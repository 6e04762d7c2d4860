//! The settings, and the schemas that a reader knows.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io::Read;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::compile::compile;
use super::encoding::Encoding;
use super::kind::Dialect;
use super::plan::Plan;
use super::schema::Schema;
use super::{View, de, ser};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::shape::{Shape, TypeMap};
use crate::wire::ReaderInput;

/// `None` marks a type that has no plan, and is read by what the message says alone.
type Plans = TypeMap<Option<Plan>>;

/// The settings of the codec, and the schemas that it can read besides those of the type asked for.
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
    renames: Vec<(String, String)>,
    schemas: BTreeMap<i64, Schema>,
    /// For each byte order. Used only with renames: without them, all configs share their plans.
    plans: [Plans; 2],
}

impl Config {
    /// The shipped format, big-endian, with type id -55.
    pub const fn new() -> Self {
        Self {
            limits: Limits::DEFAULT,
            encoding: Encoding {
                dialect: Dialect::Shipped,
                little_endian: false,
                embeds: false,
            },
            renames: Vec::new(),
            schemas: BTreeMap::new(),
            plans: [const { TypeMap::new() }; 2],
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

    /// Whether to write each record with its schema (type id -56, Java's `toDataWithSchema`).
    ///
    /// Both forms are read whatever this says. The draft has no such form.
    #[must_use]
    pub const fn embed_schemas(mut self, embed: bool) -> Self {
        self.encoding.embeds = embed;
        self
    }

    /// Gives every type that serde calls `serde_name` another type name, such as its Java class.
    ///
    /// Do this before [`register`](Self::register), because the name is part of the schema.
    #[must_use]
    pub fn rename(mut self, serde_name: impl Into<String>, type_name: impl Into<String>) -> Self {
        self.renames.push((serde_name.into(), type_name.into()));
        self.plans = Default::default();
        self
    }

    /// Adds the schemas of `T`, so that its records can be read as another version, as a dynamic
    /// value or through a [`View`]. Reading a `T` as a `T` does not need this.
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
        Ok(self.required_plan::<T>()?.schemas())
    }

    /// As [`schemas_of`](Self::schemas_of), for a supplied shape.
    ///
    /// # Errors
    /// If the dialect cannot hold the shape.
    pub fn schemas_of_shape(&self, shape: &Shape) -> Result<Vec<Schema>> {
        Ok(self.plan_of_shape(shape)?.schemas())
    }

    /// Opens the one message in `bytes`, to read single fields of it.
    ///
    /// # Errors
    /// If the root's schema is neither added nor embedded, or the message is cut short or followed
    /// by more bytes.
    pub fn view<'de>(&self, bytes: &'de [u8]) -> Result<View<'de, '_>> {
        View::new(self, bytes)
    }

    fn compile(&self, shape: &Shape) -> Result<Plan> {
        compile(shape, self.encoding, &self.renames)
    }

    #[inline]
    pub(super) fn plan<'de, T: Deserialize<'de>>(&self) -> Option<&Plan> {
        static SHARED: [[Plans; 2]; 2] = [const { [const { TypeMap::new() }; 2] }; 2];
        let plans = match self.renames.is_empty() {
            true => &SHARED[usize::from(self.encoding.is_draft())],
            false => &self.plans,
        };
        let plans = &plans[usize::from(self.encoding.little_endian)];
        let compile = || Ok(self.compile_type::<T>().ok());
        plans.get_or_try_insert::<T>(compile).ok()?.as_ref()
    }

    #[cold]
    fn compile_type<'de, T: Deserialize<'de>>(&self) -> Result<Plan> {
        self.compile(Shape::cached::<T>()?)
    }

    #[inline]
    fn required_plan<'de, T: Deserialize<'de>>(&self) -> Result<&Plan> {
        // Errors cannot be cloned, so the failure is repeated to get its cause.
        let cause =
            || (self.compile_type::<T>().err()).unwrap_or_else(|| ErrorKind::Untraceable.into());
        self.plan::<T>().ok_or_else(cause)
    }

    pub(super) fn plan_of_shape(&self, shape: &Shape) -> Result<Arc<Plan>> {
        match (self.encoding.is_draft(), self.encoding.little_endian) {
            _ if !self.renames.is_empty() => self.compile(shape).map(Arc::new),
            (false, false) => self.kept_plan::<0>(shape),
            (false, true) => self.kept_plan::<1>(shape),
            (true, false) => self.kept_plan::<2>(shape),
            (true, true) => self.kept_plan::<3>(shape),
        }
    }

    fn kept_plan<const ENCODING: u8>(&self, shape: &Shape) -> Result<Arc<Plan>> {
        /// A shape keeps one plan for each type.
        struct Kept<const ENCODING: u8>(Arc<Plan>);

        let compile = |shape: &Shape| Ok(Kept::<ENCODING>(Arc::new(self.compile(shape)?)));
        Ok(shape.plan(compile)?.0.clone())
    }

    #[inline]
    pub(super) fn encode<'de, T>(&self, value: &T, out: &mut Vec<u8>) -> Result<()>
    where
        T: Serialize + Deserialize<'de>,
    {
        ser::write_message(self, self.required_plan::<T>()?, value, out)
    }

    #[inline]
    pub(super) fn decode<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<(T, usize)> {
        de::read_message(self, self.plan::<T>(), bytes)
    }

    pub(super) fn decode_from<T: DeserializeOwned>(
        &self,
        input: ReaderInput<impl Read>,
    ) -> Result<T> {
        let message = de::take_message(self, self.plan::<T>(), input)?;
        Ok(self.decode(&message)?.0)
    }
}
