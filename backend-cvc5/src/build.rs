//! Our sorts, constants and symbols as cvc5's.

use std::collections::HashMap;

use cvc5_sys::{Kind, RoundingMode, Solver};
use satisfiability_core::internal::{Builder, DatatypePlan};
use satisfiability_core::{BitVecValue, Error, Op, Quantifier, Result, Rounding, Sort, Value};

use crate::handle::{Context, Handle, NativeSort, NativeTerm, c_string, raws};

pub(crate) const ROUNDINGS: [(Rounding, RoundingMode); 5] = [
    (Rounding::NearestEven, RoundingMode::RoundNearestTiesToEven),
    (Rounding::NearestAway, RoundingMode::RoundNearestTiesToAway),
    (Rounding::TowardPositive, RoundingMode::RoundTowardPositive),
    (Rounding::TowardNegative, RoundingMode::RoundTowardNegative),
    (Rounding::TowardZero, RoundingMode::RoundTowardZero),
];

pub(crate) struct Cvc5Builder {
    pub(crate) context: Context,
    /// The constructors, testers and selectors of the declared datatypes.
    pub(crate) members: HashMap<Op, NativeTerm>,
    /// A recursive definition is made in the solver.
    pub(crate) solver: Handle<Solver>,
}

impl Cvc5Builder {
    pub(crate) fn node(&self, kind: Kind, children: &[NativeTerm]) -> Result<NativeTerm> {
        make!(self.context, mk_term(self.context.raw(), kind, children.len(), raws(children).as_ptr()))
    }

    fn headed(&self, kind: Kind, head: &NativeTerm, operands: &[NativeTerm]) -> Result<NativeTerm> {
        self.node(kind, &[std::slice::from_ref(head), operands].concat())
    }

    fn bits(&self, bits: &BitVecValue) -> Result<NativeTerm> {
        make!(
            self.context,
            mk_bv(self.context.raw(), bits.width(), c_string(bits.unsigned().to_str_radix(16))?.as_ptr(), 16)
        )
    }

    fn note_members(&mut self, plan: &DatatypePlan<'_, NativeSort>, sort: &NativeSort) -> Result<()> {
        let context = &self.context;
        let datatype = make!(context, sort_get_datatype(sort.raw))?;
        for constructor in plan.datatype.constructors() {
            let native = make!(context, dt_get_constructor(datatype.raw, constructor.index()))?;
            for field in constructor.fields() {
                let selector = make!(context, dt_cons_get_selector(native.raw, field.index()))?;
                self.members.insert(Op::Field(field), make!(context, dt_sel_get_term(selector.raw))?);
            }
            self.members.insert(Op::Is(constructor.clone()), make!(context, dt_cons_get_tester_term(native.raw))?);
            self.members.insert(Op::Construct(constructor), make!(context, dt_cons_get_term(native.raw))?);
        }
        Ok(())
    }
}

impl Builder for Cvc5Builder {
    type Sort = NativeSort;
    type Term = NativeTerm;
    type Function = NativeTerm;

    fn sort(&mut self, sort: &Sort, parts: &[NativeSort], number: usize) -> Result<NativeSort> {
        let (context, manager) = (&self.context, self.context.raw());
        match sort {
            Sort::Bool => make!(context, get_boolean_sort(manager)),
            Sort::Int => make!(context, get_integer_sort(manager)),
            Sort::Real => make!(context, get_real_sort(manager)),
            Sort::BitVec(width) => make!(context, mk_bv_sort(manager, *width)),
            Sort::Float(format) => make!(context, mk_fp_sort(manager, format.exponent, format.significand)),
            Sort::RoundingMode => make!(context, get_rm_sort(manager)),
            Sort::String => make!(context, get_string_sort(manager)),
            Sort::Regex => make!(context, get_regexp_sort(manager)),
            Sort::Array(_) => make!(context, mk_array_sort(manager, parts[0].raw, parts[1].raw)),
            Sort::Uninterpreted(_) => {
                make!(context, mk_uninterpreted_sort(manager, c_string(format!("s{number}"))?.as_ptr()))
            }
            _ => Err(Error::unsupported(crate::NAME, sort)),
        }
    }

    fn forward_sort(&mut self, number: usize) -> Result<NativeSort> {
        make!(self.context, mk_unresolved_dt_sort(self.context.raw(), c_string(format!("s{number}"))?.as_ptr(), 0))
    }

