//! One input, checked by all backends.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use satisfiability::smtlib::{Command, Interpreter, Response, Script};
use satisfiability::{AnySolver, Backend, Differential, Disagreement, Error, Fault, Features, Generator, ModelCheck};
use satisfiability::{Opinion, Result, Setting, Solver, SolverExt, SolverInfo, Verdict};

use super::Arguments;
use super::inputs::Input;
use super::preamble::Preamble;
use crate::files::{create_new, unwritable};
use crate::results::{CertificateRecord, STATUS};

pub(super) struct Case {
    pub(super) input: String,
    /// The logic that the backends were set to.
    pub(super) logic: Option<String>,
    /// For each check, the backends' opinions, and then that of the file's status if it has one.
    pub(super) checks: Vec<Vec<Opinion>>,
    /// For each unsat that was to be certified.
    pub(super) certificates: Vec<CertificateRecord>,
    pub(super) fault: Option<Disagreement>,
    pub(super) preamble: Preamble,
    pub(super) saved_at: Option<PathBuf>,
    pub(super) error: Option<Error>,
}

pub(super) struct Examiner<'a> {
    pub(super) members: Vec<SolverInfo>,
    backends: &'a [Backend],
    solver: Differential,
    /// The logic that the members of `solver` were set to.
    logic: Option<String>,
    generator: Option<Generator>,
    arguments: &'a Arguments,
}

impl<'a> Examiner<'a> {
    pub(super) fn start(backends: &'a [Backend], arguments: &'a Arguments) -> Result<Self> {
        if let Some(folder) = &arguments.reduce {
            fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
        }
        let logic = arguments.logic.clone();
        let solvers = start_all(backends, arguments.timeout, logic.as_deref())?;
        let members = solvers.iter().map(|solver| solver.info().clone()).collect();
        let features = arguments.theories.iter().fold(Features::NONE, |all, theory| all | theory.features());
        let generator = arguments.random.map(|_| Generator::new(0, features));
        Ok(Self { members, backends, solver: differential_of(solvers, arguments)?, logic, generator, arguments })
    }

    pub(super) fn examine(&mut self, input: &Input) -> Case {
        let mut case = Case {
            input: input.to_string(),
            logic: None,
            checks: Vec::new(),
            certificates: Vec::new(),
            fault: None,
            preamble: Preamble::default(),
            saved_at: None,
            error: None,
        };
        case.error = self.try_examine(input, &mut case).err();
        case
    }

    fn try_examine(&mut self, input: &Input, case: &mut Case) -> Result<()> {
        case.logic = self.arguments.logic.clone();
        let script = match input {
            Input::File(path) => crate::input::Input::open(path, None)?.into_script()?,
            Input::Unusable(_, reason) => return Err(Error::Invalid(reason.clone())),
            Input::Random { seed, number } => {
                let generator = self.generator.get_or_insert_with(|| Generator::new(0, Features::NONE));
                generator.reseed(seed.rotate_left(32) ^ *number as u64);
                let script = random_script(generator);
                if case.logic.is_none() && number % 4 == 3 {
                    case.logic = Some(generator.logic().into());
                }
                script
            }
        };
        if case.logic != self.logic {
            let solvers = start_all(self.backends, self.arguments.timeout, case.logic.as_deref())?;
            self.solver = differential_of(solvers, self.arguments)?;
            self.logic = case.logic.clone();
        }
        self.run(&script, case)?;
        self.save(case)
    }

