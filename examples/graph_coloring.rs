//! Five different three-colourings of the Petersen graph, found one after another.

use satisfiability::prelude::*;

pub(crate) fn main() -> satisfiability::Result<()> {
    let edges: Vec<_> = (0..5).flat_map(|i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]).collect();
    let colour = Int::vector("colour", 10);
    println!("edges: {edges:?}");

    let mut solver = Backend::auto()?.start()?;
    solver.assert_all(colour.iter().map(|node| node.between(1, 3)))?;
    solver.assert_all(edges.iter().map(|&(a, b)| colour[a].ne(&colour[b])))?;

    let mut found = Vec::new();
    for model in solver.solutions(&colour).take(5) {
        let colouring = model?.eval(&colour)?;
        println!("colours: {colouring}");
        assert!(edges.iter().all(|&(a, b)| colouring[a] != colouring[b]) && !found.contains(&colouring));
        found.push(colouring);
    }
    assert_eq!(found.len(), 5);
    Ok(())
}
