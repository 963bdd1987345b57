//! Our sorts, symbols and quantifiers as Z3's.

use satisfiability_core::backend::native::{Builder, DatatypePlan, NativeHints};
use satisfiability_core::{Error, Op, Quantifier, Result, Sort, Value};
use z3_sys::{Z3_ast, Z3_context, Z3_pattern, Z3_symbol};

use crate::datatypes::{self, Members};
use crate::handle::{Context, Handle, NativeFunction, NativeSort, NativeTerm, raws};
use crate::{literals, operators};

/// What Z3's own parser gives a quantifier.
const DEFAULT_WEIGHT: u32 = 1;

// `z3-sys` declares it with symbols that cannot be left out, and made-up ones change Z3's search.
unsafe extern "C" {
    fn Z3_mk_quantifier_const_ex(
        context: Z3_context,
        is_forall: bool,
        weight: u32,
        qid: Option<Z3_symbol>,
        skolem_id: Option<Z3_symbol>,
        variable_count: u32,
        variables: *const Z3_ast,
        pattern_count: u32,
        patterns: *const Z3_pattern,
        no_pattern_count: u32,
        no_patterns: *const Z3_ast,
        body: Z3_ast,
    ) -> Option<Z3_ast>;
}

pub(crate) struct Z3Builder {
    pub(crate) context: Context,
    pub(crate) members: Members,
}

impl Z3Builder {
    pub(crate) fn new(context: Context) -> Self {
        Self { context, members: Members::new() }
    }

    /// Of the `hints`, the `patterns` are those that count.
    fn quantify_with(
        &self,
        quantifier: Quantifier,
        variables: &[NativeTerm],
        body: &NativeTerm,
        patterns: &[Handle<Z3_pattern>],
        hints: &NativeHints<'_, NativeTerm>,
    ) -> Result<NativeTerm> {
        let variables = raws(variables);
        let patterns = raws(patterns);
        let no_patterns = raws(hints.no_patterns);
        let qid =
            hints.qid.as_deref().filter(|name| !name.is_empty()).map(|name| self.context.symbol(name)).transpose()?;
        // SAFETY: as for `call!`. Z3 takes null for a symbol that is not given.
        let quantified = unsafe {
            Z3_mk_quantifier_const_ex(
                self.context.raw(),
                quantifier == Quantifier::Forall,
                hints.weight.unwrap_or(DEFAULT_WEIGHT),
                qid,
                None,
                variables.len() as u32,
                variables.as_ptr(),
                patterns.len() as u32,
                patterns.as_ptr(),
                no_patterns.len() as u32,
                no_patterns.as_ptr(),
                body.raw,
            )
        };
        self.context.own(self.context.check(quantified)?)
    }
}

impl Builder for Z3Builder {
    type Sort = NativeSort;
    type Term = NativeTerm;
    type Function = NativeFunction;

    fn sort(&mut self, sort: &Sort) -> Result<NativeSort> {
        let context = &self.context;
        match sort {
            Sort::Bool => make!(context, Z3_mk_bool_sort()),
            Sort::Int => make!(context, Z3_mk_int_sort()),
            Sort::Real => make!(context, Z3_mk_real_sort()),
            Sort::BitVec(width) => make!(context, Z3_mk_bv_sort(*width)),
            Sort::Float(format) => make!(context, Z3_mk_fpa_sort(format.exponent, format.significand)),
            Sort::RoundingMode => make!(context, Z3_mk_fpa_rounding_mode_sort()),
            Sort::String => make!(context, Z3_mk_string_sort()),
            Sort::Regex => {
                let string = make!(context, Z3_mk_string_sort())?;
                make!(context, Z3_mk_re_sort(string.raw))
            }
            _ => Err(Error::unsupported(crate::NAME, sort)),
        }
    }

    fn constant(&mut self, value: &Value, sort: &NativeSort) -> Result<NativeTerm> {
        literals::build(&self.context, value, sort)
    }

