//! Rust values into terms and back, on the heap however deep they are.

use std::any::Any;
use std::vec::IntoIter;

use super::Symbolic;
use super::registry::declared;
use super::support::{Parts, Piece, RustField, Shape};
use crate::term::traverse::traverse;
use crate::{Constructor, Error, Op, Result, Sorted, Term, Value};

/// A constructor, some of whose fields are terms by now.
struct Unfinished<'a> {
    constructor: Constructor,
    done: Vec<Term>,
    pending: IntoIter<Piece<'a>>,
}

pub(super) fn term_of(root: Piece<'_>) -> Term {
    let mut path: Vec<Unfinished<'_>> = Vec::new();
    let mut piece = root;
    loop {
        match piece {
            Piece::Later(take_apart) => {
                piece = take_apart();
                continue;
            }
            Piece::Constructed(constructor, fields) => {
                path.push(Unfinished { constructor, done: Vec::new(), pending: fields.into_iter() });
            }
            Piece::Term(term) => match path.last_mut() {
                Some(parent) => parent.done.push(term),
                None => return term,
            },
        }
        piece = next_piece(&mut path);
    }
}

/// The next field of the innermost constructor, or its term if there is none.
fn next_piece<'a>(path: &mut Vec<Unfinished<'a>>) -> Piece<'a> {
    if let Some(field) = path.last_mut().and_then(|innermost| innermost.pending.next()) {
        return field;
    }
    let finished = path.pop().unwrap_or_else(|| unreachable!("a constructor is open"));
    Piece::Term(Term::build(Op::Construct(finished.constructor), finished.done))
}

/// A value, the Rust type that it is to become, and the same for its fields.
struct Node {
    value: Value,
    rust_type: RustField,
    fields: Vec<(Value, RustField)>,
}

impl Node {
    fn new(value: Value, rust_type: RustField) -> Self {
        let fields = match ((rust_type.shape)(), &value) {
            (Shape::Datatype(described), Value::Datatype(value)) => {
                let variant = &declared(described).variants[value.constructor().index()];
                value.fields().into_iter().zip(variant.fields.iter().copied()).collect()
            }
            _ => Vec::new(),
        };
        Self { value, rust_type, fields }
    }
}

pub(super) fn rust_value_of_its_sort<T: Symbolic>(value: Value) -> Result<T> {
    if value.sort() != T::Expr::sort() {
        return Err(Error::conversion::<T>(format!("a value of sort {}", value.sort())));
    }
    rust_value_of(value)
}

/// For a `value` of the sort of `T`, if that is a datatype.
pub(super) fn rust_value_of<T: Symbolic>(value: Value) -> Result<T> {
    let mut built: Vec<Box<dyn Any>> = Vec::new();
    traverse(Node::new(value.clone(), RustField::of::<T>("")), |node, step| -> Result<Option<Node>> {
        if let Some((value, rust_type)) = node.fields.get(step) {
            return Ok(Some(Node::new(value.clone(), *rust_type)));
        }
        let fields = built.split_off(built.len() - step).into_iter();
        built.push((node.rust_type.build)(Parts { value: node.value.clone(), fields })?);
        Ok(None)
    })?;
    Ok(Parts { value, fields: built.into_iter() }.take())
}
