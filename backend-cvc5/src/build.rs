//! Our sorts, symbols and quantifiers as cvc5's.

use cvc5_sys::{Kind, Solver};
use satisfiability_core::backend::native::{Builder, DatatypePlan, NativeHints};
use satisfiability_core::{Error, Op, Quantifier, Result, Sort, Value};

use crate::datatypes::{self, Members};
use crate::handle::{Context, Handle, NativeSort, NativeTerm, c_string, raws};
use crate::{literals, operators};

pub(crate) struct Cvc5Builder {
    pub(crate) context: Context,
    pub(crate) members: Members,
    /// A recursive definition is made in the solver.
    pub(crate) solver: Handle<Solver>,
}

impl Cvc5Builder {
    /// A builder with a new term manager and solver.
    pub(crate) fn new() -> Result<Self> {
        let context = Context::new()?;
        let solver = make!(context, new(context.raw()))?;
        Ok(Self { context, members: Members::new(), solver })
    }

    fn node(&self, kind: Kind, children: &[NativeTerm]) -> Result<NativeTerm> {
        make!(self.context, mk_term(self.context.raw(), kind, children.len(), raws(children).as_ptr()))
    }

    /// A node whose first child is the function that it applies.
    fn headed_node(&self, kind: Kind, head: &NativeTerm, operands: &[NativeTerm]) -> Result<NativeTerm> {
        self.node(kind, &[std::slice::from_ref(head), operands].concat())
    }

    fn indexed_node(&self, kind: Kind, indices: &[u32], operands: &[NativeTerm]) -> Result<NativeTerm> {
        let manager = self.context.raw();
        let op = make!(self.context, mk_op(manager, kind, indices.len(), indices.as_ptr()))?;
        make!(self.context, mk_term_from_op(manager, op.raw, operands.len(), raws(operands).as_ptr()))
    }

    /// cvc5 has no weights.
    fn attributes(&mut self, hints: &NativeHints<'_, NativeTerm>) -> Result<Vec<NativeTerm>> {
        let mut attributes = Vec::new();
        for terms in &hints.patterns {
            attributes.push(self.node(Kind::InstPattern, terms)?);
        }
        for term in hints.no_patterns {
            attributes.push(self.node(Kind::InstNoPattern, std::slice::from_ref(term))?);
        }
        if let Some(qid) = &hints.qid {
            let reads_escapes = false;
            let keyword = make!(self.context, mk_string(self.context.raw(), c"qid".as_ptr(), reads_escapes))?;
            let boolean = self.sort(&Sort::Bool)?;
            let name = self.variable(qid, &boolean)?;
            attributes.push(self.node(Kind::InstAttribute, &[keyword, name])?);
        }
        Ok(attributes)
    }

    /// cvc5 takes only a literal as the element, and only in its own normal form.
    fn constant_array(&self, sort: &NativeSort, element: &NativeTerm) -> Result<NativeTerm> {
        let array_of =
            |element: &NativeTerm| make!(self.context, mk_const_array(self.context.raw(), sort.raw, element.raw));
        if let Ok(array) = array_of(element) {
            return Ok(array);
        }
        let applies_substitutions = false;
        make!(self.context, simplify(self.solver.raw, element.raw, applies_substitutions))
            .and_then(|normal| array_of(&normal))
            .map_err(|_| Error::unsupported(crate::NAME, "constant arrays whose element is no literal"))
    }
}

impl Builder for Cvc5Builder {
    type Sort = NativeSort;
    type Term = NativeTerm;
    type Function = NativeTerm;

    fn sort(&mut self, sort: &Sort) -> Result<NativeSort> {
        let context = &self.context;
        let manager = context.raw();
        match sort {
            Sort::Bool => make!(context, get_boolean_sort(manager)),
            Sort::Int => make!(context, get_integer_sort(manager)),
            Sort::Real => make!(context, get_real_sort(manager)),
            Sort::BitVec(width) => make!(context, mk_bv_sort(manager, *width)),
            Sort::Float(format) => make!(context, mk_fp_sort(manager, format.exponent, format.significand)),
            Sort::RoundingMode => make!(context, get_rm_sort(manager)),
            Sort::String => make!(context, get_string_sort(manager)),
            Sort::Regex => make!(context, get_regexp_sort(manager)),
            _ => Err(Error::unsupported(crate::NAME, sort)),
        }
    }

