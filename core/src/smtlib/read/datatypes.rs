//! `declare-datatype` and `declare-datatypes`, in the forms of SMT-LIB 2.6 and 2.5.

use super::environment::{Environment, Meaning, SortMeaning};
use super::sorts::uninterpreted;
use crate::smtlib::Command;
use crate::smtlib::sexpr::{Items, Parsed, SExpr};
use crate::{DatatypeDeclaration, Sort};

/// The text of one datatype.
struct Outline<'a> {
    name: SExpr<'a>,
    parameters: Vec<String>,
    constructors: Items<'a>,
}

pub(super) fn symbols(list: SExpr<'_>) -> Parsed<Vec<String>> {
    list.list("a list of sort parameters")?.map(|name| Ok(name.symbol()?.into())).collect()
}

impl<'a> Outline<'a> {
    fn new(name: SExpr<'a>, body: SExpr<'a>) -> Parsed<Self> {
        if body.after("par").is_none() {
            return Ok(Self { name, parameters: Vec::new(), constructors: body.list("a list of constructors")? });
        }
        let [_, parameters, constructors] = body.tuple("(par (parameters) (constructors))")?;
        Ok(Self { name, parameters: symbols(parameters)?, constructors: constructors.list("a list of constructors")? })
    }
}

fn constructor_name(constructor: SExpr<'_>) -> SExpr<'_> {
    constructor.items().next().unwrap_or(constructor)
}

/// What a parameter is called inside its declaration. A defined sort may bring in an outer sort
/// that has the parameter's name, but none that has this one, since no symbol holds a bar.
fn inner_name(parameter: &str) -> String {
    format!("|{parameter}|")
}

impl Environment {
    pub(super) fn declare_datatype(&mut self, command: SExpr<'_>) -> Parsed<Command> {
        let [_, name, body] = command.tuple("(declare-datatype name (constructors))")?;
        self.declare_outlines(command, &[Outline::new(name, body)?], false)
    }

    pub(super) fn declare_datatypes(&mut self, command: SExpr<'_>) -> Parsed<Command> {
        let [_, heads, bodies] = command.tuple("(declare-datatypes ((name arity) …) ((constructors) …))")?;
        let mut outlines = Vec::new();
        let is_legacy = !heads.items().any(SExpr::is_list);
        if is_legacy {
            for body in bodies.list("a list of datatypes")? {
                let mut constructors = body.items();
                let name = constructors.next().ok_or_else(|| body.expected("`(name constructors)`"))?;
                outlines.push(Outline { name, parameters: symbols(heads)?, constructors });
            }
        } else if heads.items().count() != bodies.items().count() {
            return Err(bodies.flaw(format!(
                "{} datatypes are named, but {} are described",
                heads.items().count(),
                bodies.items().count()
            )));
        } else {
            for (head, body) in heads.items().zip(bodies.items()) {
                let [name, arity] = head.tuple("(name arity)")?;
                let outline = Outline::new(name, body)?;
                if outline.parameters.len() != arity.index()? as usize {
                    return Err(arity.flaw(format!(
                        "`{}` is described with {} parameters",
                        name.excerpt(),
                        outline.parameters.len()
                    )));
                }
                outlines.push(outline);
            }
        }
        self.declare_outlines(command, &outlines, is_legacy)
    }

    fn declare_outlines(&mut self, command: SExpr<'_>, outlines: &[Outline<'_>], is_legacy: bool) -> Parsed<Command> {
        let mut locals = Vec::new();
        for Outline { name, parameters, .. } in outlines {
            let name = name.symbol()?;
            // In SMT-LIB 2.5 a datatype names itself without its parameters.
            let implicit = || {
                SortMeaning::Template(
                    0,
                    Sort::applied(&name, parameters.iter().map(|parameter| Sort::named(&inner_name(parameter)))),
                )
            };
            locals
                .push((name.to_string(), if is_legacy { implicit() } else { uninterpreted(&name, parameters.len()) }));
        }
        let mut declarations = Vec::new();
        for outline in outlines {
            locals.truncate(outlines.len());
            locals.extend(outline.parameters.iter().map(|name| (name.clone(), uninterpreted(&inner_name(name), 0))));
            let start = DatatypeDeclaration::new(&outline.name.content());
            let mut declaration =
                outline.parameters.iter().fold(start, |declaration, name| declaration.parameter(&inner_name(name)));
            for constructor in outline.constructors {
                let mut fields = Vec::new();
                for field in constructor.items().skip(1) {
                    let [name, sort] = field.tuple("(selector sort)")?;
                    fields.push((name.symbol()?, self.sort_within(sort, &locals)?));
                }
                let fields = fields.iter().map(|(name, sort)| (&**name, sort.clone()));
                declaration = declaration.constructor(&constructor_name(constructor).symbol()?, fields);
            }
            declarations.push(declaration);
        }
        let families = DatatypeDeclaration::declare_together(declarations).map_err(|error| command.flaw(error))?;
        for (outline, family) in outlines.iter().zip(&families) {
            self.declare_sort(outline.name, SortMeaning::Family(family.clone()))?;
            for (index, constructor) in outline.constructors.enumerate() {
                self.declare(constructor_name(constructor), Meaning::Constructor(family.clone(), index))?;
                for field in constructor.items().skip(1) {
                    self.declare(constructor_name(field), Meaning::Selector(family.clone()))?;
                }
            }
        }
        Ok(Command::DeclareSorts(
            families.iter().filter_map(|family| Some((family.name().into(), family.of([]).ok()?.sort()))).collect(),
        ))
    }
}
