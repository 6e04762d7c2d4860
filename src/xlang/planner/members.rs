//! Plans the fields of structs and the variants of enums.

use super::{Origin, Planner, empty_def};
use crate::error::Result;
use crate::shape::{self, Body, Node, Shape, intern};
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Field, Variant};
use crate::xlang::prefix::Prefix;
use crate::xlang::registry::{Identity, Registration};
use crate::xlang::ty::{DefId, Form, Ty};

impl<'a> Planner<'a> {
    /// Gives the types from `next` on their members, which may add more types.
    pub(super) fn fill_from(&mut self, mut next: usize) -> Result<usize> {
        while let Some(&origin) = self.origins.get(next) {
            match (self.defs[next].ty.kind, origin.body) {
                (Kind::Struct, _) => {
                    self.defs[next].fields = self.fields(origin)?;
                    self.mark_adjacent_content(next);
                }
                (_, Body::Enum(variants)) => {
                    let variants = variants.iter().enumerate();
                    let variants =
                        variants.map(|(i, variant)| self.variant(origin, next, i, variant));
                    self.defs[next].variants = variants.collect::<Result<_>>()?;
                }
                (_, Body::Struct(fields)) => self.defs[next].fields = seconds_and_nanos(fields),
                _ => {}
            }
            next += 1;
        }
        Ok(next)
    }

    fn member(&mut self, shape: &'a Shape, name: &'static str, node: &'a Node) -> Result<Field> {
        let mut ty = self.ty(shape, node)?;
        self.declare_args(&mut ty);
        Ok(Field {
            tracked: ty.shared,
            ..Field::new(name, ty, Prefix::CASE)
        })
    }

    /// serde shows an adjacently tagged enum as a struct of an enum of its own name, and any value.
    fn mark_adjacent_content(&mut self, index: usize) {
        let def = &self.defs[index];
        if let [tag, content] = &def.fields[..] {
            if tag.ty.kind == Kind::Enum
                && self.defs[tag.ty.def.0 as usize].name == def.name
                && (content.ty.kind, content.ty.form) == (Kind::Any, Form::Plain)
            {
                self.defs[index].fields[1].ty.form = Form::Content;
            }
        }
    }

    fn declare_args(&self, ty: &mut Ty) {
        if !ty.is_tuple() {
            for arg in &mut ty.args {
                arg.declared = self.dialect.declares(arg);
                self.declare_args(arg);
            }
        }
    }

    fn fields(&mut self, origin: Origin<'a>) -> Result<Vec<Field>> {
        let Body::Struct(fields) = origin.body else {
            let members = origin.body.members().enumerate();
            let named = members.map(|(i, node)| (intern::name(&i.to_string()), node));
            return (named.map(|(name, node)| self.member(origin.shape, name, node))).collect();
        };
        let field = |field: &'a shape::Field| {
            let answers_to = |name: &str| field.answers_to(name);
            let member = self.member(origin.shape, field.name, &field.node)?;
            Ok(Field {
                aliases: field.aliases.clone(),
                tag: origin.registration.and_then(|r| r.tag_of(answers_to)),
                tracked: member.tracked
                    || (origin.registration)
                        .is_some_and(|r| r.tracked.iter().any(|name| answers_to(name))),
                ..member
            })
        };
        fields.iter().map(field).collect()
    }

    fn variant(
        &mut self,
        origin: Origin<'a>,
        owner: usize,
        position: usize,
        variant: &'a shape::Variant,
    ) -> Result<Variant> {
        let (shape, is_polymorphic) = (origin.shape, self.defs[owner].is_polymorphic);
        let own = (origin.registration).and_then(|r| r.of_variant(|name| variant.answers_to(name)));
        let bare = |ty| Some(Field::new("", ty, Prefix::CASE));
        let payload = match &variant.body {
            Body::Unit | Body::Enum(_) => None,
            // The content takes the place of the enum, which declares nothing and has the flag.
            Body::Newtype(node) if is_polymorphic => bare(Ty {
                shared: false,
                ..self.ty(shape, node)?
            }),
            Body::Newtype(node) => Some(self.member(shape, "", node)?),
            Body::Tuple(members) => bare(self.tuple(shape, members)?),
            Body::Struct(fields) if fields.len() == 1 && own.is_none() && !is_polymorphic => {
                Some(self.member(shape, fields[0].name, &fields[0].node)?)
            }
            Body::Struct(_) => bare(self.variant_struct(origin, owner, variant, own)),
        };
        let explicit = |r: &Registration| r.id_of(position, |name| variant.answers_to(name));
        Ok(Variant {
            name: variant.name,
            aliases: variant.aliases.clone(),
            id: origin.registration.map_or(position as u32, explicit),
            payload,
            refusal: None,
        })
    }

    /// The struct that the fields of a variant make.
    fn variant_struct(
        &mut self,
        origin: Origin<'a>,
        owner: usize,
        variant: &'a shape::Variant,
        registration: Option<&'a Registration>,
    ) -> Ty {
        let owner = self.defs[owner].name;
        let ty = Ty {
            def: DefId(self.defs.len() as u32),
            ..Ty::new(Kind::Struct)
        };
        let name = intern::name(&format!("{owner}::{}", variant.name));
        let mut def = empty_def(name, registration, ty.clone());
        if registration.is_none() {
            let prefix = match origin.registration.map(|r| &r.identity) {
                Some(Identity::Name { namespace, name }) => &format!("{namespace}.{name}"),
                _ => owner,
            };
            let mut implied = Registration::name(&format!("{prefix}_{}", variant.name));
            let is_free = |identity: &Identity| {
                let mut others = self.defs.iter().filter_map(|def| def.identity.as_ref());
                !self.registry.has(identity) && others.all(|other| other != identity)
            };
            def.has_implied_name = true;
            def.identity =
                (self.dialect.check(&mut implied).ok()).and(Some(implied.identity).filter(is_free));
        }
        self.defs.push(def);
        self.origins.push(Origin {
            body: &variant.body,
            registration,
            ..origin
        });
        ty
    }
}

/// The writer takes these at full width, and then recodes them.
fn seconds_and_nanos(fields: &[shape::Field]) -> Vec<Field> {
    let kinds = fields.iter().zip([Kind::I64, Kind::U32]);
    (kinds.map(|(field, kind)| Field::new(field.name, Ty::new(kind), Prefix::NONE))).collect()
}
