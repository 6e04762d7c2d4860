//! The files that flags name, loaded once, and the check that every flag has a use.

use polywire::shape::Shape;

use super::gtid;
use super::orientdb::schema::Schema;
use super::schemas::{self, Listed};
use crate::args::Settings;
use crate::dialect::{Format, list};
use crate::failure::{Context, Failure, Result};
use crate::input::Input;
use crate::json;

/// What the formats of one command share.
#[derive(Clone)]
pub struct Setup<'a> {
    pub settings: &'a Settings,
    pub shape: Option<Shape>,
    /// Whether the shape is that of the tagged GTID event.
    pub is_gtid: bool,
    pub schemas: Vec<Listed>,
    pub orientdb: Schema,
    pub buffers: Vec<Vec<u8>>,
}

impl<'a> Setup<'a> {
    /// Loads the files, for a command of any format.
    pub fn load(settings: &'a Settings) -> Result<Self> {
        let is_gtid = settings.tagged_gtid;
        let shape = settings.shape.as_deref().map(json::load).transpose();
        let mut setup = Self {
            settings,
            shape: shape
                .context("--shape")?
                .or_else(|| is_gtid.then(gtid::shape)),
            is_gtid,
            schemas: Vec::new(),
            orientdb: Schema::default(),
            buffers: Vec::new(),
        };
        for path in &settings.hazelcast.schemas {
            setup
                .schemas
                .extend(schemas::load(path).context("--schemas")?);
        }
        for path in &settings.orientdb.properties {
            setup.orientdb.load(path).context("--properties")?;
        }
        for path in &settings.fory.buffer {
            let input = Input::new(Some(path), settings.limits.max_message_size);
            setup.buffers.push(input.bytes().context("--buffer")?);
        }
        Ok(setup)
    }

    /// The same files for a command of these formats, since MySQL brings a shape of its own.
    pub fn for_formats(&self, formats: &[Format]) -> Self {
        let mut setup = self.clone();
        if self.settings.shape.is_none() {
            setup.is_gtid = self.settings.tagged_gtid || formats.contains(&Format::Mysql);
            setup.shape = setup.is_gtid.then(gtid::shape);
        }
        setup
    }
}

/// A flag that nothing reads is a mistake about the format, so it is refused.
pub fn check_flags(settings: &Settings, formats: &[Format]) -> Result<()> {
    let Settings {
        hazelcast,
        registrations: types,
        fory,
        orientdb,
        limits,
        ..
    } = settings;
    let lacks = |format| !formats.contains(&format);
    let unregistered = !formats.iter().any(|format| format.has_registrations());
    let (no_hazelcast, no_fory) = (lacks(Format::Hazelcast), lacks(Format::Fory));
    let no_orientdb = lacks(Format::Orientdb);
    let flags = [
        ("--schemas", no_hazelcast && !hazelcast.schemas.is_empty()),
        ("--rename", no_hazelcast && !hazelcast.rename.is_empty()),
        (
            "--partition-hash",
            no_hazelcast && hazelcast.partition_hash.is_some(),
        ),
        ("--register", unregistered && !types.register.is_empty()),
        ("--tag", unregistered && !types.tag.is_empty()),
        ("--variant-id", unregistered && !types.variant_id.is_empty()),
        ("--reference", unregistered && !types.reference.is_empty()),
        (
            "--not-evolving",
            unregistered && !types.not_evolving.is_empty(),
        ),
        ("--buffer", no_fory && !fory.buffer.is_empty()),
        ("--track-references", no_fory && fory.track_references),
        ("--out-of-band-arrays", no_fory && fory.out_of_band_arrays),
        (
            "--max-type-fields",
            unregistered && limits.max_type_fields.is_some(),
        ),
        (
            "--max-type-bytes",
            unregistered && limits.max_type_bytes.is_some(),
        ),
        ("--class", no_orientdb && orientdb.class.is_some()),
        (
            "--properties",
            no_orientdb && !orientdb.properties.is_empty(),
        ),
        (
            "--class-properties",
            no_orientdb && !orientdb.class_properties.is_empty(),
        ),
    ];
    let flags = flags.into_iter().filter(|(_, is_stray)| *is_stray);
    let choices = (settings.choices.all().into_iter())
        .filter(|choice| !formats.iter().any(|format| format.offers(*choice)));
    let mut stray = (flags.map(|(flag, _)| flag.to_owned())).chain(choices.map(|c| c.flag()));
    match stray.next() {
        Some(flag) => Err(Failure::new(format!(
            "{flag} does not apply to {}",
            list(formats)
        ))),
        None => Ok(()),
    }
}
