//! What each process of one engine is to be given, by what the user chose and what is known of the solver.

use satisfiability_core::backend::{Abilities, Capability, Construct, Needs, Purpose};
use satisfiability_core::{Config, Error, Feature, OptionValue, Result, Term};

use crate::definitions::may_define_bit_vector;
use crate::dialogue::set_option;
use crate::inference::Interpolation;
use crate::launch::Launch;
use crate::omissions::{Omissions, Optional};
use crate::profile::Mode;
use crate::quirks::Identity;
use crate::session::Guessing;

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) launch: Launch,
    pub(crate) config: Config,
    /// The user's raw `set-option` commands.
    pub(crate) raw_options: Vec<String>,
    /// As the first process that answered told it.
    pub(crate) identity: Identity,
    /// Those that its refusals have shown.
    found_omissions: Omissions,
    /// It has refused an option as one in a [restricted mode](crate::quirks::Quirks::restricted_mode_mark) does.
    is_restricted: bool,
    /// Some formula has made its [models doubtful](crate::quirks::Quirks::doubtful_models_after_definitions).
    has_had_definition: bool,
}

impl Setup {
    pub(crate) fn new(launch: &Launch, config: &Config) -> Self {
        Self {
            launch: launch.clone(),
            config: config.clone(),
            raw_options: Vec::new(),
            identity: Identity::Untold,
            found_omissions: Omissions::NONE,
            is_restricted: false,
            has_had_definition: false,
        }
    }

    /// Has later processes do without `part`, and tells whether that changes anything.
    pub(crate) fn omit(&mut self, part: Optional) -> bool {
        let is_users_choice = part == Optional::NarrowLogics && self.config.logic.is_some();
        let is_known_solver = self.launch.profile.name.is_some() || self.identity.quirks().omissions.is_some();
        if is_known_solver || is_users_choice || self.found_omissions.has(part) {
            return false;
        }
        self.found_omissions = self.found_omissions.and(part);
        true
    }

    /// Has later processes do without the options that we choose, if `error` shows that they must.
    /// It tells whether that changes anything.
    pub(crate) fn omit_tuning_after(&mut self, error: &Error) -> bool {
        let (Error::Solver(failure), Some(mark)) = (error, self.identity.quirks().restricted_mode_mark) else {
            return false;
        };
        failure.message.contains(mark) && !std::mem::replace(&mut self.is_restricted, true)
    }

    /// Has later processes do without the profile's retired flag, if `error` comes of that. It tells whether it does.
    pub(crate) fn omit_retired_flag_after(&mut self, error: &Error) -> bool {
        let (Identity::Untold, Some(retired)) = (&self.identity, &self.launch.profile.retired_flag) else {
            return false;
        };
        let Some(launch) = retired.launch_after(&self.launch, error) else { return false };
        self.launch = launch;
        true
    }

    /// Fails if the solver, as far as it has told which it is, cannot be trusted with its command line.
    pub(crate) fn check_arguments(&self) -> Result<()> {
        let Identity::Told { version, quirks } = &self.identity else { return Ok(()) };
        if let Some(retired) = &self.launch.profile.retired_flag {
            retired.check_version(&self.launch, version)?;
        }
        quirks.option_syntax.map_or(Ok(()), |syntax| syntax.check(&self.launch.arguments))
    }

    /// Takes note of an asserted `formula`, if that bears on what the solver's models are worth.
    pub(crate) fn note_assertion(&mut self, formula: &Term) {
        if !self.has_had_definition && self.identity.quirks().doubtful_models_after_definitions.is_some() {
            self.has_had_definition = may_define_bit_vector(formula);
        }
    }

    /// The command that sets an option of the user's.
    pub(crate) fn option_command(&self, name: &str, value: &OptionValue) -> String {
        match value {
            // `Config::validate` has refused any text that would need an escape.
            OptionValue::Text(word) if self.identity.quirks().needs_words_quoted && word.parse::<bool>().is_err() => {
                set_option(name, &format!("\"{word}\""))
            }
            _ => set_option(name, &value.to_smtlib()),
        }
    }

    pub(crate) fn option_commands(&self) -> impl Iterator<Item = String> {
        let configured = self.config.options.iter().map(|(name, value)| self.option_command(name, value));
        configured.chain(self.raw_options.iter().cloned())
    }

    fn has_options(&self) -> bool {
        !self.config.options.is_empty() || !self.raw_options.is_empty()
    }

    /// The names and values of the options that are set only around each check.
    pub(crate) fn check_limits(&self) -> Vec<(&'static str, String)> {
        let limits = self.identity.quirks().check_limits.iter();
        limits.filter_map(|&limit| Some((limit, self.config.option(limit)?.to_smtlib()))).collect()
    }

    /// The commands ahead of the logic that depend on which solver it has said it is.
    pub(crate) fn late_commands(&self) -> Vec<String> {
        let mut commands: Vec<String> = self.check_limits().iter().map(|(name, _)| set_option(name, "0")).collect();
        if let Some(seed) = self.config.seed {
            commands.extend(self.seed_commands(seed));
        }
        commands
    }

    /// An option that the user has set is left alone.
    pub(crate) fn seed_commands(&self, seed: u32) -> Vec<String> {
        let unset = self.identity.quirks().seed_options.iter().filter(|name| !self.may_have_set(name));
        unset.map(|name| set_option(name, &seed.to_string())).collect()
    }

    pub(crate) fn omissions(&self) -> Omissions {
        self.found_omissions.with_those_of(self.identity.quirks().omissions.unwrap_or_default())
    }

