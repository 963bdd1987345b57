//! Z3's values, function tables and formulas as ours. What cannot be read is `None`.

use std::collections::HashMap;

use satisfiability_core::backend::native::{Translator, apply_named, array_of, read_term};
use satisfiability_core::{ArraySort, Element, FloatFormat, Function, Interpretation, NamedSort, Op, Quantifier};
use satisfiability_core::{Result, Sort, Term, Value, View};
use z3_sys::{AstKind, ParameterKind, SortKind, Z3_ast, Z3_func_decl, Z3_func_entry, Z3_model, Z3_sort};

use crate::build::Z3Builder;
use crate::handle::{Context, Handle, NativeFunction, NativeTerm, copy};
use crate::literals;

/// Z3's auxiliary functions and lambdas nest only a few deep.
const DEEPEST: usize = 32;

/// Reads one model.
pub(crate) struct Reader {
    context: Context,
    model: Handle<Z3_model>,
    sorts: HashMap<Z3_sort, Sort>,
    members: HashMap<Z3_func_decl, Op>,
    /// Empty unless it reads formulas.
    variables: HashMap<Z3_ast, Term>,
    /// The members of each uninterpreted sort that were met so far.
    elements: HashMap<NamedSort, HashMap<Z3_ast, KnownElement>>,
    tables: HashMap<Z3_func_decl, Table>,
    /// How many calls of [`Reader::term`] are under way.
    depth: usize,
}

struct KnownElement {
    index: usize,
    /// Keeps its address its own.
    _handle: NativeTerm,
}

/// A function of the model.
#[derive(Clone)]
struct Table {
    parameters: Vec<Term>,
    body: Term,
}

impl Reader {
    pub(crate) fn new(model: Handle<Z3_model>, translator: &Translator<Z3Builder>) -> Self {
        let builder = translator.builder();
        Self {
            context: builder.context.clone(),
            model,
            sorts: translator.sorts().map(|(sort, native)| (native.raw, sort.clone())).collect(),
            members: builder.members.iter().map(|(op, native)| (native.raw, op.clone())).collect(),
            variables: HashMap::new(),
            elements: HashMap::new(),
            tables: HashMap::new(),
            depth: 0,
        }
    }

    /// One that has no model, and reads the symbols of `translator` as themselves.
    pub(crate) fn for_formulas(translator: &Translator<Z3Builder>) -> Result<Self> {
        let mut reader = Self::new(make!(translator.builder().context, Z3_mk_model())?, translator);
        reader.variables.extend(translator.variables().map(|(variable, native)| (native.raw, variable.clone())));
        reader
            .members
            .extend(translator.functions().map(|(function, native)| (native.raw, Op::Call(function.clone()))));
        Ok(reader)
    }

    pub(crate) fn formula(&mut self, native: NativeTerm) -> Option<Term> {
        self.term(native, &[])
    }

    /// The value of `term`, which Z3 has as `native`.
    pub(crate) fn value(&mut self, native: &NativeTerm, term: &Term) -> Result<Option<Value>> {
        if let View::Variable(_) = term.view()
            && let Some(literal) = self.look_up(native, term.sort())
        {
            return Ok(Some(literal));
        }
        self.evaluate(native, term.sort())
    }

    /// The literal that the model lists for `variable`. This is far quicker than Z3's evaluator.
    fn look_up(&self, variable: &NativeTerm, sort: &Sort) -> Option<Value> {
        let declaration = self.declaration_of(variable)?;
        let listed = call!(self.context, Z3_model_get_const_interp(self.model.raw, declaration)).ok()??;
        literals::read(&self.context, &self.context.own(Some(listed)).ok()?, sort)
    }

    fn evaluate(&mut self, term: &NativeTerm, sort: &Sort) -> Result<Option<Value>> {
        let completes_model = true;
        let mut result: Option<Z3_ast> = None;
        call!(self.context, Z3_model_eval(self.model.raw, term.raw, completes_model, (&raw mut result).cast()))?;
        let result = self.context.own(result)?;
        match literals::read(&self.context, &result, sort) {
            Some(literal) => Ok(Some(literal)),
            None => Ok(self.term(result, &[]).and_then(|term| term.to_value())),
        }
    }

    pub(crate) fn interpretation(&mut self, native: &NativeFunction, function: &Function) -> Option<Interpretation> {
        if function.parameters().is_empty() {
            let constant = make!(self.context, Z3_mk_app(native.raw, 0, std::ptr::null())).ok()?;
            let value = self.evaluate(&constant, function.result()).ok()??;
            return Some(Interpretation::new(Vec::new(), value.into()));
        }
        let Table { parameters, body } = self.table(native.raw)?;
        Some(Interpretation::new(parameters, body))
    }

