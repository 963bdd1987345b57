//! Which operators make which sorts. The built-in ones are found by trying the operator table.

use std::collections::HashMap;

use fastrand::Rng;

use crate::{DatatypeDeclaration, Feature, Features, FloatFormat, Func, Function, Int, Op, Sort, Term};

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) op: Op,
    pub(super) operands: Vec<Sort>,
    features: Features,
}

#[derive(Clone, Debug)]
pub(super) struct Catalogue {
    sorts: Vec<Sort>,
    /// For each sort, the rules that make it, grouped by operator so that indices do not skew the choice.
    makers: HashMap<Sort, Vec<Vec<Rule>>>,
}

pub(super) fn usual_sorts(features: Features) -> Vec<Sort> {
    let float = |exponent, significand| Sort::Float(FloatFormat { exponent, significand });
    let (nibble, thing) = (Sort::BitVec(4), Sort::named("Thing"));
    let mut sorts = vec![Sort::Int, Sort::Real, Sort::BitVec(1), nibble.clone(), Sort::BitVec(8), thing.clone()];
    sorts.extend([float(3, 5), float(5, 11), Sort::RoundingMode, Sort::String, Sort::Regex]);
    sorts.extend([
        Sort::array(Sort::Int, Sort::Int),
        Sort::array(nibble, Sort::BitVec(8)),
        Sort::array(thing, Sort::Real),
        Sort::array(Sort::Int, Sort::String),
    ]);
    sorts.push(Sort::array(Sort::BitVec(1), Sort::array(Sort::Int, Sort::Bool)));
    let colour = DatatypeDeclaration::new("Colour")
        .variants(["red", "green", "blue"])
        .declare()
        .and_then(|family| family.of([]));
    let fields = [("head", Sort::named("T")), ("tail", Sort::applied("Chain", [Sort::named("T")]))];
    let chain =
        DatatypeDeclaration::new("Chain").parameter("T").constructor("end", []).constructor("link", fields).declare();
    let entry = DatatypeDeclaration::new("Entry")
        .constructor("named", [("name", Sort::String), ("rank", Sort::Int)])
        .constructor("measured", [("size", Sort::Real)])
        .declare()
        .and_then(|family| family.of([]));
    sorts
        .extend([colour, chain.and_then(|family| family.of([Sort::Int])), entry].into_iter().flatten().map(Sort::from));
    sorts.retain(|sort| features.covers(sort.features()));
    sorts
}

impl Catalogue {
    pub(super) fn new(mut sorts: Vec<Sort>, features: Features) -> Self {
        sorts.retain(|sort| *sort != Sort::Bool);
        sorts.insert(0, Sort::Bool);
        let mut catalogue = Self { sorts: sorts.clone(), makers: HashMap::new() };
        let mut indices: Vec<Vec<u32>> =
            vec![Vec::new(), vec![0], vec![2], vec![3], vec![0, 0], vec![3, 0], vec![7, 4], vec![1, 3], vec![2, 2]];
        for sort in &sorts {
            match *sort {
                Sort::BitVec(width) => indices.extend([vec![width], vec![width - 1], vec![width - 1, width - 1]]),
                Sort::Float(format) => indices.push(vec![format.exponent, format.significand]),
                _ => {}
            }
        }
        indices.sort();
        indices.dedup();
        for op in indices.iter().flat_map(|indices| Op::all(indices)) {
            for (sort, count) in sorts.iter().flat_map(|sort| [(sort, 2), (sort, 3)]) {
                catalogue.add(&op, op.operand_sorts(sort, count).unwrap_or_default(), features);
            }
        }
        for (position, sort) in sorts.iter().enumerate() {
            catalogue.add_declared(sort, position, features);
        }
        catalogue
    }

