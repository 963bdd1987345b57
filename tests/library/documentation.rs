//! The operator reference stays complete. The Rust in the manual runs as doctests.

use satisfiability::Op;

#[test]
fn every_operator_is_in_the_reference() {
    let reference = include_str!("../../docs/operators.md");
    let missing: Vec<Op> = [&[][..], &[1], &[1, 1]]
        .into_iter()
        .flat_map(Op::all)
        .filter(|op| !reference.contains(&format!("`{}`", op.name())))
        .collect();
    assert_eq!(missing, []);
}
