//! Writes the type for expressions, with its constructors, tests, fields and `cases`.

use std::collections::HashSet;

use heck::ToSnakeCase;
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Ident, Member, Visibility};

use crate::input::{Field, Input, Kind, Variant};

pub(crate) fn generate(input: &Input) -> TokenStream {
    let Input { library, visibility, parameters, arguments, handle, .. } = input;
    let rust_type = input.rust_type();
    let mut writer = Writer { input, taken: RESERVED.iter().map(|&name| name.into()).collect() };
    let methods = match input.kind {
        Kind::Struct => writer.struct_methods(&input.variants[0]),
        Kind::Enum => writer.enum_methods(),
    };
    let case_type = has_case_type(input).then(|| case_type(input));
    let doc = format!("An expression whose value is a `{}`.", input.name);
    quote! {
        #[doc = #doc]
        #[must_use]
        #visibility struct #handle<#parameters>(#library::Term, ::std::marker::PhantomData<fn() -> #rust_type>);

        #library::__symbolic_handle!([#parameters] #handle #arguments, #rust_type);

        #[allow(dead_code, non_snake_case, private_bounds, private_interfaces)]
        #[allow(clippy::too_many_arguments, clippy::should_implement_trait, clippy::wrong_self_convention)]
        #[allow(clippy::new_without_default, clippy::self_named_constructors)]
        impl<#parameters> #handle #arguments {
            #methods
        }

        #case_type
    }
}

/// Those that every expression has, and that a field must not hide.
const RESERVED: &[&str] =
    &["eq", "ne", "new", "cases", "clone", "var", "fresh", "sort", "term", "self", "super", "crate"];

struct Writer<'a> {
    input: &'a Input,
    taken: HashSet<String>,
}

impl Writer<'_> {
    fn method_name(&mut self, mut name: String) -> Ident {
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        Ident::new_raw(&name, Span::call_site())
    }

    fn struct_methods(&mut self, only: &Variant) -> TokenStream {
        // A struct with a private field cannot be made from outside its module, so neither can its expression.
        let is_private = |field: &Field| matches!(field.visibility, Visibility::Inherited);
        let visibility =
            if only.fields.iter().any(is_private) { &Visibility::Inherited } else { &self.input.visibility };
        let mut methods = self.constructor(visibility, &format_ident!("new"), 0, only);
        let stem = |field: &Field| match field.member {
            Member::Named(_) => field.label(),
            Member::Unnamed(_) => format!("field_{}", field.label()),
        };
        for (position, field) in only.fields.iter().enumerate() {
            methods.extend(self.selector(stem(field), 0, position, field));
        }
        for (position, field) in only.fields.iter().enumerate() {
            methods.extend(self.updater(format!("with_{}", stem(field)), position, field));
        }
        methods
    }

    fn enum_methods(&mut self) -> TokenStream {
        let input = self.input;
        let mut methods = cases(input);
        for (index, variant) in input.variants.iter().enumerate() {
            let name = self.method_name(variant.name.unraw().to_string());
            methods.extend(self.constructor(&input.visibility, &name, index, variant));
            let stem = variant.name.unraw().to_string().to_snake_case();
            methods.extend(self.test(format!("is_{stem}"), index, variant));
            for (position, field) in variant.fields.iter().enumerate() {
                methods.extend(self.selector(format!("{stem}_{}", field.label()), index, position, field));
            }
        }
        methods
    }

    fn constructor(&self, visibility: &Visibility, name: &Ident, index: usize, variant: &Variant) -> TokenStream {
        let library = &self.input.library;
        let rust_type = self.input.rust_type();
        let parameter_name = |field: &Field| match &field.member {
            Member::Named(name) => name.clone(),
            Member::Unnamed(position) => format_ident!("field_{}", position.index),
        };
        let names: Vec<Ident> = variant.fields.iter().map(parameter_name).collect();
        let types: Vec<_> = variant.fields.iter().map(|field| &field.expression).collect();
        let doc = format!("The `{}` of these fields.", variant.name);
        quote! {
            #[doc = #doc]
            #visibility fn #name(#(#names: impl #library::Operand<#types>),*) -> Self {
                #library::__derive::construct::<#rust_type>(#index, [#(#library::__derive::operand::<#types>(#names)),*])
            }
        }
    }

    fn test(&mut self, name: String, index: usize, variant: &Variant) -> TokenStream {
        let Input { library, visibility, .. } = self.input;
        let rust_type = self.input.rust_type();
        let name = self.method_name(name);
        let doc = format!("Whether it is a `{}`.", variant.name);
        quote! {
            #[doc = #doc]
            #visibility fn #name(&self) -> #library::Bool {
                #library::__derive::test::<#rust_type>(&self.0, #index)
            }
        }
    }

    fn selector(&mut self, name: String, index: usize, position: usize, field: &Field) -> TokenStream {
        let Field { visibility, expression, .. } = field;
        let name = self.method_name(name);
        let doc = format!("The field `{}` of a `{}`.", field.label(), self.input.variants[index].name);
        let selection = selection(self.input, index, position);
        quote! {
            #[doc = #doc]
            #visibility fn #name(&self) -> #expression {
                #selection
            }
        }
    }

    fn updater(&mut self, name: String, position: usize, field: &Field) -> TokenStream {
        let Field { visibility, expression, .. } = field;
        let library = &self.input.library;
        let rust_type = self.input.rust_type();
        let name = self.method_name(name);
        let doc = format!("The same, but with `value` for the field `{}`.", field.label());
        quote! {
            #[doc = #doc]
            #visibility fn #name(&self, value: impl #library::Operand<#expression>) -> Self {
                #library::__derive::update::<#rust_type>(&self.0, #position, #library::__derive::operand::<#expression>(value))
            }
        }
    }
}

