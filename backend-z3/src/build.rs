//! Our sorts, constants and symbols as Z3's.

use std::collections::HashMap;
use std::ffi::CString;

use satisfiability_core::internal::{Builder, DatatypePlan};
use satisfiability_core::{Error, Op, Quantifier, Result, Rounding, Sort, Value};
use z3_sys::{Z3_constructor, Z3_constructor_list, Z3_sort};

use crate::handle::{Context, NativeFunction, NativeSort, NativeTerm, failure, raws};

pub(crate) struct Z3Builder {
    pub(crate) context: Context,
    /// The constructors, testers and selectors of the declared datatypes.
    pub(crate) members: HashMap<Op, NativeFunction>,
}

/// The descriptions of constructors, which Z3 wants freed after it has read them.
struct Descriptions<'a> {
    context: &'a Context,
    constructors: Vec<Z3_constructor>,
    lists: Vec<Z3_constructor_list>,
}

impl Drop for Descriptions<'_> {
    fn drop(&mut self) {
        self.lists.iter().for_each(|&list| drop(call!(self.context, Z3_del_constructor_list(list))));
        self.constructors.iter().for_each(|&constructor| drop(call!(self.context, Z3_del_constructor(constructor))));
    }
}

impl Descriptions<'_> {
    fn add(&mut self, plan: &DatatypePlan<'_, NativeSort>) -> Result<()> {
        let (context, first) = (self.context, self.constructors.len());
        for (index, fields) in plan.constructors.iter().enumerate() {
            let symbol = |role: &str| context.symbol(&format!("{role}_{}_{index}", plan.number));
            let (name, tester, count) = (symbol("c")?, symbol("is")?, fields.len() as u32);
            let names = (0..count).map(|field| symbol(&format!("g{field}"))).collect::<Result<Vec<_>>>()?;
            let sorts: Vec<Option<Z3_sort>> = fields.iter().map(|sort| Some(sort.raw)).collect();
            let mut references = vec![0; fields.len()];
            let constructor = call!(
                context,
                Z3_mk_constructor(name, tester, count, names.as_ptr(), sorts.as_ptr(), references.as_mut_ptr())
            )?;
            self.constructors.push(constructor.ok_or_else(|| failure("a constructor could not be made"))?);
        }
        let own = &self.constructors[first..];
        let list = call!(context, Z3_mk_constructor_list(own.len() as u32, own.as_ptr()))?;
        self.lists.push(list.ok_or_else(|| failure("a datatype could not be made"))?);
        Ok(())
    }
}

impl Z3Builder {
    fn numeral(&self, digits: impl ToString, sort: &NativeSort) -> Result<NativeTerm> {
        let digits = CString::new(digits.to_string()).map_err(|error| failure(error.to_string()))?;
        make!(self.context, Z3_mk_numeral(digits.as_ptr(), sort.raw))
    }

    fn note_members(&mut self, plan: &DatatypePlan<'_, NativeSort>, sort: &NativeSort) -> Result<()> {
        for (index, constructor) in (0..).zip(plan.datatype.constructors()) {
            for (position, field) in (0..).zip(constructor.fields()) {
                self.members.insert(
                    Op::Field(field),
                    make!(self.context, Z3_get_datatype_sort_constructor_accessor(sort.raw, index, position))?,
                );
            }
            self.members.insert(
                Op::Is(constructor.clone()),
                make!(self.context, Z3_get_datatype_sort_recognizer(sort.raw, index))?,
            );
            self.members.insert(
                Op::Construct(constructor),
                make!(self.context, Z3_get_datatype_sort_constructor(sort.raw, index))?,
            );
        }
        Ok(())
    }
}

impl Builder for Z3Builder {
    type Sort = NativeSort;
    type Term = NativeTerm;
    type Function = NativeFunction;

