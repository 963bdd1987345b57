//! cvc5's values and function tables as ours.

use std::collections::HashMap;

use cvc5_sys::{Kind, Solver};
use satisfiability_core::internal::{Translator, built_in, coefficients, rebuild};
use satisfiability_core::{
    BigInt, BigRational, BitVecValue, Element, FloatFormat, FloatValue, Function, Interpretation,
};
use satisfiability_core::{Op, RealValue, Result, Sort, StringValue, Term, Value};

use crate::build::{Cvc5Builder, ROUNDINGS};
use crate::handle::{Context, NativeTerm, copy};

/// Reads one model. It must not outlive the translator's solver.
pub(crate) struct Reader {
    context: Context,
    solver: *mut Solver,
    sorts: HashMap<cvc5_sys::Sort, Sort>,
    members: HashMap<cvc5_sys::Term, Op>,
    /// The members of each uninterpreted sort that were met so far.
    elements: HashMap<Sort, HashMap<String, usize>>,
}

/// What bound variables stand for. The handles keep the addresses their own.
type Variables = [(NativeTerm, Term)];

fn children(context: &Context, node: &NativeTerm) -> Option<Vec<NativeTerm>> {
    (0..call!(term_get_num_children(node.raw)).ok()?)
        .map(|index| make!(context, term_get_child(node.raw, index)).ok())
        .collect()
}

fn rational(numeral: &NativeTerm) -> Option<BigRational> {
    copy(call!(term_get_real_value(numeral.raw)).ok()?).parse::<RealValue>().ok()?.to_rational().ok()
}

fn bits(numeral: &NativeTerm) -> Option<BitVecValue> {
    let digits = copy(call!(term_get_bv_value(numeral.raw, 2)).ok()?);
    BitVecValue::new(BigInt::parse_bytes(digits.as_bytes(), 2)?, u32::try_from(digits.len()).ok()?).ok()
}

impl Reader {
    pub(crate) fn new(translator: &Translator<Cvc5Builder>) -> Self {
        let Cvc5Builder { context, members, solver } = &translator.builder;
        let sorts = translator.sorts().map(|(sort, native)| (native.raw, sort.clone())).collect();
        let members = members.iter().map(|(op, native)| (native.raw, op.clone())).collect();
        Self { context: context.clone(), solver: solver.raw, sorts, members, elements: HashMap::new() }
    }

    fn evaluate(&self, term: &NativeTerm) -> Result<NativeTerm> {
        make!(self.context, get_value(self.solver, term.raw))
    }

    pub(crate) fn value(&mut self, term: &NativeTerm) -> Result<Option<Value>> {
        Ok(self.term(self.evaluate(term)?, &[]).and_then(|term| term.to_value()))
    }

    pub(crate) fn interpretation(&mut self, native: &NativeTerm, function: &Function) -> Option<Interpretation> {
        let value = self.evaluate(native).ok()?;
        if function.parameters().is_empty() {
            return Some(Interpretation::new(Vec::new(), self.term(value, &[])?));
        }
        let is_lambda = call!(term_get_kind(value.raw)).ok()? == Kind::Lambda;
        let [list, body] = <[NativeTerm; 2]>::try_from(children(&self.context, &value).filter(|_| is_lambda)?).ok()?;
        let parameters: Vec<Term> = function.parameters().iter().map(|sort| Term::fresh("x", sort.clone())).collect();
        let variables: Vec<_> = children(&self.context, &list)?.into_iter().zip(parameters.iter().cloned()).collect();
        Some(Interpretation::new(parameters, self.term(body, &variables)?))
    }

    fn sort_of(&self, node: &NativeTerm) -> Option<Sort> {
        self.sort(make!(self.context, term_get_sort(node.raw)).ok()?.raw)
    }

    fn sort(&self, native: cvc5_sys::Sort) -> Option<Sort> {
        self.sorts.get(&native).cloned().or_else(|| {
            let index = make!(self.context, sort_array_get_index_sort(native)).ok()?;
            let element = make!(self.context, sort_array_get_element_sort(native)).ok()?;
            Some(Sort::array(self.sort(index.raw)?, self.sort(element.raw)?))
        })
    }

    fn term(&mut self, root: NativeTerm, variables: &Variables) -> Option<Term> {
        let context = self.context.clone();
        let operands = |node: &NativeTerm| match call!(term_get_kind(node.raw)).ok()? {
            Kind::ConstArray => Some(vec![make!(context, term_get_const_array_base(node.raw)).ok()?]),
            Kind::ApplyConstructor | Kind::ApplySelector | Kind::ApplyTester => {
                Some(children(&context, node)?.split_off(1))
            }
            _ => children(&context, node),
        };
        rebuild(
            root,
            |node| call!(term_get_id(node.raw)).ok(),
            operands,
            |node, operands| self.node(node, operands, variables),
        )
    }

