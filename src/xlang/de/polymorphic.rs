//! Chooses an enum's variant by the type of the value, where the message has no union.

use super::{ReadDialect, Reader, Source, TypeRef, ValueInfo};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::body::read_u32;
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Def, Variant};
use crate::xlang::ty::{ANY, DefId, Ty};

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// If the opened value in `info` is the bare content of a variant, gives that variant and makes
    /// `info` its content.
    pub(super) fn variant_by_type(
        &mut self,
        info: &mut ValueInfo<'a>,
    ) -> Result<Option<&'a Variant>> {
        let def = self.plan.def(info.local.variants());
        let Some(def) = def.filter(|def| def.ty.kind == Kind::Union) else {
            return Ok(None);
        };
        if !def.is_polymorphic && !self.is_bare_content(def, info)? {
            return Ok(None);
        }
        let found = match info.kind {
            Kind::Struct | Kind::Enum | Kind::Union | Kind::Ext => {
                Some(self.registered_type(info)?)
            }
            _ => None,
        };
        let holding = |fits: &dyn Fn(&Ty) -> bool| {
            let mut contents = def.variants.iter().filter_map(Variant::content);
            contents.find(|(_, ty)| fits(ty))
        };
        let chosen = holding(&|ty| ty.kind == info.kind && found.is_none_or(|def| def == ty.def))
            .or_else(|| holding(&|ty| is_alike(ty.kind, info.kind)))
            .or_else(|| holding(&|ty| is_float(ty.kind) && info.kind.is_integer()));
        match chosen {
            Some((variant, ty)) => {
                info.local = ty;
                Ok(Some(variant))
            }
            None if def.is_polymorphic || info.kind == Kind::Struct => {
                Err(self.no_variant(def, info))
            }
            None => Ok(None),
        }
    }

    /// Whether the value is none of the forms that a union has.
    fn is_bare_content(&mut self, def: &Def, info: &mut ValueInfo<'a>) -> Result<bool> {
        let start = self.position();
        let is_bare = match info.kind {
            Kind::Enum | Kind::Map | Kind::Null => false,
            Kind::String => {
                let text = self.text(*info)?;
                let is_named = |unit: &Variant| unit.payload.is_none() && unit.answers_to(&text);
                !def.variants.iter().any(is_named)
            }
            // With compatible mode off, a field that holds a struct of any type has the hash of one
            // that holds a union. Its type info stands where the case's id would.
            Kind::Union if def.holds_only_structs && info.type_ref == TypeRef::Unsaid => {
                if def.variant_numbered(read_u32(&mut self.input)?).is_none() {
                    self.go_to(start);
                    if let Ok(found) = D::read_type(self, DefId::NONE) {
                        if found.kind == Kind::Struct {
                            info.set_type(found);
                            return Ok(true);
                        }
                    }
                }
                false
            }
            kind => kind != Kind::Union,
        };
        self.go_to(start);
        Ok(is_bare)
    }

    /// The type of the plan that has the id or name of the value in `info`.
    fn registered_type(&mut self, info: &ValueInfo<'a>) -> Result<DefId> {
        if let TypeRef::Defined(index) = info.type_ref {
            // Asking for another layout would displace the one that the next value needs.
            if let Some((_, layout)) = self.definitions[index as usize].matched {
                let is_checked = |def: &Def| def.identity.is_some() && !def.has_implied_name;
                if self.plan.def(layout.def).is_some_and(is_checked) {
                    return Ok(layout.def);
                }
            }
        }
        let unplanned = ValueInfo {
            local: &ANY,
            ..*info
        };
        Ok(self.layout(&unplanned)?.map_or(DefId::NONE, |l| l.def))
    }

    #[cold]
    fn no_variant(&mut self, def: &Def, info: &ValueInfo<'a>) -> Error {
        let found = match self.identity_of(info.type_ref) {
            Some(identity) => format!("the type with the {identity}; register it and add one"),
            None => info.kind.to_string(),
        };
        let message = format!("no variant of `{}` holds {found}", def.name);
        self.locate(Error::new(ErrorKind::TypeMismatch, message))
    }
}

fn is_float(kind: Kind) -> bool {
    matches!(kind, Kind::F16 | Kind::Bf16 | Kind::F32 | Kind::F64)
}

/// Whether a value of one kind reads into the Rust type of the other.
fn is_alike(one: Kind, other: Kind) -> bool {
    let families = [Kind::is_integer, is_float, Kind::is_sequence];
    families.iter().any(|has| has(one) && has(other))
}
