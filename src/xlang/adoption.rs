//! Makes a plan's structs what the peer declares them to be.
//!
//! An adopted struct keeps Rust's fields, in Rust's order, and takes from the peer their types,
//! their order on the wire, and the very bytes of the definition. The writer then converts each
//! value to the type that the plan has.

use super::dialect::Dialect;
use super::kind::Kind;
use super::layout::{Declaration, Label, SchemaField};
use super::matching::match_fields;
use super::plan::{Def, Field, Refusal};
use super::prefix::Prefix;
use super::ty::{ANY, Form, Ty};
use crate::error::ErrorKind;
use crate::shape::intern;

/// A struct that has the peer's types, and is yet to get the peer's layout.
pub struct Adopted<'a> {
    declaration: &'a Declaration,
    /// For each of the peer's fields, the position of ours.
    order: Vec<usize>,
    refusal: Option<Refusal>,
}

impl<'a> Adopted<'a> {
    /// If the peer declares `def`, gives its fields the peer's types and adds those that only the
    /// peer has. A struct that cannot be written so gets a refusal, and can still be read.
    pub fn new(
        dialect: &dyn Dialect,
        def: &mut Def,
        declarations: &'a [Declaration],
    ) -> Option<Self> {
        let is_for_def = |found: &&Declaration| def.identity.as_ref() == Some(&found.identity);
        let Some(declaration) =
            (declarations.iter().find(is_for_def)).filter(|_| def.ty.kind == Kind::Struct)
        else {
            def.refusal = needs_declaration(def);
            return None;
        };
        let positions = match_fields(dialect, &declaration.fields, &def.fields);
        let has_unknown_tags = (declaration.fields.iter().zip(&positions))
            .any(|(field, position)| matches!(field.label, Label::Tag(_)) && position.is_none());
        // A struct with `flatten` shows only when it is written which fields it has.
        let only_ours =
            (0..def.fields.len()).find(|&at| !def.is_flattened && !positions.contains(&Some(at)));
        if only_ours.is_some() || def.is_flattened && has_unknown_tags {
            let field = only_ours.map(|position| def.fields[position].name);
            let refusal = unknown_to_peer(has_unknown_tags);
            def.refusal = Some(field.into_iter().fold(refusal, Refusal::in_field));
            return None;
        }
        let mut refusals = Vec::new();
        let mut order = Vec::new();
        for (index, (theirs, position)) in declaration.fields.iter().zip(positions).enumerate() {
            let position = position.unwrap_or_else(|| {
                def.fields.push(Field {
                    is_only_peers: true,
                    ..Field::new(name_of(theirs), ANY.clone(), Prefix::NONE)
                });
                def.fields.len() - 1
            });
            let field = &mut def.fields[position];
            let content = declaration.contents[index];
            if let Err(refusal) = retype(dialect, field, theirs, content) {
                refusals.push(refusal.in_field(field.name));
            }
            if field.is_only_peers && !def.is_flattened && !theirs.ty.nullable {
                refusals.push(required_by_peer().in_field(field.name));
            }
            order.push(position);
        }
        (def.evolving, def.is_adopted) = (true, true);
        Some(Self {
            declaration,
            order,
            refusal: refusals.into_iter().next(),
        })
    }

    /// Replaces the layout that the dialect has given `def`.
    pub fn apply(self, def: &mut Def) {
        if def.definition.is_empty() && def.refusal.is_none() {
            def.refusal = Some(Refusal::unsupported(
                "an adopted struct is written only in compatible mode",
            ));
            return;
        }
        for (&position, theirs) in self.order.iter().zip(&self.declaration.fields) {
            let field = &mut def.fields[position];
            (field.flagged, field.typed) = (theirs.flagged, theirs.typed);
        }
        def.order = self.order;
        def.definition.clone_from(&self.declaration.definition);
        def.refusal = self.refusal.or(def.refusal.take());
    }
}

fn name_of(field: &SchemaField) -> &'static str {
    match &field.label {
        Label::Name(name) => intern::name(name),
        Label::Tag(tag) => intern::name(&tag.to_string()),
    }
}