    fn node(&mut self, node: &NativeTerm, operands: &[Term], variables: &Variables) -> Option<Term> {
        let op = match call!(term_get_kind(node.raw)).ok()? {
            Kind::Variable => {
                return variables.iter().find(|(native, _)| native.raw == node.raw).map(|(_, ours)| ours.clone());
            }
            Kind::ConstArray if let Sort::Array(array) = self.sort_of(node)? => Op::ConstArray(array),
            Kind::ApplyConstructor | Kind::ApplySelector | Kind::ApplyTester => {
                self.members.get(&make!(self.context, term_get_child(node.raw, 0)).ok()?.raw)?.clone()
            }
            kind if operands.is_empty() => return self.constant(node, kind).map(Term::from),
            kind => {
                return built_in(
                    Op::all(&[]).find(|op| crate::operators::kind(op) == Some(kind))?.name(),
                    &[],
                    operands,
                );
            }
        };
        Term::apply(op, operands.iter().cloned()).ok()
    }

    fn constant(&mut self, node: &NativeTerm, kind: Kind) -> Option<Value> {
        Some(match kind {
            Kind::ConstBoolean => call!(term_get_boolean_value(node.raw)).ok()?.into(),
            Kind::ConstInteger => rational(node)?.to_integer().into(),
            Kind::ConstRational => rational(node)?.into(),
            Kind::ConstBitvector => bits(node)?.into(),
            Kind::ConstString => self.string(node)?.into(),
            Kind::ConstRoundingmode => {
                let mode = call!(term_get_rm_value(node.raw)).ok()?;
                ROUNDINGS.iter().find(|(_, native)| *native == mode)?.0.into()
            }
            Kind::ConstFloatingpoint => {
                let (mut format, mut encoding) = (FloatFormat::SINGLE, std::ptr::null_mut());
                call!(term_get_fp_value(
                    node.raw,
                    &raw mut format.exponent,
                    &raw mut format.significand,
                    &raw mut encoding
                ))
                .ok()?;
                FloatValue::from_bits(format, &bits(&self.context.own(encoding).ok()?)?).ok()?.into()
            }
            Kind::UninterpretedSortValue if let Sort::Uninterpreted(named) = self.sort_of(node)? => {
                let known = self.elements.entry(Sort::Uninterpreted(named.clone())).or_default();
                let next = known.len();
                Element::new(
                    named,
                    *known.entry(copy(call!(term_get_uninterpreted_sort_value(node.raw)).ok()?)).or_insert(next),
                )
                .into()
            }
            _ => self.algebraic(node)?.into(),
        })
    }

    /// cvc5 gives a C string, which ends at the first NUL, so the parts between NULs are read one by one.
    fn string(&self, literal: &NativeTerm) -> Option<StringValue> {
        let (context, manager) = (&self.context, self.context.raw());
        let apply = |kind, operands: &[_]| {
            self.evaluate(&make!(context, mk_term(manager, kind, operands.len(), operands.as_ptr())).ok()?).ok()
        };
        let length = apply(Kind::StringLength, &[literal.raw])?;
        let total = usize::try_from(rational(&length)?.to_integer()).ok()?;
        let (mut codes, mut rest) = (Vec::new(), literal.clone());
        loop {
            let start = Some(call!(term_get_u32string_value(rest.raw)).ok()?).filter(|start| !start.is_null())?;
            // SAFETY: the string ends in a NUL, and nothing past that is read.
            codes.extend((0..).map(|offset| unsafe { *start.add(offset) }).take_while(|code| *code != 0));
            if codes.len() >= total {
                return StringValue::from_code_points(codes).ok();
            }
            codes.push(0);
            let offset = make!(context, mk_integer_int64(manager, i64::try_from(codes.len()).ok()?)).ok()?;
            rest = apply(Kind::StringSubstr, &[literal.raw, offset.raw, length.raw])?;
        }
    }

    fn algebraic(&mut self, node: &NativeTerm) -> Option<RealValue> {
        let context = self.context.clone();
        call!(term_is_real_algebraic_number(node.raw)).ok()?.then_some(())?;
        let sort = make!(context, get_real_sort(context.raw())).ok()?;
        let variable = make!(context, mk_var(context.raw(), sort.raw, c"x".as_ptr())).ok()?;
        let polynomial =
            make!(context, term_get_real_algebraic_number_defining_polynomial(node.raw, variable.raw)).ok()?;
        let low = rational(&make!(context, term_get_real_algebraic_number_lower_bound(node.raw)).ok()?)?;
        let high = rational(&make!(context, term_get_real_algebraic_number_upper_bound(node.raw)).ok()?)?;
        RealValue::root_between(
            coefficients(&self.term(polynomial, &[(variable, Term::var("x", Sort::Real))])?)?,
            low,
            high,
        )
    }
}
