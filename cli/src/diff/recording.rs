//! Makes the record of a case.

use satisfiability::{Error, Fault, ModelCheck, Opinion, ValueCheck, Verdict, Verification};

use super::case::Case;
use crate::results::{FORMAT_VERSION, ModelFinding, OpinionRecord, Outcome, Record, RecordedVerdict, ValueFinding};

pub(super) fn record(case: Case) -> Record {
    let outcome = match case.fault.as_ref().map(|found| found.fault) {
        None if case.error.is_some() => Outcome::Unusable,
        None => Outcome::Agreement,
        Some(Fault::InvalidModel) => Outcome::InvalidModel,
        Some(Fault::InvalidCore) => Outcome::InvalidCore,
        Some(Fault::InvalidValues) => Outcome::InvalidValues,
        Some(Fault::InvalidFormula) => Outcome::InvalidFormula,
        Some(Fault::Crash) => Outcome::Crash,
        Some(_) => Outcome::Disagreement,
    };
    let preamble = &case.preamble;
    Record {
        format_version: FORMAT_VERSION,
        input: case.input,
        logic: case.logic,
        outcome,
        checks: case.checks.iter().map(|opinions| opinions.iter().map(opinion_record).collect()).collect(),
        certificates: case.certificates,
        script: case.fault.map(|found| preamble.options() + &preamble.under_logic(&found.script).to_string()),
        saved_at: case.saved_at.map(|path| path.to_string_lossy().into()),
        error: case.error.map(|error| error.to_string()),
    }
}

fn opinion_record(opinion: &Opinion) -> OpinionRecord {
    let (answer, detail) = match &opinion.answer {
        Ok(Verdict::Sat) => (RecordedVerdict::Sat, None),
        Ok(Verdict::Unsat) => (RecordedVerdict::Unsat, None),
        Ok(Verdict::Unknown(reason)) => (RecordedVerdict::Unknown, Some(reason.to_string())),
        Err(error @ Error::Unsupported { .. }) => (RecordedVerdict::Unsupported, Some(error.to_string())),
        Err(error) if opinion.is_crash() => (RecordedVerdict::Crash, Some(error.to_string())),
        Err(error) => (RecordedVerdict::Error, Some(error.to_string())),
    };
    let model = opinion.model.map(|check| match check {
        ModelCheck::Holds => ModelFinding::Holds,
        ModelCheck::Fails => ModelFinding::Fails,
        ModelCheck::CannotTell => ModelFinding::CannotTell,
    });
    let (values, values_detail) = match &opinion.values {
        None => (None, None),
        Some(ValueCheck::Holds) => (Some(ValueFinding::Hold), None),
        Some(ValueCheck::Fails(values)) => {
            (Some(ValueFinding::Fail), Some(values.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")))
        }
        Some(ValueCheck::Missing(error)) => (Some(ValueFinding::Missing), Some(error.to_string())),
        Some(_) => (Some(ValueFinding::CannotTell), None),
    };
    let (formulas, formulas_detail) = match &opinion.verification {
        None => (None, None),
        Some(Verification::Holds) => (Some(ValueFinding::Hold), None),
        Some(Verification::Fails(flaw)) => (Some(ValueFinding::Fail), Some(flaw.to_string())),
        Some(_) => (Some(ValueFinding::CannotTell), None),
    };
    OpinionRecord {
        solver: opinion.solver.name.clone(),
        version: opinion.solver.version.clone(),
        answer,
        detail,
        model,
        model_detail: opinion.model_detail.clone(),
        values,
        values_detail,
        formulas,
        formulas_detail,
        refuted: opinion.is_refuted,
        time: opinion.time,
    }
}