/// `content` is the kind of the value that the peer's message has in the field.
fn retype(
    dialect: &dyn Dialect,
    field: &mut Field,
    theirs: &SchemaField,
    content: Kind,
) -> Result<(), Refusal> {
    // Where the peer takes any value, the one that it sent tells the kind that it is used to.
    let is_example = content.is_scalar() || content.packed_element().is_some();
    let by_example = (is_example && field.ty.kind != Kind::Any)
        .then(|| adapted(dialect, &field.ty, &Ty::new(content)).ok());
    let ty = by_example.flatten();
    field.ty = Ty {
        nullable: theirs.ty.nullable && field.ty.admits_null(),
        ..ty.map_or_else(|| adapted(dialect, &field.ty, &theirs.ty), Ok)?
    };
    field.tracked = theirs.tracked;
    fit_sharing(&mut field.ty, theirs.tracked || dialect.tracks_references());
    Ok(())
}

/// The type under which a value of ours is written where the peer declares `theirs`.
fn adapted(dialect: &dyn Dialect, ours: &Ty, theirs: &Ty) -> Result<Ty, Refusal> {
    let kind = theirs.kind;
    let (mut ty, is_unknown) = (ours.clone(), ours.kind == Kind::Any);
    match kind {
        _ if matches!(ours.form, Form::Refused(_)) => return Ok(ty),
        Kind::Any => {
            undeclare(dialect, &mut ty);
            return Ok(ty);
        }
        Kind::Struct | Kind::Ext if is_unknown => {
            if matches!(ours.form, Form::Plain | Form::Listed) {
                ty.form = Form::Only(kind);
            }
            return Ok(ty);
        }
        Kind::Struct | Kind::Ext | Kind::Enum | Kind::Union if ours.kind == kind => {}
        Kind::Union if is_unknown => {}
        Kind::Enum if ours.form == Form::Indexed => {}
        Kind::Enum if is_unknown || ours.kind.is_integer() => ty.form = Form::Converted,
        Kind::Map if is_unknown || ours.kind == kind => {
            let sides = [0, 1].map(|side| item(dialect, ours.arg(side), theirs.arg(side)));
            ty.args = sides.into_iter().collect::<Result<_, _>>()?;
        }
        _ if kind.is_sequence() && (is_unknown || ours.kind.is_sequence()) => {
            adapt_elements(dialect, &mut ty, theirs)?;
            if (ours.kind, ours.form, kind) == (Kind::List, Form::Plain, Kind::Binary) {
                ty.form = Form::Listed;
            }
        }
        // chrono's duration is a pair, which the writer takes as it does `std`'s struct.
        Kind::Duration if is_seconds_and_nanos(ours) => {
            ty.args = vec![Ty::new(Kind::I64), Ty::new(Kind::U32)];
        }
        _ if kind.is_scalar() && converts(ours, kind) => {
            ty.args.clear();
            let keeps_form = match (ours.form, kind) {
                (Form::Decimal, Kind::Decimal) | (Form::Local, Kind::Timestamp) => true,
                _ => ours.has_def() && ours.kind == kind,
            };
            if !keeps_form {
                ty.form = Form::Converted;
            }
        }
        _ => return Err(incompatible(ours.kind, kind)),
    }
    let shared = ty.shared && kind.has_identity();
    Ok(Ty { kind, shared, ..ty })
}

/// As [`adapted`], for an element, a key or a value.
fn item(dialect: &dyn Dialect, ours: &Ty, theirs: &Ty) -> Result<Ty, Refusal> {
    let mut ty = adapted(dialect, ours, theirs)?;
    ty.declared = theirs.kind != Kind::Any && dialect.declares(&ty);
    ty.nullable = ours.admits_null() && theirs.admits_null();
    Ok(ty)
}

fn adapt_elements(dialect: &dyn Dialect, ty: &mut Ty, theirs: &Ty) -> Result<(), Refusal> {
    let packed = theirs.kind.packed_element().map(Ty::new);
    let element = packed.as_ref().unwrap_or(theirs.arg(0));
    if ty.is_tuple() && element.kind == Kind::Any {
        return Ok(());
    }
    let mut common = item(dialect, ty.args.first().unwrap_or(&ANY), element)?;
    if ty.is_tuple() {
        for member in &ty.args {
            let member = item(dialect, member, element)?;
            if !member.is_written_as(&common) {
                return Err(incompatible("a tuple of several types", theirs.kind));
            }
            common.nullable |= member.nullable;
        }
        ty.form = Form::Array(ty.args.len());
    }
    ty.args = vec![common];
    Ok(())
}

