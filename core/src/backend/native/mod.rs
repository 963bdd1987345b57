//! The kit for a solver that is linked in.
//!
//! A call into a library cannot be killed, may overflow the stack, and may overrun its time limit.
//! A [`Host`] deals with all three, so the library's own [`Engine`](super::Engine) only makes the calls.
//!
//! | To | Write | And use |
//! |---|---|---|
//! | make the calls | an [`Engine`](super::Engine) that is also a [`Library`] | [`Host`], inside a [`Driver`](super::Driver) |
//! | make the library's terms | a [`Builder`] | [`Translator`] |
//! | read terms of its models | | [`read_term`], [`apply_named`], [`array_of`] |
//! | make and check a model of its own | | [`Assignment`] |
//!
//! The Z3 and cvc5 backends are written on this module and the rest of the public API. Here is a whole
//! backend, for a "library" that holds a formula of up to six variables as its truth table:
//!
//! ```
//! use satisfiability_core::backend::native::{Builder, Host, Library, Translator};
//! use satisfiability_core::backend::{Engine, Needs, Budget};
//! use satisfiability_core::*;
//!
//! /// A term is the set of the 64 rows in which it is true.
//! #[derive(Default)]
//! struct Tables {
//!     variables: u32,
//! }
//!
//! impl Builder for Tables {
//!     type Sort = ();
//!     type Term = u64;
//!     type Function = ();
//!
//!     fn sort(&mut self, _: &Sort) -> Result<()> {
//!         Ok(())
//!     }
//!     fn constant(&mut self, value: &Value, _: &()) -> Result<u64> {
//!         Ok(if *value == true.into() { u64::MAX } else { 0 })
//!     }
//!     fn variable(&mut self, _: &str, _: &()) -> Result<u64> {
//!         let column = self.variables;
//!         if column == 6 {
//!             return Err(Error::unsupported("tables", "more than six variables"));
//!         }
//!         self.variables += 1;
//!         Ok((0..64).filter(|row| row >> column & 1 == 1).map(|row| 1 << row).sum())
//!     }
//!     fn apply(&mut self, op: &Op, operands: &[u64], _: Option<&()>) -> Result<u64> {
//!         match op {
//!             Op::Not => Ok(!operands[0]),
//!             Op::And => Ok(operands.iter().fold(u64::MAX, |all, rows| all & rows)),
//!             Op::Or => Ok(operands.iter().fold(0, |any, rows| any | rows)),
//!             Op::Implies => Ok(!operands[0] | operands[1]),
//!             _ => Err(Error::unsupported("tables", op)),
//!         }
//!     }
//! }
//!
//! struct TableEngine {
//!     info: SolverInfo,
//!     translator: Translator<Tables>,
//!     /// The rows that the assertions allow, now and at each push.
//!     allowed: u64,
//!     at_pushes: Vec<u64>,
//!     model_row: u32,
//! }
//!
//! impl Library for TableEngine {
//!     fn open(_: &Config) -> Result<Self> {
//!         let mut info = SolverInfo::new("tables", "1");
//!         info.features = Features::NONE;
//!         let translator = Translator::new(Tables::default());
//!         Ok(Self { info, translator, allowed: u64::MAX, at_pushes: Vec::new(), model_row: 0 })
//!     }
//! }
//!
//! impl Engine for TableEngine {
//!     fn info(&self) -> &SolverInfo {
//!         &self.info
//!     }
//!     fn restart(&mut self, _: Needs) -> Result<()> {
//!         Ok(()) // The host opens a new object for each restart.
//!     }
//!     fn serves(&self, _: Needs) -> bool {
//!         true
//!     }
//!     fn push(&mut self, _: &Budget) -> Result<()> {
//!         self.translator.push();
//!         self.at_pushes.push(self.allowed);
//!         Ok(())
//!     }
//!     fn pop(&mut self) -> Result<()> {
//!         self.translator.pop();
//!         self.allowed = self.at_pushes.pop().expect("the driver never pops an empty stack");
//!         Ok(())
//!     }
//!     fn assert(&mut self, formula: &Term) -> Result<()> {
//!         self.allowed &= self.translator.term(formula)?;
//!         Ok(())
//!     }
//!     fn check(&mut self, literals: &[Term], _: &Budget) -> Result<Verdict> {
//!         let rows = self.translator.terms(literals)?.iter().fold(self.allowed, |all, rows| all & rows);
//!         self.model_row = rows.trailing_zeros();
//!         Ok(if rows == 0 { Verdict::Unsat } else { Verdict::Sat })
//!     }
//!     fn values(&mut self, terms: &[Term], _: &Budget) -> Result<Vec<Option<Value>>> {
//!         let tables = self.translator.terms(terms)?;
//!         Ok(tables.iter().map(|rows| Some((rows >> self.model_row & 1 == 1).into())).collect())
//!     }
//!     fn interpretations(&mut self, _: &[Function], _: &Budget) -> Result<Vec<Option<Interpretation>>> {
//!         Err(Error::unsupported("tables", Feature::Uninterpreted))
//!     }
//!     fn core(&mut self, literals: &[Term], _: &Budget) -> Result<Vec<bool>> {
//!         Ok(vec![true; literals.len()])
//!     }
//! }
//!
//! let mut solver = Host::<TableEngine>::driver(&Config::default())?;
//! let [p, q] = ["p", "q"].map(Bool::var);
//! solver.assert((&p | &q) & !&p)?;
//! assert!(solver.check()?.is_sat() && solver.eval(&q)?);
//! assert!(solver.prove(p.implies(&q))?.is_proved());
//! # Ok::<(), Error>(())
//! ```

mod assignment;
mod builder;
mod host;
mod instance;
mod library;
mod read;
mod stack;
mod translator;
mod watchdog;

pub use assignment::Assignment;
pub use builder::{Builder, DatatypePlan, NativeHints};
pub use host::Host;
pub use library::Library;
pub use read::read_term;
pub use translator::Translator;

pub use crate::model::arrays::array_of;
pub use crate::smtlib::model_syntax::apply_named;
