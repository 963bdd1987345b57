; Operators that move and combine bits.
(declare-const x (_ BitVec 6))
(declare-const y (_ BitVec 6))
(declare-const p Bool)
(assert (bvult y #b000011))
(assert (or (bvugt (bvlshr x y) x) (distinct (bvand (bvshl x y) #b000001) (ite (= y #b000000) (bvand x #b000001) #b000000)) (xor (bvslt (bvashr x y) #b000000) (bvslt x #b000000)) (bvult (bvor x y) (bvxor x y)) (and p (= ((_ rotate_left 1) x) (bvnot x)) (= ((_ extract 1 0) x) #b11)) (bvult ((_ sign_extend 6) x) ((_ zero_extend 6) x)) (and (= (concat x y) ((_ repeat 2) x)) (bvugt x #b000111))))
(check-sat)
