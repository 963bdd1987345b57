use std::fmt;
use std::io::{Read, Write};
use std::path::Path;
use std::str::FromStr;
use std::sync::OnceLock;

use super::levels::Levels;
use super::print::write_script;
use super::{Command, Reader};
use crate::collections::{HashMap, ScopeChange};
use crate::term::Flags;
use crate::{Bool, Definition, Error, Expr, Func, Function, Operand, Parameters, Result, Sort, Sorted, Term};

/// An SMT-LIB script, as a list of [`Command`]s over ordinary terms.
///
/// It prints as standard SMT-LIB, with declarations, an inferred logic, and the user's names where
/// every solver takes them.
///
/// ```
/// # use satisfiability_core::{*, smtlib::Script};
/// let script: Script = "(declare-const x Int) (assert (> x 0))".parse()?;
/// let x: Int = script.get("x")?;
/// let narrower = Script::checking([and(script.assertions()) & x.lt(3)]);
/// assert_eq!(
///     narrower.to_string(),
///     "(set-logic QF_LIA)\n(declare-const x Int)\n(assert (and (> x 0) (< x 3)))\n(check-sat)\n"
/// );
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Script {
    commands: Vec<Command>,
    /// The last constant, definition or label of each name.
    terms: OnceLock<HashMap<String, Term>>,
}

impl Script {
    /// The script that asserts `formulas` and checks them.
    pub fn checking(formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Self {
        formulas.into_iter().map(Command::assert).chain([Command::Check(Vec::new())]).collect()
    }

    /// Reads a whole script.
    pub fn read(source: impl Read) -> Result<Self> {
        Reader::new(source).collect()
    }

    /// Reads the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Reader::open(path)?.collect()
    }

    /// The commands, in order.
    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    /// The assertions that are in force after the last command.
    pub fn assertions(&self) -> Vec<Bool> {
        let (mut formulas, mut marks, mut levels) = (Vec::new(), Vec::new(), Levels::default());
        for command in &self.commands {
            let changes = match command {
                Command::Push(count) => levels.push(*count).unwrap_or_default(),
                Command::Pop(count) => levels.pop(*count).unwrap_or_default(),
                Command::Assert { formula, .. } => {
                    formulas.push(Bool::wrap(formula.clone()));
                    continue;
                }
                Command::Reset | Command::ResetAssertions => {
                    (formulas, marks, levels) = Default::default();
                    continue;
                }
                _ => continue,
            };
            for change in changes {
                match change {
                    ScopeChange::Push => marks.push(formulas.len()),
                    ScopeChange::Pop => formulas.truncate(marks.pop().unwrap_or(0)),
                }
            }
        }
        formulas
    }

    /// The constant, definition or `:named` term called `name`; the last, if there are several.
    pub fn get<E: Expr>(&self, name: &str) -> Result<E> {
        let terms = self.terms.get_or_init(|| {
            self.commands.iter().flat_map(named_terms).map(|(name, term)| (name.into(), term.clone())).collect()
        });
        E::from_term(terms.get(name).ok_or_else(|| missing("constant", name))?.clone())
    }

    /// The declared or recursive function called `name`.
    pub fn function(&self, name: &str) -> Result<Function> {
        self.last("function", name, |command| match command {
            Command::DeclareFunctions(functions) => functions.iter().find(|function| function.name() == name),
            _ => None,
        })
    }

    /// [`Script::function`] with typed calls.
    pub fn func<P: Parameters, R: Sorted>(&self, name: &str) -> Result<Func<P, R>> {
        Func::from_function(self.function(name)?)
    }

    /// The `define-fun` called `name`.
    pub fn definition(&self, name: &str) -> Result<Definition> {
        self.last("definition", name, |command| match command {
            Command::Define(definition) if definition.function().name() == name => Some(definition),
            _ => None,
        })
    }

    /// The sort or datatype called `name`, which takes no arguments.
    pub fn sort(&self, name: &str) -> Result<Sort> {
        self.last("sort", name, |command| match command {
            Command::DeclareSorts(sorts) => sorts.iter().find(|(other, _)| other == name).map(|(_, sort)| sort),
            _ => None,
        })
    }

    fn last<'a, T: Clone + 'a>(
        &'a self,
        what: &str,
        name: &str,
        find: impl Fn(&'a Command) -> Option<&'a T>,
    ) -> Result<T> {
        self.commands.iter().rev().find_map(find).cloned().ok_or_else(|| missing(what, name))
    }

    /// Writes the script. Unlike `Display`, it refuses a term that SMT-LIB cannot express.
    pub fn write_to(&self, mut writer: impl Write) -> Result<()> {
        for term in self.commands.iter().flat_map(Command::terms) {
            term.validate()?;
            if term.has(Flags::MODEL_ONLY) {
                return Err(Error::unsupported("SMT-LIB", crate::error::MODEL_ONLY_CONSTANTS));
            }
        }
        write_script(&self.commands, |text| writer.write_all(text.as_bytes()))?;
        Ok(writer.flush()?)
    }
}

fn named_terms(command: &Command) -> Vec<(&str, &Term)> {
    match command {
        Command::DeclareConst(constant) => constant.name().map(|name| (&*name.text, constant)).into_iter().collect(),
        Command::Define(definition) if definition.parameters().is_empty() => {
            vec![(definition.function().name(), definition.body())]
        }
        Command::Assert { named, .. } => named.iter().map(|part| (&*part.label, &part.term)).collect(),
        _ => Vec::new(),
    }
}

fn missing(what: &str, name: &str) -> Error {
    Error::Invalid(format!("the script has no {what} called `{name}`"))
}

impl FromStr for Script {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        Self::read(text.as_bytes())
    }
}

impl FromIterator<Command> for Script {
    fn from_iter<I: IntoIterator<Item = Command>>(commands: I) -> Self {
        Self { commands: commands.into_iter().collect(), terms: OnceLock::new() }
    }
}

impl IntoIterator for Script {
    type Item = Command;
    type IntoIter = std::vec::IntoIter<Command>;
    fn into_iter(self) -> Self::IntoIter {
        self.commands.into_iter()
    }
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_script(&self.commands, |text| f.write_str(text))
    }
}

debug_as_display!(Script);
