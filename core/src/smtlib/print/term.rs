//! The text of one term, with `let` for what it shares.

use num_traits::Signed;

use super::{Numerals, Printer, SMALL, Style};
use crate::collections::{HashMap, HashSet};
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::term::traverse::walk;
use crate::{Op, Term, Value, View};

/// The `let`s of a term. They open at the start of the innermost scope that they depend on.
struct Lets {
    /// For each occurrence, its name if it has one.
    names: Vec<Option<String>>,
    /// For each scope, its named occurrences by level. One level refers only to lower ones.
    by_scope: Vec<Vec<(usize, usize)>>,
    /// How many names they have taken, with those around the term.
    temporaries: usize,
}

/// What the body of a lambda has from the term that it is in.
#[derive(Default)]
pub(super) struct Surroundings<'a> {
    /// The text for each parameter.
    pub(super) operands: HashMap<&'a Term, String>,
    pub(super) temporaries: usize,
}

#[derive(Clone, Copy)]
enum Piece {
    /// An occurrence where it is used, which may be its name.
    Use(usize),
    /// An occurrence spelled out.
    Whole(usize),
    /// The `let`s of a scope around an occurrence.
    Scope(usize, usize),
}

fn is_worth_naming(term: &Term) -> bool {
    const LONG: u64 = 256;
    match term.as_constant() {
        Some(Value::Int(n)) => n.bits() > LONG,
        Some(Value::BitVec(bits)) => u64::from(bits.width()) > LONG,
        Some(Value::String(text)) => text.code_points().len() as u64 > LONG,
        _ => !term.children().is_empty() || is_lambda(term),
    }
}

fn is_lambda(term: &Term) -> bool {
    matches!(term.op(), Some(Op::Lambda(_)))
}

impl Printer {
    pub(super) fn write_small(&mut self, root: &Term, declarations: &mut String, text: &mut String) {
        walk(root, |&term, step| {
            if term.is_variable()
                && let Some(name) = self.names.declared_variables.get(term)
            {
                text.push_str(name);
            } else if step == 0 {
                self.declare_top(term, declarations);
                self.write_start(term, text);
            }
            let child = term.children().get(step);
            text.extend(separator(child.is_some(), step));
            child
        });
    }

    fn plan_lets(&self, scopes: &Scopes<'_>, surroundings: &Surroundings<'_>) -> Lets {
        let mut lets = Lets {
            names: Vec::with_capacity(scopes.occurrences.len()),
            by_scope: Vec::new(),
            temporaries: surroundings.temporaries,
        };
        let is_large = scopes.occurrences.last().is_some_and(|root| root.term.size() > SMALL);
        let lambdas = scopes.occurrences.iter().filter(|found| is_lambda(found.term));
        let operands_of_lambdas: HashSet<usize> = lambdas.flat_map(|found| scopes.children(found)).copied().collect();
        scopes.fold(|found, children: &[usize]| {
            let level = children.iter().copied().max().unwrap_or(0);
            let is_repeated = (is_large && found.uses > 1) || operands_of_lambdas.contains(&lets.names.len());
            let is_named = is_repeated && !found.skipped && is_worth_naming(found.term);
            if is_named {
                lets.by_scope.resize(lets.by_scope.len().max(found.scope + 1), Vec::new());
                lets.by_scope[found.scope].push((level, lets.names.len()));
            }
            lets.names.push(match is_named {
                true => Some(self.names.temporary(&mut lets.temporaries)),
                false if found.term.is_variable() => surroundings.operands.get(found.term).cloned(),
                false => found.skipped.then(|| self.defined.get(&found.term.key()).cloned()).flatten(),
            });
            level + usize::from(is_named)
        });
        lets.by_scope.iter_mut().for_each(|bindings| bindings.sort_unstable());
        lets
    }

    /// Writes the root of `scopes`, whose symbols all have names.
    pub(super) fn write_shared(&self, scopes: &Scopes<'_>, surroundings: &Surroundings<'_>, text: &mut String) {
        let lets = self.plan_lets(scopes, surroundings);
        let root = scopes.occurrences.len() - 1;
        walk(Piece::Scope(OUTERMOST, root), |&piece, step| match piece {
            Piece::Use(index) if let Some(name) = &lets.names[index] => {
                text.push_str(name);
                None
            }
            Piece::Use(index) | Piece::Whole(index)
                if let Some(Op::Lambda(lambda)) = scopes.occurrences[index].term.op() =>
            {
                let operands = scopes.children(&scopes.occurrences[index]).iter();
                let texts = operands.map(|&operand| self.name_or_leaf(scopes, &lets, operand));
                self.write_lambda(lambda, texts.collect(), lets.temporaries, text);
                None
            }
            Piece::Use(index) | Piece::Whole(index) => {
                self.continue_occurrence(scopes, index, step, surroundings, text)
            }
            Piece::Scope(scope, body) => {
                let bindings = lets.by_scope.get(scope).map_or(&[][..], Vec::as_slice);
                let previous = step.checked_sub(1).and_then(|earlier| bindings.get(earlier));
                if let Some(&(level, index)) = bindings.get(step) {
                    text.push_str(match previous {
                        None => "(let ((",
                        Some(&(earlier, _)) if earlier == level => ") (",
                        Some(_) => ")) (let ((",
                    });
                    text.extend([lets.names[index].as_deref()?, " "]);
                    return Some(Piece::Whole(index));
                }
                if step == bindings.len() {
                    text.extend(previous.map(|_| ")) "));
                    // The parameters of a definition have the scope after the outermost one.
                    let inner = scopes.occurrences[body].scope;
                    return Some(if scope == OUTERMOST && inner != OUTERMOST {
                        Piece::Scope(inner, body)
                    } else {
                        Piece::Use(body)
                    });
                }
                text.extend(bindings.chunk_by(|left, right| left.0 == right.0).map(|_| ')'));
                None
            }
        });
    }

