use crate::{Branches, Error, Expr, Hints, Op, Operand, Quantifier, Sort, Sorted, Term, Terms};

simple_handle! {
    /// A formula. `!`, `&`, `|` and `^` are not, and, or and xor; in arithmetic it counts as 1 or 0.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let (p, q) = (Bool::var("p"), Bool::var("q"));
    /// assert_eq!((&p & !&q).implies(&p).to_string(), "(=> (and p (not q)) p)");
    /// ```
    Bool: Bool, bool
}
crate::__handle!(@equality [] Bool);

impl Bool {
    methods! {
        /// `self ⇒ conclusion`.
        #[doc(alias = "=>")]
        implies(conclusion: Bool) -> Bool = Implies;
        /// `self ⇔ other`.
        iff(other: Bool) -> Bool = Eq;
    }

    /// `then` where this holds, else `otherwise`.
    pub fn ite<A: Branches<B>, B>(&self, then: A, otherwise: B) -> A::Output {
        let [then, otherwise] = then.into_terms(otherwise);
        Expr::wrap(Term::build(Op::Ite, [self.0.clone(), then, otherwise]))
    }

    /// [`Bool::ite`] with the type given, for two literals that do not tell it.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let carry = Bool::var("p").ite_as::<BitVec<8>>(1, 0);
    /// assert_eq!(carry.to_string(), "(ite p #x01 #x00)");
    /// ```
    pub fn ite_as<E: Sorted>(&self, then: impl Operand<E>, otherwise: impl Operand<E>) -> E {
        let sort = E::sort();
        E::wrap(Term::build(Op::Ite, [self.0.clone(), then.into_term(&sort), otherwise.into_term(&sort)]))
    }

    #[doc(hidden)]
    pub fn equation(left: Term, right: Term) -> Self {
        Self(Term::binary(Op::Eq, left, right))
    }

    /// A quantified formula with instantiation patterns, each made by [`Terms::terms`].
    pub fn quantified(
        quantifier: Quantifier,
        variables: impl Terms,
        body: impl Operand<Bool>,
        patterns: &[Vec<Term>],
    ) -> Self {
        Self(Term::or_invalid(Term::quantify(quantifier, &variables.terms(), body.into_term(&Sort::Bool), patterns)))
    }

    /// A quantified formula with any [`Hints`].
    pub fn quantified_with(
        quantifier: Quantifier,
        variables: impl Terms,
        body: impl Operand<Bool>,
        hints: &Hints,
    ) -> Self {
        let body = body.into_term(&Sort::Bool);
        Self(Term::or_invalid(Term::quantify_with(quantifier, &variables.terms(), body, hints)))
    }
}

unary_operator!([] Bool: Not not = Not);
binary_operators! { [] Bool:
    BitAnd bitand, BitAndAssign bitand_assign = Op::And;
    BitOr bitor, BitOrAssign bitor_assign = Op::Or;
    BitXor bitxor, BitXorAssign bitxor_assign = Op::Xor;
}
literal_operators!([] bool, Bool: BitAnd bitand, BitOr bitor, BitXor bitxor);
impl ndarray::ScalarOperand for Bool {}

pub(super) fn connect(op: Op, formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Bool {
    Bool(Term::build(op, formulas.into_iter().map(|formula| formula.into_term(&Sort::Bool))))
}

/// All of `formulas` hold. True if there are none.
pub fn and(formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Bool {
    connect(Op::And, formulas)
}

/// Some of `formulas` holds. False if there are none.
pub fn or(formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Bool {
    connect(Op::Or, formulas)
}

/// The one of `options` at the position `index`, which is an Int or a bit-vector. For any other index it is the last.
///
/// ```
/// # use satisfiability_core::*;
/// let (opcode, x) = (BitVec::<2>::var("opcode"), Int::var("x"));
/// assert_eq!(choose(&opcode, &[-&x, x]).to_string(), "(ite (= opcode #b00) (- x) x)");
/// ```
pub fn choose<'a, I: Expr, E: Expr + 'a>(index: &I, options: impl IntoIterator<Item = &'a E>) -> E
where
    usize: Operand<I>,
{
    let index = index.term();
    let mut options: Vec<Term> = options.into_iter().map(|option| option.term().clone()).collect();
    let last = options.pop().ok_or_else(|| Error::Invalid("there is nothing to choose from".into()));
    let mut chosen = Term::or_invalid(index.validate().and(last));
    for (position, option) in options.into_iter().enumerate().rev() {
        let is_chosen = Term::binary(Op::Eq, index.clone(), position.into_term(index.sort()));
        chosen = Term::build(Op::Ite, [is_chosen, option, chosen]);
    }
    E::wrap(chosen)
}

/// No two of `expressions` are equal. True if there are fewer than two.
pub fn distinct(expressions: impl IntoIterator<Item = impl AsRef<Term>>) -> Bool {
    Bool(Term::build(Op::Distinct, expressions.into_iter().map(|expression| expression.as_ref().clone())))
}

/// `body` holds for all values of `variables`: one variable, or a tuple or slice of them.
///
/// ```
/// # use satisfiability_core::*;
/// let (x, y) = (Int::var("x"), Int::var("y"));
/// let unbounded = forall(&x, exists(&y, y.gt(&x)));
/// assert_eq!(unbounded.to_string(), "(forall ((x Int)) (exists ((y Int)) (> y x)))");
/// ```
pub fn forall(variables: impl Terms, body: impl Operand<Bool>) -> Bool {
    Bool::quantified(Quantifier::Forall, variables, body, &[])
}

/// `body` holds for some values of `variables`: one variable, or a tuple or slice of them.
pub fn exists(variables: impl Terms, body: impl Operand<Bool>) -> Bool {
    Bool::quantified(Quantifier::Exists, variables, body, &[])
}

impl Term {
    /// The formula `self = other`, which is [invalid](Term#invalid-terms) if their sorts differ.
    ///
    /// ```
    /// # use satisfiability_core::{Sort, Term};
    /// let (a, b) = (Term::var("a", Sort::Int), Term::var("b", Sort::Int));
    /// assert_eq!((a.equals(&b) & !b.equals(Term::from(0))).to_string(), "(and (= a b) (not (= b 0)))");
    /// ```
    pub fn equals(&self, other: impl AsRef<Term>) -> Bool {
        Bool::equation(self.clone(), other.as_ref().clone())
    }
}

impl Hints {
    /// Adds a `:pattern` of one term, or of a tuple or slice of terms that must all match.
    pub fn pattern(mut self, terms: impl Terms) -> Self {
        self.patterns.push(terms.terms());
        self
    }
}
