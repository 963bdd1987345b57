//! One line of JSON: the result of one input.
//!
//! A field that came after the first release is optional, and a word that a later one may add is kept as it is.

use std::fmt;
use std::time::Duration;

use satisfiability::Fault;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Goes up only when a reader of the earlier JSON would misread the new. Fields may be added at any time.
pub(crate) const FORMAT_VERSION: u64 = 1;

/// The name under which a file's `:status` is an opinion.
pub(crate) const STATUS: &str = ":status";

#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) format_version: u64,
    pub(crate) input: String,
    pub(crate) logic: Option<String>,
    pub(crate) outcome: Outcome,
    pub(crate) checks: Vec<Vec<OpinionRecord>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) certificates: Vec<CertificateRecord>,
    pub(crate) script: Option<String>,
    pub(crate) saved_at: Option<String>,
    pub(crate) error: Option<String>,
}

/// What became of an unsat that was to be certified.
#[derive(Serialize, Deserialize)]
pub(crate) struct CertificateRecord {
    /// The place of its check among those of the record, from 1.
    pub(crate) check: usize,
    pub(crate) verified: bool,
    pub(crate) error: Option<String>,
}

#[derive(PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outcome {
    Agreement,
    Unusable,
    Disagreement,
    InvalidModel,
    InvalidCore,
    InvalidValues,
    InvalidFormula,
    Crash,
    #[serde(untagged)]
    OtherFault(String),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct OpinionRecord {
    pub(crate) solver: String,
    pub(crate) version: String,
    pub(crate) answer: RecordedVerdict,
    pub(crate) detail: Option<String>,
    pub(crate) model: Option<ModelFinding>,
    pub(crate) model_detail: Option<String>,
    pub(crate) values: Option<ValueFinding>,
    pub(crate) values_detail: Option<String>,
    pub(crate) formulas: Option<ValueFinding>,
    pub(crate) formulas_detail: Option<String>,
    #[serde(default)]
    pub(crate) refuted: bool,
    #[serde(rename = "seconds", serialize_with = "write_seconds", deserialize_with = "read_seconds")]
    pub(crate) time: Duration,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RecordedVerdict {
    Sat,
    Unsat,
    Unknown,
    Unsupported,
    Crash,
    #[serde(other)]
    Error,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ModelFinding {
    Holds,
    Fails,
    #[serde(other)]
    CannotTell,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ValueFinding {
    Hold,
    Fail,
    Missing,
    #[serde(other)]
    CannotTell,
}

fn write_seconds<S: Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(time.as_secs_f64())
}

fn read_seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Duration, D::Error> {
    Duration::try_from_secs_f64(f64::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}

impl Record {
    pub(crate) fn has_fault(&self) -> bool {
        !matches!(self.outcome, Outcome::Agreement | Outcome::Unusable)
    }

    pub(crate) fn is_unusable(&self) -> bool {
        self.error.is_some() || self.outcome == Outcome::Unusable
    }

    /// The lines that tell of its fault. An input is left at its first, so that is in the last check.
    pub(crate) fn fault_details(&self) -> Vec<String> {
        let mut lines = Vec::new();
        lines.extend(self.logic.iter().map(|logic| format!("with --logic {logic}")));
        lines.extend(self.checks.last().into_iter().flatten().map(OpinionRecord::to_string));
        lines.extend(self.saved_at.iter().map(|path| format!("written to {path}")));
        lines
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Agreement => f.write_str("the solvers agree"),
            Self::Unusable => f.write_str("it is unusable"),
            Self::Disagreement => Fault::Verdicts.fmt(f),
            Self::InvalidModel => Fault::InvalidModel.fmt(f),
            Self::InvalidCore => Fault::InvalidCore.fmt(f),
            Self::InvalidValues => Fault::InvalidValues.fmt(f),
            Self::InvalidFormula => Fault::InvalidFormula.fmt(f),
            Self::Crash => Fault::Crash.fmt(f),
            Self::OtherFault(name) => f.write_str(name),
        }
    }
}

impl fmt::Display for OpinionRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", format!("{} {}", self.solver, self.version).trim_end())?;
        let detail = self.detail.as_deref().unwrap_or("no reason is given");
        match self.answer {
            RecordedVerdict::Sat => f.write_str("sat")?,
            RecordedVerdict::Unsat => f.write_str("unsat")?,
            RecordedVerdict::Unknown => write!(f, "unknown ({detail})")?,
            RecordedVerdict::Unsupported | RecordedVerdict::Crash | RecordedVerdict::Error => f.write_str(detail)?,
        }
        match self.model {
            Some(ModelFinding::Holds) => f.write_str(", and its model holds")?,
            Some(ModelFinding::Fails) => f.write_str(", which may be right, but its model fails")?,
            Some(ModelFinding::CannotTell) => f.write_str(", with a model that cannot be checked")?,
            None => {}
        }
        if let Some(detail) = &self.model_detail {
            write!(f, ": {detail}")?;
        }
        if let (Some(ValueFinding::Fail), Some(values)) = (self.values, &self.values_detail) {
            write!(f, ", but these values of it cannot hold: {values}")?;
        }
        if let Some(flaw) = &self.formulas_detail {
            write!(f, ", but {flaw}")?;
        }
        if self.refuted && self.model != Some(ModelFinding::Fails) {
            f.write_str(" (provably wrong)")?;
        }
        Ok(())
    }
}
