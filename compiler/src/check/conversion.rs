//! The term that makes a value of a supertype from one of a subtype.

use super::typed::{Kind, Op, Term, Type, Variables};
use crate::core::{Builtin, Literal, Primitive};

/// The term's type is a subtype of `target`.
pub(super) fn convert(term: Term, target: &Type, variables: &mut Variables) -> Term {
    let ty = target.clone();
    if term.ty == ty {
        return term;
    }
    match (term.ty.clone(), target) {
        (Type::Error, _) | (_, Type::Error) => Term { ty, ..Term::error() },
        (Type::Never, _) => Term::op(Op::Absurd, [term], ty),
        (Type::Shape(_), Type::Shape(_)) => Term::op(Op::Retype, [untyped_node(term)], ty),
        (Type::Shape(_), &Type::Primitive(primitive)) => {
            Term::op(Op::Read(primitive), [untyped_node(term)], ty)
        }
        (_, &Type::Primitive(wider)) => promote(term, wider),
        (Type::List(item), Type::List(wanted)) => convert_list(term, &item, wanted, variables),
        (Type::Option(item), Type::Option(wanted)) => {
            convert_option(term, &item, wanted, variables)
        }
        (source, Type::Record(wanted)) => {
            let record = variables.share("record", term);
            let fields = wanted.iter().filter_map(|(label, wanted)| {
                let (position, field) = source.field(label)?;
                let field = Term::op(Op::Field(position), [record.mention()], field.clone());
                Some(convert(field, wanted, variables))
            });
            let converted = Term::op(Op::Record, fields, ty);
            record.around(converted)
        }
        (Type::Function(accepts, _), Type::Function(given, wanted)) => {
            convert_function(term, &accepts, given, wanted, variables)
        }
        (source, _) => unreachable!("{source:?} is no subtype of {target:?}"),
    }
}

fn promote(number: Term, wider: Primitive) -> Term {
    let Kind::Literal(Literal::Int(int)) = number.kind else {
        return Term::op(Op::Promote, [number], Type::Primitive(wider));
    };
    if wider == Primitive::Decimal {
        Term::literal(Literal::Decimal(int.into()))
    } else {
        Term::literal(Literal::Float(int as f64))
    }
}

fn convert_list(list: Term, item: &Type, wanted: &Type, variables: &mut Variables) -> Term {
    let ty = wanted.clone().list();
    if let Kind::Op(Op::List, items) = list.kind {
        let items = items.into_iter().map(|item| convert(item, wanted, variables));
        return Term::op(Op::List, items, ty);
    }
    let item = variables.fresh("item", item.clone());
    let converted = convert(variables.term(item), wanted, variables);
    Term::builtin(Builtin::Map, [variables.lambda(item, converted), list], ty)
}

fn convert_option(option: Term, item: &Type, wanted: &Type, variables: &mut Variables) -> Term {
    let ty = wanted.clone().option();
    let none = Term::op(Op::None, [], ty.clone());
    if matches!(option.kind, Kind::Op(Op::None, _)) {
        return none;
    }
    let item = variables.fresh("value", item.clone());
    let converted = convert(variables.term(item), wanted, variables);
    Term::matching(option, none, vec![item], Term::builtin(Builtin::Some, [converted], ty))
}

fn convert_function(
    function: Term,
    accepts: &Type,
    given: &Type,
    wanted: &Type,
    variables: &mut Variables,
) -> Term {
    if let Kind::Lambda(parameter, body) = function.kind {
        let body = convert(*body, wanted, variables);
        if accepts == given {
            return variables.lambda(parameter, body);
        }
        let outer = variables.fresh(&variables[parameter].name.clone(), given.clone());
        let argument = convert(variables.term(outer), accepts, variables);
        return variables.lambda(outer, Term::bind(parameter, argument, body));
    }
    let function = variables.share("function", function);
    let parameter = variables.fresh("argument", given.clone());
    let argument = convert(variables.term(parameter), accepts, variables);
    let result = convert(function.mention().apply(argument), wanted, variables);
    function.around(variables.lambda(parameter, result))
}

/// A node without a change of shape that the next step makes pointless.
fn untyped_node(term: Term) -> Term {
    if let Kind::Op(Op::Retype, mut operands) = term.kind { operands.remove(0) } else { term }
}
