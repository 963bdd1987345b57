//! Rust's enums and structs go into a solver, and come back out of its model.

use std::fmt::Debug;

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{BigInt, Evaluate, Operand, OptionExpr, Result, VecExpr};

use crate::Subject;

crate::cases! {
    a_struct_of_enums: Datatypes | Ints,
    a_synthesised_program_runs_in_rust: Datatypes,
    types_that_hold_each_other: Datatypes | Ints,
    each_instance_of_a_generic_type_is_its_own: Datatypes | Strings | Floats,
}

/// Has the solver find `value` again, also from a printed script.
fn round_trip<T, E>(subject: &Subject, value: T) -> Result<()>
where
    T: PartialEq + Debug,
    E: Sorted + Evaluate<Values = T>,
    for<'a> &'a T: Operand<E>,
{
    let unknown = E::var("unknown");
    let equation = unknown.term().equals(Bool::from(true).ite_as::<E>(&value, &unknown));
    let (mut solver, model) = subject.satisfy(equation)?;
    assert_eq!(model.eval(&unknown)?, value);
    assert_eq!(solver.eval(&unknown)?, value);
    assert_eq!(solver.to_string().parse::<Script>()?.run(&mut subject.start()?)?, [Verdict::Sat]);
    Ok(())
}

#[derive(Symbolic, Clone, Copy, Debug, PartialEq)]
enum Light {
    Red,
    Amber,
    Green,
}

#[derive(Symbolic, Debug, PartialEq)]
struct Crossing {
    light: Light,
    #[smt(int)]
    waiting: u16,
    offset: i8,
}

fn a_struct_of_enums(subject: &Subject) -> Result<()> {
    let next = |now: &CrossingExpr| {
        let light = now.light().cases(|light| match light {
            Light::Red => Light::Green,
            Light::Green => Light::Amber,
            Light::Amber => Light::Red,
        });
        now.with_light(light).with_waiting(now.waiting() + now.light().is_red())
    };
    let start = CrossingExpr::var("start");
    let end = (0..4).fold(start.clone(), |now, _| next(&now));
    let goal = end.eq(Crossing { light: Light::Green, waiting: 300, offset: -5 });
    assert_eq!(subject.model(goal)?.eval(&start)?, Crossing { light: Light::Red, waiting: 298, offset: -5 });
    assert_eq!(subject.start()?.solutions(&LightExpr::var("light")).count(), 3);
    Ok(())
}

#[derive(Symbolic, Debug, PartialEq)]
enum Program {
    Var,
    Constant(u8),
    Add(Box<Self>, Box<Self>),
    Shift { by: u8, inner: Box<Program> },
}

impl Program {
    fn run(&self, input: u8) -> u8 {
        match self {
            Self::Var => input,
            Self::Constant(value) => *value,
            Self::Add(left, right) => left.run(input).wrapping_add(right.run(input)),
            Self::Shift { by, inner } => inner.run(input).checked_shl((*by).into()).unwrap_or(0),
        }
    }
}

/// What `program` gives, if it is within `depth`.
fn meaning(program: &ProgramExpr, input: u8, depth: u32) -> BitVec<8> {
    program.cases(|case| match case {
        ProgramCase::Var => input.into(),
        ProgramCase::Constant(value) => value,
        ProgramCase::Add(left, right) if depth > 0 => {
            meaning(&left, input, depth - 1) + meaning(&right, input, depth - 1)
        }
        ProgramCase::Shift { by, inner } if depth > 0 => meaning(&inner, input, depth - 1) << by,
        _ => 0.into(),
    })
}

fn is_within(program: &ProgramExpr, depth: u32) -> Bool {
    program.cases(|case| match case {
        ProgramCase::Var | ProgramCase::Constant(_) => true.into(),
        _ if depth == 0 => false.into(),
        ProgramCase::Add(left, right) => is_within(&left, depth - 1) & is_within(&right, depth - 1),
        ProgramCase::Shift { inner, .. } => is_within(&inner, depth - 1),
    })
}

fn a_synthesised_program_runs_in_rust(subject: &Subject) -> Result<()> {
    let program = ProgramExpr::var("program");
    let examples = [(0, 3), (1, 7), (9, 39)];
    let fits = and(examples.map(|(input, output)| meaning(&program, input, 2).eq(output)));
    let found = subject.model(fits & is_within(&program, 2))?.eval(&program)?;
    assert!(examples.iter().all(|&(input, output)| found.run(input) == output), "{found:?}");
    Ok(())
}

#[derive(Symbolic, Debug, PartialEq)]
struct Folder {
    entries: Vec<Entry>,
    link: Option<Box<Folder>>,
}

#[derive(Symbolic, Debug, PartialEq)]
enum Entry {
    File(BigInt),
    Folder(Folder),
}

fn types_that_hold_each_other(subject: &Subject) -> Result<()> {
    let folder = FolderExpr::var("folder");
    let entries: VecExpr<Entry> = [EntryExpr::File(7), EntryExpr::Folder(folder.link().some_0())].into_iter().collect();
    let empty = || Folder { entries: Vec::new(), link: None };
    let model = subject.model(folder.entries().eq(entries) & folder.link().eq(OptionExpr::Some(empty())))?;
    let expected = Folder { entries: vec![Entry::File(7.into()), Entry::Folder(empty())], link: Some(empty().into()) };
    assert_eq!(model.eval(&folder)?, expected);
    round_trip::<_, FolderExpr>(subject, expected)
}

#[derive(Symbolic, Debug, PartialEq)]
enum Tree<T> {
    Leaf(T),
    Fork(Box<Tree<T>>, Box<Tree<T>>),
}

#[derive(Symbolic, Debug, PartialEq)]
struct Both(Tree<String>, Tree<Option<f32>>, Option<bool>);

fn each_instance_of_a_generic_type_is_its_own(subject: &Subject) -> Result<()> {
    let numbers = Tree::Fork(Tree::Leaf(Some(-0.5)).into(), Tree::Leaf(None).into());
    round_trip::<_, BothExpr>(subject, Both(Tree::Leaf("a \"b\"".into()), numbers, Some(true)))
}
