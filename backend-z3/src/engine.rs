//! Z3 as an engine, and which of its solver objects suits a problem.

use satisfiability_core::backend::{Engine, Needs, Watch};
use satisfiability_core::internal::Host;
use satisfiability_core::{Config, Error, Feature, Function, Interpretation, Result, SolverInfo, Term, Value, Verdict};
use z3_sys::Z3_get_version;

use crate::session::Session;

#[derive(Debug)]
pub(crate) struct Z3Engine {
    info: SolverInfo,
    config: Config,
    host: Host<Session>,
    /// The logic that the session was made for.
    logic: Option<String>,
    is_used: bool,
}

impl Z3Engine {
    pub(crate) fn start(config: &Config) -> Result<Self> {
        config.validate()?;
        let [mut major, mut minor, mut patch, mut revision] = [0; 4];
        // SAFETY: it only writes the four numbers.
        unsafe { Z3_get_version(&raw mut major, &raw mut minor, &raw mut patch, &raw mut revision) };
        let version =
            crate::version::accept([major, minor, patch]).map_err(|reason| Error::unavailable(crate::NAME, reason))?;
        let mut info = SolverInfo::new(crate::NAME, version);
        info.can_interrupt = true;
        let settings = config.clone();
        let host = Host::new(move || Session::new(&settings))?;
        Ok(Self { info, config: config.clone(), host, logic: config.logic.clone(), is_used: false })
    }

    /// The user's logic, as long as it has all that is needed. Z3's solver for a logic refuses
    /// nothing, and takes the operators of other theories for uninterpreted ones.
    fn logic_for(&self, needs: Needs) -> Option<&str> {
        self.config.logic.as_deref().filter(|logic| !needs.is_side_check && !needs.exceeds(logic))
    }
}

impl Engine for Z3Engine {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn has_candidate_models(&self) -> bool {
        true
    }

    /// Z3 5.5 can leave a placeholder for a string in a datatype or an array.
    fn has_doubtful_models(&self, needs: Needs) -> bool {
        [Feature::Datatypes, Feature::Arrays].iter().any(|holder| needs.features.covers(Feature::Strings | *holder))
    }

    fn restart(&mut self, needs: Needs) -> Result<()> {
        if self.is_used || !self.serves(needs) {
            self.logic = self.logic_for(needs).map(String::from);
            let mut settings = self.config.clone();
            settings.logic = self.logic.clone();
            self.host.restart(move || Session::new(&settings))?;
        }
        self.is_used = true;
        Ok(())
    }

    fn serves(&self, needs: Needs) -> bool {
        self.host.library().is_some() && self.logic.as_deref() == self.logic_for(needs)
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
