//! Writes the impl of `Encode`.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use crate::item::{Body, Field, Item, Variant, runs};

pub fn implement(item: &Item<'_>) -> TokenStream {
    let (root, name) = (&item.options.root, item.name);
    let (impl_generics, type_generics, _) = item.generics.split_for_impl();
    let parameters = item
        .generics
        .type_params()
        .map(|parameter| &parameter.ident);
    let inferred = quote!(#(#parameters: #root::Encode,)*);
    let where_clause = item.where_clause(item.options.encode_bounds.as_ref(), inferred);
    let body = match &item.body {
        Body::Struct(fields) => {
            write_fields(root, fields, |Field { member, .. }| quote!(&self.#member))
        }
        Body::Enum(variants) => write_variant(root, variants),
    };
    let whole = item
        .fields_if_maybe_fixed()
        .map(|fields| write_whole(root, fields));
    quote! {
        #[automatically_derived]
        impl #impl_generics #root::Encode for #name #type_generics #where_clause {
            #[inline]
            fn encode<__E: #root::enc::Encoder>(
                &self,
                __encoder: &mut __E,
            ) -> ::core::result::Result<(), #root::error::EncodeError> {
                #body
            }

            #whole
        }
    }
}

/// An expression that writes `fields`, to each of which `reach` gives a reference.
fn write_fields(
    root: &TokenStream,
    fields: &[Field<'_>],
    reach: impl Fn(&Field<'_>) -> TokenStream,
) -> TokenStream {
    let mut calls: Vec<_> = runs(fields)
        .map(|run| {
            let values = run.iter().map(&reach);
            match run {
                [
                    Field {
                        with_serde: true, ..
                    },
                ] => {
                    quote!(#root::Encode::encode(&#root::serde::Compat(#(#values)*), __encoder))
                }
                [Field { ty, .. }] => {
                    quote!(<#ty as #root::Encode>::encode(#(#values)*, __encoder))
                }
                _ => quote!(#root::Encode::encode(&(#(#values),*), __encoder)),
            }
        })
        .collect();
    let last = calls
        .pop()
        .unwrap_or_else(|| quote!(::core::result::Result::Ok(())));
    quote!(#(#calls?;)* #last)
}

fn write_variant(root: &TokenStream, variants: &[Variant<'_>]) -> TokenStream {
    if variants.is_empty() {
        return quote!(match *self {});
    }
    let indexes = (variants.iter().zip(0u32..))
        .map(|(Variant { name, .. }, index)| quote!(Self::#name { .. } => #index));
    let write_index =
        quote!(<u32 as #root::Encode>::encode(&match self { #(#indexes,)* }, __encoder));
    if variants.iter().all(|variant| variant.fields.is_empty()) {
        return write_index;
    }
    let arms = variants.iter().map(|Variant { name, fields, .. }| {
        let binding = |field: &Field<'_>| format_ident!("__field_{}", field.position);
        let (members, bindings) = (
            fields.iter().map(|field| &field.member),
            fields.iter().map(binding),
        );
        let write = write_fields(root, fields, |field| binding(field).into_token_stream());
        quote!(Self::#name { #(#members: #bindings),* } => { #write })
    });
    quote! {
        #write_index?;
        match self { #(#arms)* }
    }
}

/// The hidden items by which the library writes a struct of fixed width after one check.
fn write_whole(root: &TokenStream, fields: &[Field<'_>]) -> TokenStream {
    let types: Vec<_> = fields.iter().map(|field| field.ty).collect();
    let members = fields.iter().map(|field| &field.member);
    quote! {
        const __WIDTH: #root::enc::__Width =
            #root::enc::__Width::of(0) #(.and(<#types as #root::Encode>::__WIDTH))*;

        // Only inlining lets the compiler see that each field is within bounds.
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn __encode_whole(
            &self,
            __out: &mut &mut [::core::primitive::u8],
            __big_endian: ::core::primitive::bool,
        ) {
            #(<#types as #root::Encode>::__encode_whole(&self.#members, __out, __big_endian);)*
        }
    }
}
