//! Reads `#[bincode(...)]`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::meta::ParseNestedMeta;
use syn::parse::{Parse, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, LitStr, Path, Result, Token, Type, WherePredicate};

/// Predicates that replace the bounds which a derive would put on the type's parameters.
pub type Bounds = Punctuated<WherePredicate, Token![,]>;

/// The attributes of a struct or enum.
#[derive(Default)]
pub struct Options {
    /// The path of the library.
    pub root: TokenStream,
    pub bounds: Option<Bounds>,
    pub encode_bounds: Option<Bounds>,
    pub decode_bounds: Option<Bounds>,
    pub borrow_decode_bounds: Option<Bounds>,
    pub decode_context: Option<Type>,
}

impl Options {
    pub fn parse(attributes: &[Attribute]) -> Result<Self> {
        let mut options = Self {
            root: quote!(::bincode),
            ..Self::default()
        };
        for_each_entry(attributes, |entry| options.set(&entry))?;
        Ok(options)
    }

    fn set(&mut self, entry: &ParseNestedMeta<'_>) -> Result<()> {
        let bounds = || {
            quoted(
                entry,
                "where-predicates",
                "T: Encode",
                Bounds::parse_terminated,
            )
        };
        match name(entry).as_str() {
            "crate" => {
                let root = quoted(entry, "a path", "other::bincode", Path::parse_mod_style)?;
                self.root = root.into_token_stream();
            }
            "bounds" => self.bounds = Some(bounds()?),
            "encode_bounds" => self.encode_bounds = Some(bounds()?),
            "decode_bounds" => self.decode_bounds = Some(bounds()?),
            "borrow_decode_bounds" => self.borrow_decode_bounds = Some(bounds()?),
            "decode_context" => {
                self.decode_context = Some(quoted(entry, "a type", "Arena", Type::parse)?);
            }
            "with_serde" => return Err(entry.error("`with_serde` belongs on a field")),
            other => {
                return Err(entry.error(format_args!(
                    "unknown attribute `{other}`; expected `crate`, `bounds`, `encode_bounds`, \
                     `decode_bounds`, `borrow_decode_bounds` or `decode_context`"
                )));
            }
        }
        Ok(())
    }
}

/// Whether a field is marked `with_serde`.
pub fn is_with_serde(attributes: &[Attribute]) -> Result<bool> {
    let mut is_marked = false;
    for_each_entry(attributes, |entry| match name(&entry).as_str() {
        "with_serde" if entry.input.is_empty() || entry.input.peek(Token![,]) => {
            is_marked = true;
            Ok(())
        }
        "with_serde" => Err(entry.error("`with_serde` takes no value")),
        other => Err(entry.error(format_args!(
            "unknown attribute `{other}`; a field takes only `with_serde`"
        ))),
    })?;
    Ok(is_marked)
}

/// Visits the first attribute last, so that it prevails, as it does in bincode.
fn for_each_entry(
    attributes: &[Attribute],
    mut visit: impl FnMut(ParseNestedMeta<'_>) -> Result<()>,
) -> Result<()> {
    (attributes.iter().rev())
        .filter(|attribute| attribute.path().is_ident("bincode"))
        .try_for_each(|attribute| attribute.parse_nested_meta(&mut visit))
}

fn name(entry: &ParseNestedMeta<'_>) -> String {
    entry.path.to_token_stream().to_string()
}

/// Parses the string that is the entry's value.
fn quoted<P: Parser>(
    entry: &ParseNestedMeta<'_>,
    what: &str,
    example: &str,
    parser: P,
) -> Result<P::Output> {
    let name = name(entry);
    let usage = format!("`{name}` takes {what} in quotes, as in `{name} = \"{example}\"`");
    let text = (entry.value().and_then(|value| value.parse::<LitStr>()))
        .map_err(|_| entry.error(&usage))?;
    (text.parse_with(parser))
        .map_err(|error| syn::Error::new(text.span(), format!("{error}; {usage}")))
}
