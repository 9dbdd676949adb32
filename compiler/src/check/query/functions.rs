//! The runtime's signatures of SPARQL's functions, as types.

use super::expressions::Value;
use super::patterns::Inference;
use crate::check::subtyping::literals_of;
use crate::core::Primitive;
use lshc_runtime::internal::Kinds;
use lshc_runtime::internal::xsd::{Gives, Operand, Signature, signature, takes_any_text};
use oxigraph::model::Literal;
use oxigraph::model::vocab::xsd;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use spargebra::algebra::{Expression, Function};

impl Inference<'_> {
    pub fn function(&mut self, function: &Function, arguments: &[Value]) -> Value {
        let Signature { total_on, gives } = signature(function);
        let cannot_fail = total_on.iter().any(|operands| {
            operands.len() == arguments.len()
                && arguments.iter().zip(*operands).all(|(&it, &operand)| self.suits(it, operand))
        });
        match gives {
            Gives::Datatype(datatype) => self.typed(cannot_fail, datatype),
            Gives::Integer(magnitude) => self.integer(cannot_fail, Some(magnitude)),
            Gives::TextLikeFirst if self.is_plain(arguments[0]) => {
                self.typed(cannot_fail, xsd::STRING)
            }
            Gives::TextLikeFirst => self.text(cannot_fail),
            Gives::TextLikeAll => self.concatenation(arguments),
            Gives::NumberLikeFirst => self.arithmetic([arguments[0]; 2], |same, _| Some(same)),
            Gives::Iri => self.of_kind(cannot_fail, Kinds::IRI),
            Gives::BlankNode => self.of_kind(cannot_fail, Kinds::BLANK),
            Gives::Literal => self.of_kind(cannot_fail, Kinds::LITERAL),
        }
    }

    fn suits(&mut self, argument: Value, operand: Operand) -> bool {
        self.is(argument, |it| match operand {
            Operand::Any => argument,
            Operand::NotBlank => it.of_kind(true, Kinds::BLANK.complement()),
            Operand::Literal => it.of_kind(true, Kinds::LITERAL),
            Operand::Text => it.text(true),
            Operand::String => it.typed(true, xsd::STRING),
            Operand::Date => it.typed(true, xsd::DATE),
            Operand::DateTime => {
                Value { shape: literals_of(Primitive::DateTime, it.logic()), ..argument }
            }
        })
    }
}

/// Whether the other arguments are constants with which the function takes any text as its first.
pub(super) fn suits_any_text(function: &Function, arguments: &[Expression]) -> bool {
    let constant = |it: &Expression| {
        if let Expression::Literal(literal) = it { Some(literal.clone()) } else { None }
    };
    let Some(constants) = arguments.iter().skip(1).map(constant).collect::<Option<Vec<_>>>() else {
        return false;
    };
    // A pattern that we cannot compile stops the program, and so leaves no variable unbound.
    let is_pattern = matches!(function, Function::Regex | Function::Replace);
    let has_strings = constants.iter().all(|it| it.datatype() == xsd::STRING);
    (is_pattern && has_strings || takes_any_text(function, &constants))
        && is_certain_in_edition_1(function, &constants)
}

/// With other constants the result is an option, and a released program's types must stay.
fn is_certain_in_edition_1(function: &Function, constants: &[Literal]) -> bool {
    if *function == Function::SubStr {
        return constants.iter().all(|it| {
            it.datatype() == xsd::INTEGER && it.value().parse::<u32>().is_ok_and(|it| it > 0)
        });
    }
    // These are the patterns that oxigraph's own engine compiles.
    let others: String = constants.iter().map(|it| format!(", {it}")).collect();
    let trial = format!("ASK {{ FILTER (isLiteral({function}(\"\"{others}))) }}");
    let (Ok(query), Ok(store)) = (SparqlEvaluator::new().parse_query(&trial), Store::new()) else {
        return false;
    };
    matches!(query.on_store(&store).execute(), Ok(QueryResults::Boolean(true)))
}