    fn declaration_of(&self, application: &NativeTerm) -> Option<Z3_func_decl> {
        call!(self.context, Z3_get_app_decl(application.raw.cast())).ok()?
    }

    fn is_interpreted(&self, function: Z3_func_decl) -> bool {
        call!(self.context, Z3_model_has_interp(self.model.raw, function)).unwrap_or(false)
    }

    /// Our sort for the one that a call returned.
    fn sort(&self, returned: Result<Option<Z3_sort>>) -> Option<Sort> {
        let native = returned.ok()??;
        if let Some(known) = self.sorts.get(&native) {
            return Some(known.clone());
        }
        let context = &self.context;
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
                self.sort(call!(context, Z3_get_array_sort_domain(native)))?,
                self.sort(call!(context, Z3_get_array_sort_range(native)))?,
            ),
            _ if call!(context, Z3_is_string_sort(native)).ok()? => Sort::String,
            SortKind::Seq => Sort::seq(self.sort(call!(context, Z3_get_seq_sort_basis(native)))?),
            _ => return None,
        })
    }

    /// `root`, where `variables` are what Z3's de Bruijn indices stand for.
    fn term(&mut self, root: NativeTerm, variables: &[Term]) -> Option<Term> {
        if self.depth == DEEPEST {
            return None;
        }
        let context = self.context.clone();
        self.depth += 1;
        let term = read_term(
            root,
            |node| node.raw,
            |node| operands_of(&context, node).ok(),
            |node, operands| self.node(node, operands, variables),
        );
        self.depth -= 1;
        term
    }

    fn node(&mut self, node: &NativeTerm, operands: &[Term], variables: &[Term]) -> Option<Term> {
        let sort = self.sort(call!(self.context, Z3_get_sort(node.raw)))?;
        match (call!(self.context, Z3_get_ast_kind(node.raw)).ok()?, &sort) {
            (AstKind::Var, _) => {
                let index = call!(self.context, Z3_get_index_value(node.raw)).ok()?;
                variables.get(index as usize).cloned()
            }
            (AstKind::Quantifier, Sort::Array(array)) => self.lambda(node, array, variables),
            (AstKind::Quantifier, _) => self.quantified(node, variables),
            _ if call!(self.context, Z3_is_as_array(node.raw)).ok()? => {
                let table = self.table(call!(self.context, Z3_get_as_array_func_decl(node.raw)).ok()??)?;
                array_of(table.parameters.first()?, &table.body)
            }
            _ => match literals::read(&self.context, node, &sort) {
                Some(literal) => Some(literal.into()),
                None => self.application(node, operands, &sort),
            },
        }
    }

    fn lambda(&mut self, node: &NativeTerm, sort: &ArraySort, variables: &[Term]) -> Option<Term> {
        let index = Term::fresh("x", sort.index().clone());
        let body = self.body(node, std::slice::from_ref(&index), variables)?;
        array_of(&index, &body)
    }

    fn quantified(&mut self, node: &NativeTerm, variables: &[Term]) -> Option<Term> {
        let count = call!(self.context, Z3_get_quantifier_num_bound(node.raw)).ok()?;
        let mut bound = Vec::new();
        // The last variable has the index 0.
        for position in (0..count).rev() {
            let sort = self.sort(call!(self.context, Z3_get_quantifier_bound_sort(node.raw, position)))?;
            bound.push(Term::fresh("x", sort));
        }
        let body = self.body(node, &bound, variables)?;
        let is_forall = call!(self.context, Z3_is_quantifier_forall(node.raw)).ok()?;
        let quantifier = if is_forall { Quantifier::Forall } else { Quantifier::Exists };
        Term::quantify(quantifier, &bound, body, &[]).ok()
    }

    /// The body of `binder`, which binds `inner` within the scope of `outer`.
    fn body(&mut self, binder: &NativeTerm, inner: &[Term], outer: &[Term]) -> Option<Term> {
        let body = make!(self.context, Z3_get_quantifier_body(binder.raw)).ok()?;
        self.term(body, &[inner, outer].concat())
    }

    fn application(&mut self, node: &NativeTerm, operands: &[Term], sort: &Sort) -> Option<Term> {
        if let Some(variable) = self.variables.get(&node.raw) {
            return Some(variable.clone());
        }
        let function = self.declaration_of(node)?;
        if let Some(member) = self.members.get(&function) {
            return Term::apply(member.clone(), operands.iter().cloned()).ok();
        }
        if self.is_interpreted(function) {
            if !operands.is_empty() {
                let table = self.table(function)?;
                return table.body.substitute(table.parameters.iter().zip(operands)).ok();
            }
            let value = make!(self.context, Z3_model_get_const_interp(self.model.raw, function)).ok()?;
            // A member of an uninterpreted sort may be its own value.
            if value.raw != node.raw {
                return self.term(value, &[]);
            }
        }
        let symbol = call!(self.context, Z3_get_decl_name(function)).ok()??;
        let name = copy(call!(self.context, Z3_get_symbol_string(symbol)).ok()?);
        match sort {
            Sort::Uninterpreted(named) if name.contains("!val!") => Some(self.element(node, named).into()),
            Sort::Array(array) if name == "const" => {
                Term::apply(Op::ConstArray(array.clone()), operands.iter().cloned()).ok()
            }
            Sort::Seq(sequence) if name == "seq.empty" => Term::apply(Op::SeqEmpty(sequence.clone()), []).ok(),
            _ => apply_named(&name, &indices_of(&self.context, function).ok()?, operands),
        }
    }

    /// Members are numbered in the order in which they are met.
    fn element(&mut self, node: &NativeTerm, sort: &NamedSort) -> Element {
        let known = self.elements.entry(sort.clone()).or_default();
        let next_index = known.len();
        let element =
            known.entry(node.raw).or_insert_with(|| KnownElement { index: next_index, _handle: node.clone() });
        Element::new(sort.clone(), element.index)
    }

    fn table(&mut self, function: Z3_func_decl) -> Option<Table> {
        if let Some(known) = self.tables.get(&function) {
            return Some(known.clone());
        }
        let mut parameters = Vec::new();
        for position in 0..call!(self.context, Z3_get_arity(function)).ok()? {
            parameters.push(Term::fresh("x", self.sort(call!(self.context, Z3_get_domain(function, position)))?));
        }
        let default = self.sort(call!(self.context, Z3_get_range(function)))?.default_value()?;
        let body =
            if self.is_interpreted(function) { self.table_body(function, &parameters, default)? } else { default };
        let table = Table { parameters, body };
        self.tables.insert(function, table.clone());
        Some(table)
    }

    /// The entries of `function` as a chain of `ite`, which ends in `default` if Z3 gives no end.
    fn table_body(&mut self, function: Z3_func_decl, parameters: &[Term], default: Term) -> Option<Term> {
        let entries = make!(self.context, Z3_model_get_func_interp(self.model.raw, function)).ok()?;
        let mut body = match make!(self.context, Z3_func_interp_get_else(entries.raw)) {
            Ok(otherwise) => self.term(otherwise, parameters)?,
            Err(_) => default,
        };
        let count = call!(self.context, Z3_func_interp_get_num_entries(entries.raw)).ok()?;
        for row in (0..count).rev() {
            let entry = make!(self.context, Z3_func_interp_get_entry(entries.raw, row)).ok()?;
            let condition = self.condition_of(&entry, parameters)?;
            let result = self.term(make!(self.context, Z3_func_entry_get_value(entry.raw)).ok()?, parameters)?;
            body = Term::apply(Op::Ite, [condition, result, body]).ok()?;
        }
        Some(body)
    }

    /// The formula that `parameters` are the arguments of `entry`.
    fn condition_of(&mut self, entry: &Handle<Z3_func_entry>, parameters: &[Term]) -> Option<Term> {
        let mut equations = Vec::new();
        for (position, parameter) in (0..).zip(parameters) {
            let argument = self.term(make!(self.context, Z3_func_entry_get_arg(entry.raw, position)).ok()?, &[])?;
            equations.push(Term::apply(Op::Eq, [parameter.clone(), argument]).ok()?);
        }
        Term::apply(Op::And, equations).ok()
    }
}

fn operands_of(context: &Context, node: &NativeTerm) -> Result<Vec<NativeTerm>> {
    if call!(context, Z3_get_ast_kind(node.raw))? != AstKind::App {
        return Ok(Vec::new());
    }
    let count = call!(context, Z3_get_app_num_args(node.raw.cast()))?;
    (0..count).map(|position| make!(context, Z3_get_app_arg(node.raw.cast(), position))).collect()
}

/// The indices of an operator such as `(_ extract 7 0)`.
fn indices_of(context: &Context, function: Z3_func_decl) -> Result<Vec<u32>> {
    let mut indices = Vec::new();
    for position in 0..call!(context, Z3_get_decl_num_parameters(function))? {
        if matches!(call!(context, Z3_get_decl_parameter_kind(function, position)), Ok(ParameterKind::Int))
            && let Ok(index) = u32::try_from(call!(context, Z3_get_decl_int_parameter(function, position))?)
        {
            indices.push(index);
        }
    }
    Ok(indices)
}
