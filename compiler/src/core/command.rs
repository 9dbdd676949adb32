//! `main` as something to run.

use super::{Exported, Primitive, VariableId};
use lshc_runtime::internal::{self as rt, DefinitionId, Occurrence};

/// `Test` is the number of a definition.
pub struct Command<Test = Exported<DefinitionId>> {
    pub main: VariableId,
    /// `main` applied to its arguments from the command line, or `main` itself if it takes none.
    pub entry: VariableId,
    pub parameters: Vec<Parameter<Test>>,
}

/// A parameter of `main`, as an option of the command line.
pub struct Parameter<Test = Exported<DefinitionId>> {
    pub name: String,
    pub occurrence: Occurrence,
    pub value: ParameterValue<Test>,
}

pub enum ParameterValue<Test> {
    Primitive(Primitive),
    /// With the definition that tests for its shape, unless any node will do.
    Node(Option<Test>),
}

impl Parameter {
    pub fn for_runtime(&self) -> rt::Parameter {
        let value = match self.value {
            ParameterValue::Primitive(it) => rt::ParameterValue::Literal(it.datatype().into()),
            ParameterValue::Node(test) => rt::ParameterValue::Node(test.map(Exported::id)),
        };
        rt::Parameter { name: self.name.clone(), occurrence: self.occurrence, value }
    }
}
