use super::Type;
use crate::core::{
    self, Arithmetic, Builtin, Cardinality, Comparison, Literal, Primitive, VariableId,
};
use lshc_runtime::internal::{DefinitionId, PathId, TermId};

pub type Term = core::Term<Op, Type>;
pub type Kind = core::Kind<Op, Type>;

/// The operations of [`core::Op`], with the numbers of the compiler's logic, and one more.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Constant(TermId),
    List,
    None,
    Record,
    Field(usize),
    Project(PathId, Cardinality),
    Query(usize),
    Is(DefinitionId),
    Retype,
    Read(Primitive),
    ToNode(Primitive),
    Argument(usize),
    Promote,
    Absurd,
    Not,
    Compare(Comparison),
    Concatenate,
    Arithmetic(Arithmetic, String),
    Builtin(Builtin, String),
    /// A generic variable at these types. None is left once the checker is done.
    Instance(Vec<Type>),
}

impl Term {
    pub fn op(op: Op, operands: impl IntoIterator<Item = Self>, ty: Type) -> Self {
        Self { kind: Kind::Op(op, operands.into_iter().collect()), ty }
    }

    /// A built-in function that cannot fail.
    pub fn builtin(builtin: Builtin, operands: impl IntoIterator<Item = Self>, ty: Type) -> Self {
        Self::op(Op::Builtin(builtin, String::new()), operands, ty)
    }

    /// Stands for a term that has been reported as wrong.
    pub fn error() -> Self {
        Self::op(Op::Absurd, [], Type::Error)
    }

    pub fn literal(literal: Literal) -> Self {
        let primitive = match literal {
            Literal::Bool(_) => Primitive::Bool,
            Literal::Int(_) => Primitive::Int,
            Literal::Decimal(_) => Primitive::Decimal,
            Literal::Float(_) => Primitive::Float,
            Literal::String(_) => Primitive::String,
        };
        Self { kind: Kind::Literal(literal), ty: Type::Primitive(primitive) }
    }

    pub fn apply(self, argument: Self) -> Self {
        let ty = self.ty.split(1).1.clone();
        Self { kind: Kind::Apply(self.into(), argument.into()), ty }
    }

    /// `let`, unless the value is of no use and computing it could not fail.
    pub fn bind(variable: VariableId, value: Self, body: Self) -> Self {
        if value.is_value() && !body.variables().contains(&variable) {
            return body;
        }
        let ty = body.ty.clone();
        Self { kind: Kind::Let(variable, value.into(), body.into()), ty }
    }

    pub fn conditional(condition: Self, consequence: Self, alternative: Self) -> Self {
        let ty = consequence.ty.clone();
        Self { kind: Kind::If(condition.into(), consequence.into(), alternative.into()), ty }
    }

    pub fn matching(value: Self, empty: Self, binders: Vec<VariableId>, full: Self) -> Self {
        let ty = full.ty.clone();
        Self {
            kind: Kind::Match {
                value: value.into(),
                empty: empty.into(),
                binders,
                full: full.into(),
            },
            ty,
        }
    }

    /// Changes each term within this one, after those within that, and then this one.
    pub fn rewrite(&mut self, change: &mut impl FnMut(Self) -> Self) {
        self.children_mut().into_iter().for_each(|child| child.rewrite(change));
        *self = change(std::mem::replace(self, Self::error()));
    }

    /// Whether evaluating the term does no work.
    pub fn is_value(&self) -> bool {
        matches!(self.kind, Kind::Literal(_)) || self.is_function()
    }

    /// Whether it makes no difference when, or how often, the term is evaluated.
    pub fn is_trivial(&self) -> bool {
        self.is_value() || matches!(self.kind, Kind::Variable(_) | Kind::Op(Op::Instance(_), _))
    }

    /// Puts `value` in the place of a variable that is used once, before any work is done. Failing
    /// that, binds it.
    pub fn inline(variable: VariableId, value: Self, mut body: Self) -> Self {
        let uses = body.descendants().filter(|term| term.is_variable(variable)).count();
        match body.first_evaluated(variable).filter(|_| uses == 1) {
            Some(place) => *place = value,
            None => return Self::bind(variable, value, body),
        }
        body
    }

    fn first_evaluated(&mut self, variable: VariableId) -> Option<&mut Self> {
        if self.is_variable(variable) {
            return Some(self);
        }
        let operands: Vec<&mut Self> = match &mut self.kind {
            Kind::Op(_, operands) => operands.iter_mut().collect(),
            Kind::Apply(function, argument) => vec![&mut **function, argument],
            Kind::Variable(_)
            | Kind::Literal(_)
            | Kind::Lambda(..)
            | Kind::Let(..)
            | Kind::Fix(..)
            | Kind::If(..)
            | Kind::Match { .. } => return None,
        };
        let mut operands = operands.into_iter();
        operands.find(|it| it.is_variable(variable) || !it.is_trivial())?.first_evaluated(variable)
    }
}
