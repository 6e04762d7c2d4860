//! The derives of `polywire-bincode2`. Use them through that crate, which documents the attributes.

mod attributes;
mod decode;
mod encode;
mod item;

use proc_macro2::TokenStream;
use syn::DeriveInput;

use self::decode::Reading;
use self::item::Item;

fn expand(input: TokenStream, implement: fn(&Item<'_>) -> TokenStream) -> TokenStream {
    syn::parse2::<DeriveInput>(input)
        .and_then(|input| Ok(implement(&Item::parse(&input)?)))
        .unwrap_or_else(syn::Error::into_compile_error)
}

/// Implements `Encode`: a struct is its fields in order, and an enum is the position of its variant
/// and then that variant's fields.
#[proc_macro_derive(Encode, attributes(bincode))]
pub fn derive_encode(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into(), encode::implement).into()
}

/// Implements both `Decode` and `BorrowDecode`, for a type that owns its data.
#[proc_macro_derive(Decode, attributes(bincode))]
pub fn derive_decode(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into(), |item| {
        let mut both = Reading::owned(item).implement();
        both.extend(Reading::borrowed(item).implement());
        both
    })
    .into()
}

/// Implements `BorrowDecode` alone, for a type that borrows from the input.
#[proc_macro_derive(BorrowDecode, attributes(bincode))]
pub fn derive_borrow_decode(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into(), |item| Reading::borrowed(item).implement()).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistake_is_a_compile_error_that_names_the_way_out() {
        for (source, message) in [
            ("union U { a: u8 }", "a union does not say which"),
            (
                "#[bincode(bound = \"\")] struct S;",
                "expected `crate`, `bounds`",
            ),
            (
                "#[bincode(with_serde)] struct S;",
                "`with_serde` belongs on a field",
            ),
            (
                "#[bincode(crate = other)] struct S;",
                "`crate` takes a path in quotes",
            ),
            (
                "#[bincode(bounds)] struct S;",
                "`bounds` takes where-predicates in quotes",
            ),
            (
                "#[bincode(bounds = \"T Encode\")] struct S;",
                "`bounds` takes where-predicates",
            ),
            (
                "#[bincode(decode_context = \"\")] struct S;",
                "`decode_context` takes a type",
            ),
            (
                "struct S(#[bincode(skip)] u8);",
                "a field takes only `with_serde`",
            ),
            (
                "enum E { A(#[bincode(with_serde = true)] u8) }",
                "`with_serde` takes no value",
            ),
        ] {
            let output = expand(source.parse().unwrap(), encode::implement).to_string();
            assert!(output.contains("compile_error"), "{source}: {output}");
            assert!(output.contains(message), "{source}: {output}");
        }
    }
}
