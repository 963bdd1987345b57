//! Z3's values and function tables as ours.

use std::collections::HashMap;

use satisfiability_core::internal::{Translator, array_of, built_in_of_model, default_value, rebuild};
use satisfiability_core::{BigInt, BitVecValue, Element, FloatFormat, FloatValue, Function, Interpretation};
use satisfiability_core::{Op, Quantifier, RealValue, Result, Sort, StringValue, Term, Value};
use z3_sys::{AstKind, ParameterKind, SortKind, Z3_ast, Z3_func_decl, Z3_model, Z3_sort};

use crate::build::Z3Builder;
use crate::handle::{Context, Handle, NativeFunction, NativeTerm, copy};

/// Z3's auxiliary functions and lambdas nest only a few deep.
const DEEPEST: usize = 32;

/// Reads one model.
pub(crate) struct Reader {
    context: Context,
    model: Handle<Z3_model>,
    sorts: HashMap<Z3_sort, Sort>,
    members: HashMap<Z3_func_decl, Op>,
    /// The members of each uninterpreted sort that were met so far, each kept alive so that its address stays its own.
    elements: HashMap<Sort, HashMap<Z3_ast, (usize, NativeTerm)>>,
    tables: HashMap<Z3_func_decl, (Vec<Term>, Term)>,
    depth: usize,
}

impl Reader {
    pub(crate) fn new(model: Handle<Z3_model>, translator: &Translator<Z3Builder>) -> Self {
        let sorts = translator.sorts().map(|(sort, native)| (native.raw, sort.clone())).collect();
        let members = translator.builder.members.iter().map(|(op, native)| (native.raw, op.clone())).collect();
        let (elements, tables) = Default::default();
        Self { context: translator.builder.context.clone(), model, sorts, members, elements, tables, depth: 0 }
    }

    pub(crate) fn value(&mut self, term: &NativeTerm, sort: &Sort) -> Result<Option<Value>> {
        let mut result: Option<Z3_ast> = None;
        call!(self.context, Z3_model_eval(self.model.raw, term.raw, true, (&raw mut result).cast()))?;
        let result = self.context.own(result)?;
        Ok(self.constant(&result, sort).or_else(|| self.term(result, &[])?.to_value()))
    }

    /// Looks a variable up, which is far quicker than Z3's evaluator.
    pub(crate) fn literal_of(&self, variable: &NativeTerm, sort: &Sort) -> Option<Value> {
        let declaration = call!(self.context, Z3_get_app_decl(variable.raw.cast())).ok()??;
        self.constant(
            &self
                .context
                .own(Some(call!(self.context, Z3_model_get_const_interp(self.model.raw, declaration)).ok()??))
                .ok()?,
            sort,
        )
    }

    pub(crate) fn interpretation(&mut self, native: &NativeFunction, function: &Function) -> Option<Interpretation> {
        if function.parameters().is_empty() {
            let constant = make!(self.context, Z3_mk_app(native.raw, 0, std::ptr::null())).ok()?;
            return Some(Interpretation::new(Vec::new(), self.value(&constant, function.result()).ok()??.into()));
        }
        self.table(native.raw).map(|(parameters, body)| Interpretation::new(parameters, body))
    }

    fn sort(&self, native: Option<Z3_sort>) -> Option<Sort> {
        let (context, native) = (&self.context, native?);
        self.sorts.get(&native).cloned().or_else(|| {
            Some(match call!(context, Z3_get_sort_kind(native)).ok()? {
                SortKind::Bool => Sort::Bool,
                SortKind::Int => Sort::Int,
                SortKind::Real => Sort::Real,
                SortKind::RoundingMode => Sort::RoundingMode,
                SortKind::Bv => Sort::BitVec(call!(context, Z3_get_bv_sort_size(native)).ok()?),
                SortKind::FloatingPoint => Sort::Float(FloatFormat {
                    exponent: call!(context, Z3_fpa_get_ebits(native)).ok()?,
                    significand: call!(context, Z3_fpa_get_sbits(native)).ok()?,
                }),
                SortKind::Array => Sort::array(
                    self.sort(call!(context, Z3_get_array_sort_domain(native)).ok()?)?,
                    self.sort(call!(context, Z3_get_array_sort_range(native)).ok()?)?,
                ),
                _ => call!(context, Z3_is_string_sort(native)).ok()?.then_some(Sort::String)?,
            })
        })
    }

    fn digits(&self, numeral: &NativeTerm) -> Option<String> {
        call!(self.context, Z3_is_numeral_ast(numeral.raw))
            .ok()?
            .then(|| call!(self.context, Z3_get_numeral_string(numeral.raw)).ok().map(copy))?
    }

