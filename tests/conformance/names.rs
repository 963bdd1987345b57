//! Any text is a name, and none reaches a solver.

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Error, Function, Result};

use crate::Subject;

crate::cases! {
    any_name_reads_back: Ints,
    a_printed_script_keeps_names_apart: Ints,
    one_name_with_two_sorts_is_two_variables: Ints,
    a_symbol_is_found_wherever_it_is: Ints,
    mismatched_widths_are_named,
}

const NAMES: &[&str] = &[
    "λ_1",
    "1st",
    "a b",
    "a) ;b",
    "true",
    "and",
    "select",
    "exp",
    "@a",
    "",
    "a|b",
    "a_b",
    "a\\b",
    "a\nb",
    "a\0b",
    "let",
    "v1",
    "t!1",
    "x)(assert false",
    "-1",
];

fn numbered() -> Result<Bool> {
    let mut formulas = Vec::new();
    for (number, name) in NAMES.iter().enumerate() {
        let sort = Sort::named(name);
        let image = Function::new(name, [sort.clone()], Sort::Int).apply([Term::var(name, sort)])?;
        formulas.push(Int::var(name).eq(number) & Int::from_term(image)?.eq(number));
    }
    Ok(and(formulas))
}

fn any_name_reads_back(subject: &Subject) -> Result<()> {
    let model = subject.model(numbered()?)?;
    for (number, name) in NAMES.iter().enumerate() {
        assert_eq!(model.eval_as::<usize>(&Int::var(name))?, number);
        assert!(model.to_string().contains(&format!("{name} = {number}")));
    }
    Ok(())
}

fn a_printed_script_keeps_names_apart(subject: &Subject) -> Result<()> {
    let reread: Script = Script::checking([numbered()?]).to_string().parse()?;
    assert_eq!(reread.run(&mut subject.start()?)?, [Verdict::Sat]);
    Ok(())
}

fn one_name_with_two_sorts_is_two_variables(subject: &Subject) -> Result<()> {
    let (number, flag, fresh) = (Int::var("x"), Bool::var("x"), Int::fresh("x"));
    assert_eq!(
        subject.model(number.eq(3) & &flag & fresh.eq(4))?.eval(&(number, flag, fresh))?,
        (3.into(), true, 4.into())
    );
    Ok(())
}

fn a_symbol_is_found_wherever_it_is(subject: &Subject) -> Result<()> {
    let (f, argument, assumed, mut solver) =
        (Func::<Int, Int>::new("f"), Int::var("argument"), Int::var("assumed"), subject.start()?);
    solver.assert(f.call(&argument).gt(f.call(0)))?;
    assert!(solver.check_assuming(&[assumed.eq(9), !Bool::var("literal")])?.is_sat());
    let (argument, assumed) = solver.eval(&(argument, assumed))?;
    assert!(argument != 0.into() && assumed == 9.into());
    Ok(())
}

fn mismatched_widths_are_named(subject: &Subject) -> Result<()> {
    let mut solver = subject.start()?;
    let error = solver.solve(!DynBitVec::var("a", 8).eq(DynBitVec::var("b", 16))).unwrap_err();
    assert!(
        matches!(error, Error::Sort { .. }) && error.to_string().contains("(_ BitVec 8) and (_ BitVec 16)"),
        "{error}"
    );
    assert!(solver.check()?.is_sat());
    Ok(())
}
