//! An SDK: what is proven of each shape's properties. Names are final, less any `r#`.

use super::{Cardinality, Exported, ShapeKey};
use lshc_runtime::internal::{ConstraintId, DefinitionId, PathId, ShapeId, TermId};
use oxigraph::model::NamedNode;

pub struct Sdk {
    pub views: Vec<View>,
    pub choices: Vec<Choice>,
    pub unions: Vec<Union>,
}

pub struct View {
    /// Its key in [`Program::shapes`](super::Program::shapes).
    pub key: ShapeKey,
    pub shape: ShapeId,
    pub has_targets: bool,
    pub test: Exported<DefinitionId>,
    /// The `rdf:type`s of a new record.
    pub classes: Vec<String>,
    pub properties: Vec<Property>,
}

pub struct Property {
    pub name: String,
    pub docs: String,
    pub path: Exported<PathId>,
    pub cardinality: Cardinality,
    pub value: ValueType,
    /// The predicate, if a record has a field for it.
    pub predicate: Option<String>,
}

/// Views, choices and unions go by their positions in the SDK.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueType {
    Literal(NamedNode),
    /// A string that may have a language.
    Text,
    AnyLiteral,
    /// A node with the view's shape, and whether it is proven to be no literal.
    View(usize, bool),
    Resource,
    Any,

    Choice(usize),
    Union(usize),
    List(Box<ValueType>),
}

/// `sh:in`.
pub struct Choice {
    pub name: String,
    /// Each with its name and its docs.
    pub options: Vec<(Exported<TermId>, String, String)>,
}

/// `sh:or` or `sh:xone`. A value is in the first case that it fits.
pub struct Union {
    pub name: String,
    pub cases: Vec<UnionCase>,
}

pub struct UnionCase {
    pub name: String,
    /// A value fits if it has any of these. With none, every value does.
    pub tests: Vec<Exported<ConstraintId>>,
    pub value: ValueType,
}
