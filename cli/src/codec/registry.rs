//! What Fory and Fury call the types of a shape.

use polywire::fory::Registration;
use polywire::shape::{Body, Definition, Shape};

use super::Setup;
use crate::args::Registrations;
use crate::failure::{Context, Failure, Result};

/// Where the registrations come from.
#[derive(Clone, Copy)]
pub enum Naming {
    Flags,
    /// Each type goes by its name in the shape.
    Shape,
}

/// Registers the types with `register`, which is the `register_shape` of `config`.
pub fn apply<C>(
    mut config: C,
    register: fn(C, &Shape, &str, Registration) -> polywire::Result<C>,
    setup: &Setup<'_>,
    naming: Naming,
) -> Result<C> {
    let registrations = match naming {
        Naming::Flags => given(&setup.settings.registrations)?,
        Naming::Shape => (setup.shape.iter().flat_map(needed))
            .map(|name| (name, Registration::name(name)))
            .collect(),
    };
    for (name, registration) in registrations {
        let no_shape =
            || Failure::new("--register names a type of a shape").hint("add --shape FILE");
        let shape = setup.shape.as_ref().ok_or_else(no_shape)?;
        config = register(config, shape, name, registration).context("--register")?;
    }
    Ok(config)
}

fn given(flags: &Registrations) -> Result<Vec<(&str, Registration)>> {
    let members = (flags.tag.iter().chain(&flags.variant_id)).map(|(member, _)| member);
    let mut detailed =
        (members.chain(&flags.reference).map(|m| &m.owner)).chain(&flags.not_evolving);
    if let Some(name) = detailed.find(|name| flags.register.iter().all(|(own, _)| own != *name)) {
        let failure = Failure::new(format!("`{name}` is not registered"));
        return Err(failure.hint(format!("add --register {name}=ID")));
    }
    (flags.register.iter())
        .map(|(name, identity)| Ok((&**name, registration(flags, name, identity)?)))
        .collect()
}

fn registration(flags: &Registrations, name: &str, identity: &str) -> Result<Registration> {
    let mut registration = match identity.parse() {
        Ok(id) => Registration::id(id),
        Err(_) if identity.bytes().all(|byte| b"-0123456789".contains(&byte)) => {
            let message = format!("--register {name}: expected a name, or an id of 32 bits");
            return Err(Failure::new(message));
        }
        Err(_) => Registration::name(identity),
    };
    for (field, tag) in flags.tag.iter().filter(|(field, _)| field.owner == name) {
        registration = registration.tag(&field.name, *tag);
    }
    for (variant, id) in flags.variant_id.iter().filter(|(v, _)| v.owner == name) {
        registration = registration.variant_id(&variant.name, *id);
    }
    for field in flags.reference.iter().filter(|field| field.owner == name) {
        registration = registration.reference(&field.name);
    }
    if flags.not_evolving.iter().any(|own| own == name) {
        registration = registration.evolving(false);
    }
    Ok(registration)
}

/// The types that must be registered to be written. A newtype struct is only its content.
pub fn needed(shape: &Shape) -> impl Iterator<Item = &'static str> {
    let is_needed =
        |definition: &&Definition| matches!(definition.body, Body::Struct(_) | Body::Enum(_));
    (shape.definitions().iter().filter(is_needed)).map(|definition| definition.name)
}
