//! Types in words, for messages.

use super::context::TypeContext;
use super::typed::Type;
use crate::diagnostic::enumerate;
use lshc_runtime::internal::{Atom, Constraint, ConstraintId, ShapeId, local_name};
use oxigraph::model::Term as RdfTerm;

const SHOWN_SHAPES: usize = 4;

impl TypeContext {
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

    fn show_operand(&mut self, ty: &Type) -> String {
        let shown = self.show(ty);
        let is_compound =
            matches!(ty, Type::Function(..)) || matches!(ty, Type::Shape(_)) && shown.contains(' ');
        if is_compound { format!("({shown})") } else { shown }
    }

    pub(super) fn show_shape(&mut self, shape: ConstraintId) -> String {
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