    fn run(&mut self, script: &Script, case: &mut Case) -> Result<()> {
        self.solver.reset()?;
        // The last input's settings were kept for reducing its fault.
        self.solver.configure(&Setting::Initial)?;
        self.solver.set_timeout(None);
        let mut interpreter = Interpreter::new(&mut self.solver);
        let mut status = None;
        for (position, command) in script.commands().iter().enumerate() {
            match command {
                Command::SetInfo(keyword, value) if keyword == "status" => {
                    status = [Verdict::Sat, Verdict::Unsat].into_iter().find(|verdict| verdict.name() == value);
                }
                Command::Check(_) => {
                    let so_far = &script.commands()[..=position];
                    check(&mut interpreter, &self.members, so_far, status.take(), case);
                }
                Command::GetValue(_) | Command::Eval(_) | Command::GetAssignment(_) => {
                    ask_values(&mut interpreter, command, case)
                }
                Command::GetQe(_) | Command::GetInterpolant(..) => ask_formula(&mut interpreter, command, case),
                Command::Assert { .. }
                | Command::Push(_)
                | Command::Pop(_)
                | Command::Reset
                | Command::ResetAssertions
                | Command::SetOption(..)
                | Command::SetLogic(_)
                | Command::Minimize(_)
                | Command::Maximize(_)
                | Command::AssertSoft { .. } => {
                    // A refused assertion shows as an error of the checks that it bears on.
                    let outcome = interpreter.execute(command);
                    if outcome.is_ok() && interpreter.refusal().is_none() {
                        case.preamble.follow(command);
                    }
                }
                _ => {}
            }
            if case.fault.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn save(&mut self, case: &mut Case) -> Result<()> {
        let (Some(folder), Some(fault)) = (&self.arguments.reduce, &mut case.fault) else { return Ok(()) };
        // A status holds only for the script as it stands, so a fault that rests on it cannot be shrunk.
        let says = |verdict: Verdict| {
            let mut of_solvers = fault.opinions.iter().filter(|opinion| opinion.solver.name != STATUS);
            of_solvers.any(|opinion| opinion.answer.as_ref().ok() == Some(&verdict))
        };
        if fault.fault != Fault::Verdicts || (says(Verdict::Sat) && says(Verdict::Unsat)) {
            *fault = self.solver.reduce(fault, self.arguments.reduce_budget);
        }
        let stem = Path::new(&case.input).file_stem().unwrap_or_default().to_string_lossy();
        let (path, file) = create_new(folder, &stem, "smt2")?;
        let mut out = BufWriter::new(file);
        let summary = [format!("{}: {}", case.input, fault.fault)]
            .into_iter()
            .chain(case.logic.iter().map(|logic| format!("with --logic {logic}")))
            .chain(fault.opinions.iter().map(Opinion::to_string));
        summary.collect::<Vec<_>>().join("\n").split(['\n', '\r']).try_for_each(|line| writeln!(out, "; {line}"))?;
        out.write_all(case.preamble.options().as_bytes())?;
        case.preamble.under_logic(&fault.script).write_to(out)?;
        case.saved_at = Some(path);
        Ok(())
    }
}

#[cfg(feature = "builtin")]
fn differential_of(solvers: Vec<AnySolver>, arguments: &Arguments) -> Result<Differential> {
    let certifier = satisfiability::Certifier::new().timeout(arguments.timeout);
    Ok(Differential::new(solvers)?.with_certifier(arguments.certify.then_some(certifier)))
}

#[cfg(not(feature = "builtin"))]
fn differential_of(solvers: Vec<AnySolver>, _: &Arguments) -> Result<Differential> {
    Differential::new(solvers)
}

fn start_all(backends: &[Backend], timeout: Duration, logic: Option<&str>) -> Result<Vec<AnySolver>> {
    let start = |backend: &Backend| {
        // A finding must show again when its case is reduced or replayed.
        let backend = backend.clone().timeout(timeout).repeatable();
        match logic {
            Some(logic) => backend.logic(logic).start(),
            None => backend.start(),
        }
    };
    backends.iter().map(start).collect()
}

/// A random problem that asks for the values of new terms after each check.
fn random_script(generator: &mut Generator) -> Script {
    let problem = generator.script();
    let mut commands = Vec::new();
    for command in problem.commands() {
        commands.push(command.clone());
        if matches!(command, Command::Check(_)) {
            commands.push(Command::GetValue(generator.queries(&problem).into_iter().map(Into::into).collect()));
        }
    }
    commands.into_iter().collect()
}

/// Carries out the check that `commands` end with. `status` is what the file says of it.
fn check(
    interpreter: &mut Interpreter<'_, Differential>,
    members: &[SolverInfo],
    commands: &[Command],
    status: Option<Verdict>,
    case: &mut Case,
) {
    let mut outcome = interpreter.execute(&commands[commands.len() - 1]);
    if matches!(outcome, Ok(Response::Verdict(Verdict::Sat))) && !has_sat_opinion(interpreter.solver()) {
        // An optimisation has ended with the proof that no model is better, which is not its verdict.
        outcome = interpreter.solver().check().and(outcome);
    }
    let mut opinions = interpreter.solver().opinions().to_vec();
    if let (Err(error), true) = (&outcome, opinions.is_empty()) {
        opinions = members.iter().map(|member| Opinion::new(member.clone(), Err(error.clone()))).collect();
    }
    opinions.extend(status.clone().map(|verdict| claim(verdict, &opinions)));
    case.checks.push(opinions.clone());
    #[cfg(feature = "builtin")]
    if let (Ok(Response::Verdict(Verdict::Unsat)), Some(certification)) =
        (&outcome, interpreter.solver().certification())
    {
        let error = certification.err().map(Error::to_string);
        case.certificates.push(CertificateRecord { check: case.checks.len(), verified: error.is_none(), error });
    }
    case.fault = match (outcome, status) {
        (Err(Error::Disagreement(found)), _) => Some(Disagreement::new(found.fault, opinions, found.script)),
        (Ok(Response::Verdict(verdict)), Some(claimed)) if !verdict.is_unknown() && verdict != claimed => {
            Some(Disagreement::new(Fault::Verdicts, opinions, commands.iter().cloned().collect()))
        }
        _ => None,
    };
}

/// Carries out `query` if the last check gave sat. A value that cannot be had is no fault.
fn ask_values(interpreter: &mut Interpreter<'_, Differential>, query: &Command, case: &mut Case) {
    let Some(recorded) = case.checks.last_mut() else { return };
    if !has_sat_opinion(interpreter.solver()) {
        return;
    }
    let outcome = interpreter.execute(query);
    for (opinion, latest) in recorded.iter_mut().zip(interpreter.solver().opinions()) {
        opinion.values = latest.values.clone().or(opinion.values.take());
        opinion.is_refuted |= latest.is_refuted;
    }
    if let Err(Error::Disagreement(found)) = outcome {
        // Any other fault came up in fetching or confirming the values, and has opinions of its own.
        if found.fault != Fault::InvalidValues {
            case.checks.push(found.opinions.clone());
        }
        case.fault = Some(*found);
    }
}

/// Carries out `query`, which counts as a check.
fn ask_formula(interpreter: &mut Interpreter<'_, Differential>, query: &Command, case: &mut Case) {
    if let Err(Error::Disagreement(found)) = interpreter.execute(query) {
        case.checks.push(found.opinions.clone());
        case.fault = Some(*found);
    } else {
        case.checks.push(interpreter.solver().opinions().to_vec());
    }
}

fn has_sat_opinion(solver: &Differential) -> bool {
    solver.opinions().iter().any(|opinion| matches!(opinion.answer, Ok(Verdict::Sat)))
}

fn claim(verdict: Verdict, opinions: &[Opinion]) -> Opinion {
    let is_refuted = verdict.is_unsat() && opinions.iter().any(|opinion| opinion.model == Some(ModelCheck::Holds));
    let mut opinion = Opinion::new(SolverInfo::new(STATUS, ""), Ok(verdict));
    opinion.is_refuted = is_refuted;
    opinion
}