    fn integer(&self, numeral: &NativeTerm) -> Option<BigInt> {
        let mut small = 0;
        let fits = call!(self.context, Z3_is_numeral_ast(numeral.raw)).ok()?
            && call!(self.context, Z3_get_numeral_int64(numeral.raw, &raw mut small)).ok()?;
        if fits { Some(small.into()) } else { self.digits(numeral)?.parse().ok() }
    }

    /// The value of `term`, if it is a literal.
    fn constant(&self, term: &NativeTerm, sort: &Sort) -> Option<Value> {
        let context = &self.context;
        Some(match *sort {
            Sort::Bool => Some(call!(context, Z3_get_bool_value(term.raw)).ok()?)
                .filter(|truth| *truth != 0)?
                .is_positive()
                .into(),
            Sort::Int => self.integer(term)?.into(),
            Sort::BitVec(width) => BitVecValue::wrapping(self.integer(term)?, width).ok()?.into(),
            Sort::Real if call!(context, Z3_is_algebraic_number(term.raw)).ok()? => {
                let coefficients = make!(context, Z3_algebraic_get_poly(term.raw)).ok()?.terms().ok()?;
                let coefficients =
                    coefficients.iter().map(|factor| self.digits(factor)?.parse().ok()).collect::<Option<_>>()?;
                RealValue::nth_root(
                    coefficients,
                    (call!(context, Z3_algebraic_get_i(term.raw)).ok()? as usize).checked_sub(1)?,
                )?
                .into()
            }
            Sort::Real => self.digits(term)?.parse::<RealValue>().ok()?.into(),
            Sort::Float(format) if call!(context, Z3_is_numeral_ast(term.raw)).ok()? => {
                let bits = match call!(context, Z3_fpa_is_numeral_nan(term.raw)).ok()? {
                    true => BigInt::from(-1),
                    false => self.integer(
                        &make!(context, Z3_mk_fpa_to_ieee_bv(term.raw))
                            .and_then(|bits| make!(context, Z3_simplify(bits.raw)))
                            .ok()?,
                    )?,
                };
                FloatValue::from_bits(format, &BitVecValue::wrapping(bits, format.width()).ok()?).ok()?.into()
            }
            Sort::String if call!(context, Z3_is_string(term.raw)).ok()? => {
                let mut codes = vec![0; call!(context, Z3_get_string_length(term.raw)).ok()? as usize];
                call!(context, Z3_get_string_contents(term.raw, codes.len() as u32, codes.as_mut_ptr())).ok()?;
                StringValue::from_code_points(codes).ok()?.into()
            }
            _ => return None,
        })
    }

    /// `root`, where `variables` are what Z3's de Bruijn indices stand for.
    fn term(&mut self, root: NativeTerm, variables: &[Term]) -> Option<Term> {
        let context = self.context.clone();
        let operands = |node: &NativeTerm| {
            let count = if call!(context, Z3_get_ast_kind(node.raw)).ok()? == AstKind::App {
                call!(context, Z3_get_app_num_args(node.raw.cast())).ok()?
            } else {
                0
            };
            (0..count).map(|index| make!(context, Z3_get_app_arg(node.raw.cast(), index)).ok()).collect()
        };
        self.depth += 1;
        let term = (self.depth <= DEEPEST)
            .then(|| rebuild(root, |node| node.raw, operands, |node, operands| self.node(node, operands, variables)));
        self.depth -= 1;
        term?
    }

    fn node(&mut self, node: &NativeTerm, operands: &[Term], variables: &[Term]) -> Option<Term> {
        let (context, sort) = (self.context.clone(), self.sort(call!(self.context, Z3_get_sort(node.raw)).ok()?)?);
        match (call!(context, Z3_get_ast_kind(node.raw)).ok()?, &sort) {
            (AstKind::Var, _) => variables.get(call!(context, Z3_get_index_value(node.raw)).ok()? as usize).cloned(),
            (AstKind::Quantifier, Sort::Array(array)) => {
                let index = Term::fresh("x", array.index().clone());
                let inner = [std::slice::from_ref(&index), variables].concat();
                array_of(&index, &self.term(make!(context, Z3_get_quantifier_body(node.raw)).ok()?, &inner)?)
            }
            (AstKind::Quantifier, _) => self.quantified(node, variables),
            _ if call!(context, Z3_is_as_array(node.raw)).ok()? => {
                let (parameters, body) = self.table(call!(context, Z3_get_as_array_func_decl(node.raw)).ok()??)?;
                array_of(parameters.first()?, &body)
            }
            _ => self.constant(node, &sort).map(Term::from).or_else(|| self.application(node, operands, sort)),
        }
    }

