//! Types in words, for messages.

use super::Checker;
use crate::core::{Term, Type};
use crate::diagnostic::{Code, Diagnostic, Span, enumerate};
use lshc_runtime::internal::{Atom, Constraint, ConstraintId, ShapeId, local_name};
use oxigraph::model::Term as RdfTerm;

const SHOWN_SHAPES: usize = 4;

impl<'a> Checker<'a> {
    /// The source text.
    pub(super) fn quote(&self, span: Span) -> &'a str {
        &self.sources.text(span.file)[span.range()]
    }

    /// A type as it would be written. An inferred shape goes by the named ones that it implies.
    pub(super) fn show(&mut self, ty: &Type) -> String {
        match ty {
            Type::Shape(shape) => self.show_shape(*shape),
            Type::Primitive(primitive) => primitive.name().into(),
            Type::List(item) => format!("{} list", self.show_operand(item)),
            Type::Option(item) => format!("{} option", self.show_operand(item)),
            Type::Record(fields) => {
                let fields: Vec<_> = fields
                    .iter()
                    .map(|(label, field)| format!("{label}: {}", self.show(field)))
                    .collect();
                format!("{{{}}}", fields.join(", "))
            }
            Type::Function(parameter, result) => {
                format!("{} -> {}", self.show_operand(parameter), self.show(result))
            }
            Type::Parameter(parameter) => self.generics.name(*parameter).into(),
            Type::Variable(variable) => format!("'{}", char::from(b'a' + (variable % 26) as u8)),
            Type::Never | Type::Unknown | Type::Error => "_".into(),
        }
    }

    /// `a StudentShape and a PersonShape`
    pub(super) fn describe_node(&mut self, shape: ConstraintId) -> String {
        let known = self.known_shapes(shape);
        let article =
            |name: &String| if name.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" };
        let known: Vec<_> = known.iter().map(|name| format!("{} {name}", article(name))).collect();
        match self.show_shape(shape) {
            _ if !known.is_empty() => enumerate(&known, "and"),
            shown if ["any", "node"].contains(&shown.as_str()) => {
                "no shape is known to apply to this node".into()
            }
            shown => format!("this has the type `{shown}`"),
        }
    }

    pub(super) fn mismatch(&mut self, found: &Type, expected: &Type, span: Span) -> Term {
        let label = format!("expected `{}`, found `{}`", self.show(expected), self.show(found));
        let error = Diagnostic::new(Code::Mismatch, span, "this has the wrong type").label(label);
        let error = self.explain(error, found, expected);
        self.report(error)
    }

    /// Finds the part of two types that does not fit, and says what to do about it.
    fn explain(&mut self, error: Diagnostic, found: &Type, expected: &Type) -> Diagnostic {
        let help = match (found, expected) {
            (Type::List(found), Type::List(expected))
            | (Type::Option(found), Type::Option(expected)) => {
                return self.explain(error, found, expected);
            }
            (Type::Function(accepts, gives), Type::Function(given, wanted)) => {
                if self.is_subtype(given, accepts) || matches!(**given, Type::Variable(_)) {
                    return self.explain(error, gives, wanted);
                }
                let note = format!(
                    "the function would be given `{}`, but needs `{}`",
                    self.show(given),
                    self.show(accepts)
                );
                return self.explain(error.note(note), given, accepts);
            }
            (Type::Record(_), Type::Record(wanted)) => {
                for (label, wanted) in wanted.iter() {
                    match found.field(label) {
                        None => return error.help(format!("give the record a field `{label}`")),
                        Some((_, field)) if self.is_subtype(field, wanted) => {}
                        Some((_, field)) => {
                            return self.explain(
                                error.note(format!("the field `{label}` differs")),
                                field,
                                wanted,
                            );
                        }
                    }
                }
                return error;
            }
            (&Type::Shape(found), &Type::Shape(wanted)) => {
                let name = self.show_shape(wanted);
                let error = self.with_evidence(error, [found, wanted], &format!("is no {name}"));
                return error.help(format!(
                    "test for it with `is {name}`, or add a pattern to the query that implies it"
                ));
            }
            (&Type::Shape(found), &Type::Primitive(primitive)) => {
                let (name, literals) = (primitive.name(), self.literals_of(primitive));
                let error = self.with_evidence(error, [found, literals], &format!("is no {name}"));
                return error.help(format!(
                    "a node converts to `{name}` only if a shape gives it a matching \
                     `sh:datatype`; `str` gives any node's text"
                ));
            }
            (Type::List(_), Type::Shape(_) | Type::Primitive(_) | Type::Record(_)) => {
                "this may be several values: use `map` or `head`, or give the property \
                 `sh:maxCount 1`"
                    .into()
            }
            (Type::Option(_), _) => "this may be missing: use `match` or `default`".into(),
            (Type::Function(..), _) => "this function still lacks an argument".into(),
            (_, Type::List(_)) => "write `[…]` to make a list of one item".into(),
            (_, Type::Option(_)) => "write `some …` to make an option of it".into(),
            (_, Type::Function(..)) => "write `fun x -> …` to make a function".into(),
            (Type::Primitive(_), &Type::STRING) => "`str` makes a string of it".into(),
            _ => format!("give it a value of the type `{}`", self.show(expected)),
        };
        error.help(help)
    }

    fn show_operand(&mut self, ty: &Type) -> String {
        let shown = self.show(ty);
        let is_compound =
            matches!(ty, Type::Function(..)) || matches!(ty, Type::Shape(_)) && shown.contains(' ');
        if is_compound { format!("({shown})") } else { shown }
    }

    fn show_shape(&mut self, shape: ConstraintId) -> String {
        match self.schema().logic[shape].clone() {
            _ if shape == ConstraintId::TOP => return "any".into(),
            Constraint::Is(Atom::Value(_)) => return self.schema().show(shape),
            Constraint::Is(Atom::Defined(name)) => {
                if let Some(position) =
                    self.schema().shapes.iter().position(|it| it.as_type == name)
                {
                    return self.shape_name(ShapeId(position));
                }
            }
            Constraint::Or(members) if (1..=SHOWN_SHAPES).contains(&members.len()) => {
                let members: Vec<_> = members
                    .into_iter()
                    .map(|member| self.show_operand(&Type::Shape(member)))
                    .collect();
                return members.join(" or ");
            }
            _ => {}
        }
        let known = self.known_shapes(shape);
        if !known.is_empty() {
            return known.join(" and ");
        }
        self.as_primitive(&Type::Shape(shape))
            .map_or("node".into(), |primitive| format!("{} node", primitive.name()))
    }

    fn known_shapes(&mut self, shape: ConstraintId) -> Vec<String> {
        self.prover
            .known_shapes(shape)
            .into_iter()
            .take(SHOWN_SHAPES)
            .map(|id| self.shape_name(id))
            .collect()
    }

    /// The shortest way in which this program can write a shape.
    pub(super) fn shape_name(&self, id: ShapeId) -> String {
        let shape = &self.schema()[id];
        let RdfTerm::NamedNode(iri) = &shape.term else {
            return shape.declared_name().unwrap_or_default().into();
        };
        let local = local_name(iri.as_str());
        if self.names.bare_shape(local) == Some(id) {
            local.into()
        } else {
            self.names.prefixes.term(iri)
        }
    }
}