    fn constant(&mut self, value: &Value, _: &NativeSort) -> Result<NativeTerm> {
        literals::build(&self.context, value)
    }

    fn variable(&mut self, name: &str, sort: &NativeSort) -> Result<NativeTerm> {
        make!(self.context, mk_const(self.context.raw(), sort.raw, c_string(name)?.as_ptr()))
    }

    fn apply(&mut self, op: &Op, operands: &[NativeTerm], sort: Option<&NativeSort>) -> Result<NativeTerm> {
        let kind = operators::kind(op).ok_or_else(|| Error::unsupported(crate::NAME, format!("`{op}`")))?;
        let indices = op.indices();
        match op {
            Op::Construct(_) | Op::Is(_) | Op::Field(_) if let Some(member) = self.members.get(op) => {
                self.headed_node(kind, member, operands)
            }
            Op::ConstArray(_) if let Some(sort) = sort => self.constant_array(sort, &operands[0]),
            Op::SeqEmpty(_) if let Some(sort) = sort => {
                let element = make!(self.context, sort_sequence_get_element_sort(sort.raw))?;
                make!(self.context, mk_empty_sequence(self.context.raw(), element.raw))
            }
            _ if indices.is_empty() => self.node(kind, operands),
            _ => self.indexed_node(kind, &indices, operands),
        }
    }

    fn array_sort(&mut self, index: &NativeSort, element: &NativeSort) -> Result<NativeSort> {
        make!(self.context, mk_array_sort(self.context.raw(), index.raw, element.raw))
    }

    fn sequence_sort(&mut self, element: &NativeSort) -> Result<NativeSort> {
        make!(self.context, mk_sequence_sort(self.context.raw(), element.raw))
    }

    fn uninterpreted_sort(&mut self, name: &str) -> Result<NativeSort> {
        make!(self.context, mk_uninterpreted_sort(self.context.raw(), c_string(name)?.as_ptr()))
    }

    /// In cvc5 a function is a variable of a function sort.
    fn function(&mut self, name: &str, parameters: &[NativeSort], result: &NativeSort) -> Result<NativeTerm> {
        if parameters.is_empty() {
            return self.variable(name, result);
        }
        let manager = self.context.raw();
        let sort = make!(self.context, mk_fun_sort(manager, parameters.len(), raws(parameters).as_ptr(), result.raw))?;
        self.variable(name, &sort)
    }

    fn call(&mut self, function: &NativeTerm, arguments: &[NativeTerm]) -> Result<NativeTerm> {
        if arguments.is_empty() { Ok(function.clone()) } else { self.headed_node(Kind::ApplyUf, function, arguments) }
    }

    fn define(&mut self, function: &NativeTerm, parameters: &[NativeTerm], body: &NativeTerm) -> Result<()> {
        let solver = self.solver.raw;
        let parameters = raws(parameters);
        let is_global = false;
        make!(
            self.context,
            define_fun_rec_from_const(solver, function.raw, parameters.len(), parameters.as_ptr(), body.raw, is_global)
        )?;
        Ok(())
    }

    fn bound_variable(&mut self, name: &str, sort: &NativeSort) -> Result<NativeTerm> {
        make!(self.context, mk_var(self.context.raw(), sort.raw, c_string(name)?.as_ptr()))
    }

    fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[NativeTerm],
        body: &NativeTerm,
        hints: &NativeHints<'_, NativeTerm>,
    ) -> Result<NativeTerm> {
        let mut children = vec![self.node(Kind::VariableList, variables)?, body.clone()];
        let attributes = self.attributes(hints)?;
        if !attributes.is_empty() {
            children.push(self.node(Kind::InstPatternList, &attributes)?);
        }
        match quantifier {
            Quantifier::Forall => self.node(Kind::Forall, &children),
            Quantifier::Exists => self.node(Kind::Exists, &children),
        }
    }

    fn forward_sort(&mut self, name: &str) -> Result<NativeSort> {
        make!(self.context, mk_unresolved_dt_sort(self.context.raw(), c_string(name)?.as_ptr(), 0))
    }

    fn datatypes(&mut self, group: &[DatatypePlan<'_, NativeSort>]) -> Result<Vec<NativeSort>> {
        datatypes::declare(&self.context, group, &mut self.members)
    }
}
