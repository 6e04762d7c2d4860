//! What the derives need to know about a struct or enum.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Data, DeriveInput, Generics, Ident, Member, Result, Type};

use crate::attributes::{Bounds, Options, is_with_serde};

/// The longest tuple that has the traits.
const LONGEST_RUN: usize = 16;

const NUMBERS: [&str; 14] = [
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize", "f32",
    "f64",
];

/// Common types whose values differ in length.
const VARYING: [&str; 12] = [
    "String", "Vec", "Option", "Box", "Rc", "Arc", "Cow", "HashMap", "HashSet", "BTreeMap",
    "BTreeSet", "VecDeque",
];

pub struct Item<'a> {
    pub name: &'a Ident,
    pub generics: &'a Generics,
    pub options: Options,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    Struct(Vec<Field<'a>>),
    Enum(Vec<Variant<'a>>),
}

pub struct Variant<'a> {
    pub name: &'a Ident,
    pub has_discriminant: bool,
    pub fields: Vec<Field<'a>>,
}

pub struct Field<'a> {
    pub position: usize,
    pub member: Member,
    pub ty: &'a Type,
    pub with_serde: bool,
}

impl Field<'_> {
    pub fn has_lifetime(&self) -> bool {
        fn is_in(tokens: TokenStream) -> bool {
            tokens.into_iter().any(|token| match token {
                TokenTree::Group(group) => is_in(group.stream()),
                TokenTree::Punct(punct) => punct.as_char() == '\'',
                _ => false,
            })
        }
        is_in(self.ty.to_token_stream())
    }
}

impl<'a> Item<'a> {
    pub fn parse(input: &'a DeriveInput) -> Result<Self> {
        let variant = |variant: &'a syn::Variant| {
            Ok(Variant {
                name: &variant.ident,
                has_discriminant: variant.discriminant.is_some(),
                fields: fields(&variant.fields)?,
            })
        };
        let body = match &input.data {
            Data::Struct(data) => Body::Struct(fields(&data.fields)?),
            Data::Enum(data) => {
                Body::Enum(data.variants.iter().map(variant).collect::<Result<_>>()?)
            }
            Data::Union(data) => {
                let message =
                    "a union does not say which field it holds; use an enum, or write the impl";
                return Err(syn::Error::new(data.union_token.span, message));
            }
        };
        Ok(Self {
            name: &input.ident,
            generics: &input.generics,
            options: Options::parse(&input.attrs)?,
            body,
        })
    }

    /// The type's own where-clause, with the user's bounds or else the derive's.
    pub fn where_clause(&self, for_trait: Option<&Bounds>, inferred: TokenStream) -> TokenStream {
        let own = (self.generics.where_clause.iter()).flat_map(|clause| &clause.predicates);
        let chosen = for_trait.or(self.options.bounds.as_ref());
        let bounds = chosen.map_or(inferred, ToTokens::to_token_stream);
        quote!(where #(#own,)* #bounds)
    }

    /// The fields of a struct that may have a fixed width.
    ///
    /// The library decides by the fields' own impls. Their names only spare the compiler the work
    /// for a struct that is sure to vary.
    pub fn fields_if_maybe_fixed(&self) -> Option<&[Field<'a>]> {
        let Body::Struct(fields) = &self.body else {
            return None;
        };
        let may_be_fixed = |field: &Field<'_>| {
            !field.with_serde && may_be_fixed(field.ty) && !field.has_lifetime()
        };
        (!fields.is_empty() && fields.iter().all(may_be_fixed)).then_some(fields)
    }
}

fn fields(fields: &syn::Fields) -> Result<Vec<Field<'_>>> {
    (fields.members().zip(fields).enumerate())
        .map(|(position, (member, field))| {
            Ok(Field {
                position,
                member,
                ty: &field.ty,
                with_serde: is_with_serde(&field.attrs)?,
            })
        })
        .collect()
}

/// Splits `fields` into runs of numbers, which go through a tuple's shortcut, and single others.
pub fn runs<'f, 'a>(fields: &'f [Field<'a>]) -> impl Iterator<Item = &'f [Field<'a>]> {
    let is_number = |field: &Field<'_>| !field.with_serde && is_number(field.ty);
    (fields.chunk_by(move |left, right| is_number(left) && is_number(right)))
        .flat_map(|run| run.chunks(LONGEST_RUN))
}

fn is_number(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_number(&group.elem),
        Type::Path(ty) => NUMBERS.iter().any(|name| ty.path.is_ident(name)),
        _ => false,
    }
}

fn may_be_fixed(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => may_be_fixed(&group.elem),
        Type::Array(array) => may_be_fixed(&array.elem),
        Type::Tuple(tuple) => tuple.elems.iter().all(may_be_fixed),
        Type::Path(ty) => (ty.path.segments.last())
            .is_some_and(|last| !VARYING.iter().any(|name| last.ident == name)),
        _ => false,
    }
}
