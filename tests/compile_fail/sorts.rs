use satisfiability::prelude::*;

fn main() {
    let (p, n, byte) = (Bool::var("p"), Int::var("n"), BitVec::<8>::var("byte"));
    let _ = &n & &p;
    let _ = n.eq(&byte);
    let _ = byte.ult(BitVec::<16>::var("wide"));
    let _ = &byte / &byte;
    let _ = p.ite(&n, &byte);
    let _ = Func::<(Int, Bool), Int>::new("f").call((&p, &n));
    let _ = n == n;
}
