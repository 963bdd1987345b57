//! Quantifier elimination by Z3's tactics.

use std::ffi::CStr;

use satisfiability_core::Result;
use z3_sys::Z3_tactic;

use crate::handle::{Context, Handle, NativeTerm, raws};
use crate::setup::put;

/// A formula that is equivalent to `formula`. It keeps the quantifiers that Z3 cannot eliminate.
pub(crate) fn eliminate(context: &Context, formula: &NativeTerm) -> Result<NativeTerm> {
    let goal = make!(context, Z3_mk_goal(false, false, false))?;
    call!(context, Z3_goal_assert(goal.raw, formula.raw))?;
    let tactic = tactic(context)?;
    let result = make!(context, Z3_tactic_apply(tactic.raw, goal.raw))?;
    let mut cases = Vec::new();
    for position in 0..call!(context, Z3_apply_result_get_num_subgoals(result.raw))? {
        let case = make!(context, Z3_apply_result_get_subgoal(result.raw, position))?;
        let mut conjuncts = vec![make!(context, Z3_mk_true())?];
        for index in 0..call!(context, Z3_goal_size(case.raw))? {
            conjuncts.push(make!(context, Z3_goal_formula(case.raw, index))?);
        }
        cases.push(make!(context, Z3_mk_and(conjuncts.len() as u32, raws(&conjuncts).as_ptr()))?);
    }
    cases.push(make!(context, Z3_mk_false())?);
    make!(context, Z3_mk_or(cases.len() as u32, raws(&cases).as_ptr()))
}

/// `qe` goes before `qe2`, since the portable method is much like the latter. It is wrong about squares that
/// cancel, unless `simplify` has multiplied them out.
fn tactic(context: &Context) -> Result<Handle<Z3_tactic>> {
    let named = |name: &CStr| make!(context, Z3_mk_tactic(name.as_ptr()));
    let with_flag = |name: &CStr, flag: &str| {
        let (plain, parameters) = (named(name)?, make!(context, Z3_mk_params())?);
        put(context, &parameters, flag, &true.into())?;
        make!(context, Z3_tactic_using_params(plain.raw, parameters.raw))
    };
    let has_quantifiers = make!(context, Z3_mk_probe(c"has-quantifiers".as_ptr()))?;
    let by_models = named(c"qe2")?;
    let for_the_rest = make!(context, Z3_tactic_when(has_quantifiers.raw, by_models.raw))?;
    let mut tactic = with_flag(c"simplify", "som")?;
    for next in [named(c"qe-light")?, with_flag(c"qe", "qe_nonlinear")?, for_the_rest] {
        tactic = make!(context, Z3_tactic_and_then(tactic.raw, next.raw))?;
    }
    Ok(tactic)
}