    /// The operators that the table cannot know, or whose operands' widths it cannot guess.
    fn add_declared(&mut self, sort: &Sort, position: usize, features: Features) {
        let mut rules = Vec::new();
        match sort {
            Sort::Array(array) => rules.push((Op::ConstArray(array.clone()), vec![array.element().clone()])),
            Sort::Float(format) => {
                rules.push((Op::Fp, [1, format.exponent, format.significand - 1].map(Sort::BitVec).into()))
            }
            Sort::Datatype(datatype) => {
                for constructor in datatype.constructors() {
                    rules.extend(
                        constructor
                            .fields()
                            .map(Op::Field)
                            .chain([Op::Is(constructor.clone())])
                            .map(|op| (op, vec![sort.clone()])),
                    );
                    rules.push((
                        Op::Construct(constructor.clone()),
                        constructor.fields().map(|field| field.sort()).collect(),
                    ));
                }
            }
            Sort::Int => {
                let clamped = |itself: &Func<Int, Int>, n: Int| n.between(1, 4).ite(itself.call(&n - 1) + &n, 0);
                let triangle = Func::recursive("triangle", clamped).map(|function| Op::Call(function.as_ref().clone()));
                rules.extend(triangle.map(|call| (call, vec![Sort::Int])));
            }
            _ => {}
        }
        if *sort != Sort::Regex {
            for (name, parameters, result) in
                [("f", vec![sort.clone()], sort.clone()), ("g", vec![sort.clone(), Sort::Bool], Sort::Bool)]
            {
                rules.push((
                    Op::Call(Function::new(&format!("{name}{position}"), parameters.clone(), result)),
                    parameters,
                ));
            }
        }
        rules.into_iter().for_each(|(op, operands)| self.add(&op, operands, features));
    }

    fn add(&mut self, op: &Op, operands: Vec<Sort>, allowed: Features) {
        let variables =
            operands.iter().enumerate().map(|(position, sort)| Term::var(&position.to_string(), sort.clone()));
        let Ok(sample) = Term::apply(op.clone(), variables) else { return };
        // With a constant operand, a product or a quotient is linear.
        let features =
            if matches!(op, Op::Pow(_)) { sample.features() } else { sample.features().without(Feature::Nonlinear) };
        let compares_regexes = matches!(op, Op::Eq | Op::Distinct | Op::Ite) && operands.contains(&Sort::Regex);
        if compares_regexes || !allowed.covers(features) || !self.sorts.contains(sample.sort()) {
            return;
        }
        let groups = self.makers.entry(sample.sort().clone()).or_default();
        let rule = Rule { op: op.clone(), operands, features };
        match groups.iter_mut().find(|group| std::mem::discriminant(&group[0].op) == std::mem::discriminant(op)) {
            Some(group) if group.iter().any(|other| other.op == rule.op && other.operands == rule.operands) => {}
            Some(group) => group.push(rule),
            None => groups.push(vec![rule]),
        }
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.sorts.iter().filter_map(|sort| self.makers.get(sort)).flatten().flatten()
    }

    pub(super) fn choose(&self, rng: &mut Rng, sort: &Sort, theme: Features) -> Option<&Rule> {
        let fitting =
            |group| <&Vec<Rule>>::into_iter(group).filter(|rule| theme.covers(rule.features)).collect::<Vec<_>>();
        let mut groups: Vec<Vec<&Rule>> =
            self.makers.get(sort)?.iter().map(fitting).filter(|group| !group.is_empty()).collect();
        // Equations tie the parts of a problem together, so they get more than their share.
        let equations = groups.iter().find(|group| group[0].op == Op::Eq).cloned();
        groups.extend(std::iter::repeat_n(equations, groups.len() / 4).flatten());
        rng.choice(groups).and_then(|group| rng.choice(group))
    }

    pub(super) fn variable(&self, sort: &Sort, number: u8) -> Term {
        let letter = char::from(b'x' + number);
        let position = self.sorts.iter().position(|other| other == sort);
        Term::var(
            &position.map_or_else(|| format!("{letter} {sort}"), |position| format!("{letter}{position}")),
            sort.clone(),
        )
    }
}