    fn sort(&mut self, sort: &Sort, parts: &[NativeSort], number: usize) -> Result<NativeSort> {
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
                make!(context, Z3_mk_string_sort()).and_then(|string| make!(context, Z3_mk_re_sort(string.raw)))
            }
            Sort::Array(_) => make!(context, Z3_mk_array_sort(parts[0].raw, parts[1].raw)),
            Sort::Uninterpreted(_) => {
                context.symbol(&format!("s{number}")).and_then(|name| make!(context, Z3_mk_uninterpreted_sort(name)))
            }
            _ => Err(Error::unsupported(crate::NAME, sort)),
        }
    }

    fn forward_sort(&mut self, number: usize) -> Result<NativeSort> {
        let name = self.context.symbol(&format!("s{number}"))?;
        make!(self.context, Z3_mk_datatype_sort(name, 0, std::ptr::null()))
    }

    fn datatypes(&mut self, group: &[DatatypePlan<'_, NativeSort>]) -> Result<Vec<NativeSort>> {
        let context = self.context.clone();
        let mut descriptions = Descriptions { context: &context, constructors: Vec::new(), lists: Vec::new() };
        group.iter().try_for_each(|plan| descriptions.add(plan))?;
        let names =
            group.iter().map(|plan| context.symbol(&format!("s{}", plan.number))).collect::<Result<Vec<_>>>()?;
        let mut sorts: Vec<Option<Z3_sort>> = vec![None; group.len()];
        call!(
            context,
            Z3_mk_datatypes(
                group.len() as u32,
                names.as_ptr(),
                sorts.as_mut_ptr().cast(),
                descriptions.lists.as_mut_ptr()
            )
        )?;
        let sorts = sorts.into_iter().map(|sort| context.own(sort)).collect::<Result<Vec<_>>>()?;
        group.iter().zip(&sorts).try_for_each(|(plan, sort)| self.note_members(plan, sort))?;
        Ok(sorts)
    }

    fn constant(&mut self, value: &Value, sort: &NativeSort) -> Result<NativeTerm> {
        let context = &self.context;
        match value {
            Value::Bool(true) => make!(context, Z3_mk_true()),
            Value::Bool(false) => make!(context, Z3_mk_false()),
            Value::Int(n) if let Ok(small) = i64::try_from(n) => make!(context, Z3_mk_int64(small, sort.raw)),
            Value::Int(n) => self.numeral(n, sort),
            Value::Real(real) => self.numeral(real.to_rational()?, sort),
            Value::BitVec(bits) if let Ok(small) = u64::try_from(bits.unsigned()) => {
                make!(context, Z3_mk_unsigned_int64(small, sort.raw))
            }
            Value::BitVec(bits) => self.numeral(bits.unsigned(), sort),
            Value::Float(float) if float.is_nan() => make!(context, Z3_mk_fpa_nan(sort.raw)),
            Value::Float(float) => {
                let [sign, exponent, fraction] = float
                    .fields()
                    .map(|bits| self.numeral(bits.unsigned(), &make!(context, Z3_mk_bv_sort(bits.width()))?));
                let (sign, exponent, fraction) = (sign?, exponent?, fraction?);
                make!(context, Z3_mk_fpa_fp(sign.raw, exponent.raw, fraction.raw))
            }
            Value::RoundingMode(Rounding::NearestEven) => make!(context, Z3_mk_fpa_rne()),
            Value::RoundingMode(Rounding::NearestAway) => make!(context, Z3_mk_fpa_rna()),
            Value::RoundingMode(Rounding::TowardPositive) => make!(context, Z3_mk_fpa_rtp()),
            Value::RoundingMode(Rounding::TowardNegative) => make!(context, Z3_mk_fpa_rtn()),
            Value::RoundingMode(Rounding::TowardZero) => make!(context, Z3_mk_fpa_rtz()),
            Value::String(text) => {
                make!(context, Z3_mk_u32string(text.code_points().len() as u32, text.code_points().as_ptr()))
            }
            _ => Err(Error::unsupported(crate::NAME, value)),
        }
    }

    fn variable(&mut self, sort: &NativeSort, number: usize, _: bool) -> Result<NativeTerm> {
        let name = self.context.symbol(&format!("v{number}"))?;
        make!(self.context, Z3_mk_const(name, sort.raw))
    }

    fn function(
        &mut self,
        parameters: &[NativeSort],
        result: &NativeSort,
        number: usize,
        is_defined: bool,
    ) -> Result<NativeFunction> {
        let name = self.context.symbol(&format!("{}{number}", if is_defined { "r" } else { "f" }))?;
        let (count, parameters) = (parameters.len() as u32, raws(parameters));
        if is_defined {
            make!(self.context, Z3_mk_rec_func_decl(name, count, parameters.as_ptr(), result.raw))
        } else {
            make!(self.context, Z3_mk_func_decl(name, count, parameters.as_ptr(), result.raw))
        }
    }

    fn define(&mut self, group: &[(NativeFunction, Vec<NativeTerm>, NativeTerm)]) -> Result<()> {
        group.iter().try_for_each(|(function, parameters, body)| {
            call!(
                self.context,
                Z3_add_rec_def(function.raw, parameters.len() as u32, raws(parameters).as_mut_ptr(), body.raw)
            )
        })
    }

    fn call(&mut self, function: &NativeFunction, arguments: &[NativeTerm]) -> Result<NativeTerm> {
        make!(self.context, Z3_mk_app(function.raw, arguments.len() as u32, raws(arguments).as_ptr()))
    }

    fn apply(&mut self, op: &Op, operands: &[NativeTerm], sort: Option<&NativeSort>) -> Result<NativeTerm> {
        match op {
            Op::Construct(_) | Op::Is(_) | Op::Field(_) if let Some(member) = self.members.get(op).cloned() => {
                self.call(&member, operands)
            }
            _ => crate::operators::apply(&self.context, op, operands, sort),
        }
    }

    fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[NativeTerm],
        body: &NativeTerm,
        patterns: &[&[NativeTerm]],
    ) -> Result<NativeTerm> {
        let (context, is_forall, bound) = (&self.context, quantifier == Quantifier::Forall, raws(variables));
        let with = |patterns: &[_]| {
            let (count, patterns) = (patterns.len() as u32, raws(patterns));
            make!(
                context,
                Z3_mk_quantifier_const(
                    is_forall,
                    1,
                    bound.len() as u32,
                    bound.as_ptr().cast(),
                    count,
                    patterns.as_ptr(),
                    body.raw
                )
            )
        };
        let patterns: Vec<_> = patterns
            .iter()
            .flat_map(|terms| make!(context, Z3_mk_pattern(terms.len() as u32, raws(terms).as_ptr())))
            .collect();
        // A pattern is only a hint. Z3's parser drops one that it cannot use, and so do we.
        with(&patterns).or_else(|_| {
            with(
                &patterns
                    .iter()
                    .filter(|&pattern| with(std::slice::from_ref(pattern)).is_ok())
                    .cloned()
                    .collect::<Vec<_>>(),
            )
        })
    }
}
