//! cvc5 as an engine. Its logic and options are fixed once it has started, so new needs replace it.

use satisfiability_core::backend::{Engine, Needs, Watch};
use satisfiability_core::internal::Host;
use satisfiability_core::{Config, Error, Feature, Function, Interpretation, Result, SolverInfo, Term, Value, Verdict};

use crate::session::Session;

#[derive(Debug)]
pub(crate) struct Cvc5Engine {
    info: SolverInfo,
    config: Config,
    host: Host<Session>,
    /// What the session was prepared for; `None` until its logic is set.
    needs: Option<Needs>,
}

impl Cvc5Engine {
    pub(crate) fn start(config: &Config) -> Result<Self> {
        config.validate()?;
        let settings = config.clone();
        let mut host = Host::new(move || Session::new(&settings))?;
        let version = host.read(&[], &Watch::new(None), |session, _| session.version())?;
        let version = crate::version::accept(&version).map_err(|reason| Error::unavailable(crate::NAME, reason))?;
        Ok(Self { info: SolverInfo::new(crate::NAME, version), config: config.clone(), host, needs: None })
    }
}

impl Engine for Cvc5Engine {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn has_candidate_models(&self) -> bool {
        true
    }

    /// It gives wrong models in formats with a very short exponent.
    fn has_doubtful_models(&self, needs: Needs) -> bool {
        needs.features.contains(Feature::Floats)
    }

    fn restart(&mut self, needs: Needs) -> Result<()> {
        if self.needs.is_some() {
            let settings = self.config.clone();
            self.host.restart(move || Session::new(&settings))?;
        }
        self.needs = Some(needs);
        let chosen = self.config.logic.clone().filter(|_| !needs.is_side_check);
        let logic = chosen.unwrap_or_else(|| needs.logic().into());
        self.host.read(&[], &Watch::new(None), move |session, _| session.prepare(needs, &logic))
    }

    fn serves(&self, needs: Needs) -> bool {
        self.needs == Some(needs)
    }

    fn push(&mut self, _: &Watch) -> Result<()> {
        self.host.push();
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.host.pop();
        Ok(())
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        self.host.assert(formula);
        Ok(())
    }

    fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict> {
        let literals = literals.to_vec();
        self.host.check(watch, move |session, watch| session.check(&literals, watch))
    }

    fn values(&mut self, terms: &[Term], watch: &Watch) -> Result<Vec<Option<Value>>> {
        self.host.read(terms, watch, Session::values)
    }

    fn interpretations(&mut self, functions: &[Function], watch: &Watch) -> Result<Vec<Option<Interpretation>>> {
        let functions = functions.to_vec();
        self.host.read(&[], watch, move |session, _| session.interpretations(&functions))
    }

    fn core(&mut self, literals: &[Term], watch: &Watch) -> Result<Vec<bool>> {
        self.host.read(literals, watch, Session::core)
    }
}
