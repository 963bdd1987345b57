//! What comes before the first assertion: the library's version, a solver object and its parameters.

use satisfiability_core::{Config, Error, OptionValue, Result};
use z3_sys::{ParamKind, Z3_get_version, Z3_params, Z3_solver};

use crate::handle::{Context, Handle};

/// The newest release that was tried.
pub(crate) const NEWEST_KNOWN_VERSION: &str = "5.5.0";

/// The version of the library that was loaded, unless it is too old.
pub(crate) fn linked_version() -> Result<String> {
    let [mut major, mut minor, mut patch, mut revision] = [0; 4];
    // SAFETY: it only writes the four numbers.
    unsafe { Z3_get_version(&raw mut major, &raw mut minor, &raw mut patch, &raw mut revision) };
    crate::version::accept([major, minor, patch]).map_err(|reason| Error::unavailable(crate::NAME, reason))
}

/// A solver object with its parameters.
pub(crate) struct TunedSolver {
    pub(crate) object: Handle<Z3_solver>,
    /// Z3 puts some parameters back to their defaults whenever it is given others, so it always gets them all.
    parameters: Handle<Z3_params>,
}

impl TunedSolver {
    pub(crate) fn new(context: &Context, logic: Option<&str>, config: &Config) -> Result<Self> {
        let object = match logic {
            None | Some("ALL") => make!(context, Z3_mk_solver())?,
            Some(logic) => {
                let logic = context.symbol(logic)?;
                make!(context, Z3_mk_solver_for_logic(logic))?
            }
        };
        let solver = Self { object, parameters: make!(context, Z3_mk_params())? };
        // Z3 would otherwise take over the whole process's Ctrl-C during a check.
        put(context, &solver.parameters, "ctrl_c", &false.into())?;
        // Tidying each model takes a tenth of a quick check, and our reader does not need it.
        put(context, &solver.parameters, "compact", &false.into())?;
        if let Some(seed) = config.seed {
            put(context, &solver.parameters, "random_seed", &seed.into())?;
        }
        solver.hand_over(context)?;
        if !config.options.is_empty() {
            // Z3 checks parameters only once the solver is in use.
            call!(context, Z3_solver_get_num_scopes(solver.object.raw))?;
        }
        for (name, value) in &config.options {
            solver.set_users_option(context, name, value)?;
        }
        Ok(solver)
    }

    pub(crate) fn set(&self, context: &Context, name: &str, value: &OptionValue) -> Result<()> {
        put(context, &self.parameters, name, value)?;
        self.hand_over(context)
    }

    fn hand_over(&self, context: &Context) -> Result<()> {
        call!(context, Z3_solver_set_params(self.object.raw, self.parameters.raw))
    }

    fn set_users_option(&self, context: &Context, name: &str, value: &OptionValue) -> Result<()> {
        let descriptions = make!(context, Z3_solver_get_param_descrs(self.object.raw))?;
        let kind_of = |key: &str| {
            let key = context.symbol(key)?;
            call!(context, Z3_param_descrs_get_kind(descriptions.raw, key))
        };
        // An object has one seed for all of its engines.
        let full_name =
            if name == "sat.random_seed" { "random_seed".into() } else { name.to_lowercase().replace('-', "_") };
        let key = match full_name.split_once('.') {
            Some((_module, rest)) if kind_of(&full_name)? == ParamKind::Invalid => rest,
            _ => &full_name,
        };
        // Unlike its reader of scripts, Z3's API takes no whole number for a fraction.
        let value = match value {
            OptionValue::Int(number) if kind_of(key)? == ParamKind::Double => &OptionValue::Decimal(*number as f64),
            _ => value,
        };
        let alone = make!(context, Z3_mk_params())?;
        put(context, &alone, &full_name, value)?;
        match call!(context, Z3_params_validate(alone.raw, descriptions.raw)) {
            // Its other parameters are for the whole process, and would reach every solver in it.
            Err(Error::Solver(failure)) if failure.message.starts_with("unknown parameter") => {
                Err(Error::unsupported(crate::NAME, format!("the option `{name}`")))
            }
            Err(error) => Err(error),
            Ok(()) => self.set(context, key, value),
        }
    }
}

pub(crate) fn put(context: &Context, parameters: &Handle<Z3_params>, name: &str, value: &OptionValue) -> Result<()> {
    let key = context.symbol(name)?;
    match value {
        OptionValue::Bool(flag) => call!(context, Z3_params_set_bool(parameters.raw, key, *flag)),
        OptionValue::Int(number) => {
            let Ok(number) = u32::try_from(*number) else {
                return Err(Error::Invalid(format!("{number} is out of range for the option `{name}`")));
            };
            call!(context, Z3_params_set_uint(parameters.raw, key, number))
        }
        OptionValue::Decimal(number) => call!(context, Z3_params_set_double(parameters.raw, key, *number)),
        text => {
            let text = context.symbol(&text.to_string())?;
            call!(context, Z3_params_set_symbol(parameters.raw, key, text))
        }
    }
}
