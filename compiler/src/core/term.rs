use super::{Arithmetic, Comparison, Library, Literal, Primitive, Type, VariableId};
use lshc_runtime::internal::{DefinitionId, PathId, TermId};
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: Kind,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Variable(VariableId),
    Literal(Literal),
    Lambda(VariableId, Box<Term>),
    Apply(Box<Term>, Box<Term>),
    Let(VariableId, Box<Term>, Box<Term>),
    /// `fix (λx. t)`
    Fix(VariableId, Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
    /// On an option there is one binder, and on a list two.
    Match {
        value: Box<Term>,
        empty: Box<Term>,
        binders: Vec<VariableId>,
        full: Box<Term>,
    },
    /// Evaluates its operands from left to right, and then acts on their values.
    Op(Op, Vec<Term>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Constant(TermId),
    List,
    None,
    Record,
    Field(usize),
    Project(PathId, Cardinality),
    /// A query, by its position in the program. Its type says whether it is a SELECT or an ASK,
    /// and its operands are the values of its parameters.
    Query(usize),
    Is(DefinitionId),
    /// The same node under another shape that it is proven to have.
    Retype,
    /// The value of a literal node.
    Read(Primitive),
    /// A primitive as a literal node.
    ToNode(Primitive),
    /// The values that the command line gave to one of `main`'s parameters, as a list of nodes.
    Argument(usize),
    /// A generic variable at these types. None is left once the checker is done.
    Instance(Vec<Type>),
    /// The same number in a wider type.
    Promote,
    /// From [`Type::Never`] to any type.
    Absurd,
    Not,
    Compare(Comparison),
    Concatenate,
    /// This and the next carry the file and line to blame for a failure.
    Arithmetic(Arithmetic, String),
    Builtin(Builtin, String),
}

/// What is proven about the number of values of a projection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cardinality {
    One,
    AtMostOne,
    AtLeastOne,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Cons,
    Null,
    Head,
    Tail,
    Some,
    Default,
    Map,
    Filter,
    FlatMap,
    Fold,
    Length,
    Sum,
    Sort,
    SortBy,
    Distinct,
    Take,
    Range,
    Str,
    Lang,
    Library(Library),
}

impl Builtin {
    /// How many parameters the first operand has, if it is a function. It is then written as that
    /// many abstractions.
    pub fn function_arity(self) -> usize {
        match self {
            Self::Map | Self::Filter | Self::FlatMap | Self::SortBy => 1,
            Self::Fold => 2,
            _ => 0,
        }
    }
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

    pub fn is_variable(&self, variable: VariableId) -> bool {
        matches!(self.kind, Kind::Variable(it) if it == variable)
    }

    /// Up to `count` parameters of nested abstractions, and the body within them.
    pub fn parameters(&self, count: usize) -> (Vec<VariableId>, &Self) {
        let (mut parameters, mut body) = (Vec::new(), self);
        while let Kind::Lambda(parameter, inner) = &body.kind
            && parameters.len() < count
        {
            parameters.push(*parameter);
            body = inner;
        }
        (parameters, body)
    }

    /// `f a b` as `f` and its arguments.
    pub fn spine(&self) -> (&Self, Vec<&Self>) {
        let Kind::Apply(function, argument) = &self.kind else { return (self, Vec::new()) };
        let (head, mut arguments) = function.spine();
        arguments.push(argument);
        (head, arguments)
    }

    fn first_evaluated(&mut self, variable: VariableId) -> Option<&mut Self> {
        if self.is_variable(variable) {
            return Some(self);
        }
        let operands = match &mut self.kind {
            Kind::Op(_, operands) => operands.iter_mut().collect(),
            Kind::Apply(function, argument) => vec![&mut **function, argument],
            _ => Vec::new(),
        };
        let mut operands = operands.into_iter();
        operands.find(|it| it.is_variable(variable) || !it.is_trivial())?.first_evaluated(variable)
    }

    /// Whether the term is an abstraction, recursive or not.
    pub fn is_function(&self) -> bool {
        match &self.kind {
            Kind::Fix(_, body) => matches!(body.kind, Kind::Lambda(..)),
            kind => matches!(kind, Kind::Lambda(..)),
        }
    }

    /// The operands of `&&` (for `false`) or `||` (for `true`), if the term has that form.
    pub fn as_short_circuit(&self) -> Option<(bool, &Self, &Self)> {
        let Kind::If(condition, consequence, alternative) = &self.kind else { return None };
        match (&consequence.kind, &alternative.kind) {
            (_, Kind::Literal(Literal::Bool(false))) => Some((false, condition, consequence)),
            (Kind::Literal(Literal::Bool(true)), _) => Some((true, condition, alternative)),
            _ => None,
        }
    }

    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Variable(_) | Kind::Literal(_) => Vec::new(),
            Kind::Lambda(_, body) | Kind::Fix(_, body) => vec![body],
            Kind::Apply(first, second) | Kind::Let(_, first, second) => vec![first, second],
            Kind::If(value, first, second)
            | Kind::Match { value, empty: first, full: second, .. } => {
                vec![value, first, second]
            }
            Kind::Op(_, operands) => operands.iter().collect(),
        }
    }

    /// The term and every term within it.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.children())))
    }

    /// The free variables.
    pub fn variables(&self) -> BTreeSet<VariableId> {
        let (mut used, mut bound) = (BTreeSet::new(), BTreeSet::new());
        for term in self.descendants() {
            match &term.kind {
                Kind::Variable(variable) => used.extend([*variable]),
                Kind::Lambda(binder, _) | Kind::Let(binder, ..) | Kind::Fix(binder, _) => {
                    bound.extend([*binder])
                }
                Kind::Match { binders, .. } => bound.extend(binders),
                Kind::Literal(_) | Kind::Apply(..) | Kind::If(..) | Kind::Op(..) => {}
            }
        }
        &used - &bound
    }
}
