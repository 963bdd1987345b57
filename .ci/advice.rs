//! Mistakes, each with words that its compile error must have.

use satisfiability::prelude::*;

#[derive(Symbolic)]
enum Endless { // error: this type has no values
    Again(Box<Self>),
}

#[derive(Symbolic)]
struct Borrowing<'a>(&'a str); // error: it has no lifetime

#[derive(Symbolic)]
struct Misspelt(#[smt(integer)] u8); // error: a field takes only `int`

#[derive(Symbolic)]
struct Timed(std::time::Instant); // error: `Instant` has no sort

#[derive(Symbolic)]
enum Shape {
    Dot,
    Square(u8),
}

fn signs(byte: BitVec<8>, word: &DynBitVec) {
    let _ = byte.lt(3); // error: write `ult` for unsigned, or `slt` for signed
    let _ = word.ge(word); // error: write `uge` for unsigned, or `sge` for signed
}

fn collections(model: &Model, bytes: &[BitVec<8>]) {
    let _ = model.eval_as::<u8>(bytes); // error: cannot be read as `u8`
}

fn fields(shape: &ShapeExpr) {
    let _ = ShapeExpr::Square(Bool::var("p")); // error: cannot stand for
    let _ = shape.square_1(); // error: no method named `square_1`
}

fn arms(shape: &ShapeExpr) -> Int {
    shape.cases(|case| match case { // error: `ShapeCase::Square(_)` not covered
        ShapeCase::Dot => Int::from(0),
    })
}
