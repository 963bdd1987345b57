//! cvc5's values, function tables and formulas as ours. What cannot be read is `None`.

use std::collections::HashMap;

use cvc5_sys::{Kind, Solver};
use satisfiability_core::backend::native::{Translator, apply_named, read_term};
use satisfiability_core::{Element, Function, Interpretation, NamedSort, Op, RealValue, Result, Sort, StringValue};
use satisfiability_core::{Term, Value};

use crate::build::Cvc5Builder;
use crate::handle::{Context, NativeTerm, copy};
use crate::literals::{read_bits, read_float, read_rational, read_rounding, read_until_nul};
use crate::{operators, polynomial};

/// Reads one model. It must not outlive the translator's solver.
pub(crate) struct Reader {
    context: Context,
    solver: *mut Solver,
    sorts: HashMap<cvc5_sys::Sort, Sort>,
    members: HashMap<cvc5_sys::Term, Op>,
    /// Empty unless it reads formulas.
    variables: HashMap<cvc5_sys::Term, Term>,
    /// For each uninterpreted sort, the number of each label that was met so far.
    elements: HashMap<NamedSort, HashMap<String, usize>>,
}

/// What bound variables stand for. The handles keep the addresses their own.
type Variables = [(NativeTerm, Term)];

impl Reader {
    pub(crate) fn new(translator: &Translator<Cvc5Builder>) -> Self {
        let builder = translator.builder();
        Self {
            context: builder.context.clone(),
            solver: builder.solver.raw,
            sorts: translator.sorts().map(|(sort, native)| (native.raw, sort.clone())).collect(),
            members: builder.members.iter().map(|(op, native)| (native.raw, op.clone())).collect(),
            variables: HashMap::new(),
            elements: HashMap::new(),
        }
    }

    /// One that reads the symbols of `translator` as themselves.
    pub(crate) fn for_formulas(translator: &Translator<Cvc5Builder>) -> Self {
        let mut reader = Self::new(translator);
        reader.variables.extend(translator.variables().map(|(variable, native)| (native.raw, variable.clone())));
        reader
            .members
            .extend(translator.functions().map(|(function, native)| (native.raw, Op::Call(function.clone()))));
        reader
    }

    pub(crate) fn formula(&mut self, native: NativeTerm) -> Option<Term> {
        self.term(native, &[])
    }

    fn evaluate(&self, term: &NativeTerm) -> Result<NativeTerm> {
        make!(self.context, get_value(self.solver, term.raw))
    }

    pub(crate) fn value(&mut self, term: &NativeTerm) -> Result<Option<Value>> {
        let value = self.evaluate(term)?;
        Ok(self.term(value, &[]).and_then(|term| term.to_value()))
    }

    pub(crate) fn interpretation(&mut self, native: &NativeTerm, function: &Function) -> Option<Interpretation> {
        let value = self.evaluate(native).ok()?;
        if function.parameters().is_empty() {
            return Some(Interpretation::new(Vec::new(), self.term(value, &[])?));
        }
        if call!(term_get_kind(value.raw)).ok()? != Kind::Lambda {
            return None;
        }
        let [list, body] = <[NativeTerm; 2]>::try_from(children_of(&self.context, &value).ok()?).ok()?;
        let parameters: Vec<Term> = function.parameters().iter().map(|sort| Term::fresh("x", sort.clone())).collect();
        let bound = children_of(&self.context, &list).ok()?;
        let variables: Vec<(NativeTerm, Term)> = bound.into_iter().zip(parameters.iter().cloned()).collect();
        Some(Interpretation::new(parameters, self.term(body, &variables)?))
    }

    fn sort_of(&self, node: &NativeTerm) -> Option<Sort> {
        self.sort(make!(self.context, term_get_sort(node.raw)).ok()?.raw)
    }