/// Pointers become copies if the peer tracks no references.
fn fit_sharing(ty: &mut Ty, is_tracking: bool) {
    ty.shared &= is_tracking;
    for arg in &mut ty.args {
        fit_sharing(arg, is_tracking);
    }
}

/// A peer that takes any value knows nothing of the items inside it.
fn undeclare(dialect: &dyn Dialect, ty: &mut Ty) {
    if ty.kind.packed_element().is_none() {
        ty.kind = dialect.lower(ty.kind).unwrap_or(ty.kind);
        for arg in &mut ty.args {
            arg.declared = false;
            undeclare(dialect, arg);
        }
    }
}

fn is_seconds_and_nanos(ty: &Ty) -> bool {
    let members = ty.members().iter().map(|member| member.kind.fixed());
    members.eq([Kind::I64, Kind::I32])
}

/// Whether some values of ours are exactly values of the scalar kind `theirs`.
fn converts(ours: &Ty, theirs: Kind) -> bool {
    let is_number = |kind: Kind| kind.is_primitive() || kind == Kind::Decimal;
    let is_moment = |kind| matches!(kind, Kind::Date | Kind::Timestamp);
    match ours.kind {
        Kind::Any | Kind::String => true,
        Kind::Enum => theirs == Kind::String,
        Kind::Binary => theirs == Kind::String && ours.form == Form::Uuid,
        // `std`'s duration and timestamp are structs to serde, and have no text.
        kind if ours.has_def() => kind == theirs,
        kind if is_number(kind) => is_number(theirs) || theirs == Kind::String,
        kind if is_moment(kind) => is_moment(theirs) || theirs == Kind::String,
        Kind::Duration => matches!(theirs, Kind::Duration | Kind::String),
        _ => false,
    }
}

fn incompatible(ours: impl ToString, theirs: Kind) -> Refusal {
    let (ours, union) = (ours.to_string(), Kind::Union.to_string());
    let advice = match theirs {
        Kind::Struct if ours == union => "; for subclasses, give the enum to `Config::polymorphic`",
        Kind::Date | Kind::Timestamp | Kind::Duration | Kind::Decimal => {
            "; use a `with` module of `polywire::types`"
        }
        _ => "",
    };
    let message = format!("the peer declares {theirs}, which cannot hold {ours}{advice}");
    Refusal::new(ErrorKind::TypeMismatch, message)
}

/// A struct with `flatten` is written without the peer's help only if its fields' types are known.
fn needs_declaration(def: &Def) -> Option<Refusal> {
    let is_unknown = |field: &&Field| match field.ty.form {
        Form::Plain => field.ty.kind == Kind::Any,
        form => matches!(form, Form::Listed | Form::Local | Form::Indexed),
    };
    match (def.is_flattened, &def.identity) {
        (false, _) => None,
        (true, None) => Some(not_adopted(def.name)),
        (true, Some(_)) => {
            let field = def.fields.iter().find(is_unknown)?;
            Some(hidden_by_flatten(def.name).in_field(field.name))
        }
    }
}

fn not_adopted(name: &str) -> Refusal {
    let message = format!(
        "`{name}` has a `flatten` field, so it does not list its fields; register it, and give \
         `Config::adopt` a message of the peer that holds one"
    );
    Refusal::new(ErrorKind::Untraceable, message)
}

pub fn hidden_by_flatten(name: &str) -> Refusal {
    let message = format!(
        "`{name}` has a `flatten` field, which hides this field's type; give `Config::adopt` a \
         message of the peer that holds such a struct"
    );
    Refusal::new(ErrorKind::Untraceable, message)
}

pub fn unknown_to_peer(has_tags: bool) -> Refusal {
    let advice = match has_tags {
        true => "register the peer's tags with `Registration::tag` or `Registration::tags_from`",
        false => "rename it, or mark it `#[serde(skip)]`",
    };
    let message = format!("the peer's class has no such field; {advice}");
    Refusal::new(ErrorKind::UnknownField, message)
}

pub fn required_by_peer() -> Refusal {
    let message = "the peer's class has this field and it may not be null; add it to the struct";
    Refusal::new(ErrorKind::MissingField, message)
}