    fn is_as_profiled(&self) -> bool {
        !self.has_options() && !self.launch.has_own_arguments()
    }

    /// A wrong guess draws an error. An option or an argument may make that fatal, and a transcript
    /// must replay cleanly.
    pub(crate) fn guessing(&self) -> Guessing {
        let survives_errors = self.launch.profile.allows_shortcuts && self.identity.quirks().survives_errors;
        if survives_errors && self.is_as_profiled() && self.launch.transcript.is_none() {
            Guessing::Allowed
        } else {
            Guessing::Forbidden
        }
    }

    pub(crate) fn mode(&self, needs: Needs) -> Mode {
        let mut mode = (self.launch.profile.mode)(needs);
        let quirks = self.identity.quirks();
        let needed = quirks.options_for_features.iter().filter(|(feature, ..)| needs.features.contains(*feature));
        mode.tuning.extend(needed.map(|&(_, name, value)| (name, value)));
        if needs.features.contains(Feature::ConstantArrays) {
            mode.numerals = quirks.numerals_in_arrays;
        }
        if self.is_restricted {
            mode.tuning.clear();
        }
        match needs.purpose {
            Purpose::Interpolation if quirks.interpolation == Some(Interpolation::OfAssertions) => {
                mode.tuning.push(("produce-interpolants", "true"));
            }
            Purpose::Proof => mode.tuning.push(("produce-proofs", "true")),
            Purpose::HornClauses => mode.logic = needs.logic().into(),
            Purpose::HornClausesAsGiven => {
                mode.logic = needs.logic().into();
                mode.tuning.extend(quirks.horn_as_given.unwrap_or_default());
            }
            Purpose::GuidedHornClauses => {
                mode.logic = needs.logic().into();
                mode.tuning.extend(quirks.horn_guidance);
            }
            _ => {}
        }
        mode.tuning.retain(|(name, _)| !self.may_have_set(name));
        let omissions = self.omissions();
        mode.cores &= !omissions.has(Optional::Cores) && !omissions.has(Optional::Assumptions);
        let is_on = |name: &&str| self.config.option(name).is_some_and(|value| value.to_string() == "true");
        mode.cores &= !quirks.options_without_cores.iter().any(is_on);
        if omissions.has(Optional::NarrowLogics) {
            mode.logic = "ALL".into();
        }
        if let Some(logic) = self.config.logic.as_ref().filter(|logic| self.keeps_to(logic, needs)) {
            mode.logic = logic.clone().into();
            mode.extra_argument = None;
        }
        if mode.logic == "HORN" && quirks.hidden_in_horn.iter().any(|&theory| needs.features.contains(theory)) {
            mode.logic = "ALL".into();
            mode.tactic = Some("horn");
        }
        mode
    }

    fn may_have_set(&self, option: &str) -> bool {
        let in_arguments = self.launch.arguments.iter().any(|argument| argument.to_string_lossy().contains(option));
        in_arguments || self.option_commands().any(|command| command.contains(option))
    }

    /// Whether the user's `logic` is to be set for `needs`.
    fn keeps_to(&self, logic: &str, needs: Needs) -> bool {
        // A solver refuses what is outside its logic, and where it does not, it must get another.
        let is_unsafe = self.identity.quirks().lets_other_theories_into(logic) && needs.exceeds(logic);
        !needs.is_side_check && !is_unsafe
    }

    pub(crate) fn abilities(&self) -> Abilities {
        let profile = self.launch.profile;
        let quirks = self.identity.quirks();
        let after_definitions = quirks.doubtful_models_after_definitions.filter(|_| self.has_had_definition);
        let mut abilities = profile.abilities.with_doubtful_models(after_definitions.unwrap_or(quirks.doubtful_models));
        let logic_has_them =
            self.config.logic.as_deref().map_or(profile.infers_widest_logic, |logic| matches!(logic, "ALL" | "QF_FD"));
        if quirks.has_counting_operators && logic_has_them {
            abilities = abilities.taking(Construct::Counting);
        }
        if !quirks.errs_on_nested_quantifiers {
            abilities = abilities.taking(Construct::NestedQuantifiers);
        }
        // A wrapper may not be made to run twice at once, and would have to in every slow check with a scope.
        if quirks.has_one_off_methods && self.launch.runs_known_program() {
            abilities = abilities.offering(Capability::OneOffMethods);
        }
        if self.launch.runs_known_program() && !quirks.lacks.contains(&Feature::Ints) {
            abilities = abilities.offering(Capability::EncodedIntegers);
        }
        // The user's options may be for the general method alone.
        if quirks.has_narrow_logic
            && profile.infers_widest_logic
            && self.config.logic.is_none()
            && self.is_as_profiled()
        {
            abilities = abilities.offering(Capability::NarrowLogic);
        }
        // A transcript has no place for a process that runs beside a whole series of checks.
        if quirks.has_optimizer
            && self.launch.runs_known_program()
            && !self.has_options()
            && self.launch.transcript.is_none()
        {
            abilities = abilities.offering(Capability::Wishes);
        }
        if quirks.elimination.is_some() {
            abilities = abilities.offering(Capability::Elimination);
        }
        if quirks.interpolation.is_some() {
            abilities = abilities.offering(Capability::Interpolation);
        }
        if quirks.has_proofs {
            abilities = abilities.offering(Capability::Proofs);
        }
        if quirks.horn_as_given.is_some() {
            abilities = abilities.offering(Capability::HornClauses);
        }
        abilities
    }
}
