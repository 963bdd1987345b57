use satisfiability::prelude::*;

fn main() {
    let _ = BitVec::<8>::var("byte").slice::<4, 8>();
}
