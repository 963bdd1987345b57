//! Which operators make which sorts. The built-in ones are found by trying the operator table.

use std::collections::HashMap;

use fastrand::Rng;

use crate::{
    Datatype, DatatypeDeclaration, Feature, Features, FloatFormat, Func, Function, Int, Op, Result, Sort, Term,
};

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
    let nibble = Sort::BitVec(4);
    let thing = Sort::named("Thing");
    let mut sorts = vec![
        Sort::Int,
        Sort::Real,
        Sort::BitVec(1),
        nibble.clone(),
        Sort::BitVec(8),
        thing.clone(),
        float(3, 5),
        float(5, 11),
        Sort::RoundingMode,
        Sort::String,
        Sort::Regex,
        Sort::array(Sort::Int, Sort::Int),
        Sort::array(nibble, Sort::BitVec(8)),
        Sort::array(thing, Sort::Real),
        Sort::array(Sort::Int, Sort::String),
        Sort::array(Sort::BitVec(1), Sort::array(Sort::Int, Sort::Bool)),
        Sort::seq(Sort::Int),
        Sort::seq(Sort::BitVec(4)),
    ];
    sorts.extend(usual_datatypes().expect("the declarations are well-formed").map(Sort::from));
    sorts.retain(|sort| features.covers(sort.features()));
    sorts
}

/// An enumeration, a recursive list and a choice between records.
fn usual_datatypes() -> Result<[Datatype; 3]> {
    let colour = DatatypeDeclaration::new("Colour").variants(["red", "green", "blue"]).declare()?;
    let link = [("head", Sort::named("T")), ("tail", Sort::applied("Chain", [Sort::named("T")]))];
    let chain =
        DatatypeDeclaration::new("Chain").parameter("T").constructor("end", []).constructor("link", link).declare()?;
    let entry = DatatypeDeclaration::new("Entry")
        .constructor("named", [("name", Sort::String), ("rank", Sort::Int)])
        .constructor("measured", [("size", Sort::Real)])
        .declare()?;
    Ok([colour.of([])?, chain.of([Sort::Int])?, entry.of([])?])
}

/// The lists of indices to try each built-in operator with: some small ones, and those that suit `sorts`.
fn index_lists(sorts: &[Sort]) -> Vec<Vec<u32>> {
    let mut lists =
        vec![Vec::new(), vec![0], vec![2], vec![3], vec![0, 0], vec![3, 0], vec![7, 4], vec![1, 3], vec![2, 2]];
    for sort in sorts {
        match *sort {
            Sort::BitVec(width) => lists.extend([vec![width], vec![width - 1], vec![width - 1, width - 1]]),
            Sort::Float(format) => lists.push(vec![format.exponent, format.significand]),
            _ => {}
        }
    }
    lists.sort();
    lists.dedup();
    lists
}

impl Catalogue {
    pub(super) fn new(mut sorts: Vec<Sort>, features: Features) -> Self {
        sorts.retain(|sort| *sort != Sort::Bool);
        sorts.insert(0, Sort::Bool);
        let mut catalogue = Self { sorts: sorts.clone(), makers: HashMap::new() };
        for op in index_lists(&sorts).iter().flat_map(|indices| Op::all(indices)) {
            for sort in &sorts {
                for count in [2, 3] {
                    catalogue.add(&op, op.operand_sorts(sort, count).unwrap_or_default(), features);
                }
            }
        }
        for (position, sort) in sorts.iter().enumerate() {
            catalogue.add_declared(sort, position, features);
        }
        catalogue
    }

    /// The operators that the table cannot know, or whose operands' widths it cannot guess.
    fn add_declared(&mut self, sort: &Sort, position: usize, features: Features) {
        match sort {
            Sort::Array(array) => self.add(&Op::ConstArray(array.clone()), vec![array.element().clone()], features),
            Sort::Float(format) => {
                let field_widths = [1, format.exponent, format.significand - 1];
                self.add(&Op::Fp, field_widths.map(Sort::BitVec).into(), features);
            }
            Sort::Datatype(datatype) => self.add_members(datatype, features),
            Sort::Int => {
                let clamped = |itself: &Func<Int, Int>, n: Int| n.between(1, 4).ite(itself.call(&n - 1) + &n, 0);
                if let Ok(triangle) = Func::recursive("triangle", clamped) {
                    self.add(&Op::Call(triangle.as_ref().clone()), vec![Sort::Int], features);
                }
            }
            _ => {}
        }
        if *sort != Sort::Regex {
            let function = Function::new(&format!("f{position}"), [sort.clone()], sort.clone());
            let predicate = Function::new(&format!("g{position}"), [sort.clone(), Sort::Bool], Sort::Bool);
            for declared in [function, predicate] {
                self.add(&Op::Call(declared.clone()), declared.parameters().to_vec(), features);
            }
        }
    }

    fn add_members(&mut self, datatype: &Datatype, features: Features) {
        for constructor in datatype.constructors() {
            for field in constructor.fields() {
                self.add(&Op::Field(field), vec![datatype.sort()], features);
            }
            self.add(&Op::Is(constructor.clone()), vec![datatype.sort()], features);
            let field_sorts = constructor.fields().map(|field| field.sort()).collect();
            self.add(&Op::Construct(constructor), field_sorts, features);
        }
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
        let mut groups: Vec<Vec<&Rule>> = Vec::new();
        for group in self.makers.get(sort)? {
            let fitting: Vec<&Rule> = group.iter().filter(|rule| theme.covers(rule.features)).collect();
            if !fitting.is_empty() {
                groups.push(fitting);
            }
        }
        // Equations tie the parts of a problem together, so they get more than their share.
        if let Some(equations) = groups.iter().find(|group| group[0].op == Op::Eq).cloned() {
            groups.extend(std::iter::repeat_n(equations, groups.len() / 4));
        }
        rng.choice(groups).and_then(|group| rng.choice(group))
    }

    pub(super) fn variable(&self, sort: &Sort, number: u8) -> Term {
        let letter = char::from(b'x' + number);
        let name = match self.sorts.iter().position(|other| other == sort) {
            Some(position) => format!("{letter}{position}"),
            None => format!("{letter} {sort}"),
        };
        Term::var(&name, sort.clone())
    }
}