    fn name_or_leaf(&self, scopes: &Scopes<'_>, lets: &Lets, index: usize) -> String {
        lets.names[index].clone().unwrap_or_else(|| {
            let mut text = String::new();
            self.write_start(scopes.occurrences[index].term, &mut text);
            text
        })
    }

    fn continue_occurrence(
        &self,
        scopes: &Scopes<'_>,
        index: usize,
        step: usize,
        surroundings: &Surroundings<'_>,
        text: &mut String,
    ) -> Option<Piece> {
        let found = &scopes.occurrences[index];
        let (View::Quantified(quantified), Some(scope)) = (found.term.view(), found.opens) else {
            if step == 0 {
                self.write_start(found.term, text);
            }
            let child = scopes.children(found).get(step);
            text.extend(separator(child.is_some(), step));
            return child.map(|&child| Piece::Use(child));
        };
        let has_hints = self.known_hints.any_of(quantified);
        if step == 0 {
            put!(text, "({} {} ", quantified.quantifier().name(), self.names.sorted_variables(quantified.variables()));
            text.extend(has_hints.then_some("(! "));
            return Some(Piece::Scope(scope, scopes.children(found)[quantified.variables().len()]));
        }
        if has_hints {
            self.write_hints(quantified, surroundings, text);
            text.push(')');
        }
        text.push(')');
        None
    }

    /// Writes a leaf, or an application up to its first operand.
    fn write_start(&self, term: &Term, text: &mut String) {
        match term.view() {
            View::Constant(value) => self.write_constant(value, text),
            View::Variable(_) => text.push_str(self.names.variable(term)),
            View::Apply(op, operands) => {
                text.extend(operands.first().map(|_| '('));
                self.write_operator(op, term, text);
            }
            View::Invalid(error) => {
                put!(text, "(#invalid {})", crate::smtlib::symbol::string_literal(&error.to_string()))
            }
            View::Quantified(_) => {}
        }
    }

    fn write_operator(&self, op: &Op, term: &Term, text: &mut String) {
        let style = self.names.style;
        match op {
            Op::Call(function) => text.extend(self.names.functions.get(function).map(String::as_str)),
            Op::Construct(constructor) => {
                let is_plain = match style {
                    _ if constructor.datatype().arguments().is_empty() => true,
                    Style::Verbatim => !term.children().is_empty(),
                    _ => style == Style::Generated,
                };
                let name = self.names.constructor(constructor);
                if is_plain { text.push_str(name) } else { put!(text, "(as {name} {})", self.names.sort(term.sort())) }
            }
            Op::Is(constructor) => put!(text, "(_ is {})", self.names.constructor(constructor)),
            Op::Field(field) => text.push_str(self.names.field(field)),
            Op::ConstArray(_) => put!(text, "(as const {})", self.names.sort(term.sort())),
            Op::SeqEmpty(_) => put!(text, "(as seq.empty {})", self.names.sort(term.sort())),
            // More solvers know these names than those of SMT-LIB 2.7.
            Op::UbvToInt if style != Style::Verbatim => text.push_str("bv2nat"),
            Op::IntToBv(width) if style != Style::Verbatim => put!(text, "(_ int2bv {width})"),
            // No solver has a name for it without weights.
            Op::Exactly(bound) if style != Style::Verbatim => {
                put!(text, "(_ pbeq {bound}{})", " 1".repeat(term.children().len()))
            }
            Op::Weighted(weights) => put!(text, "{weights}"),
            _ if op.indices().is_empty() => text.push_str(op.name()),
            _ => put!(text, "{op}"),
        }
    }

    fn write_constant(&self, value: &Value, text: &mut String) {
        match value {
            Value::Int(n) if let Ok(small) = u64::try_from(n) => text.push_str(itoa::Buffer::new().format(small)),
            Value::Int(n) if self.numerals == Numerals::Signed => put!(text, "{n}"),
            Value::Real(real) if let (Numerals::Signed, Some(ratio)) = (self.numerals, real.as_rational()) => {
                put!(text, "{}/{}", ratio.numer(), ratio.denom())
            }
            Value::Int(n) if n.is_negative() => put!(text, "(- {})", n.magnitude()),
            // This is the only form of a signed fraction that cvc5 1.0 takes as an array's default.
            Value::Real(real)
                if self.names.style == Style::Generated
                    && let Some(ratio) =
                        real.as_rational().filter(|ratio| ratio.is_negative() || !ratio.is_integer()) =>
            {
                text.push_str("(/ ");
                self.write_constant(&ratio.numer().clone().into(), text);
                put!(text, " {})", ratio.denom());
            }
            Value::Real(real) => text.push_str(&real.literal()),
            Value::Float(float) => text.push_str(&float.literal()),
            Value::Element(element) => put!(
                text,
                "(as {} {})",
                crate::smtlib::symbol::quote(&element.to_string()),
                self.names.sort(&value.sort())
            ),
            _ => put!(text, "{value}"),
        }
    }
}

/// What follows the operator or an operand of an application.
fn separator(has_next: bool, step: usize) -> Option<char> {
    if has_next { Some(' ') } else { (step > 0).then_some(')') }
}
