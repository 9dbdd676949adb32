use lshc_runtime::internal::ConstraintId;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// The nodes that satisfy a constraint.
    Shape(ConstraintId),
    Primitive(Primitive),
    List(Rc<Type>),
    Option(Rc<Type>),
    /// The fields keep their written order, which is also how they are printed and sorted.
    Record(Rc<[(String, Type)]>),
    Function(Rc<Type>, Rc<Type>),
    /// Has no values, and is below every type: the items of `[]`.
    Never,
    /// A parameter of a generic signature. This and the next two stay within the checker.
    Variable(usize),
    /// The part of an expected type that the context leaves open.
    Unknown,
    /// Stands for something already reported, and fits anywhere.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Int,
    Decimal,
    Float,
    String,
    Bool,
    Date,
    DateTime,
}

impl Type {
    pub const ANY: Self = Self::Shape(ConstraintId::TOP);
    pub const BOOL: Self = Self::Primitive(Primitive::Bool);
    pub const INT: Self = Self::Primitive(Primitive::Int);
    pub const STRING: Self = Self::Primitive(Primitive::String);

    pub fn list(self) -> Self {
        Self::List(self.into())
    }

    pub fn option(self) -> Self {
        Self::Option(self.into())
    }

    /// The curried function from `parameters` to this type.
    pub fn taking(
        self,
        parameters: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>,
    ) -> Self {
        parameters
            .into_iter()
            .rfold(self, |result, parameter| Self::Function(parameter.into(), result.into()))
    }

    /// Up to `count` parameters of a curried function, and what is left of it after them.
    pub fn split(&self, count: usize) -> (Vec<&Self>, &Self) {
        let (mut parameters, mut rest) = (Vec::new(), self);
        while let Self::Function(parameter, result) = rest
            && parameters.len() < count
        {
            parameters.push(&**parameter);
            rest = result;
        }
        (parameters, rest)
    }

    /// What a list or an option holds. Any other type says nothing about that.
    pub fn item(&self) -> &Self {
        match self {
            Self::List(item) | Self::Option(item) => item,
            Self::Never | Self::Error => self,
            _ => &Self::Unknown,
        }
    }

    pub fn fields(&self) -> &[(String, Self)] {
        if let Self::Record(fields) = self { fields } else { &[] }
    }

    pub fn field(&self, label: &str) -> Option<(usize, &Self)> {
        let position = self.fields().iter().position(|(name, _)| name == label)?;
        Some((position, &self.fields()[position].1))
    }

    /// The labels of a record, or of the records in a list: a result's columns.
    pub fn columns(&self) -> Vec<&str> {
        let row = if let Self::List(item) = self { item } else { self };
        let row = if let Self::Option(present) = row { present } else { row };
        row.fields().iter().map(|(label, _)| label.as_str()).collect()
    }

    /// Whether this type or one within it passes the test.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::List(item) | Self::Option(item) => item.contains(test),
                Self::Record(fields) => fields.iter().any(|(_, field)| field.contains(test)),
                Self::Function(parameter, result) => {
                    parameter.contains(test) || result.contains(test)
                }
                Self::Shape(_)
                | Self::Primitive(_)
                | Self::Never
                | Self::Variable(_)
                | Self::Unknown
                | Self::Error => false,
            }
    }

    pub fn is_known(&self) -> bool {
        !self.contains(&|part| *part == Self::Unknown)
    }

    /// Whether values of this type can be compared and printed.
    pub fn is_data(&self) -> bool {
        !self.contains(&|part| matches!(part, Self::Function(..) | Self::Variable(_)))
    }

    /// Replaces each variable. `replace` is told whether the variable stands in an output.
    pub fn substitute(&self, replace: &impl Fn(usize, bool) -> Self) -> Self {
        self.substitute_at(true, replace)
    }

    fn substitute_at(&self, is_output: bool, replace: &impl Fn(usize, bool) -> Self) -> Self {
        let inner = |part: &Self| part.substitute_at(is_output, replace);
        match self {
            Self::Variable(variable) => replace(*variable, is_output),
            Self::List(item) => inner(item).list(),
            Self::Option(item) => inner(item).option(),
            Self::Record(fields) => Self::Record(
                fields.iter().map(|(label, field)| (label.clone(), inner(field))).collect(),
            ),
            Self::Function(parameter, result) => {
                inner(result).taking([parameter.substitute_at(!is_output, replace)])
            }
            Self::Shape(_) | Self::Primitive(_) | Self::Never | Self::Unknown | Self::Error => {
                self.clone()
            }
        }
    }
}

impl Primitive {
    /// The numbers come first, each promoted to those after it.
    pub const ALL: [Self; 7] = [
        Self::Int,
        Self::Decimal,
        Self::Float,
        Self::String,
        Self::Bool,
        Self::Date,
        Self::DateTime,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Decimal => "decimal",
            Self::Float => "float",
            Self::String => "string",
            Self::Bool => "bool",
            Self::Date => "date",
            Self::DateTime => "dateTime",
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Decimal | Self::Float)
    }

    pub fn promotes_to(self, other: Self) -> bool {
        self == other || self.is_number() && other.is_number() && (self as u8) < other as u8
    }
}
