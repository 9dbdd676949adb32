//! Replaces each generic definition by a copy for each list of types that it is used at.

use super::typed::{Definition, Kind, Op, Term, Type, Variables};
use crate::core::VariableId;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::mem;

pub(super) const MAX_INSTANCES: usize = 10_000;
pub(super) const MAX_TYPE_SIZE: usize = 10_000;

/// Fails with the variable at which a limit was reached.
pub(super) fn monomorphize(
    definitions: &mut IndexMap<VariableId, Definition>,
    variables: &mut Variables,
) -> Result<(), VariableId> {
    let (generic, plain): (IndexMap<_, _>, IndexMap<_, _>) =
        mem::take(definitions).into_iter().partition(|&(id, _)| variables[id].is_generic());
    let instances = generic.keys().map(|&id| (id, IndexMap::new())).collect();
    let mut specializer = Specializer {
        variables,
        instances,
        renamed: FxHashMap::default(),
        types: FxHashMap::default(),
        requests: Vec::new(),
        count: 0,
    };
    for (id, definition) in plain {
        let value = specializer.term(&definition.value)?;
        definitions.insert(id, Definition { value, ..definition });
    }
    while let Some((id, types, copy)) = specializer.requests.pop() {
        if let Some(definition) = generic.get(&id) {
            let value = specializer.instance(id, &types, &definition.value)?;
            definitions.insert(
                copy,
                Definition { value, is_public: false, docs: definition.docs.clone() },
            );
        }
    }
    Ok(())
}

struct Specializer<'a> {
    variables: &'a mut Variables,
    /// The copies of each generic variable in scope.
    instances: FxHashMap<VariableId, IndexMap<Vec<Type>, VariableId>>,
    renamed: FxHashMap<VariableId, VariableId>,
    /// What each type parameter stands for in the copy being made.
    types: FxHashMap<usize, Type>,
    requests: Vec<(VariableId, Vec<Type>, VariableId)>,
    count: usize,
}

impl Specializer<'_> {
    fn instance(
        &mut self,
        generic: VariableId,
        types: &[Type],
        value: &Term,
    ) -> Result<Term, VariableId> {
        self.types
            .extend(self.variables[generic].scheme.iter().copied().zip(types.iter().cloned()));
        self.term(value)
    }

    fn term(&mut self, term: &Term) -> Result<Term, VariableId> {
        let ty = self.ty(&term.ty);
        let kind = match &term.kind {
            Kind::Variable(variable) => {
                Kind::Variable(*self.renamed.get(variable).unwrap_or(variable))
            }
            Kind::Literal(_) => term.kind.clone(),
            Kind::Lambda(parameter, body) => {
                Kind::Lambda(self.binder(*parameter), self.term(body)?.into())
            }
            Kind::Fix(itself, body) => Kind::Fix(self.binder(*itself), self.term(body)?.into()),
            Kind::Apply(function, argument) => {
                Kind::Apply(self.term(function)?.into(), self.term(argument)?.into())
            }
            Kind::Let(variable, value, body) if self.variables[*variable].is_generic() => {
                self.instances.insert(*variable, IndexMap::new());
                let body = self.term(body)?;
                let mut copies = self.instances.remove(variable).into_iter().flatten();
                return copies.try_fold(body, |body, (types, copy)| {
                    Ok(Term::bind(copy, self.instance(*variable, &types, value)?, body))
                });
            }
            Kind::Let(variable, value, body) => {
                Kind::Let(self.binder(*variable), self.term(value)?.into(), self.term(body)?.into())
            }
            Kind::If(condition, first, second) => Kind::If(
                self.term(condition)?.into(),
                self.term(first)?.into(),
                self.term(second)?.into(),
            ),
            Kind::Match { value, empty, binders, full } => Kind::Match {
                value: self.term(value)?.into(),
                empty: self.term(empty)?.into(),
                binders: binders.iter().map(|&binder| self.binder(binder)).collect(),
                full: self.term(full)?.into(),
            },
            Kind::Op(Op::Instance(types), operands) => {
                if let Kind::Variable(generic) = operands[0].kind
                    && self.instances.contains_key(&generic)
                {
                    Kind::Variable(self.request(generic, types, &ty)?)
                } else {
                    // A local `letrec` refers to itself through its `fix`.
                    return self.term(&operands[0]);
                }
            }
            Kind::Op(op, operands) => Kind::Op(
                op.clone(),
                operands.iter().map(|it| self.term(it)).collect::<Result<_, _>>()?,
            ),
        };
        Ok(Term { kind, ty })
    }

    fn request(
        &mut self,
        generic: VariableId,
        types: &[Type],
        ty: &Type,
    ) -> Result<VariableId, VariableId> {
        if self.count == MAX_INSTANCES || ty.size(MAX_TYPE_SIZE) > MAX_TYPE_SIZE {
            return Err(generic);
        }
        let types: Vec<_> = types.iter().map(|ty| self.ty(ty)).collect();
        if let Some(&copy) = self.instances[&generic].get(&types) {
            return Ok(copy);
        }
        let copy = self.copy(generic, ty.clone());
        self.count += 1;
        self.instances.entry(generic).or_default().insert(types.clone(), copy);
        self.requests.push((generic, types, copy));
        Ok(copy)
    }

    fn binder(&mut self, variable: VariableId) -> VariableId {
        let copy = self.copy(variable, self.ty(&self.variables[variable].ty));
        self.renamed.insert(variable, copy);
        copy
    }

    fn copy(&mut self, variable: VariableId, ty: Type) -> VariableId {
        self.variables.fresh(&self.variables[variable].name.clone(), ty)
    }

    fn ty(&self, ty: &Type) -> Type {
        ty.specialize(&|parameter| self.types.get(&parameter).cloned())
    }
}
