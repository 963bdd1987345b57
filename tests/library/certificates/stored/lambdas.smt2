; Equations with lambdas, at the indices of reads and at a counterexample.
(declare-const a (Array (_ BitVec 9) (_ BitVec 9)))
(declare-const k (_ BitVec 9))
(declare-const m (_ BitVec 9))
(assert (or (= (lambda ((i (_ BitVec 9))) (bvand i k)) (lambda ((i (_ BitVec 9))) i)) (= a (lambda ((i (_ BitVec 9))) (bvor i k)))))
(assert (bvult k #b111000000))
(assert (bvult (select a m) m))
(check-sat)