    /// A sort that was translated, or an array or a sequence of such.
    fn sort(&self, native: cvc5_sys::Sort) -> Option<Sort> {
        if let Some(known) = self.sorts.get(&native) {
            return Some(known.clone());
        }
        if let Ok(element) = make!(self.context, sort_sequence_get_element_sort(native)) {
            return Some(Sort::seq(self.sort(element.raw)?));
        }
        let index = make!(self.context, sort_array_get_index_sort(native)).ok()?;
        let element = make!(self.context, sort_array_get_element_sort(native)).ok()?;
        Some(Sort::array(self.sort(index.raw)?, self.sort(element.raw)?))
    }

    fn term(&mut self, root: NativeTerm, variables: &Variables) -> Option<Term> {
        let context = self.context.clone();
        read_term(
            root,
            |node| call!(term_get_id(node.raw)).ok(),
            |node| operands_of(&context, node).ok(),
            |node, operands| self.node(node, operands, variables),
        )
    }

    fn node(&mut self, node: &NativeTerm, operands: &[Term], variables: &Variables) -> Option<Term> {
        match call!(term_get_kind(node.raw)).ok()? {
            Kind::Variable => variables.iter().find(|(native, _)| native.raw == node.raw).map(|(_, ours)| ours.clone()),
            Kind::Constant if let Some(function) = self.members.get(&node.raw) => {
                Term::apply(function.clone(), []).ok()
            }
            Kind::Constant => self.variables.get(&node.raw).cloned(),
            Kind::ConstArray => {
                let Sort::Array(sort) = self.sort_of(node)? else { return None };
                Term::apply(Op::ConstArray(sort), operands.iter().cloned()).ok()
            }
            Kind::ConstSequence => {
                let Sort::Seq(sort) = self.sort_of(node)? else { return None };
                let mut parts = vec![Term::apply(Op::SeqEmpty(sort), []).ok()?];
                for element in operands {
                    parts.push(Term::apply(Op::SeqUnit, [element.clone()]).ok()?);
                }
                Term::apply(Op::SeqConcat, parts).ok()
            }
            Kind::ApplyConstructor | Kind::ApplySelector | Kind::ApplyTester | Kind::ApplyUf => {
                let member = make!(self.context, term_get_child(node.raw, 0)).ok()?;
                Term::apply(self.members.get(&member.raw)?.clone(), operands.iter().cloned()).ok()
            }
            kind if operands.is_empty() => self.constant(node, kind).map(Term::from),
            Kind::BitvectorComp => apply_named("bvcomp", &[], operands),
            kind => {
                let indices = self.indices(node)?;
                let kind = with_open_results(kind, operands);
                let op = Op::all(&indices).find(|op| operators::kind(op) == Some(kind))?;
                apply_named(op.name(), &indices, operands)
            }
        }
    }

    /// Those of an operator such as `(_ extract 7 0)`.
    fn indices(&self, node: &NativeTerm) -> Option<Vec<u32>> {
        let op = make!(self.context, term_get_op(node.raw)).ok()?;
        let index = |position| {
            let index = make!(self.context, op_get_index(op.raw, position)).ok()?;
            read_rational(&index)?.to_integer().try_into().ok()
        };
        (0..call!(op_get_num_indices(op.raw)).ok()?).map(index).collect()
    }

    fn constant(&mut self, node: &NativeTerm, kind: Kind) -> Option<Value> {
        Some(match kind {
            Kind::ConstBoolean => call!(term_get_boolean_value(node.raw)).ok()?.into(),
            Kind::ConstInteger => read_rational(node)?.to_integer().into(),
            Kind::ConstRational => read_rational(node)?.into(),
            Kind::ConstBitvector => read_bits(node)?.into(),
            Kind::ConstString => self.string(node)?.into(),
            Kind::ConstRoundingmode => read_rounding(node)?.into(),
            Kind::ConstFloatingpoint => read_float(&self.context, node)?.into(),
            Kind::UninterpretedSortValue => self.element(node)?.into(),
            _ => self.algebraic_number(node)?.into(),
        })
    }

