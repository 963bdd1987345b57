//! Our datatypes as Z3's.

use std::collections::HashMap;

use satisfiability_core::backend::native::DatatypePlan;
use satisfiability_core::{Datatype, Op, Result};
use z3_sys::{Z3_constructor, Z3_constructor_list, Z3_sort};

use crate::handle::{Context, NativeFunction, NativeSort, failure};

/// The constructors, testers and selectors of the declared datatypes.
pub(crate) type Members = HashMap<Op, NativeFunction>;

/// Declares `group`, and adds to `members`.
pub(crate) fn declare(
    context: &Context,
    group: &[DatatypePlan<'_, NativeSort>],
    members: &mut Members,
) -> Result<Vec<NativeSort>> {
    let mut descriptions = Descriptions { context, constructors: Vec::new(), lists: Vec::new() };
    let mut names = Vec::new();
    for plan in group {
        descriptions.add_datatype(plan)?;
        names.push(context.symbol(plan.name)?);
    }
    let mut sorts: Vec<Option<Z3_sort>> = vec![None; group.len()];
    let lists = descriptions.lists.as_mut_ptr();
    call!(context, Z3_mk_datatypes(group.len() as u32, names.as_ptr(), sorts.as_mut_ptr().cast(), lists))?;
    let sorts: Vec<NativeSort> = sorts.into_iter().map(|sort| context.own(sort)).collect::<Result<_>>()?;
    for (plan, sort) in group.iter().zip(&sorts) {
        add_members(context, plan.datatype, sort, members)?;
    }
    Ok(sorts)
}

fn add_members(context: &Context, datatype: &Datatype, sort: &NativeSort, members: &mut Members) -> Result<()> {
    for (index, constructor) in (0..).zip(datatype.constructors()) {
        for (position, field) in (0..).zip(constructor.fields()) {
            let selector = make!(context, Z3_get_datatype_sort_constructor_accessor(sort.raw, index, position))?;
            members.insert(Op::Field(field), selector);
        }
        members.insert(Op::Is(constructor.clone()), make!(context, Z3_get_datatype_sort_recognizer(sort.raw, index))?);
        members.insert(Op::Construct(constructor), make!(context, Z3_get_datatype_sort_constructor(sort.raw, index))?);
    }
    Ok(())
}

/// The descriptions of constructors, which Z3 wants freed after it has read them.
struct Descriptions<'a> {
    context: &'a Context,
    constructors: Vec<Z3_constructor>,
    /// One for each datatype.
    lists: Vec<Z3_constructor_list>,
}

impl Descriptions<'_> {
    fn add_datatype(&mut self, plan: &DatatypePlan<'_, NativeSort>) -> Result<()> {
        let first = self.constructors.len();
        for position in 0..plan.constructors.len() {
            self.add_constructor(plan, position)?;
        }
        let own = &self.constructors[first..];
        let list = call!(self.context, Z3_mk_constructor_list(own.len() as u32, own.as_ptr()))?;
        self.lists.push(list.ok_or_else(|| failure("a datatype could not be made"))?);
        Ok(())
    }

    fn add_constructor(&mut self, plan: &DatatypePlan<'_, NativeSort>, position: usize) -> Result<()> {
        let fields = &plan.constructors[position];
        let name = self.context.symbol(&plan.constructor_name(position))?;
        let tester = self.context.symbol(&format!("is_{}", plan.constructor_name(position)))?;
        let count = fields.len() as u32;
        let selectors: Vec<_> = (0..fields.len())
            .map(|field| self.context.symbol(&plan.field_name(position, field)))
            .collect::<Result<_>>()?;
        let sorts: Vec<Option<Z3_sort>> = fields.iter().map(|sort| Some(sort.raw)).collect();
        // Z3 reads these only for a field that has no sort.
        let mut references = vec![0; fields.len()];
        let constructor = call!(
            self.context,
            Z3_mk_constructor(name, tester, count, selectors.as_ptr(), sorts.as_ptr(), references.as_mut_ptr())
        )?;
        self.constructors.push(constructor.ok_or_else(|| failure("a constructor could not be made"))?);
        Ok(())
    }
}

impl Drop for Descriptions<'_> {
    fn drop(&mut self) {
        for &list in &self.lists {
            let _ = call!(self.context, Z3_del_constructor_list(list));
        }
        for &constructor in &self.constructors {
            let _ = call!(self.context, Z3_del_constructor(constructor));
        }
    }
}
