//! The names and the order of a struct's fields, and the hash that stands for them when
//! compatible mode is off.

use std::fmt::Write;

use super::meta::{Meta, View};
use super::settings::Fory;
use super::spelling::{pyfory_name, wire_name};
use super::type_id::argument_count;
use super::type_info;
use crate::error::Result;
use crate::xlang::de::{Reader, Source, TypeRef};
use crate::xlang::hash::mm3;
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Label, Layout, Schema, SchemaField};
use crate::xlang::plan::{Def, Field, Refusal};
use crate::xlang::registry::Identity;
use crate::xlang::ty::{DefId, Form, Ty};

/// What pyfory writes as the hash of a struct with no fields.
const PYFORY_EMPTY: u32 = 47;

/// For this many fields, a peer's hash is enough to learn which of them it tracks references to.
const MOST_GUESSED: usize = 10;

/// Tags sort before names.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Identifier {
    Tag(u32),
    Name(String),
}

/// A field as a [`View`] has it.
struct Viewed {
    identifier: Identifier,
    index: usize,
    ty: Ty,
    tracked: bool,
}

impl View {
    /// The fields, by their identifiers.
    fn fields(self, def: &Def) -> Vec<Viewed> {
        let spell = if self.has_pyfory_names {
            pyfory_name
        } else {
            wire_name
        };
        let mut other_tracking = self.other_tracking;
        let mut fields = Vec::new();
        for (index, field) in def.fields.iter().enumerate() {
            let mut tracked = field.tracked;
            if !field.ty.kind.is_primitive() {
                tracked ^= other_tracking & 1 == 1;
                other_tracking >>= 1;
            }
            let mut ty = field.ty.clone();
            if self.has_untyped_decimals {
                ty.undeclare_decimals();
            }
            fields.push(Viewed {
                identifier: (field.tag)
                    .map_or_else(|| Identifier::Name(spell(field.name)), Identifier::Tag),
                index,
                ty,
                tracked,
            });
        }
        fields.sort_by(|a, b| a.identifier.cmp(&b.identifier));
        fields
    }

    fn in_wire_order(self, def: &Def) -> Vec<Viewed> {
        let mut fields = self.fields(def);
        match def.ty.form {
            Form::Positional => fields.sort_by_key(|field| field.index),
            _ => fields.sort_by_key(|field| group(&field.ty)),
        }
        fields
    }

    fn hash(self, def: &Def) -> u32 {
        let mut text = String::new();
        for field in self.fields(def) {
            match &field.identifier {
                Identifier::Tag(tag) => text.push_str(&tag.to_string()),
                Identifier::Name(name) => text.push_str(name),
            }
            text.push(',');
            fingerprint(&field.ty, field.tracked, field.ty.nullable, &mut text);
            text.push(';');
        }
        mm3(text.as_bytes()) as u32
    }
}

fn has_plain_decimal(field: &Field) -> bool {
    (field
        .ty
        .find(&|ty| (ty.form == Form::Decimal).then_some(())))
    .is_some()
}

/// Primitives come first, nullable ones after the others. Within each, full width goes before
/// variable width, and wider before narrower.
fn group(ty: &Ty) -> impl Ord + use<> {
    let (kind, wider_first) = (ty.kind, std::cmp::Reverse(ty.kind.width()));
    let primitive = (kind.is_primitive()).then_some((
        ty.nullable,
        kind != kind.fixed(),
        wider_first,
        kind as u8,
    ));
    (primitive.is_none(), primitive)
}

fn fingerprint(ty: &Ty, tracked: bool, nullable: bool, text: &mut String) {
    let id = match ty.kind {
        Kind::Enum | Kind::Struct | Kind::Union | Kind::Ext => Kind::Any,
        kind => kind,
    };
    let _ = write!(
        text,
        "{},{},{}",
        id as u8,
        u8::from(tracked),
        u8::from(nullable)
    );
    if argument_count(ty.kind) > 0 && !ty.is_tuple() {
        for (arg, opening) in ty.args.iter().zip(['[', '|']) {
            text.push(opening);
            fingerprint(arg, false, false, text);
        }
        text.push(']');
    }
}

