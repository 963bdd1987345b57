use satisfiability::prelude::*;

fn main() {
    assert_eq!(BitVec::<8>::var("byte").slice::<4, 4>().width(), 4);
}
