//! An SDK: what is proven of each shape's properties. Names are final, less any `r#`.

use super::Cardinality;
use lshc_runtime::internal::{ConstraintId, DefinitionId, PathId, ShapeId, TermId};
use oxigraph::model::NamedNode;

#[derive(Default)]
pub struct Sdk {
    pub views: Vec<View>,
    pub choices: Vec<Choice>,
    pub unions: Vec<Union>,
}

pub struct View {
    /// Its key in [`Program::shapes`](super::Program::shapes).
    pub constraint: ConstraintId,
    pub shape: ShapeId,
    pub test: DefinitionId,
    /// The `rdf:type`s of a new record.
    pub classes: Vec<String>,
    pub properties: Vec<Property>,
}

pub struct Property {
    pub name: String,
    pub docs: String,
    pub path: PathId,
    pub cardinality: Cardinality,
    pub value: ValueType,
    /// The predicate, if a record has a field for it.
    pub predicate: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueType {
    Literal(NamedNode),
    /// A string that may have a language.
    Text,
    AnyLiteral,
    /// A node with the view's shape, and whether it is proven to be no literal.
    View(ConstraintId, bool),
    Resource,
    Any,
    /// By position in the SDK, as is the next.
    Choice(usize),
    Union(usize),
    List(Box<ValueType>),
}

/// `sh:in`.
pub struct Choice {
    pub name: String,
    /// Each with its name and its docs.
    pub options: Vec<(TermId, String, String)>,
}

/// `sh:or` or `sh:xone`. A value is in the first case that it fits.
pub struct Union {
    pub name: String,
    pub cases: Vec<UnionCase>,
}

#[derive(PartialEq, Eq)]
pub struct UnionCase {
    pub name: String,
    /// A value fits if it has any of these. With none, every value does.
    pub tests: Vec<ConstraintId>,
    pub value: ValueType,
}