    /// Members are numbered in the order in which they are met.
    fn element(&mut self, node: &NativeTerm) -> Option<Element> {
        let Sort::Uninterpreted(sort) = self.sort_of(node)? else { return None };
        let label = copy(call!(term_get_uninterpreted_sort_value(node.raw)).ok()?);
        let known = self.elements.entry(sort.clone()).or_default();
        let next_index = known.len();
        Some(Element::new(sort, *known.entry(label).or_insert(next_index)))
    }

    /// Reads the parts between NULs one by one.
    fn string(&self, literal: &NativeTerm) -> Option<StringValue> {
        let length = self.evaluate_application(Kind::StringLength, &[literal.raw])?;
        let total = usize::try_from(read_rational(&length)?.to_integer()).ok()?;
        let mut codes = read_until_nul(literal)?;
        while codes.len() < total {
            codes.push(0);
            let offset = i64::try_from(codes.len()).ok()?;
            let offset = make!(self.context, mk_integer_int64(self.context.raw(), offset)).ok()?;
            let rest = self.evaluate_application(Kind::StringSubstr, &[literal.raw, offset.raw, length.raw])?;
            codes.extend(read_until_nul(&rest)?);
        }
        StringValue::from_code_points(codes).ok()
    }

    fn evaluate_application(&self, kind: Kind, operands: &[cvc5_sys::Term]) -> Option<NativeTerm> {
        let application = make!(self.context, mk_term(self.context.raw(), kind, operands.len(), operands.as_ptr()));
        self.evaluate(&application.ok()?).ok()
    }

    fn algebraic_number(&mut self, node: &NativeTerm) -> Option<RealValue> {
        if !call!(term_is_real_algebraic_number(node.raw)).ok()? {
            return None;
        }
        let context = self.context.clone();
        let sort = make!(context, get_real_sort(context.raw())).ok()?;
        let variable = make!(context, mk_var(context.raw(), sort.raw, c"x".as_ptr())).ok()?;
        let native = make!(context, term_get_real_algebraic_number_defining_polynomial(node.raw, variable.raw)).ok()?;
        let low = read_rational(&make!(context, term_get_real_algebraic_number_lower_bound(node.raw)).ok()?)?;
        let high = read_rational(&make!(context, term_get_real_algebraic_number_upper_bound(node.raw)).ok()?)?;
        let ours = self.term(native, &[(variable, Term::var("x", Sort::Real))])?;
        RealValue::root_between(polynomial::coefficients(&ours)?, low, high)
    }
}

/// SMT-LIB's kind for one of cvc5's that differs from it only for a divisor of 0, where that cannot be.
fn with_open_results(kind: Kind, operands: &[Term]) -> Kind {
    let is_nonzero =
        |divisor: &Term| divisor.to_value().is_some() && Some(divisor) != divisor.sort().default_value().as_ref();
    match kind {
        _ if !operands.last().is_some_and(is_nonzero) => kind,
        Kind::DivisionTotal => Kind::Division,
        Kind::IntsDivisionTotal => Kind::IntsDivision,
        Kind::IntsModulusTotal => Kind::IntsModulus,
        _ => kind,
    }
}

fn children_of(context: &Context, node: &NativeTerm) -> Result<Vec<NativeTerm>> {
    let count = call!(term_get_num_children(node.raw))?;
    (0..count).map(|position| make!(context, term_get_child(node.raw, position))).collect()
}

/// The children of `node` that are operands in our terms.
fn operands_of(context: &Context, node: &NativeTerm) -> Result<Vec<NativeTerm>> {
    match call!(term_get_kind(node.raw))? {
        Kind::ConstArray => Ok(vec![make!(context, term_get_const_array_base(node.raw))?]),
        Kind::ConstSequence => {
            let mut length = 0;
            let elements = call!(term_get_sequence_value(node.raw, &raw mut length))?;
            context.own_all(elements, length)
        }
        // The first child is the constructor, the selector, the tester or the function.
        Kind::ApplyConstructor | Kind::ApplySelector | Kind::ApplyTester | Kind::ApplyUf => {
            Ok(children_of(context, node)?.split_off(1))
        }
        _ => children_of(context, node),
    }
}
