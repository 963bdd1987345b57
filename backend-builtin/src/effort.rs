//! The figures that the solver gives as its statistics.

use std::ops::AddAssign;

use crate::sat::Work;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub(crate) search: Work,
    pub(crate) gates: u64,
    pub(crate) variables: u64,
    pub(crate) clauses: u64,
    pub(crate) lemmas: u64,
    pub(crate) candidates: u64,
}

impl Effort {
    pub(crate) fn counts(self) -> [(&'static str, u64); 8] {
        [
            ("conflicts", self.search.conflicts),
            ("decisions", self.search.decisions),
            ("propagations", self.search.propagations),
            ("gates", self.gates),
            ("variables", self.variables),
            ("clauses", self.clauses),
            ("lemmas", self.lemmas),
            ("candidates", self.candidates),
        ]
    }
}

impl AddAssign for Effort {
    fn add_assign(&mut self, other: Self) {
        self.search += other.search;
        self.gates += other.gates;
        self.variables += other.variables;
        self.clauses += other.clauses;
        self.lemmas += other.lemmas;
        self.candidates += other.candidates;
    }
}
