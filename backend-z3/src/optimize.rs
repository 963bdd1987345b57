//! Z3's own optimiser, for soft constraints.

use std::ffi::CString;

use satisfiability_core::{BigInt, Result};
use z3_sys::{Z3_L_TRUE, Z3_model, Z3_optimize, Z3_solver};

use crate::handle::{Context, Handle, NativeTerm, copy, failure};
use crate::setup::put;

pub(crate) struct Optimizer {
    context: Context,
    optimizer: Handle<Z3_optimize>,
}

impl Optimizer {
    /// One that has the assertions of `solver`.
    pub(crate) fn like(context: &Context, solver: &Handle<Z3_solver>) -> Result<Self> {
        let optimizer = make!(context, Z3_mk_optimize())?;
        // Z3 would otherwise take over the whole process's Ctrl-C.
        let parameters = make!(context, Z3_mk_params())?;
        put(context, &parameters, "ctrl_c", &false.into())?;
        call!(context, Z3_optimize_set_params(optimizer.raw, parameters.raw))?;
        for formula in make!(context, Z3_solver_get_assertions(solver.raw))?.terms()? {
            call!(context, Z3_optimize_assert(optimizer.raw, formula.raw))?;
        }
        Ok(Self { context: context.clone(), optimizer })
    }

    pub(crate) fn soft(&self, formula: &NativeTerm, weight: &BigInt) -> Result<()> {
        let weight = CString::new(weight.to_string()).map_err(|error| failure(error.to_string()))?;
        let group = self.context.symbol("soft_constraints")?;
        call!(self.context, Z3_optimize_assert_soft(self.optimizer.raw, formula.raw, weight.as_ptr(), Some(group)))?;
        Ok(())
    }

    /// The least weight of the soft constraints that fail, and a model with that.
    pub(crate) fn solve(&self) -> Result<(BigInt, Handle<Z3_model>)> {
        if call!(self.context, Z3_optimize_check(self.optimizer.raw, 0, [].as_ptr()))? != Z3_L_TRUE {
            return Err(failure("its optimiser found no optimum"));
        }
        let least = make!(self.context, Z3_optimize_get_lower(self.optimizer.raw, 0))?;
        let digits = copy(call!(self.context, Z3_get_numeral_string(least.raw))?);
        let least = digits.parse().map_err(|_| failure(format!("its optimiser gave {digits} for a weight")))?;
        Ok((least, make!(self.context, Z3_optimize_get_model(self.optimizer.raw))?))
    }
}
