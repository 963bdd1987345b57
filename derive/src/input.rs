//! Reads and checks the type that the macro is on.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Error, Fields, GenericParam, Generics, Ident, Member, Path, Result};
use syn::{Visibility, parse_quote};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Enum,
    Struct,
}

pub(crate) struct Input {
    pub(crate) kind: Kind,
    pub(crate) visibility: Visibility,
    pub(crate) name: Ident,
    pub(crate) handle: Ident,
    pub(crate) case: Ident,
    pub(crate) library: Path,
    /// The generic parameters with their bounds, and no angle brackets.
    pub(crate) parameters: TokenStream,
    /// The generic parameters as arguments, in angle brackets if there are any.
    pub(crate) arguments: TokenStream,
    /// A struct has one.
    pub(crate) variants: Vec<Variant>,
}

pub(crate) struct Variant {
    pub(crate) name: Ident,
    pub(crate) fields: Vec<Field>,
}

pub(crate) struct Field {
    pub(crate) visibility: Visibility,
    pub(crate) member: Member,
    pub(crate) is_int: bool,
    /// The type that has the field's sort.
    pub(crate) symbolic: TokenStream,
    /// The type of its expressions.
    pub(crate) expression: TokenStream,
}

impl Field {
    /// Its name or its position, as text.
    pub(crate) fn label(&self) -> String {
        match &self.member {
            Member::Named(name) => name.unraw().to_string(),
            Member::Unnamed(position) => position.index.to_string(),
        }
    }
}

impl Input {
    pub(crate) fn read(item: DeriveInput) -> Result<Self> {
        let (_, arguments, _) = item.generics.split_for_impl();
        let mut input = Self {
            kind: if matches!(item.data, Data::Enum(_)) { Kind::Enum } else { Kind::Struct },
            visibility: item.vis.clone(),
            name: item.ident.clone(),
            handle: format_ident!("{}Expr", item.ident),
            case: format_ident!("{}Case", item.ident),
            library: parse_quote!(::satisfiability),
            parameters: TokenStream::new(),
            arguments: arguments.to_token_stream(),
            variants: Vec::new(),
        };
        input.read_attributes(&item.attrs)?;
        input.parameters = bounded_parameters(&item.generics, &input.library)?;
        input.variants = match &item.data {
            Data::Struct(data) => vec![input.variant(&item.ident, &data.fields)?],
            Data::Enum(data) => {
                data.variants.iter().map(|variant| input.enum_variant(variant)).collect::<Result<_>>()?
            }
            Data::Union(data) => return Err(Error::new(data.union_token.span, "a union has no sort")),
        };
        if input.variants.iter().all(|variant| input.holds_itself(variant)) {
            let message = "this type has no values: it needs a variant that does not hold the type itself";
            return Err(Error::new(item.ident.span(), message));
        }
        Ok(input)
    }

    /// The type itself, with its arguments.
    pub(crate) fn rust_type(&self) -> TokenStream {
        let Self { name, arguments, .. } = self;
        quote!(#name #arguments)
    }

    /// How a value of `variant` is written, up to its fields.
    pub(crate) fn path_of(&self, variant: &Variant) -> TokenStream {
        let name = &self.name;
        let variant = &variant.name;
        match self.kind {
            Kind::Enum => quote!(#name::#variant),
            Kind::Struct => quote!(#name),
        }
    }

    fn read_attributes(&mut self, attributes: &[Attribute]) -> Result<()> {
        for attribute in ours(attributes) {
            attribute.parse_nested_meta(|setting| {
                match setting.path.get_ident().map(Ident::to_string).as_deref() {
                    Some("expr") => self.handle = setting.value()?.parse()?,
                    Some("case") => self.case = setting.value()?.parse()?,
                    Some("crate") => self.library = setting.value()?.parse()?,
                    _ => return Err(setting.error("a type takes `expr = Name`, `case = Name` and `crate = path`")),
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    fn enum_variant(&self, variant: &syn::Variant) -> Result<Variant> {
        if let Some(attribute) = ours(&variant.attrs).next() {
            return Err(Error::new(attribute.span(), "`smt` goes on the type or on a field"));
        }
        self.variant(&variant.ident, &variant.fields)
    }

    fn variant(&self, name: &Ident, fields: &Fields) -> Result<Variant> {
        let fields = fields.iter().zip(fields.members()).map(|(field, member)| self.field(field, member));
        Ok(Variant { name: name.clone(), fields: fields.collect::<Result<_>>()? })
    }

    fn field(&self, field: &syn::Field, member: Member) -> Result<Field> {
        let mut is_int = false;
        for attribute in ours(&field.attrs) {
            attribute.parse_nested_meta(|setting| {
                is_int = setting.path.is_ident("int");
                if is_int { Ok(()) } else { Err(setting.error("a field takes only `int`")) }
            })?;
        }
        let library = &self.library;
        let written = self.without_self(field.ty.to_token_stream());
        let (symbolic, expression) = if is_int {
            (quote_spanned!(field.ty.span()=> #library::__derive::AsInt<#written>), quote!(#library::Int))
        } else {
            (written.clone(), quote_spanned!(field.ty.span()=> <#written as #library::Symbolic>::Expr))
        };
        let visibility = if self.kind == Kind::Enum { &self.visibility } else { &field.vis };
        Ok(Field { visibility: visibility.clone(), member, is_int, symbolic, expression })
    }

    /// `Self` would mean another type in the code for the expressions.
    fn without_self(&self, tokens: TokenStream) -> TokenStream {
        let replace = |token: TokenTree| match token {
            TokenTree::Ident(name) if name == "Self" => self.rust_type(),
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), self.without_self(group.stream())).to_token_stream()
            }
            other => other.into(),
        };
        tokens.into_iter().map(replace).collect()
    }

    fn holds_itself(&self, variant: &Variant) -> bool {
        let text = |tokens: &TokenStream| tokens.to_string().replace(' ', "");
        let pointers = ["Box", "Rc", "Arc"].map(|pointer| format!("{pointer}<{}>", text(&self.rust_type())));
        variant.fields.iter().any(|field| pointers.contains(&text(&field.symbolic)))
    }
}

fn ours(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("smt"))
}

/// The parameters without their defaults, with the bounds of the `where` clause, and with a sort for each type.
fn bounded_parameters(generics: &Generics, library: &Path) -> Result<TokenStream> {
    let mut parameters = generics.params.clone();
    for parameter in &mut parameters {
        match parameter {
            GenericParam::Type(parameter) => {
                parameter.default = None;
                parameter.bounds.push(parse_quote!(#library::Symbolic));
            }
            GenericParam::Const(parameter) => parameter.default = None,
            GenericParam::Lifetime(parameter) => {
                return Err(Error::new(parameter.span(), "a value from a model owns its parts, so it has no lifetime"));
            }
        }
    }
    for predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
        let refusal = || Error::new(predicate.span(), "only a type parameter itself can be bounded here");
        let syn::WherePredicate::Type(predicate) = predicate else { return Err(refusal()) };
        let bounded = predicate.bounded_ty.to_token_stream().to_string();
        let parameter = parameters.iter_mut().find_map(|parameter| match parameter {
            GenericParam::Type(parameter) if parameter.ident == bounded => Some(parameter),
            _ => None,
        });
        parameter.ok_or_else(refusal)?.bounds.extend(predicate.bounds.iter().cloned());
    }
    Ok(parameters.to_token_stream())
}
