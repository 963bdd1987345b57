//! Writes `impl Symbolic`: the variants for the sort, and the way from a value to a term and back.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use crate::input::{Field, Input, Kind, Variant};

pub(crate) fn generate(input: &Input) -> TokenStream {
    let Input { library, parameters, arguments, handle, variants, .. } = input;
    let rust_type = input.rust_type();
    let descriptions = variants.iter().map(|variant| description(input, variant));
    let pieces = variants.iter().enumerate().map(|(index, variant)| piece(input, index, variant));
    let values = variants.iter().map(|variant| value(input, variant));
    let indices = 0..variants.len();
    quote! {
        #[automatically_derived]
        impl<#parameters> #library::Symbolic for #rust_type {
            type Expr = #handle #arguments;

            fn shape() -> #library::__derive::Shape {
                #library::__derive::Shape::datatype::<Self>(|| ::std::vec![#(#descriptions),*])
            }

            fn piece(&self) -> #library::__derive::Piece<'_> {
                match self { #(#pieces),* }
            }

            #[allow(unused_mut)]
            fn from_parts(mut __parts: #library::__derive::Parts) -> #library::Result<Self> {
                ::std::result::Result::Ok(match __parts.variant() {
                    #(#indices => #values,)*
                    _ => ::std::unreachable!("the value has the sort of this type"),
                })
            }
        }
    }
}

fn description(input: &Input, variant: &Variant) -> TokenStream {
    let library = &input.library;
    let name = variant.name.unraw().to_string();
    let fields = variant.fields.iter().map(|field| {
        let symbolic = &field.symbolic;
        let selector = match (input.kind, &field.member) {
            (Kind::Struct, syn::Member::Named(_)) => field.label(),
            _ => format!("{name}.{}", field.label()),
        };
        quote!(#library::__derive::RustField::of::<#symbolic>(#selector))
    });
    quote!(#library::__derive::Variant { name: #name, fields: ::std::vec![#(#fields),*] })
}

fn piece(input: &Input, index: usize, variant: &Variant) -> TokenStream {
    let library = &input.library;
    let path = input.path_of(variant);
    let members = variant.fields.iter().map(|field| &field.member);
    let bindings: Vec<_> = (0..variant.fields.len()).map(|position| format_ident!("__field{position}")).collect();
    let pieces = variant.fields.iter().zip(&bindings).map(|(field, binding)| match field.is_int {
        true => quote!(#library::__derive::Piece::integer(#binding)),
        false => quote!(#library::__derive::Piece::later(#binding)),
    });
    quote! {
        #path { #(#members: #bindings),* } => #library::__derive::Piece::constructed::<Self>(#index, ::std::vec![#(#pieces),*])
    }
}

fn value(input: &Input, variant: &Variant) -> TokenStream {
    let path = input.path_of(variant);
    let fields = variant.fields.iter().map(|Field { member, symbolic, is_int, .. }| match is_int {
        true => quote!(#member: __parts.take::<#symbolic>().0),
        false => quote!(#member: __parts.take::<#symbolic>()),
    });
    quote!(#path { #(#fields),* })
}
