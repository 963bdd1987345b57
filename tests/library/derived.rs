//! What `#[derive(Symbolic)]` writes, with no solver.

use std::mem::ManuallyDrop;
use std::rc::Rc;

use satisfiability::prelude::*;
use satisfiability::{Error, OptionExpr, Result, Symbolic, VecExpr};

use crate::support::on_small_stack;

#[derive(Symbolic, Clone, Debug, PartialEq)]
enum Shape {
    Dot,
    Circle(u8),
    RoundedRect { width: u8, r#type: bool },
}

#[test]
fn variants_have_constructors_tests_and_fields() -> Result<()> {
    let shape = ShapeExpr::var("shape");
    assert_eq!(shape.is_rounded_rect().to_string(), "((_ is RoundedRect) shape)");
    assert_eq!(shape.circle_0().to_string(), "(Circle.0 shape)");
    assert_eq!(ShapeExpr::RoundedRect(3, true).rounded_rect_type().to_value(), Some(true));
    assert_eq!(ShapeExpr::Circle(3).to_value(), Some(Shape::Circle(3)));
    assert_eq!(Model::new().eval_as::<Shape>(&Bool::var("p").ite(Shape::Circle(1), Shape::Dot))?, Shape::Dot);
    assert!(ShapeExpr::Circle(256).checked().is_err() && ShapeExpr::Circle(256).is_dot().checked().is_err());
    Ok(())
}

#[test]
fn arms_may_be_literals() -> Result<()> {
    let corners = |shape: Shape| {
        ShapeExpr::from(shape).cases(|case| if let ShapeCase::RoundedRect { .. } = case { 4 } else { 0 })
    };
    assert_eq!(corners(Shape::RoundedRect { width: 1, r#type: false }).to_string(), "4");
    assert_eq!(corners(Shape::Dot).to_string(), "0");
    let word = OptionExpr::<u8>::var("maybe").cases(|value| value.map_or("none", |_| "some"));
    assert_eq!(Model::new().eval_as::<String>(&word)?, "none");
    let first = VecExpr::from(vec![5_u8, 6]).cases(|items| items.map_or(0.into(), |(first, _)| first));
    assert_eq!(first.to_value_as::<u8>(), Some(5));
    Ok(())
}

mod awkward {
    #![allow(dead_code, reason = "they only take the names")]

    use satisfiability::prelude::Symbolic;

    struct Option;
    struct Result;
    struct Term;

    #[derive(Symbolic, Debug, PartialEq)]
    #[smt(expr = Change, crate = ::satisfiability)]
    pub struct Edit<T = u8, const N: usize = 1>
    where
        T: Copy,
    {
        pub new: T,
        pub eq: bool,
        pub with_eq: bool,
        pub r#match: Unit,
    }

    #[derive(Symbolic, Debug, PartialEq)]
    pub struct Unit;

    #[derive(Symbolic, Debug)]
    pub enum Shape {
        Other,
    }
}

#[test]
fn names_that_are_taken_get_an_underscore() {
    let edit = awkward::Change::<u8, 1>::new(7, true, false, awkward::Unit);
    let changed = edit.with_new(edit.new_() + 1).with_eq_(edit.with_eq());
    assert_eq!(changed.eq_().to_value(), Some(false));
    assert_eq!(changed.to_value(), Some(awkward::Edit { new: 8, eq: false, with_eq: false, r#match: awkward::Unit }));
}

#[test]
fn a_value_of_another_sort_or_out_of_range_is_an_error() {
    #[derive(Symbolic, Debug)]
    struct Age(#[smt(int)] u8);
    let model = Model::new();
    assert_eq!(model.eval(&AgeExpr::new(255)).unwrap().0, 255);
    assert!(matches!(model.eval(&AgeExpr::new(256)), Err(Error::Conversion { .. })));
    assert!(matches!(model.eval_as::<Shape>(&awkward::ShapeExpr::Other()), Err(Error::Conversion { .. })));
    assert!(ShapeExpr::from_term(Term::from(1)).is_err() && u8::from_value(300.into()).is_err());
}

#[test]
fn deep_values_take_no_stack() {
    #[derive(Symbolic)]
    struct Link(Option<Rc<Link>>);
    const DEPTH: usize = 20_000;
    on_small_stack(|| {
        let numbers: Vec<usize> = (0..DEPTH).collect();
        assert_eq!(Model::new().eval(&numbers.to_expr()).unwrap(), numbers);

        // Rust's own drop of these would recurse.
        let chain = ManuallyDrop::new((0..DEPTH).fold(Link(None), |rest, _| Link(Some(rest.into()))));
        let again = ManuallyDrop::new(Model::new().eval(&chain.to_expr()).unwrap());
        assert_eq!(std::iter::successors(Some(&*again), |link| link.0.as_deref()).count(), DEPTH + 1);
    });
}
