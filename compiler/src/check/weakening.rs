//! Checking a program against weaker shapes than those that it names. Targets and annotations then
//! mean the weaker ones. What is tested at run time keeps its whole meaning.

use super::context::TypeContext;
use super::typed::{ShapeType, Type};
use super::{Checked, Declared};
use crate::diagnostic::Span;
use crate::prove::Prover;
use lshc_runtime::internal::{ConstraintId, DefinitionId, ShapeId};
use std::rc::Rc;

#[derive(Clone)]
pub struct Weakening {
    /// What each shape meant as a type before it was weakened, by [`ShapeId`].
    pub tests: Rc<[DefinitionId]>,
    /// The names of `main`'s parameters, whose values are tested.
    pub given: Vec<Span>,
    /// Pairs in which the first is known to imply the second.
    pub implications: Vec<(DefinitionId, DefinitionId)>,
}

impl Weakening {
    /// Nobody reads the errors of such a check, so no evidence is sought for them.
    pub(super) fn prepare(&self, prover: &mut Prover) {
        prover.seeks_counterexamples = false;
        for &(stronger, weaker) in &self.implications {
            let premise = prover.logic().defined(stronger);
            let conclusion = prover.logic().defined(weaker);
            prover.assume(premise, conclusion);
        }
    }
}

impl Declared {
    /// Lets ambiguous names mean what they did in a check. Weaker shapes might not settle them.
    pub fn keep_names_of(&mut self, checked: &Checked) {
        self.names.settled.clone_from(&checked.settled);
    }

    /// Gives each query target the shape that `replace` has for its own, or drops it.
    pub fn retarget_queries(&mut self, replace: impl Fn(ConstraintId) -> Option<ConstraintId>) {
        self.query_targets
            .retain_mut(|target| replace(target.shape).map(|shape| target.shape = shape).is_some());
    }

    /// Each shape whose target is a query that a constraint can express, and that constraint.
    pub fn query_targets_as_constraints(&self) -> Vec<(ConstraintId, ConstraintId)> {
        self.query_targets.iter().filter_map(|it| Some((it.shape, it.tree?))).collect()
    }
}

impl TypeContext {
    /// The definition by which a node is tested for the shape.
    pub(super) fn test_for(&self, shape: ShapeId) -> DefinitionId {
        match &self.weakening {
            Some(weakening) => weakening.tests[shape.0],
            None => self.schema()[shape].as_type,
        }
    }

    /// The type of the parameter whose name is at `name`, given its annotation.
    pub(super) fn of_parameter(&mut self, name: Span, annotation: Type) -> Type {
        let is_given = self.weakening.as_ref().is_some_and(|it| it.given.contains(&name));
        if is_given { self.tested(&annotation) } else { annotation }
    }

    fn tested(&mut self, ty: &Type) -> Type {
        if let Type::List(item) = ty {
            return self.tested(item).list();
        }
        if let Type::Option(item) = ty {
            return self.tested(item).option();
        }
        let Type::Shape(shape) = ty else { return ty.clone() };
        let Some(&ShapeType::Named(id)) = self.shapes.get(shape) else { return ty.clone() };
        let test = self.test_for(id);
        let whole = self.logic().defined(test);
        self.shapes.insert(whole, ShapeType::Named(id));
        Type::Shape(whole)
    }
}
