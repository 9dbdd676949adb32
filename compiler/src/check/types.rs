//! Types as written.

use super::Checker;
use super::monomorphize::MAX_TYPE_SIZE;
use super::names::{Resolved, report_duplicates};
use crate::core::{Primitive, ShapeType, Type};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{self, Name, Reference, TypeKind};
use lshc_runtime::internal::{ConstraintId, DefinitionId};

impl Checker<'_> {
    pub(super) fn aliases(&mut self, aliases: &[(Name, ast::Type)]) {
        report_duplicates(aliases.iter().map(|(name, _)| name), "type", self.diagnostics);
        for (name, written) in aliases {
            if self.names.declared_shapes.contains_key(&name.text) {
                let error = Diagnostic::new(
                    Code::Duplicate,
                    name.span,
                    format!("`{}` is also a shape", name.text),
                );
                self.report(error.help("rename one of them"));
            }
            let mut ty = self.resolve(written);
            if ty.size(MAX_TYPE_SIZE) > MAX_TYPE_SIZE {
                let title = format!("this type has more than {MAX_TYPE_SIZE} parts");
                ty = self
                    .report(
                        Diagnostic::new(Code::TooDeep, name.span, title)
                            .help("use lists for repeated parts"),
                    )
                    .ty;
            }
            self.program.aliases.push((name.text.clone(), ty.clone()));
            self.aliases.insert(name.text.clone(), ty);
        }
    }

    pub(super) fn resolve(&mut self, written: &ast::Type) -> Type {
        match &written.kind {
            TypeKind::Any => Type::ANY,
            TypeKind::Named(reference) => {
                self.named_type(reference).unwrap_or_else(|error| self.report(error).ty)
            }
            TypeKind::Variable(name) => {
                self.generics.find(name).map(Type::Parameter).unwrap_or_else(|| {
                    let error = Diagnostic::new(
                        Code::UnknownType,
                        written.span,
                        format!("no definition here has a type `{name}`"),
                    );
                    self.report(
                        error.help(
                            "a type variable comes from the parameters or the result of a `let`",
                        ),
                    )
                    .ty
                })
            }
            TypeKind::List(item) => self.resolve(item).list(),
            TypeKind::Option(item) => self.resolve(item).option(),
            TypeKind::Record(fields) => {
                report_duplicates(fields.iter().map(|(label, _)| label), "field", self.diagnostics);
                Type::Record(
                    fields
                        .iter()
                        .map(|(label, field)| (label.text.clone(), self.resolve(field)))
                        .collect(),
                )
            }
            TypeKind::Function(parameter, result) => {
                let parameter = self.resolve(parameter);
                self.resolve(result).taking([parameter])
            }
        }
    }

    /// A shape as a type, and the definition that tests for it.
    pub(super) fn named_shape(
        &mut self,
        reference: &Reference,
    ) -> Resolved<(ConstraintId, DefinitionId)> {
        let id = self.names.shape(reference)?;
        self.observe_shape(id, reference.span());
        let shape = &self.program.schema[id];
        let written = self.program.schema.definition_name(shape.whole);
        // A property shape can be a type too.
        let name =
            self.shape_names.get(&id).cloned().unwrap_or_else(|| format!("Property{}", id.0));
        let constraint = self.prover.logic().defined(shape.as_type);
        let description = format!("A node that conforms to `{written}`.");
        self.program
            .shapes
            .insert(constraint, ShapeType { name, description, test: Some(shape.as_type) });
        Ok((constraint, shape.as_type))
    }

    fn named_type(&mut self, reference: &Reference) -> Resolved<Type> {
        if let Reference::Bare(Name { text, .. }) = reference {
            let primitive = Primitive::ALL.into_iter().find(|primitive| primitive.name() == text);
            if let Some(ty) = self.aliases.get(text).cloned().or(primitive.map(Type::Primitive)) {
                return Ok(ty);
            }
        }
        Ok(Type::Shape(self.named_shape(reference)?.0))
    }
}
