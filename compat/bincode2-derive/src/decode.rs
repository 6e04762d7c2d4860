//! Writes the impls of `Decode` and `BorrowDecode`.
//!
//! Users name the impls' parameters `__Context` and `'__de` in their bounds, so those names stay.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Index, parse_quote};

use crate::item::{Body, Field, Item, Variant, runs};

/// An impl of one of the two traits.
pub struct Reading<'a> {
    item: &'a Item<'a>,
    generics: Generics,
    where_clause: TokenStream,
    /// The trait, with its arguments.
    decode: TokenStream,
    method: TokenStream,
    /// The bound of the method's decoder.
    decoder: TokenStream,
    /// The wrapper of a field that is marked `with_serde`.
    compat: TokenStream,
}

/// The impl's parameters and its context, which is one of them unless the user names a type.
fn with_context(item: &Item<'_>) -> (Generics, TokenStream) {
    let mut generics = item.generics.clone();
    if let Some(context) = &item.options.decode_context {
        return (generics, context.to_token_stream());
    }
    generics.params.push(parse_quote!(__Context));
    (generics, quote!(__Context))
}

impl<'a> Reading<'a> {
    pub fn owned(item: &'a Item<'a>) -> Self {
        let (root, (generics, context)) = (&item.options.root, with_context(item));
        let decode = quote!(#root::Decode<#context>);
        let parameters = item
            .generics
            .type_params()
            .map(|parameter| &parameter.ident);
        let inferred = quote!(#(#parameters: #decode,)*);
        Self {
            item,
            generics,
            where_clause: item.where_clause(item.options.decode_bounds.as_ref(), inferred),
            decode,
            method: quote!(decode),
            decoder: quote!(#root::de::Decoder<Context = #context>),
            compat: quote!(#root::serde::Compat),
        }
    }

    pub fn borrowed(item: &'a Item<'a>) -> Self {
        let (root, (mut generics, context)) = (&item.options.root, with_context(item));
        generics.params.insert(0, parse_quote!('__de));
        let decode = quote!(#root::BorrowDecode<'__de, #context>);
        let parameters = item
            .generics
            .type_params()
            .map(|parameter| &parameter.ident);
        let lifetimes = item
            .generics
            .lifetimes()
            .map(|parameter| &parameter.lifetime);
        let inferred = quote!(#(#parameters: #decode,)* #('__de: #lifetimes,)*);
        Self {
            item,
            generics,
            where_clause: item.where_clause(item.options.borrow_decode_bounds.as_ref(), inferred),
            decode,
            method: quote!(borrow_decode),
            decoder: quote!(#root::de::BorrowDecoder<'__de, Context = #context>),
            compat: quote!(#root::serde::BorrowCompat),
        }
    }

    pub fn implement(&self) -> TokenStream {
        let Self {
            item,
            where_clause,
            decode,
            method,
            decoder,
            ..
        } = self;
        let (root, name) = (&item.options.root, item.name);
        let (impl_generics, type_generics) = (
            self.generics.split_for_impl().0,
            item.generics.split_for_impl().1,
        );
        let body = match &item.body {
            Body::Struct(fields) => self.read_fields(&quote!(Self), fields),
            Body::Enum(variants) => self.read_variant(variants),
        };
        let whole = item
            .fields_if_maybe_fixed()
            .map(|fields| self.read_whole(fields));
        quote! {
            #[automatically_derived]
            impl #impl_generics #decode for #name #type_generics #where_clause {
                #[inline]
                fn #method<__D: #decoder>(
                    __decoder: &mut __D,
                ) -> ::core::result::Result<Self, #root::error::DecodeError> {
                    #body
                }

                #whole
            }
        }
    }

    /// An expression that reads a `ty`, which may be `_`.
    ///
    /// It has no `?`, which compiles more slowly and takes more stack in a debug build.
    fn read(&self, ty: impl ToTokens) -> TokenStream {
        let Self { decode, method, .. } = self;
        quote! {
            match <#ty as #decode>::#method(__decoder) {
                ::core::result::Result::Ok(__value) => __value,
                ::core::result::Result::Err(__error) => return ::core::result::Result::Err(__error),
            }
        }
    }

    /// Statements that read `fields` and give the struct or variant `path`.
    fn read_fields(&self, path: &TokenStream, fields: &[Field<'_>]) -> TokenStream {
        let (mut tuples, mut values) = (Vec::new(), Vec::new());
        for run in runs(fields) {
            match run {
                [
                    Field {
                        with_serde: true, ..
                    },
                ] => {
                    let compat = &self.compat;
                    let read = self.read(quote!(#compat<_>));
                    values.push(quote!((#read).0));
                }
                // A `Cow<'a, str>` is read as a `Cow<'__de, str>`, which then shrinks to fit.
                [field] if field.has_lifetime() => {
                    values.push(self.read(quote_spanned!(field.ty.span()=> _)))
                }
                [field] => values.push(self.read(field.ty)),
                _ => {
                    // The run is read where its first field is, to keep the order of the fields.
                    let tuple = format_ident!("__run_{}", tuples.len());
                    let types = run.iter().map(|field| field.ty);
                    let read = self.read(quote!((#(#types),*)));
                    values.push(quote!({ #tuple = #read; #tuple.0 }));
                    values.extend(
                        (1..run.len())
                            .map(Index::from)
                            .map(|index| quote!(#tuple.#index)),
                    );
                    tuples.push(tuple);
                }
            }
        }
        let members = fields.iter().map(|field| &field.member);
        quote! {
            #(let #tuples;)*
            ::core::result::Result::Ok(#path { #(#members: #values),* })
        }
    }

    fn read_variant(&self, variants: &[Variant<'_>]) -> TokenStream {
        let root = &self.item.options.root;
        let error = quote!(#root::error);
        let Some(last) = (variants.len() as u32).checked_sub(1) else {
            return quote! {
                ::core::result::Result::Err(#error::DecodeError::EmptyEnum {
                    type_name: ::core::any::type_name::<Self>(),
                })
            };
        };
        let arms = (variants.iter().zip(0u32..)).map(|(Variant { name, fields, .. }, index)| {
            let read = self.read_fields(&quote!(Self::#name), fields);
            quote!(#index => { #read })
        });
        // The data holds a variant's position, so a discriminant changes only this error.
        let indexes = 0..=last;
        let allowed = match variants.iter().any(|variant| variant.has_discriminant) {
            true => quote!(Allowed(&[#(#indexes),*])),
            false => quote!(Range { min: 0, max: #last }),
        };
        let (index, name) = (self.read(quote!(u32)), self.item.name.to_string());
        quote! {
            match #index {
                #(#arms)*
                __found => ::core::result::Result::Err(#error::DecodeError::UnexpectedVariant {
                    type_name: #name,
                    allowed: &#error::AllowedEnumVariants::#allowed,
                    found: __found,
                }),
            }
        }
    }

    /// The hidden items by which the library reads a struct of fixed width after one check.
    fn read_whole(&self, fields: &[Field<'_>]) -> TokenStream {
        let (root, decode) = (&self.item.options.root, &self.decode);
        let types: Vec<_> = fields.iter().map(|field| field.ty).collect();
        let members = fields.iter().map(|field| &field.member);
        quote! {
            const __WIDTH: #root::de::__Width =
                #root::de::__Width::of(0) #(.and(<#types as #decode>::__WIDTH))*;

            // Only inlining lets the compiler see that each field is within bounds.
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn __decode_whole(
                __bytes: &mut &[::core::primitive::u8],
                __big_endian: ::core::primitive::bool,
            ) -> Self {
                Self { #(#members: <#types as #decode>::__decode_whole(__bytes, __big_endian)),* }
            }
        }
    }
}
