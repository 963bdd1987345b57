//! `#[derive(Symbolic)]`. Use it through the feature `derive` of [`satisfiability`](https://docs.rs/satisfiability).

mod conversions;
mod handle;
mod input;

use proc_macro::TokenStream;
use quote::quote;

/// Gives an enum or a struct a sort, and a type for its expressions, whose values in a model are of the Rust type.
///
/// For a type `Shape` that is `ShapeExpr`, and it has:
///
/// | Of | Methods |
/// |---|---|
/// | Any type | `eq`, `ne`, and those of `Sorted` and `Expr`, such as `var` |
/// | A variant `Circle(u8)` | The constructor `Circle(radius)`, the test `is_circle()`, the field `circle_0()` |
/// | A variant `Rect { width: u8 }` | `Rect(width)`, `is_rect()`, `rect_width()` |
/// | An enum | `cases(\|case\| match case { … })`, on a `ShapeCase`, whose variants hold expressions. An enum with no fields is its own case |
/// | A struct with a field `x` | `new(x, …)`, `x()`, and `with_x(x)` for a changed copy. Those of a tuple struct are `field_0()` and so on |
///
/// A method whose name is taken gets `_` at its end. A variant's field is unspecified on another variant.
///
/// | Attribute | On | Effect |
/// |---|---|---|
/// | `#[smt(int)]` | A field of a machine integer | It is an `Int`, and not a bit-vector. A value that does not fit is an error when it is read |
/// | `#[smt(expr = Name)]`, `#[smt(case = Name)]` | The type | Other names for the two new types |
/// | `#[smt(crate = path)]` | The type | Where the library is, if not at `satisfiability` |
#[proc_macro_derive(Symbolic, attributes(smt))]
pub fn derive_symbolic(item: TokenStream) -> TokenStream {
    let expand = |input: input::Input| {
        let handle = handle::generate(&input);
        let conversions = conversions::generate(&input);
        quote!(#handle #conversions)
    };
    syn::parse(item).and_then(input::Input::read).map_or_else(syn::Error::into_compile_error, expand).into()
}
