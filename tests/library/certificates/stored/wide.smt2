; A product so wide that its gates are made only after guesses.
(declare-const a (_ BitVec 2))
(declare-const b (_ BitVec 2))
(declare-const c (_ BitVec 1))
(assert (let ((x ((_ repeat 33) a)) (y (concat ((_ repeat 64) c) b))) (distinct ((_ extract 1 0) (bvor (bvmul x y) (bvlshr (bvmul x y) (_ bv66 66)))) (bvmul a b))))
(check-sat)
