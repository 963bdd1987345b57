//! Our datatypes as cvc5's.

use std::collections::HashMap;

use satisfiability_core::backend::native::DatatypePlan;
use satisfiability_core::{Datatype, Op, Result};

use crate::handle::{Context, NativeDeclaration, NativeSort, NativeTerm, c_string, raws};

/// The constructors, testers and selectors of the declared datatypes.
pub(crate) type Members = HashMap<Op, NativeTerm>;

/// Declares `group`, and adds to `members`.
pub(crate) fn declare(
    context: &Context,
    group: &[DatatypePlan<'_, NativeSort>],
    members: &mut Members,
) -> Result<Vec<NativeSort>> {
    let declarations: Vec<NativeDeclaration> =
        group.iter().map(|plan| describe(context, plan)).collect::<Result<_>>()?;
    let array = call!(mk_dt_sorts(context.raw(), group.len(), raws(&declarations).as_ptr()))?;
    let sorts = context.own_all(array, group.len())?;
    for (plan, sort) in group.iter().zip(&sorts) {
        add_members(context, plan.datatype, sort, members)?;
    }
    Ok(sorts)
}

fn describe(context: &Context, plan: &DatatypePlan<'_, NativeSort>) -> Result<NativeDeclaration> {
    let is_codatatype = false;
    let declaration = make!(context, mk_dt_decl(context.raw(), c_string(plan.name)?.as_ptr(), is_codatatype))?;
    for (index, fields) in plan.constructors.iter().enumerate() {
        let name = c_string(plan.constructor_name(index))?;
        let constructor = make!(context, mk_dt_cons_decl(context.raw(), name.as_ptr()))?;
        for (position, sort) in fields.iter().enumerate() {
            let name = c_string(plan.field_name(index, position))?;
            call!(dt_cons_decl_add_selector(constructor.raw, name.as_ptr(), sort.raw))?;
        }
        call!(dt_decl_add_constructor(declaration.raw, constructor.raw))?;
    }
    Ok(declaration)
}

fn add_members(context: &Context, datatype: &Datatype, sort: &NativeSort, members: &mut Members) -> Result<()> {
    let declared = make!(context, sort_get_datatype(sort.raw))?;
    for constructor in datatype.constructors() {
        let native = make!(context, dt_get_constructor(declared.raw, constructor.index()))?;
        for field in constructor.fields() {
            let selector = make!(context, dt_cons_get_selector(native.raw, field.index()))?;
            members.insert(Op::Field(field), make!(context, dt_sel_get_term(selector.raw))?);
        }
        members.insert(Op::Is(constructor.clone()), make!(context, dt_cons_get_tester_term(native.raw))?);
        members.insert(Op::Construct(constructor), make!(context, dt_cons_get_term(native.raw))?);
    }
    Ok(())
}
