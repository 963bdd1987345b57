//! What comes before the first assertion: the library's version, a solver object and its parameters.

use satisfiability_core::{Error, OptionValue, Result};
use z3_sys::{Z3_get_version, Z3_params, Z3_solver};

use crate::handle::{Context, Handle};

/// The version of the library that was loaded, unless it is too old.
pub(crate) fn linked_version() -> Result<String> {
    let [mut major, mut minor, mut patch, mut revision] = [0; 4];
    // SAFETY: it only writes the four numbers.
    unsafe { Z3_get_version(&raw mut major, &raw mut minor, &raw mut patch, &raw mut revision) };
    crate::version::accept([major, minor, patch]).map_err(|reason| Error::unavailable(crate::NAME, reason))
}

pub(crate) fn new_solver(
    context: &Context,
    logic: Option<&str>,
    options: &[(String, OptionValue)],
) -> Result<Handle<Z3_solver>> {
    let solver = match logic {
        None | Some("ALL") => make!(context, Z3_mk_solver())?,
        Some(logic) => {
            let logic = context.symbol(logic)?;
            make!(context, Z3_mk_solver_for_logic(logic))?
        }
    };
    // Z3 would otherwise take over the whole process's Ctrl-C during a check.
    set_parameter(context, &solver, "ctrl_c", &false.into())?;
    // Tidying each model takes a tenth of a quick check, and our reader does not need it.
    set_parameter(context, &solver, "compact", &false.into())?;
    if !options.is_empty() {
        // Z3 checks parameters only once the solver is in use.
        call!(context, Z3_solver_get_num_scopes(solver.raw))?;
    }
    for (name, value) in options {
        set_parameter(context, &solver, name, value)?;
    }
    Ok(solver)
}

pub(crate) fn set_parameter(
    context: &Context,
    solver: &Handle<Z3_solver>,
    name: &str,
    value: &OptionValue,
) -> Result<()> {
    let parameters = one_parameter(context, name, value)?;
    call!(context, Z3_solver_set_params(solver.raw, parameters.raw))
}

pub(crate) fn one_parameter(context: &Context, name: &str, value: &OptionValue) -> Result<Handle<Z3_params>> {
    let parameters = make!(context, Z3_mk_params())?;
    let key = context.symbol(name)?;
    match value {
        OptionValue::Bool(flag) => call!(context, Z3_params_set_bool(parameters.raw, key, *flag))?,
        OptionValue::Int(number) => {
            let Ok(number) = u32::try_from(*number) else {
                return Err(Error::Invalid(format!("{number} is out of range for the option `{name}`")));
            };
            call!(context, Z3_params_set_uint(parameters.raw, key, number))?;
        }
        OptionValue::Decimal(number) => call!(context, Z3_params_set_double(parameters.raw, key, *number))?,
        text => {
            let text = context.symbol(&text.to_string())?;
            call!(context, Z3_params_set_symbol(parameters.raw, key, text))?;
        }
    }
    Ok(parameters)
}
