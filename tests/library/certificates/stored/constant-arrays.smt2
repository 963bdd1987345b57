; Constant arrays differ wherever nothing is stored.
(declare-const i (_ BitVec 8))
(declare-const j (_ BitVec 8))
(declare-const x (_ BitVec 2))
(assert (= (store ((as const (Array (_ BitVec 8) (_ BitVec 2))) #b01) i x) (store ((as const (Array (_ BitVec 8) (_ BitVec 2))) x) j #b01)))
(assert (bvugt x #b01))
(check-sat)