impl Meta {
    fn view(&self, def: &Def, version: u32) -> Option<View> {
        let all = || {
            let trackable = def.fields.iter().filter(|f| !f.ty.kind.is_primitive());
            let has_decimals = def.fields.iter().any(has_plain_decimal);
            let views = (0..1 << trackable.count().min(MOST_GUESSED)).flat_map(|other_tracking| {
                let ways = [(true, false), (false, false), (false, true)].into_iter();
                (ways.filter(move |way| has_decimals || !way.1)).map(
                    move |(has_pyfory_names, has_untyped_decimals)| View {
                        has_pyfory_names,
                        has_untyped_decimals,
                        other_tracking,
                    },
                )
            });
            let empty = (def.fields.is_empty()).then_some((PYFORY_EMPTY, View::default()));
            views
                .map(|view| (view.hash(def), view))
                .chain(empty)
                .collect()
        };
        self.views.get_or_init(all).get(&version).copied()
    }
}

/// Gives a struct its order and its fields their prefixes, and returns its hash.
pub fn describe(fory: &Fory, def: &mut Def) -> u32 {
    // A message does not describe such a struct, so a reader could not tell the text that earlier
    // messages hold from a decimal.
    if fory.compatible && !def.evolving {
        let cause = "peers would misread a plain decimal in a struct that does not evolve; use \
                     `#[serde(with = \"polywire::types::rust_decimal\")]`";
        let field = def.fields.iter().find(|field| has_plain_decimal(field));
        let refusal = field.map(|field| Refusal::unsupported(cause).in_field(field.name));
        def.refusal = def.refusal.take().or(refusal);
        (def.fields.iter_mut()).for_each(|field| field.ty.undeclare_decimals());
    }
    let own = View::default();
    let fields = own.fields(def);
    let twins = (fields.windows(2)).find(|pair| pair[0].identifier == pair[1].identifier);
    let refusal = twins.map(|pair| {
        let cause = "another field has the same name in snake case; rename or tag one of them";
        Refusal::unsupported(cause).in_field(def.fields[pair[1].index].name)
    });
    def.refusal = def.refusal.take().or(refusal);
    def.order = (own.in_wire_order(def).iter().map(|field| field.index)).collect();
    let version = own.hash(def);
    def.version = (!fory.compatible && fory.struct_hash).then_some(version);
    for field in &mut def.fields {
        field.flagged = field.ty.nullable || field.tracked;
        field.typed = field.ty.kind == Kind::Any
            || matches!(field.ty.kind, Kind::Struct | Kind::Ext) && fory.compatible;
    }
    version
}

/// Accepts what peers write for the same fields although it is not our hash.
pub fn read_other_version<'a, 'de, I: Source<'de>>(
    reader: &mut Reader<'a, 'de, I, Fory>,
    id: DefId,
    found: u32,
) -> Result<&'a Layout> {
    let def = &reader.plan[id];
    let (meta, mut found) = (reader.plan.dialect.meta(def), found);
    if meta.view(def, found).is_none() && found as u8 == meta.type_id {
        // pyfory puts type info before some fields that have none in the other runtimes.
        let after = reader.input.offset();
        reader.input.seek(after - size_of::<u32>())?;
        match type_info::read(reader, id) {
            Ok(found) if found.type_ref == TypeRef::Registered(id) => {}
            _ => return reader.input.seek(after).and(Err(reader.wrong_version(id))),
        }
        found = u32::from_le_bytes(reader.input.take_array()?);
    }
    if found == meta.version {
        return Ok(&def.layout);
    }
    let view = (meta.view(def, found)).ok_or_else(|| reader.wrong_version(id))?;
    let end = reader.input.offset();
    let version = end - size_of::<u32>()..end;
    reader.layout_from(version, found as usize, id, |_, _, _| Ok(schema(def, view)))
}

fn schema(def: &Def, view: View) -> Schema {
    let field = |viewed: Viewed| SchemaField {
        label: Label::Name(def.fields[viewed.index].name.to_owned()),
        tracked: viewed.tracked,
        flagged: viewed.ty.nullable || viewed.tracked,
        typed: viewed.ty.kind == Kind::Any,
        ty: viewed.ty,
    };
    Schema {
        kind: Kind::Struct,
        // The identity of a type that has none is never compared.
        identity: def.identity.clone().unwrap_or(Identity::Id(0)),
        fields: Some(view.in_wire_order(def).into_iter().map(field).collect()),
    }
}
