//! Finds the function that an identifier means, and applies it.

use std::borrow::Cow;

use super::environment::{Environment, Meaning};
use super::{hints, literal, z3};
use crate::smtlib::built_in::{built_in, is_operator};
use crate::smtlib::model_syntax;
use crate::smtlib::sexpr::{Flaw, Items, Kind, Parsed, SExpr};
use crate::{ArraySort, BigInt, Comparison, DatatypeFamily, Error, Op, Result, Sort, Term, Value, Weights};

impl Environment {
    /// Applies the identifier `head`, which may be indexed or qualified.
    pub(super) fn apply(&mut self, head: SExpr<'_>, operands: &[Term]) -> Parsed<Term> {
        if head.is_symbol() {
            return self.apply_symbol(head, operands, None);
        }
        if head.after("_").is_some() {
            return self.apply_indexed(head, operands);
        }
        if head.after("as").is_none() {
            return Err(match head.items().next() {
                Some(binder) if binder.is("lambda") => binder.flaw("a `lambda` is an array, so read it with `select`"),
                _ => head.expected("a function's name"),
            });
        }
        let [_, name, sort] = head.tuple("(as name sort)")?;
        let term = match self.sort(sort)? {
            Sort::Array(array) if name.is("const") => {
                constant_array(array, operands).map_err(|error| head.flaw(error))?
            }
            Sort::Seq(sequence) if name.is("seq.empty") => {
                promoted(Op::SeqEmpty(sequence), operands).map_err(|error| head.flaw(error))?
            }
            sort if name.is_symbol() => self.apply_symbol(name, operands, Some(&sort))?,
            _ => self.apply_indexed(name, operands)?,
        };
        self.ascribe(head, term)
    }

    /// Checks `term` against the sort in `(as name sort)`.
    pub(super) fn ascribe(&mut self, qualified: SExpr<'_>, term: Term) -> Parsed<Term> {
        let [_, name, sort] = qualified.tuple("(as name sort)")?;
        let sort = self.sort(sort)?;
        let term = term.coerce(Some(&sort));
        if *term.sort() == sort {
            Ok(term)
        } else {
            Err(name.flaw(format!("`{}` has sort {}, not {sort}", name.excerpt(), term.sort())))
        }
    }

    #[inline]
    fn apply_symbol(&mut self, head: SExpr<'_>, operands: &[Term], result: Option<&Sort>) -> Parsed<Term> {
        let name = head.content();
        let Some(first) = self.meaning(&name).cloned() else {
            let find = if self.model_syntax.is_some() { model_syntax::apply_named } else { undeclared_function };
            return match find(&name, &[], operands) {
                Some(term) => term.checked().map_err(|error| head.flaw(error)),
                None => self.undeclared(head, operands),
            };
        };
        let mut outcomes = Vec::new();
        for meaning in [first].into_iter().chain(self.overloads(&name)) {
            outcomes.push(self.apply_meaning(&name, &meaning, operands, result));
        }
        if outcomes.len() > 1 && outcomes.iter().any(Result::is_ok) {
            let fitting = outcomes.into_iter().flatten().collect();
            return best_overload(fitting, operands, result)
                .ok_or_else(|| head.flaw(format!("`{name}` is ambiguous here; write `(as {name} sort)`")));
        }
        match outcomes.swap_remove(0) {
            Ok(term) => Ok(term),
            // A script may declare a name that another logic builds in.
            Err(error) => match undeclared_function(&name, &[], operands) {
                Some(term) if !term.is_invalid() => Ok(term),
                _ => Err(head.flaw(error)),
            },
        }
    }

    fn apply_meaning(
        &mut self,
        name: &str,
        meaning: &Meaning,
        operands: &[Term],
        result: Option<&Sort>,
    ) -> Result<Term> {
        match meaning {
            Meaning::Constant(term) | Meaning::Defined(term) | Meaning::Named(term) if operands.is_empty() => {
                Ok(term.clone())
            }
            Meaning::Constant(_) | Meaning::Defined(_) | Meaning::Named(_) => {
                Err(Error::Invalid(format!("`{name}` is a constant, and takes no arguments")))
            }
            Meaning::Operator(op) => promoted(op.clone(), operands),
            Meaning::Macro(definition) => self.expansion.call(definition, operands),
            Meaning::Constructor(family, index) => {
                let datatype = match result {
                    Some(Sort::Datatype(datatype)) if datatype.family() == family => datatype.clone(),
                    _ => family.of(self.infer_arguments(family, *index, operands)?)?,
                };
                promoted(Op::Construct(datatype.constructor_at(*index)), operands)
            }
            Meaning::Selector(family) => match operands {
                [value] if matches!(value.sort(), Sort::Datatype(datatype) if datatype.family() == family) => {
                    value.sort().datatype()?.field(name)?.select(value)
                }
                _ => Err(Error::Sort {
                    operator: name.into(),
                    expected: format!("({})", family.name()),
                    found: operands.iter().map(|operand| operand.sort().clone()).collect(),
                }),
            },
        }
    }