    fn quantified(&mut self, node: &NativeTerm, variables: &[Term]) -> Option<Term> {
        let context = self.context.clone();
        let count = call!(context, Z3_get_quantifier_num_bound(node.raw)).ok()?;
        let variable = |position| {
            let sort = call!(context, Z3_get_quantifier_bound_sort(node.raw, position)).ok()?;
            Some(Term::fresh("x", self.sort(sort)?))
        };
        // The last variable has the index 0.
        let bound: Vec<Term> = (0..count).rev().map(variable).collect::<Option<_>>()?;
        let body = make!(context, Z3_get_quantifier_body(node.raw)).ok()?;
        let body = self.term(body, &[&bound, variables].concat())?;
        let is_forall = call!(context, Z3_is_quantifier_forall(node.raw)).ok()?;
        Term::quantify(if is_forall { Quantifier::Forall } else { Quantifier::Exists }, &bound, body, &[]).ok()
    }

    fn application(&mut self, node: &NativeTerm, operands: &[Term], sort: Sort) -> Option<Term> {
        let context = self.context.clone();
        let function = call!(context, Z3_get_app_decl(node.raw.cast())).ok()??;
        if let Some(member) = self.members.get(&function) {
            return Term::apply(member.clone(), operands.iter().cloned()).ok();
        }
        if call!(context, Z3_model_has_interp(self.model.raw, function)).ok()? {
            if !operands.is_empty() {
                let (parameters, body) = self.table(function)?;
                return body.substitute(parameters.iter().zip(operands)).ok();
            }
            let value = make!(context, Z3_model_get_const_interp(self.model.raw, function)).ok()?;
            if value.raw != node.raw {
                return self.term(value, &[]);
            }
        }
        let name = copy(call!(context, Z3_get_symbol_string(call!(context, Z3_get_decl_name(function)).ok()??)).ok()?);
        match (name.as_str(), &sort) {
            (_, Sort::Uninterpreted(named)) if name.contains("!val!") => {
                let known = self.elements.entry(sort.clone()).or_default();
                let next = known.len();
                Some(Element::new(named.clone(), known.entry(node.raw).or_insert((next, node.clone())).0).into())
            }
            ("const", Sort::Array(array)) => Term::apply(Op::ConstArray(array.clone()), operands.iter().cloned()).ok(),
            _ => {
                let index = |position| {
                    let is_number =
                        call!(context, Z3_get_decl_parameter_kind(function, position)).ok()? == ParameterKind::Int;
                    is_number.then(|| {
                        u32::try_from(call!(context, Z3_get_decl_int_parameter(function, position)).ok()?).ok()
                    })?
                };
                let indices: Vec<u32> =
                    (0..call!(context, Z3_get_decl_num_parameters(function)).ok()?).filter_map(index).collect();
                built_in_of_model(&name, &indices, operands)
            }
        }
    }

    /// The parameters and the body of a function of the model.
    fn table(&mut self, function: Z3_func_decl) -> Option<(Vec<Term>, Term)> {
        if let Some(known) = self.tables.get(&function) {
            return Some(known.clone());
        }
        let context = self.context.clone();
        let parameter =
            |index| Some(Term::fresh("x", self.sort(call!(context, Z3_get_domain(function, index)).ok()?)?));
        let parameters: Vec<Term> =
            (0..call!(context, Z3_get_arity(function)).ok()?).map(parameter).collect::<Option<_>>()?;
        let mut body = default_value(&self.sort(call!(context, Z3_get_range(function)).ok()?)?)?;
        if call!(context, Z3_model_has_interp(self.model.raw, function)).ok()? {
            let table = make!(context, Z3_model_get_func_interp(self.model.raw, function)).ok()?;
            if let Ok(otherwise) = make!(context, Z3_func_interp_get_else(table.raw)) {
                body = self.term(otherwise, &parameters)?;
            }
            for row in (0..call!(context, Z3_func_interp_get_num_entries(table.raw)).ok()?).rev() {
                let entry = make!(context, Z3_func_interp_get_entry(table.raw, row)).ok()?;
                let test = |(index, parameter): (u32, &Term)| {
                    Term::apply(
                        Op::Eq,
                        [
                            parameter.clone(),
                            self.term(make!(context, Z3_func_entry_get_arg(entry.raw, index)).ok()?, &[])?,
                        ],
                    )
                    .ok()
                };
                let tests: Vec<Term> = (0..).zip(&parameters).map(test).collect::<Option<_>>()?;
                let result = self.term(make!(context, Z3_func_entry_get_value(entry.raw)).ok()?, &parameters)?;
                body = Term::apply(Op::Ite, [Term::apply(Op::And, tests).ok()?, result, body]).ok()?;
            }
        }
        self.tables.insert(function, (parameters.clone(), body.clone()));
        Some((parameters, body))
    }
}
