//! Sort expressions.

use super::environment::{Environment, SortMeaning};
use super::hints;
use crate::smtlib::sexpr::{Parsed, SExpr};
use crate::{FloatFormat, Sort, limits};

/// Stands for a parameter of a sort definition. No script can name it, as no symbol holds a bar.
pub(super) fn placeholder(position: usize) -> Sort {
    Sort::named(&format!("|{position}"))
}

/// Sort names that hold within one command, and hide the declared ones.
pub(super) type LocalSorts = [(String, SortMeaning)];

/// The meaning of an uninterpreted sort with this name and number of arguments.
pub(super) fn uninterpreted(name: &str, arity: usize) -> SortMeaning {
    SortMeaning::Template(arity, Sort::applied(name, (0..arity).map(placeholder)))
}

fn built_in(name: &str) -> Option<Sort> {
    let float = |exponent, significand| Sort::Float(FloatFormat { exponent, significand });
    Some(match name {
        "Bool" => Sort::Bool,
        "Int" => Sort::Int,
        "Real" => Sort::Real,
        "String" | "StringSequence" => Sort::String,
        "RegLan" => Sort::Regex,
        "RoundingMode" => Sort::RoundingMode,
        "Float16" => float(5, 11),
        "Float32" => float(8, 24),
        "Float64" => float(11, 53),
        "Float128" => float(15, 113),
        _ => return None,
    })
}

impl Environment {
    pub(crate) fn sort(&mut self, expression: SExpr<'_>) -> Parsed<Sort> {
        self.sort_within(expression, &[])
    }

    pub(super) fn sort_within(&mut self, expression: SExpr<'_>, locals: &LocalSorts) -> Parsed<Sort> {
        self.nested_sort(expression, locals, 0)
    }

    fn nested_sort(&mut self, expression: SExpr<'_>, locals: &LocalSorts, depth: usize) -> Parsed<Sort> {
        if depth > limits::SORT_DEPTH {
            return Err(expression.flaw(format!("sorts nest beyond the limit of {}", limits::SORT_DEPTH)));
        }
        let mut items = expression.items();
        let head = items.next().unwrap_or(expression);
        if !head.is_symbol() {
            return Err(expression.expected("a sort"));
        }
        let sort = if head.is("_") {
            indexed_sort(expression)?
        } else {
            let mut arguments = Vec::new();
            for item in items {
                arguments.push(self.nested_sort(item, locals, depth + 1)?);
            }
            self.applied_sort(head, arguments, locals)?
        };
        sort.validate().map_err(|error| expression.flaw(error))?;
        Ok(sort)
    }

    fn applied_sort(&mut self, head: SExpr<'_>, arguments: Vec<Sort>, locals: &LocalSorts) -> Parsed<Sort> {
        let name = head.content();
        let local = locals.iter().rfind(|(local, _)| *local == name).map(|(_, meaning)| meaning);
        let wrong_count = |arity: usize| {
            head.flaw(format!("the sort `{name}` takes {arity} arguments, but was given {}", arguments.len()))
        };
        match (local.or_else(|| self.sorts.get(&*name)), &*name, &arguments[..]) {
            (Some(SortMeaning::Template(0, sort)), _, []) => Ok(sort.clone()),
            (Some(SortMeaning::Template(arity, _)), ..) if *arity != arguments.len() => Err(wrong_count(*arity)),
            (Some(SortMeaning::Template(_, template)), ..) => {
                Ok(template.resolve(&|name, _| arguments.get(name.strip_prefix('|')?.parse::<usize>().ok()?).cloned()))
            }
            (Some(SortMeaning::Family(family)), ..) => {
                let datatype = family.of(arguments).map_err(|error| head.flaw(error))?;
                if !datatype.arguments().is_empty() && locals.is_empty() {
                    self.instances.insert(datatype.clone());
                }
                Ok(datatype.sort())
            }
            (None, "Array", [indices @ .., element]) if (1..=limits::SORT_DEPTH).contains(&indices.len()) => {
                Ok(indices.iter().rfold(element.clone(), |inner, index| Sort::array(index.clone(), inner)))
            }
            (None, "List", [_]) => {
                self.declare_lists(head)?;
                self.applied_sort(head, arguments, locals)
            }
            (None, "Array", _) => Err(wrong_count(2)),
            (None, "Seq", [element]) => Ok(Sort::seq(element.clone())),
            (None, "Seq", _) => Err(wrong_count(1)),
            (None, "RegEx", [Sort::String]) => Ok(Sort::Regex),
            (None, "BitVec" | "FloatingPoint", _) => {
                Err(head.flaw(format!("`{name}` takes indices, as in `(_ BitVec 8)`")))
            }
            (None, ..) => match built_in(&name) {
                Some(_) if !arguments.is_empty() => Err(wrong_count(0)),
                Some(sort) => {
                    self.real_numerals &= sort != Sort::Int;
                    Ok(sort)
                }
                None => {
                    Err(hints::unknown(head, "sort", |other| built_in(other).is_some() || self.sorts.contains(other)))
                }
            },
        }
    }
}

fn indexed_sort(expression: SExpr<'_>) -> Parsed<Sort> {
    match expression.items().nth(1) {
        Some(name) if name.is("BitVec") || name.is("bv") => {
            let [_, _, width] = expression.tuple("(_ BitVec width)")?;
            Ok(Sort::BitVec(width.index()?))
        }
        Some(name) if name.is("FloatingPoint") => {
            let [_, _, exponent, significand] = expression.tuple("(_ FloatingPoint exponent significand)")?;
            Ok(Sort::Float(FloatFormat { exponent: exponent.index()?, significand: significand.index()? }))
        }
        Some(name) if name.content().eq_ignore_ascii_case("BitVec") => {
            Err(name.flaw("upper and lower case differ in SMT-LIB, so write `BitVec`"))
        }
        Some(name) => Err(hints::unknown(name, "sort", |_| false)),
        None => Err(expression.expected("a sort")),
    }
}