    /// The datatype's arguments, from a constructor's operands or else the one instance in use.
    fn infer_arguments(&self, family: &DatatypeFamily, index: usize, operands: &[Term]) -> Result<Vec<Sort>> {
        if let Some(arguments) = arguments_told_by(family, index, operands) {
            return Ok(arguments);
        }
        let mut instances = self.instances.iter().filter(|instance| instance.family() == family);
        let name = &family.declaration().constructors[index].name;
        match (instances.next(), instances.next()) {
            (Some(only), None) => Ok(only.arguments().to_vec()),
            _ => Err(Error::Invalid(format!("the sort of `{name}` is ambiguous here; write `(as {name} sort)`"))),
        }
    }

    fn apply_indexed(&mut self, head: SExpr<'_>, operands: &[Term]) -> Parsed<Term> {
        let mut items = head.after("_").ok_or_else(|| head.expected("an identifier"))?;
        let name = items.next().ok_or_else(|| head.expected("`(_ name indices)`"))?;
        if operands.is_empty()
            && let Some(constant) = literal::indexed(head, name)?
        {
            return Ok(constant);
        }
        let text = name.symbol()?;
        if text == "is" {
            let [_, _, constructor] = head.tuple("(_ is constructor)")?;
            return self.test(&member_name(constructor)?, operands).map_err(|error| head.flaw(error));
        }
        if text == "update-field" || text == "update" {
            let [_, _, field] = head.tuple("(_ update-field selector)")?;
            return z3::with_field(&member_name(field)?, operands).map_err(|error| head.flaw(error));
        }
        if let Some(comparison) = Comparison::of_weighted_name(&text) {
            return weighted_count(head, comparison, items, operands);
        }
        // Z3 writes a call of a recursive function so.
        if head.tuple("").is_ok_and(|[_, _, index]| index.is("0"))
            && matches!(self.meaning(&text), Some(Meaning::Operator(Op::Call(_)) | Meaning::Macro(_)))
            && Op::named(&text, &[0]).next().is_none()
        {
            return self.apply_symbol(name, operands, None);
        }
        if !is_operator(&text) && text != "bit2bool" {
            return Err(self.unknown(name));
        }
        // A divisor that is too large for an index.
        if text == "divisible"
            && let [number] = operands
            && let Some(divisor) = items.last()
            && divisor.kind() == Kind::Numeral
            && divisor.index().is_err()
        {
            let rest = Term::binary(Op::Mod, number.clone(), literal::numeral(divisor, divisor.bytes())?.into());
            return Term::apply(Op::Eq, [rest, 0.into()]).map_err(|error| head.flaw(error));
        }
        let indices: smallvec::SmallVec<[u32; 2]> = items.map(SExpr::index).collect::<Parsed<_>>()?;
        let term = undeclared_function(&text, &indices, operands)
            .ok_or_else(|| head.flaw(format!("`{text}` does not take {} indices", indices.len())))?;
        term.checked().map_err(|error| head.flaw(error))
    }

    fn test(&self, constructor: &str, operands: &[Term]) -> Result<Term> {
        let [value] = operands else {
            return Err(Error::Invalid(format!("the test for `{constructor}` takes one operand")));
        };
        match self.meaning(constructor) {
            Some(Meaning::Operator(Op::Construct(constructor))) => constructor.test(value),
            _ => value.sort().datatype()?.constructor(constructor)?.test(value),
        }
    }

    #[cold]
    fn undeclared(&mut self, head: SExpr<'_>, operands: &[Term]) -> Parsed<Term> {
        let name = head.content();
        if let Some(constructor) = name.strip_prefix("is-")
            && self.meaning(constructor).is_some()
        {
            return self.test(constructor, operands).map_err(|error| head.flaw(error));
        }
        if is_operator(&name) || matches!(&*name, "bit2bool" | "update-field") {
            return Err(head.flaw(format!("`{name}` takes indices, as in `(_ {name} …)`")));
        }
        match (head.bytes(), &mut self.model_syntax) {
            _ if !operands.is_empty() => Err(self.unknown(head)),
            ([b'-', digits @ ..], _) if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) => {
                let number: BigInt = -literal::numeral(head, digits)?;
                Ok(if self.real_numerals { Value::Real(number.into()) } else { number.into() }.into())
            }
            ([b'-', b'0'..=b'9', ..], _) => self.decimal(head),
            (_, Some(syntax)) => syntax.elements.labelled(&name).ok_or_else(|| head.expected("a value")),
            _ => Err(self.unknown(head)),
        }
    }

    pub(super) fn decimal(&self, atom: SExpr<'_>) -> Parsed<Term> {
        let number = literal::decimal(atom)?;
        match &self.model_syntax {
            Some(syntax) => Ok(syntax.meaning_of_decimal(atom, number).into()),
            None => Ok(number.into()),
        }
    }

    pub(super) fn unknown(&self, name: SExpr<'_>) -> Box<Flaw> {
        const WORDS: &[&str] = &["true", "false", "let", "forall", "exists", "lambda", "match"];
        hints::unknown(name, "symbol", |other| {
            Op::is_name(other) || WORDS.contains(&other) || self.meaning(other).is_some()
        })
    }
}

