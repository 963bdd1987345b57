//! Every encoding against the definition, on all assignments.

use super::arithmetic::{self, Indicators};
use crate::op::Count;
use crate::op::standard::{adders, sorter};
use crate::{BigInt, Comparison, Model, Op, Sort, Term, Value, Weights};

const COMPARISONS: [Comparison; 3] = [Comparison::AtMost, Comparison::AtLeast, Comparison::Exactly];

fn variables(count: usize) -> Vec<Term> {
    (0..count).map(|position| Term::var(&format!("p{position}"), Sort::Bool)).collect()
}

fn constraint(comparison: Comparison, bound: i64, weights: &[i64]) -> Term {
    let indices = Weights::new(comparison, bound.into(), weights.iter().map(|&weight| BigInt::from(weight)));
    Term::apply(Op::Weighted(indices), variables(weights.len())).unwrap()
}

/// The term itself, and what each encoding that applies makes of it.
fn forms(term: &Term, definitions: &mut Vec<Term>) -> Vec<Term> {
    let count = || Count::of(term).unwrap();
    let mut forms = vec![term.clone()];
    if Count::of(term).is_some() {
        forms.extend(sorter::encode(&count(), &|| Ok(())));
        forms.push(adders::encode(&count(), &|| Ok(())).unwrap());
        forms.push(arithmetic::sum(count()));
        forms.push(Indicators::default().sum(count(), definitions));
    }
    forms
}

/// Bit `i` of `assignment` is the value of variable `i`. Each indicator has the value that it is defined to have.
fn model(count: usize, assignment: u64, definitions: &[Term]) -> Model {
    let mut model = Model::new();
    for (position, variable) in variables(count).iter().enumerate() {
        model.set(variable, Value::Bool(assignment >> position & 1 == 1)).unwrap();
    }
    for [formula, is_set] in definitions.iter().filter_map(|definition| definition.operands_of(&Op::Eq)?.first_chunk())
    {
        let holds = model.eval(formula).unwrap() == Value::Bool(true);
        model.set(&is_set.children()[0], Value::from(BigInt::from(holds))).unwrap();
    }
    assert!(definitions.iter().all(|definition| model.eval(definition).unwrap() == Value::Bool(true)));
    model
}

fn check(weights: &[i64], bound: i64, assignments: impl Iterator<Item = u64> + Clone) {
    for comparison in COMPARISONS {
        let term = constraint(comparison, bound, weights);
        let mut definitions = Vec::new();
        let forms = forms(&term, &mut definitions);
        for form in &forms[..forms.len() - 1] {
            assert_eq!(form.free_variables().len(), term.free_variables().len(), "{term} as {form}");
        }
        for assignment in assignments.clone() {
            let total: i64 = (0..weights.len()).filter(|i| assignment >> i & 1 == 1).map(|i| weights[i]).sum();
            let expected = match comparison {
                Comparison::AtMost => total <= bound,
                Comparison::AtLeast => total >= bound,
                Comparison::Exactly => total == bound,
            };
            let model = model(weights.len(), assignment, &definitions);
            for form in &forms {
                assert_eq!(model.eval(form).unwrap(), Value::Bool(expected), "{term} as {form} in {model}");
            }
        }
    }
}

#[test]
fn counts_without_weights() {
    for length in 0..=7 {
        for bound in -1..=length + 1 {
            check(&vec![1; length as usize], bound, 0..1 << length);
        }
    }
}

#[test]
fn long_counts_near_their_bound() {
    for length in [13_u32, 22, 41] {
        for bound in (1..length).step_by(3) {
            // Runs of that many, spread over the inputs by a step that shares no factor with their number.
            let spread = move |many: u32, step: u32| (0..many).fold(0, |bits, i| bits | 1 << (i * step % length));
            let assignments = (bound - 1..=bound + 1).flat_map(move |many| [1, 3, 7].map(|step| spread(many, step)));
            check(&vec![1; length as usize], bound.into(), assignments);
        }
    }
}

#[test]
fn counts_with_weights() {
    for weights in [&[1, 2, 4, 8][..], &[3, -5, 0, 7, 1], &[6, 6, 6], &[4, -6, 10], &[1, 16], &[-3], &[7, 7, 7, 1]] {
        for bound in -8..=23 {
            check(weights, bound, 0..1 << weights.len());
        }
    }
}