    fn variable(&mut self, name: &str, sort: &NativeSort) -> Result<NativeTerm> {
        let name = self.context.symbol(name)?;
        make!(self.context, Z3_mk_const(name, sort.raw))
    }

    fn apply(&mut self, op: &Op, operands: &[NativeTerm], sort: Option<&NativeSort>) -> Result<NativeTerm> {
        match op {
            Op::Construct(_) | Op::Is(_) | Op::Field(_) if let Some(member) = self.members.get(op).cloned() => {
                self.call(&member, operands)
            }
            _ => operators::apply(&self.context, op, operands, sort),
        }
    }

    fn array_sort(&mut self, index: &NativeSort, element: &NativeSort) -> Result<NativeSort> {
        make!(self.context, Z3_mk_array_sort(index.raw, element.raw))
    }

    fn sequence_sort(&mut self, element: &NativeSort) -> Result<NativeSort> {
        make!(self.context, Z3_mk_seq_sort(element.raw))
    }

    fn uninterpreted_sort(&mut self, name: &str) -> Result<NativeSort> {
        let name = self.context.symbol(name)?;
        make!(self.context, Z3_mk_uninterpreted_sort(name))
    }

    fn function(&mut self, name: &str, parameters: &[NativeSort], result: &NativeSort) -> Result<NativeFunction> {
        let name = self.context.symbol(name)?;
        make!(self.context, Z3_mk_func_decl(name, parameters.len() as u32, raws(parameters).as_ptr(), result.raw))
    }

    fn call(&mut self, function: &NativeFunction, arguments: &[NativeTerm]) -> Result<NativeTerm> {
        make!(self.context, Z3_mk_app(function.raw, arguments.len() as u32, raws(arguments).as_ptr()))
    }

    fn recursive_function(
        &mut self,
        name: &str,
        parameters: &[NativeSort],
        result: &NativeSort,
    ) -> Result<NativeFunction> {
        let name = self.context.symbol(name)?;
        make!(self.context, Z3_mk_rec_func_decl(name, parameters.len() as u32, raws(parameters).as_ptr(), result.raw))
    }

    fn define(&mut self, function: &NativeFunction, parameters: &[NativeTerm], body: &NativeTerm) -> Result<()> {
        let count = parameters.len() as u32;
        call!(self.context, Z3_add_rec_def(function.raw, count, raws(parameters).as_mut_ptr(), body.raw))
    }

    fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[NativeTerm],
        body: &NativeTerm,
        hints: &NativeHints<'_, NativeTerm>,
    ) -> Result<NativeTerm> {
        // A pattern is only a hint. Z3's parser drops one that it cannot use, and so do we.
        let pattern_of =
            |terms: &&[NativeTerm]| make!(self.context, Z3_mk_pattern(terms.len() as u32, raws(terms).as_ptr())).ok();
        let mut patterns: Vec<Handle<Z3_pattern>> = hints.patterns.iter().filter_map(pattern_of).collect();
        let with = |patterns: &[Handle<Z3_pattern>]| self.quantify_with(quantifier, variables, body, patterns, hints);
        if let Ok(quantified) = with(&patterns) {
            return Ok(quantified);
        }
        patterns.retain(|pattern| with(std::slice::from_ref(pattern)).is_ok());
        with(&patterns)
    }

    fn lambda(&mut self, index: &NativeTerm, body: &NativeTerm) -> Result<NativeTerm> {
        make!(self.context, Z3_mk_lambda_const(1, [index.raw.cast()].as_ptr(), body.raw))
    }

    fn forward_sort(&mut self, name: &str) -> Result<NativeSort> {
        let name = self.context.symbol(name)?;
        make!(self.context, Z3_mk_datatype_sort(name, 0, std::ptr::null()))
    }

    fn datatypes(&mut self, group: &[DatatypePlan<'_, NativeSort>]) -> Result<Vec<NativeSort>> {
        datatypes::declare(&self.context, group, &mut self.members)
    }
}