/// The function of the standard or of Z3 that a script calls `name`, applied to `operands`.
#[inline]
fn undeclared_function(name: &str, indices: &[u32], operands: &[Term]) -> Option<Term> {
    match built_in(name, indices, operands) {
        Some(term) if !term.is_invalid() => Some(term),
        misfit => z3::function(name, indices, operands).or(misfit),
    }
}

/// Z3 writes a constructor or a selector with its signature.
fn member_name(member: SExpr<'_>) -> Parsed<Cow<'_, str>> {
    member.items().find(|part| !part.is("as")).unwrap_or(member).symbol()
}

/// For an array with several indices, which is read as an array of arrays, the operand is an innermost element.
fn constant_array(sort: ArraySort, operands: &[Term]) -> Result<Term> {
    let direct = promoted(Op::ConstArray(sort.clone()), operands);
    if direct.is_err()
        && let Sort::Array(inner) = sort.element()
        && let Ok(element) = constant_array(inner.clone(), operands)
    {
        return promoted(Op::ConstArray(sort), &[element]);
    }
    direct
}

/// `(_ pble bound weights…)` or one of its kin, applied to `operands`.
fn weighted_count(head: SExpr<'_>, comparison: Comparison, mut indices: Items<'_>, operands: &[Term]) -> Parsed<Term> {
    let bound = literal::integer(indices.next().ok_or_else(|| head.expected("a bound and weights"))?)?;
    let weights: Vec<BigInt> = indices.map(literal::integer).collect::<Parsed<_>>()?;
    if weights.len() != operands.len() {
        return Err(head.flaw(format!("there are {} weights for {} operands", weights.len(), operands.len())));
    }
    let op = Op::Weighted(Weights::new(comparison, bound, weights));
    Term::apply(op, operands.iter().cloned()).map_err(|error| head.flaw(error))
}

fn promoted(op: Op, operands: &[Term]) -> Result<Term> {
    let operands = op.promote(operands);
    Term::build_from(op, operands).checked()
}

/// The datatype's arguments, if the `operands` of its constructor at `index` tell them all.
fn arguments_told_by(family: &DatatypeFamily, index: usize, operands: &[Term]) -> Option<Vec<Sort>> {
    let declaration = family.declaration();
    let mut arguments: Vec<Option<&Sort>> = vec![None; declaration.parameters.len()];
    let fields = declaration.constructors[index].fields.iter().map(|(_, sort)| sort);
    let mut pairs: Vec<(&Sort, &Sort)> = fields.zip(operands.iter().map(Term::sort)).collect();
    while let Some((declared, actual)) = pairs.pop() {
        let is_declared = |name: &String| matches!(declared, Sort::Uninterpreted(named) if named.name() == name);
        let Some(position) = declaration.parameters.iter().position(is_declared) else {
            pairs.extend(declared.arguments().iter().zip(actual.arguments()));
            continue;
        };
        // An Int gives way, since it may stand where a Real is meant.
        if arguments[position].is_none_or(|known| *known == Sort::Int) {
            arguments[position] = Some(actual);
        }
    }
    arguments.into_iter().map(Option::<&Sort>::cloned).collect()
}

/// The one of `candidates` that has the `result` sort and promotes no operand, as far as any does.
/// `None` if that leaves several.
fn best_overload(mut candidates: Vec<Term>, operands: &[Term], result: Option<&Sort>) -> Option<Term> {
    narrow(&mut candidates, |term| result.is_none_or(|sort| term.sort() == sort));
    narrow(&mut candidates, |term| term.children().iter().map(Term::sort).eq(operands.iter().map(Term::sort)));
    if candidates.len() == 1 { candidates.pop() } else { None }
}

/// Keeps the candidates that are `preferred`, if there are any.
fn narrow(candidates: &mut Vec<Term>, preferred: impl Fn(&Term) -> bool) {
    if candidates.iter().any(&preferred) {
        candidates.retain(preferred);
    }
}