    fn datatypes(&mut self, group: &[DatatypePlan<'_, NativeSort>]) -> Result<Vec<NativeSort>> {
        let (context, manager) = (self.context.clone(), self.context.raw());
        let mut declarations = Vec::new();
        for DatatypePlan { number, constructors, .. } in group {
            let declaration = make!(context, mk_dt_decl(manager, c_string(format!("s{number}"))?.as_ptr(), false))?;
            for (index, fields) in constructors.iter().enumerate() {
                let constructor =
                    make!(context, mk_dt_cons_decl(manager, c_string(format!("c{number}_{index}"))?.as_ptr()))?;
                for (position, sort) in fields.iter().enumerate() {
                    call!(dt_cons_decl_add_selector(
                        constructor.raw,
                        c_string(format!("g{number}_{index}_{position}"))?.as_ptr(),
                        sort.raw
                    ))?;
                }
                call!(dt_decl_add_constructor(declaration.raw, constructor.raw))?;
            }
            declarations.push(declaration);
        }
        let sorts =
            context.own_all(call!(mk_dt_sorts(manager, group.len(), raws(&declarations).as_ptr()))?, group.len())?;
        group.iter().zip(&sorts).try_for_each(|(plan, sort)| self.note_members(plan, sort))?;
        Ok(sorts)
    }

    fn constant(&mut self, value: &Value, _: &NativeSort) -> Result<NativeTerm> {
        let (context, manager) = (&self.context, self.context.raw());
        match value {
            Value::Bool(truth) => make!(context, mk_boolean(manager, *truth)),
            Value::Int(n) => make!(context, mk_integer(manager, c_string(n)?.as_ptr())),
            Value::Real(real) => make!(context, mk_real(manager, c_string(real.to_rational()?)?.as_ptr())),
            Value::BitVec(bits) => self.bits(bits),
            Value::Float(float) => {
                let (format, bits) = (float.format(), self.bits(&float.to_bits())?);
                make!(context, mk_fp(manager, format.exponent, format.significand, bits.raw))
            }
            Value::RoundingMode(mode) if let Some((_, native)) = ROUNDINGS.iter().find(|(ours, _)| ours == mode) => {
                make!(context, mk_rm(manager, *native))
            }
            Value::String(text) => {
                // The call that takes code points would stop at a NUL.
                let escaped: String = text.code_points().iter().map(|code| format!("\\u{{{code:x}}}")).collect();
                make!(context, mk_string(manager, c_string(escaped)?.as_ptr(), true))
            }
            _ => Err(Error::unsupported(crate::NAME, value)),
        }
    }

    fn variable(&mut self, sort: &NativeSort, number: usize, is_bound: bool) -> Result<NativeTerm> {
        let (manager, name) = (self.context.raw(), c_string(format!("v{number}"))?);
        if is_bound {
            make!(self.context, mk_var(manager, sort.raw, name.as_ptr()))
        } else {
            make!(self.context, mk_const(manager, sort.raw, name.as_ptr()))
        }
    }

    fn function(
        &mut self,
        parameters: &[NativeSort],
        result: &NativeSort,
        number: usize,
        _: bool,
    ) -> Result<NativeTerm> {
        let (context, manager) = (&self.context, self.context.raw());
        let sort = if parameters.is_empty() {
            result.clone()
        } else {
            make!(context, mk_fun_sort(manager, parameters.len(), raws(parameters).as_ptr(), result.raw))?
        };
        make!(context, mk_const(manager, sort.raw, c_string(format!("f{number}"))?.as_ptr()))
    }

    fn define(&mut self, group: &[(NativeTerm, Vec<NativeTerm>, NativeTerm)]) -> Result<()> {
        group.iter().try_for_each(|(function, parameters, body)| {
            make!(
                self.context,
                define_fun_rec_from_const(
                    self.solver.raw,
                    function.raw,
                    parameters.len(),
                    raws(parameters).as_ptr(),
                    body.raw,
                    false
                )
            )
            .map(drop)
        })
    }

    fn call(&mut self, function: &NativeTerm, arguments: &[NativeTerm]) -> Result<NativeTerm> {
        if arguments.is_empty() { Ok(function.clone()) } else { self.headed(Kind::ApplyUf, function, arguments) }
    }

    fn apply(&mut self, op: &Op, operands: &[NativeTerm], sort: Option<&NativeSort>) -> Result<NativeTerm> {
        let (context, manager) = (&self.context, self.context.raw());
        let kind = crate::operators::kind(op).ok_or_else(|| Error::unsupported(crate::NAME, format!("`{op}`")))?;
        match (op, sort, op.indices()) {
            (Op::Construct(_) | Op::Is(_) | Op::Field(_), ..) if let Some(member) = self.members.get(op) => {
                self.headed(kind, member, operands)
            }
            (Op::ConstArray(_), Some(sort), _) => make!(context, mk_const_array(manager, sort.raw, operands[0].raw))
                .or_else(|_| {
                    make!(context, simplify(self.solver.raw, operands[0].raw, false))
                        .and_then(|normal| make!(context, mk_const_array(manager, sort.raw, normal.raw)))
                })
                .map_err(|_| Error::unsupported(crate::NAME, "constant arrays whose element is no literal")),
            (.., indices) if indices.is_empty() => self.node(kind, operands),
            (.., indices) => {
                let indexed = make!(context, mk_op(manager, kind, indices.len(), indices.as_ptr()))?;
                make!(context, mk_term_from_op(manager, indexed.raw, operands.len(), raws(operands).as_ptr()))
            }
        }
    }

    fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[NativeTerm],
        body: &NativeTerm,
        patterns: &[&[NativeTerm]],
    ) -> Result<NativeTerm> {
        let mut children = vec![self.node(Kind::VariableList, variables)?, body.clone()];
        if !patterns.is_empty() {
            let patterns =
                patterns.iter().map(|terms| self.node(Kind::InstPattern, terms)).collect::<Result<Vec<_>>>()?;
            children.push(self.node(Kind::InstPatternList, &patterns)?);
        }
        self.node(if quantifier == Quantifier::Forall { Kind::Forall } else { Kind::Exists }, &children)
    }
}
