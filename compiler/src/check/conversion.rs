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
        (Type::List(_), Type::List(wanted)) => {
            map_list(term, wanted, variables, &|item, variables| convert(item, wanted, variables))
        }
        (Type::Option(_), Type::Option(wanted)) => {
            map_option(term, wanted, variables, &|item, variables| convert(item, wanted, variables))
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

/// Makes a term of the type `wanted` from an item.
type Change<'a> = &'a dyn Fn(Term, &mut Variables) -> Term;

pub(super) fn map_list(
    list: Term,
    wanted: &Type,
    variables: &mut Variables,
    change: Change<'_>,
) -> Term {
    let ty = wanted.clone().list();
    if let Kind::Op(Op::List, items) = list.kind {
        return Term::op(Op::List, items.into_iter().map(|item| change(item, variables)), ty);
    }
    let item = variables.fresh("item", list.ty.item().clone());
    let changed = change(variables.term(item), variables);
    Term::builtin(Builtin::Map, [variables.lambda(item, changed), list], ty)
}

pub(super) fn map_option(
    option: Term,
    wanted: &Type,
    variables: &mut Variables,
    change: Change<'_>,
) -> Term {
    let ty = wanted.clone().option();
    let none = Term::op(Op::None, [], ty.clone());
    if matches!(option.kind, Kind::Op(Op::None, _)) {
        return none;
    }
    let item = variables.fresh("value", option.ty.item().clone());
    let changed = change(variables.term(item), variables);
    Term::matching(option, none, vec![item], Term::builtin(Builtin::Some, [changed], ty))
}

/// If a term only reads numbers from a node, or from a list or an option of nodes: those nodes.
pub(super) fn nodes_read(numbers: &Term, variables: &mut Variables) -> Option<Term> {
    match &numbers.kind {
        Kind::Op(Op::Read(Primitive::Int | Primitive::Decimal), operands) => {
            Some(convert(operands[0].clone(), &Type::ANY, variables))
        }
        Kind::Op(Op::List, items) if !items.is_empty() => {
            let nodes: Option<Vec<_>> = items.iter().map(|it| nodes_read(it, variables)).collect();
            let nodes = nodes?;
            let ty = nodes[0].ty.clone().list();
            Some(Term::op(Op::List, nodes, ty))
        }
        Kind::Op(Op::Builtin(Builtin::Some, _), operands) => {
            let node = nodes_read(&operands[0], variables)?;
            let ty = node.ty.clone().option();
            Some(Term::builtin(Builtin::Some, [node], ty))
        }
        Kind::Op(Op::Builtin(Builtin::Map, _), operands) => {
            let Kind::Lambda(item, number) = &operands[0].kind else { return None };
            let node = nodes_read(number, variables)?;
            let ty = node.ty.clone().list();
            let operands = [variables.lambda(*item, node), operands[1].clone()];
            Some(Term::builtin(Builtin::Map, operands, ty))
        }
        Kind::Match { value, empty, binders, full }
            if matches!(empty.kind, Kind::Op(Op::None, _)) =>
        {
            let full = nodes_read(full, variables)?;
            let none = Term::op(Op::None, [], full.ty.clone());
            Some(Term::matching((**value).clone(), none, binders.clone(), full))
        }
        Kind::Variable(_)
        | Kind::Literal(_)
        | Kind::Lambda(..)
        | Kind::Apply(..)
        | Kind::Let(..)
        | Kind::Fix(..)
        | Kind::If(..)
        | Kind::Match { .. }
        | Kind::Op(..) => None,
    }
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
