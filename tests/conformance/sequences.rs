//! Sequences of each kind of element, there and back.

use satisfiability::prelude::*;
use satisfiability::{Result, Value};

use crate::Subject;
use crate::support::responses;

crate::cases! {
    a_sequence_of_unknown_length_is_solved_for: Sequences,
    any_sort_can_be_an_element: Sequences | Reals | Strings | Floats | Datatypes,
    members_of_a_sort_keep_their_identity: Sequences,
    a_datatype_can_hold_a_sequence_of_itself: Sequences | Datatypes,
    an_element_out_of_range_is_what_the_solver_chose: Sequences,
    a_long_sequence_is_read_whole: Sequences,
    sequences_are_enumerated: Sequences,
    a_script_tells_sequences_from_strings: Sequences | Strings,
}

fn a_sequence_of_unknown_length_is_solved_for(subject: &Subject) -> Result<()> {
    let [front, back] = ["front", "back"].map(Seq::<BitVec<8>>::var);
    let packet = &front + Seq::unit(0xFF) + &back;
    let model = subject.model(packet.eq(Seq::from_elements([1, 2, 0xFF, 3])))?;
    assert_eq!(model.eval_as::<(Vec<u8>, Vec<u8>)>(&(&front, &back))?, (vec![1, 2], vec![3]));
    subject.proves(packet.nth(front.len()).eq(0xFF) & packet.starts_with(&front) & !packet.is_empty())
}

sort!(Suit = DatatypeDeclaration::new("Suit").variants(["hearts", "spades"]));

fn any_sort_can_be_an_element(subject: &Subject) -> Result<()> {
    let spades = Func::<(), Suit>::constructor("spades")?.call(());
    let values: [Term; 6] = [
        Seq::<Bool>::from_elements([true, false]).into(),
        Seq::<Real>::from_elements([-0.5, 2.0]).into(),
        Seq::<Str>::from_elements(["a", "", "\\u{41}"]).into(),
        Seq::<Float32>::from_elements([1.5, f32::NAN]).into(),
        Seq::<Suit>::unit(spades).into(),
        Seq::<Seq<Int>>::from_elements([Seq::empty(), Seq::from_elements([-1, 2])]).into(),
    ];
    for value in values {
        let variable = Term::var("s", value.sort().clone());
        assert_eq!(Some(subject.model(variable.equals(&value))?.eval(&variable)?), value.to_value());
    }
    Ok(())
}

sort!(Task);

fn members_of_a_sort_keep_their_identity(subject: &Subject) -> Result<()> {
    let queue = Seq::<Task>::var("queue");
    let [first, second] = ["first", "second"].map(Task::var);
    let model = subject.model(queue.eq(Seq::from_elements([&first, &second, &first])) & first.ne(&second))?;
    assert_eq!(model.eval(&queue)?, model.eval(&[&first, &second, &first])?);
    Ok(())
}

sort!(
    Tree = DatatypeDeclaration::new("Tree")
        .constructor("leaf", [])
        .constructor("node", [("children", Sort::seq(Sort::named("Tree")))])
);

fn a_datatype_can_hold_a_sequence_of_itself(subject: &Subject) -> Result<()> {
    let node = Func::<Seq<Tree>, Tree>::constructor("node")?;
    let leaf = Func::<(), Tree>::constructor("leaf")?.call(());
    let tree = Tree::var("tree");
    let model = subject.model(tree.eq(node.call(Seq::from_elements([&leaf, &leaf]))))?;
    let Value::Seq(children) = model.eval(&tree)?.fields().remove(0) else { panic!("{model}") };
    assert_eq!(children.to_string(), "[leaf, leaf]");
    Ok(())
}

fn an_element_out_of_range_is_what_the_solver_chose(subject: &Subject) -> Result<()> {
    let short = Seq::<Int>::var("short");
    let (mut solver, model) = subject.satisfy(short.len().eq(1) & short.nth(5).eq(42))?;
    assert_eq!(model.eval_as::<i32>(&short.nth(5))?, 42);
    assert_eq!(solver.eval(&short.nth(9))?, solver.eval(&short.nth(short.len() + 8))?);
    Ok(())
}

fn a_long_sequence_is_read_whole(subject: &Subject) -> Result<()> {
    let long = Seq::<Int>::var("long");
    let numbers: Vec<i32> = subject.model(long.len().eq(60) & long.nth(3).eq(-7))?.eval_as(&long)?;
    assert_eq!((numbers.len(), numbers[3]), (60, -7));
    Ok(())
}

fn sequences_are_enumerated(subject: &Subject) -> Result<()> {
    let flags = Seq::<Bool>::var("flags");
    let mut solver = subject.start()?;
    solver.assert(flags.len().le(2))?;
    assert_eq!(solver.solutions(&flags).collect::<Result<Vec<_>>>()?.len(), 1 + 2 + 4);
    Ok(())
}

fn a_script_tells_sequences_from_strings(subject: &Subject) -> Result<()> {
    let script = r#"
        (declare-const words (Seq String))
        (declare-const text String)
        (assert (= words (seq.++ (as seq.empty (Seq String)) (seq.unit "a") (seq.unit text))))
        (assert (= text (seq.++ (seq.unit (_ Char 98)) "c")))
        (check-sat)
        (get-value (words (seq.len text) (seq.extract words 2 1)))"#;
    assert_eq!(
        responses(&mut subject.start()?, script)?,
        "sat\n((words (seq.++ (seq.unit \"a\") (seq.unit \"bc\"))) ((seq.len text) 2) \
         ((seq.extract words 2 1) (as seq.empty (Seq String))))\n"
    );
    Ok(())
}
