//! Arrays, quantifiers, floats, strings, datatypes and recursion, there and back.

use satisfiability::prelude::*;
use satisfiability::{Definition, Error, Function, Quantifier, Result, RoundingMode, Undecided};

use crate::Subject;

crate::cases! {
    arrays_nest: Ints,
    constant_arrays_hold_everywhere: Ints | Reals | ConstantArrays,
    a_quantifier_binds_only_its_own_variable: Ints | Quantifiers,
    patterns_guide_instantiation: Ints | Quantifiers,
    a_quantified_model_keeps_arguments_in_order: Ints | Quantifiers,
    floats_round_trip_bit_for_bit: Floats,
    a_rounding_mode_can_be_solved_for: Floats,
    strings_round_trip: Strings,
    regular_expressions_constrain_strings: Strings,
    datatypes_match_and_nest: Datatypes | Ints,
    datatypes_refer_to_each_other: Datatypes,
    recursive_functions_unfold: Recursion,
}

fn arrays_nest(subject: &Subject) -> Result<()> {
    let table = Array::<BitVec<2>, Array<Int, Bool>>::var("table");
    let model = subject.model(table.select(1).select(5) & !table.select(2).select(5) & !table.select(1).select(6))?;
    assert_eq!(
        model.eval(&[table.select(1).select(5), table.select(2).select(5), table.select(1).select(6)])?,
        [true, false, false]
    );
    subject.proves(table.store(0, table.select(0)).eq(&table))
}

fn constant_arrays_hold_everywhere(subject: &Subject) -> Result<()> {
    let (a, i) = (Array::<Int, Real>::var("a"), Int::var("i"));
    let filled = Array::<Int, Real>::constant(-0.5).store(1, 2);
    assert_eq!(subject.model(a.eq(&filled))?.eval(&a)?.to_string(), "[1 -> 2, else -> -1/2]");
    subject.proves(i.ne(1).implies(filled.select(&i).lt(0)))
}

fn a_quantifier_binds_only_its_own_variable(subject: &Subject) -> Result<()> {
    let (x, bound) = (Int::var("x"), Int::var("bound"));
    let positive = x.gt(0);
    let covered = forall(&x, positive.implies(x.ge(&bound)));
    let model = subject.model(&covered & bound.gt(0) & !&positive & exists(&x, &positive & exists(&x, !&positive)))?;
    assert_eq!(model.eval(&(&bound, &positive))?, (1.into(), false));
    assert!(matches!(model.eval(&covered), Err(Error::Undecided(Undecided::Quantifier))));
    Ok(())
}

fn patterns_guide_instantiation(subject: &Subject) -> Result<()> {
    let (f, x, y) = (Func::<Int, Int>::new("f"), Int::var("x"), Int::var("y"));
    let patterns = [(f.call(&x), f.call(&y)).terms(), f.call(&x).terms(), x.terms()];
    let injective =
        Bool::quantified(Quantifier::Forall, (&x, &y), f.call(&x).eq(f.call(&y)).implies(x.eq(&y)), &patterns);
    subject.proves(injective.implies(f.call(1).ne(f.call(2))))
}

fn a_quantified_model_keeps_arguments_in_order(subject: &Subject) -> Result<()> {
    let (f, x, y) = (Func::<(Int, Int), Int>::new("f"), Int::var("x"), Int::var("y"));
    let mut solver = subject.start()?;
    solver.assert(forall((&x, &y), f.call((&x, &y)).eq(&x - 2 * &y)))?;
    assert!(solver.prove(f.call((7, 1)).eq(5))?.is_proved());
    // Not every solver finds such a model, but none may give a wrong one.
    if solver.check()?.is_sat() {
        assert_eq!(f.eval(&solver.model()?, (7, 1))?, 5.into());
    }
    Ok(())
}

