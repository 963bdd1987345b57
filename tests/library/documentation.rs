//! The operator reference stays complete. The Rust in the manual runs as doctests.

use satisfiability::Op;

fn operators() -> impl Iterator<Item = Op> {
    [&[][..], &[1], &[1, 1]].into_iter().flat_map(Op::all)
}

#[test]
fn every_operator_is_in_the_reference() {
    let reference = include_str!("../../docs/operators.md");
    let missing: Vec<Op> = operators().filter(|op| !reference.contains(&format!("`{}`", op.name()))).collect();
    assert_eq!(missing, []);
}

#[test]
fn every_operator_is_found_by_its_name_in_rustdoc() -> std::io::Result<()> {
    let mut sources = String::from(include_str!("../../src/aliases.rs"));
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/core/src/expr"))? {
        sources += &std::fs::read_to_string(file?.path())?;
    }
    let names_alias = |line: &str| line.contains("doc(alias") || line.contains("(@compare");
    let is_found = |name: &str| {
        let is_alias = sources.lines().any(|line| names_alias(line) && line.contains(&format!("\"{name}\"")));
        let starts_item = |line: &str| line.trim().trim_start_matches("pub fn ").split(['(', '<']).next() == Some(name);
        is_alias || sources.lines().any(starts_item)
    };
    let missing: Vec<Op> = operators().filter(|op| !is_found(op.name())).collect();
    assert_eq!(missing, []);
    Ok(())
}