fn selection(input: &Input, index: usize, position: usize) -> TokenStream {
    let library = &input.library;
    let rust_type = input.rust_type();
    quote!(#library::__derive::select::<#rust_type, _>(&self.0, #index, #position))
}

fn has_case_type(input: &Input) -> bool {
    input.kind == Kind::Enum && input.variants.iter().any(|variant| !variant.fields.is_empty())
}

fn cases(input: &Input) -> TokenStream {
    let Input { library, visibility, arguments, .. } = input;
    let rust_type = input.rust_type();
    let case = if has_case_type(input) { &input.case } else { &input.name };
    let values = input.variants.iter().enumerate().map(|(index, variant)| {
        let name = &variant.name;
        let members = variant.fields.iter().map(|field| &field.member);
        let selections = (0..variant.fields.len()).map(|position| selection(input, index, position));
        quote!(#case::#name { #(#members: #selections),* })
    });
    quote! {
        /// A `match` on it: what `arms` gives for the variant that it is. That is called once for each variant.
        #visibility fn cases<__Arm: #library::__derive::Arm>(
            &self,
            mut arms: impl ::std::ops::FnMut(#case #arguments) -> __Arm,
        ) -> <__Arm as #library::Branches<__Arm>>::Output {
            #library::__derive::cases::<#rust_type, __Arm>(&self.0, ::std::vec![#(arms(#values)),*])
        }
    }
}

fn case_type(input: &Input) -> TokenStream {
    let Input { visibility, parameters, case, .. } = input;
    let variants = input.variants.iter().map(|Variant { name, fields }| {
        let members = fields.iter().map(|field| &field.member);
        let types = fields.iter().map(|field| &field.expression);
        match fields.first().map(|field| &field.member) {
            None => quote!(#name),
            Some(Member::Unnamed(_)) => quote!(#name(#(#types),*)),
            Some(Member::Named(_)) => quote!(#name { #(#members: #types),* }),
        }
    });
    let doc = format!("A variant of `{}` with expressions for its fields, to match on in `cases`.", input.name);
    quote! {
        #[doc = #doc]
        #[allow(dead_code, missing_docs, missing_debug_implementations, clippy::enum_variant_names)]
        #visibility enum #case<#parameters> {
            #(#variants),*
        }
    }
}