fn floats_round_trip_bit_for_bit(subject: &Subject) -> Result<()> {
    let doubles =
        [0.0, -0.0, 0.1, -1.5e300, f64::MIN_POSITIVE, 5e-324, f64::MAX, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
    let (wide, narrow) = (Float64::vector("wide", doubles.len()), Float32::vector("narrow", doubles.len()));
    let model = subject
        .model(and(doubles.iter().enumerate().map(|(i, &value)| wide[i].eq(value) & narrow[i].eq(value as f32))))?;
    for (i, value) in doubles.into_iter().enumerate() {
        assert_eq!(model.eval_as::<f64>(&wide[i])?.to_bits(), value.to_bits());
        assert_eq!(model.eval_as::<f32>(&narrow[i])?.to_bits(), (value as f32).to_bits());
    }
    Ok(())
}

fn a_rounding_mode_can_be_solved_for(subject: &Subject) -> Result<()> {
    let (mode, half) = (RoundingMode::var("mode"), Float32::from(0.5));
    let model = subject.model(half.round(&mode).eq(1.0) & (-&half).round(&mode).eq(-1.0))?;
    assert_eq!(model.eval(&mode)?, Rounding::NearestAway);
    Ok(())
}

fn strings_round_trip(subject: &Subject) -> Result<()> {
    let texts = [
        "",
        "\"",
        "\\",
        "a\\",
        "\\u{41}",
        "\\u0041",
        "é☃𝄞",
        "\0a\0\0b",
        "\n\r\t\u{7f}",
        "\")(assert false)",
        "\u{2FFFF}",
    ];
    let strings = Str::vector("s", texts.len());
    let model =
        subject.model(and(strings.iter().zip(texts).map(|(s, text)| s.eq(text) & s.len().eq(text.chars().count()))))?;
    assert_eq!(strings.iter().map(|s| model.eval_as(s)).collect::<Result<Vec<String>>>()?, texts);
    Ok(())
}

fn regular_expressions_constrain_strings(subject: &Subject) -> Result<()> {
    let s = Str::var("s");
    let version = "v" + Regex::range('0', '9').repeat(2, 2) + (Regex::from("é") | "!").optional();
    let model =
        subject.model(s.matches(&version) & s.substring(1, 2).to_int().eq(42) & s.len().eq(4) & !s.ends_with("!"))?;
    assert_eq!(model.eval_as::<String>(&s)?, "v42é");
    subject.proves(s.matches(version).implies(s.len().between(3, 4)))
}

fn list_of(element: Sort) -> Result<satisfiability::Datatype> {
    let fields = [("head", Sort::named("T")), ("tail", Sort::applied("List", [Sort::named("T")]))];
    DatatypeDeclaration::new("List")
        .parameter("T")
        .constructor("nil", [])
        .constructor("cons", fields)
        .declare()?
        .of([element])
}

sort!(Colour = DatatypeDeclaration::new("Colour").variants(["red", "green", "blue"]));
sort!(Colours = list_of(Colour::sort()));
sort!(Numbers = list_of(Sort::Int));

fn datatypes_match_and_nest(subject: &Subject) -> Result<()> {
    let (nil, cons) =
        (Func::<(), Colours>::constructor("nil")?, Func::<(Colour, Colours), Colours>::constructor("cons")?);
    let (list, green) = (Colours::var("list"), Func::<(), Colour>::constructor("green")?);
    let is_one_green = Cases::of(&list).on(&cons, |(head, tail)| green.test(head) & nil.test(tail)).otherwise(false)?;
    let (empty, head) = (Numbers::var("empty"), Func::<Numbers, Int>::selector("head")?);
    let (mut solver, model) = subject
        .satisfy(is_one_green & Func::<(), Numbers>::constructor("nil")?.test(&empty) & head.call(&empty).eq(7))?;
    let value = model.eval(&list)?;
    assert_eq!((value.constructor().name(), value.fields()[0].to_string()), ("cons", "green".into()));
    assert_eq!(model.eval(&head.call(&empty))?, 7.into());
    assert_eq!(solver.solutions(&Colour::var("any")).collect::<Result<Vec<_>>>()?.len(), 3);
    Ok(())
}

fn datatypes_refer_to_each_other(subject: &Subject) -> Result<()> {
    let tree = DatatypeDeclaration::new("Tree")
        .constructor("node", [("label", Sort::BitVec(4)), ("children", Sort::named("Forest"))]);
    let forest = DatatypeDeclaration::new("Forest")
        .constructor("bare", [])
        .constructor("grow", [("first", Sort::named("Tree")), ("rest", Sort::named("Forest"))]);
    let families = DatatypeDeclaration::declare_together([tree, forest])?;
    let (tree, forest) = (families[0].of([])?, families[1].of([])?);
    let root = Term::var("root", tree.sort());
    let children = tree.field("children")?.select(&root)?;
    let first = forest.field("first")?.select(&children)?;
    let label = BitVec::<4>::from_term(tree.field("label")?.select(&first)?)?;
    let has_children = Bool::from_term(forest.constructor("grow")?.test(&children)?)?;
    assert!(subject.model(&has_children & label.eq(9))?.eval(&root)?.to_string().contains("(grow (node #x9 "));
    subject.proves(has_children.implies(distinct([first, root])))
}

fn recursive_functions_unfold(subject: &Subject) -> Result<()> {
    let (nil, cons) = (Func::<(), Numbers>::constructor("nil")?, Func::<(Int, Numbers), Numbers>::constructor("cons")?);
    let total = Func::<Numbers, Int>::recursive("total", |total, list| {
        Cases::of(&list).on(&cons, |(head, tail)| head + total.call(tail)).otherwise(0).unwrap()
    })?;
    let x = Int::var("x");
    subject.proves(total.call(cons.call((&x, cons.call((2, nil.call(())))))).eq(&x + 2))?;

    let [even, odd] = ["even", "odd"].map(Func::<Int, Bool>::new);
    let define = |own: &Func<Int, Bool>, at_zero, other: &Func<Int, Bool>| {
        Definition::new(own.as_ref().clone(), x.terms(), x.le(0).ite(Bool::from(at_zero), other.call(&x - 1)).into())
    };
    let even = Func::<Int, Bool>::from_function(
        Function::define_recursive([define(&even, true, &odd)?, define(&odd, false, &even)?]).remove(0),
    )?;
    assert!(even.eval(&Model::new(), 1000)?);
    subject.proves(even.call(4) & !even.call(3))
}
