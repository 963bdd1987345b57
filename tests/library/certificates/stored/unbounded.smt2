; Integers with no bounds, which need a width that misses no model.
(declare-const x Int)
(declare-const y Int)
(declare-const z Int)
(assert (< x y))
(assert (or (< y z) (= y z)))
(assert (< z (+ x 1)))
(check-sat)
