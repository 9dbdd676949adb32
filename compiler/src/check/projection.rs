//! `t.l` and `t?.l`, on records and on nodes.

use super::Checker;
use super::evidence::Evidence;
use super::near_miss::with_near_miss;
use super::typed::{Op, Term, Type};
use crate::core::{Builtin, Cardinality};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Label};
use lshc_runtime::internal::{ConstraintId, PathId};

impl Checker<'_> {
    pub(super) fn projection(&mut self, written: &ast::Term, label: &Label, is_safe: bool) -> Term {
        let earlier = self.reporter.diagnostics.len();
        let value = self.infer(written);
        let subject = value.ty.clone();
        let projected = self.project(value, written.span, label, is_safe);
        if self.reporter.diagnostics.len() > earlier && self.types.weakening.is_none() {
            self.types.explain_dotted_name(written, label, earlier, &mut self.reporter);
        }
        self.observer().label(&subject, label, &projected.ty);
        projected
    }

    fn project(&mut self, value: Term, span: Span, label: &Label, is_safe: bool) -> Term {
        let help = match (&value.ty, label) {
            (Type::Error | Type::Never, _) => return value,
            (Type::Record(_), _) => return self.field(value, label, is_safe),
            (&Type::Shape(shape), Label::Path(path)) => {
                return self.values(value, (shape, span), path, is_safe);
            }
            (Type::Option(_), _) if is_safe => return self.through_option(value, span, label),
            (Type::Option(_), _) => "write `?.` to pass the absence on, or use `match`",
            (Type::Shape(_), Label::Variable(_)) => {
                "a label with `?` is a query's variable; leave the `?` out for a property"
            }
            (Type::List(_), _) => "project each item, with `map` or `flatMap`",
            _ => "only records and nodes can be projected",
        };
        let error = Diagnostic::new(
            Code::NoSuchField,
            label.span(),
            format!("there is no `{}` here", self.reporter.quote(label.span())),
        )
        .related(span, format!("this has the type `{}`", self.types.show(&value.ty)))
        .help(help);
        let is_option = matches!(value.ty, Type::Option(_));
        let error =
            Diagnostic { fix: self.reporter.safe_dot(label.span()).filter(|_| is_option), ..error };
        self.reporter.report(error)
    }

    /// T-RCDPROJ.
    fn field(&mut self, record: Term, label: &Label, is_safe: bool) -> Term {
        let name = label.field().map_or(self.reporter.quote(label.span()), |name| &name.text);
        let Some((position, ty)) =
            record.ty.field(name).map(|(position, ty)| (position, ty.clone()))
        else {
            let labels: Vec<_> =
                record.ty.fields().iter().map(|(label, _)| label.as_str()).collect();
            let error = Diagnostic::new(
                Code::NoSuchField,
                label.span(),
                format!("this record has no field `{name}`"),
            )
            .help(format!("use one of its fields: {}", labels.join(", ")))
            .suggest(name, labels);
            return self.reporter.report(error);
        };
        let field = self.narrowed(Term::op(Op::Field(position), [record], ty));
        match field.ty.clone() {
            Type::Option(_) | Type::List(_) | Type::Error => field,
            ty if is_safe => Term::builtin(Builtin::Some, [field], ty.option()),
            _ => field,
        }
    }

    /// `?.` on an option gives nothing for `none`.
    fn through_option(&mut self, option: Term, span: Span, label: &Label) -> Term {
        let present = self.scope.variables.fresh("value", option.ty.item().clone());
        let full = self.project(self.scope.variables.term(present), span, label, true);
        let full = if full.ty == Type::Never {
            Term::op(Op::Absurd, [full], Type::Never.option())
        } else {
            full
        };
        let empty = Term::op(
            if matches!(full.ty, Type::List(_)) { Op::List } else { Op::None },
            [],
            full.ty.clone(),
        );
        Term::matching(option, empty, vec![present], full)
    }

    /// T-NPROJ, with the elaboration to a single value.
    fn values(
        &mut self,
        node: Term,
        (shape, span): (ConstraintId, Span),
        written: &ast::Path,
        is_safe: bool,
    ) -> Term {
        let path = match self.types.path_at(shape, written) {
            Ok(path) => path,
            Err(error) => {
                let name = self.reporter.quote(error.span);
                let error = self.types.with_own_properties(*error, shape, name, self.background);
                let node = self.types.describe_node(shape);
                return self.reporter.report(error.related(span, node));
            }
        };
        // `?.` does not ask for a value, so that the data need not have one for its sake.
        let cardinality = if is_safe {
            self.types.prover.upper_cardinality(shape, path)
        } else {
            self.types.prover.cardinality(shape, path)
        };
        if !is_safe && matches!(cardinality, Cardinality::AtMostOne | Cardinality::Any) {
            let error = self.may_be_missing((shape, span), (path, written.span));
            return self.reporter.report(error);
        }

        let reached = self.types.reached(shape, path);
        let description = format!("A value of `{}`.", self.types.schema().show_path(path));
        let words = self.types.logic().path_name(path);
        let value = self.types.inferred(reached, &words, description);
        let ty = match cardinality {
            Cardinality::One => value,
            Cardinality::AtMostOne => value.option(),
            Cardinality::AtLeastOne | Cardinality::Any => value.list(),
        };
        Term::op(Op::Project(path, cardinality), [node], ty)
    }

    fn may_be_missing(
        &mut self,
        (shape, node): (ConstraintId, Span),
        (path, span): (PathId, Span),
    ) -> Diagnostic {
        let label = self.reporter.quote(span);
        let error = Diagnostic::new(Code::MayBeMissing, span, format!("`{label}` may be missing"));
        // Nobody reads the errors of a check against weaker shapes.
        if self.types.weakening.is_some() {
            return error;
        }
        let mut help = format!("write `?.{label}` to handle its absence");
        if let Some(variable) = self.types.query_variables.get(&shape) {
            let name = self
                .types
                .schema()
                .logic
                .path_name(path)
                .replace(|c: char| !c.is_alphanumeric(), "_");
            help += &format!(
                ", or add `?{variable} {} ?{name}` to the query",
                self.types.schema().show_path(path)
            );
        }
        let error = error
            .label("no shape requires this property")
            .related(node, self.types.describe_node(shape))
            .help(help);
        let present = self.types.logic().at_least(1, path, ConstraintId::TOP);
        let lack = format!("has no {label}");
        let evidence = Evidence::after(&self.reporter);
        let error = evidence.add(error, [shape, present], &lack, &mut self.types.prover);
        let error = with_near_miss(error, shape, path, &mut self.types, self.background);
        Diagnostic { fix: self.reporter.safe_dot(span), ..error }
    }
}
