; Sums, products, quotients and comparisons of bit-vectors.
(declare-const x (_ BitVec 4))
(declare-const y (_ BitVec 4))
(declare-const z (_ BitVec 4))
(assert (bvsgt x #x0))
(assert (bvslt y #x0))
(assert (= z (bvsub (bvmul x y) (bvneg x))))
(assert (or (bvugt (bvudiv z x) z) (bvuge (bvurem z x) x) (bvsgt (bvsmod z y) #x0) (bvsge (bvsrem z x) x) (bvsgt (bvsdiv x y) #x0) (= (bvadd z #x1) (bvmul z #x3))))
(check-sat)
