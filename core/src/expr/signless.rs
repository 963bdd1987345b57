//! The compile error for `lt` and its kin on a bit-vector, which would otherwise be about iterators.
//!
//! The methods are reached through `Deref`. On `Bits` itself they would hide those of a user's own trait.

use std::ops::Deref;

use crate::{Bits, Bool, Width};

#[derive(Debug)]
pub struct Signless;

#[doc(hidden)]
impl<W: Width> Deref for Bits<W> {
    type Target = Signless;

    fn deref(&self) -> &Signless {
        &Signless
    }
}

macro_rules! comparisons {
    ($($name:ident $unimplemented:ident $message:literal;)*) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = "a bit-vector has no sign of its own")]
        pub trait $unimplemented {
            fn comparison(self) -> Bool;
        }

        impl Signless {
            pub fn $name(&self, other: impl $unimplemented) -> Bool {
                other.comparison()
            }
        }
    )*};
}

comparisons! {
    lt UltOrSlt "bit-vectors have no `lt`: write `ult` for unsigned, or `slt` for signed";
    le UleOrSle "bit-vectors have no `le`: write `ule` for unsigned, or `sle` for signed";
    gt UgtOrSgt "bit-vectors have no `gt`: write `ugt` for unsigned, or `sgt` for signed";
    ge UgeOrSge "bit-vectors have no `ge`: write `uge` for unsigned, or `sge` for signed";
}
