//! Finds the types that a generic signature stands for at one call.
//!
//! The arguments that have a type of their own give each variable its bounds. Those bounds then type
//! the parameters of the other arguments, whose results may widen them in turn, as with `fold`.

use super::Checker;
use super::application::Argument;
use super::context::TypeContext;
use super::typed::{Term, Type};
use crate::diagnostic::{Code, Diagnostic, Span};
use std::collections::BTreeMap;

const MAX_ROUNDS: usize = 4;

/// What is known of each variable of a signature.
#[derive(Clone, Default)]
pub(super) struct Bounds {
    /// The join of what flows into it.
    lower: BTreeMap<usize, Type>,
    /// What it flows into. Only this may have unknown parts.
    upper: BTreeMap<usize, Type>,
}

impl Bounds {
    pub fn solution(&self, variable: usize) -> Option<Type> {
        let upper = self.upper.get(&variable).filter(|upper| upper.is_known());
        let lower = self.lower.get(&variable);
        let is_vague = lower.is_none_or(|lower| lower.contains(&|part| *part == Type::Never));
        if is_vague { upper.or(lower) } else { lower }.cloned()
    }

    /// Whether nothing is known of some variable in the type.
    pub fn leaves_open(&self, ty: &Type) -> bool {
        ty.contains(
            &|part| matches!(part, Type::Variable(variable) if self.solution(*variable).is_none()),
        )
    }

    /// Matches part of a signature with a type that flows into it, or else out of it.
    fn constrain(
        &mut self,
        pattern: &Type,
        actual: &Type,
        flows_in: bool,
        types: &mut TypeContext,
    ) {
        match (pattern, actual) {
            (_, Type::Unknown) => {}
            (Type::Variable(variable), _) if flows_in || *actual == Type::Error => {
                let known = self.lower.get(variable).unwrap_or(&Type::Never);
                // Without a join, coercing the later argument says what is wrong.
                if let Some(joined) = types.join(known, actual).filter(Type::is_known) {
                    self.lower.insert(*variable, joined);
                }
            }
            (Type::Variable(variable), _) => {
                let narrowed = match self.upper.get(variable) {
                    Some(known) if known.is_known() && actual.is_known() => {
                        types.meet(known, actual)
                    }
                    Some(known) if known.is_known() => None,
                    _ => Some(actual.clone()),
                };
                self.upper.extend(narrowed.map(|upper| (*variable, upper)));
            }
            (Type::List(item), Type::List(_) | Type::Never | Type::Error)
            | (Type::Option(item), Type::Option(_) | Type::Never | Type::Error) => {
                self.constrain(item, actual.item(), flows_in, types);
            }
            (Type::Record(fields), _) => {
                for (label, field) in fields.iter() {
                    let otherwise = if *actual == Type::Error { actual } else { &Type::Unknown };
                    self.constrain(
                        field,
                        actual.field(label).map_or(otherwise, |(_, ty)| ty),
                        flows_in,
                        types,
                    );
                }
            }
            (Type::Function(parameter, result), Type::Function(given, gives)) => {
                self.constrain(parameter, given, !flows_in, types);
                self.constrain(result, gives, flows_in, types);
            }
            (Type::Function(_, result), Type::Error) => {
                self.constrain(result, actual, flows_in, types)
            }
            _ => {}
        }
    }

    /// What an argument may rely on being given.
    fn inputs(&self, parameter: &Type) -> Type {
        parameter.substitute(&|variable, is_output| {
            self.solution(variable).filter(|_| !is_output).unwrap_or(Type::Unknown)
        })
    }

    /// What an argument may rely on being given, and what it is expected to give.
    fn hint(&self, parameter: &Type) -> Type {
        parameter.substitute(&|variable, is_output| {
            let expected = || {
                self.upper
                    .get(&variable)
                    .cloned()
                    .or_else(|| self.lower.get(&variable).map(inputs_only))
            };
            if is_output { expected() } else { self.solution(variable) }.unwrap_or(Type::Unknown)
        })
    }
}

impl Checker<'_> {
    /// Checks the arguments of a call, without yet coercing them to their parameters.
    pub(super) fn instantiate(
        &mut self,
        signature: &Type,
        arguments: &[Argument<'_>],
        hint: &Type,
    ) -> (Bounds, Vec<Term>) {
        let (parameters, result) = signature.split(arguments.len());
        let mut bounds = Bounds::default();
        bounds.constrain(result, hint, false, &mut self.types);

        let mut checked = Vec::new();
        let mut deferred = Vec::new();
        for (position, (argument, &parameter)) in arguments.iter().zip(&parameters).enumerate() {
            if matches!(argument, Argument::Written(term) if self.scope.needs_context(term)) {
                deferred.push(position);
                checked.push(Term::error());
            } else {
                checked.push(self.argument(argument.clone(), &Bounds::default().hint(parameter)));
                let argument = (&mut checked[position], argument.span());
                self.admit(&mut bounds, parameter, argument);
            }
        }

        let reported = self.reporter.diagnostics.len();
        for _ in 0..MAX_ROUNDS {
            self.reporter.diagnostics.truncate(reported);
            let mut assumed = Vec::new();
            for &position in &deferred {
                let parameter = parameters[position];
                assumed.push(bounds.inputs(parameter));
                checked[position] =
                    self.argument(arguments[position].clone(), &bounds.hint(parameter));
                // A parameter that was typed from the bounds adds nothing to them.
                let mut widened = bounds.clone();
                self.admit(
                    &mut widened,
                    parameter,
                    (&mut checked[position], arguments[position].span()),
                );
                widened.upper.retain(|variable, _| bounds.solution(*variable).is_none());
                bounds.upper.append(&mut widened.upper);
                bounds.lower = widened.lower;
            }
            let stands = |(&position, assumed): (&usize, &Type)| {
                *assumed == bounds.inputs(parameters[position])
                    || self.reporter.diagnostics.len() > reported
                    || assumed.split(usize::MAX).0.iter().any(|input| !input.is_known())
            };
            if deferred.iter().zip(&assumed).all(stands) {
                return (bounds, checked);
            }
        }
        let error = Diagnostic::new(
            Code::NeedsAnnotation,
            arguments[deferred[0]].span(),
            "this function needs its types",
        )
        .label("its result keeps widening the type of its own parameter")
        .help("give its parameters their types");
        checked[deferred[0]] = self.reporter.report(error);
        (bounds, checked)
    }

    /// Learns from an argument, or reports it if it does not even have its parameter's form.
    fn admit(
        &mut self,
        bounds: &mut Bounds,
        parameter: &Type,
        (argument, span): (&mut Term, Span),
    ) {
        if !has_form(&argument.ty, parameter) {
            *argument = self.types.mismatch(&argument.ty, parameter, span, &mut self.reporter);
        }
        bounds.constrain(parameter, &argument.ty, true, &mut self.types);
    }
}

/// Whether a type has the lists, options and functions that a pattern has.
fn has_form(actual: &Type, pattern: &Type) -> bool {
    match (actual, pattern) {
        (Type::Error | Type::Never, _) => true,
        (Type::List(actual), Type::List(pattern))
        | (Type::Option(actual), Type::Option(pattern))
        | (Type::Function(_, actual), Type::Function(_, pattern)) => has_form(actual, pattern),
        (_, Type::List(_) | Type::Option(_) | Type::Function(..)) => false,
        _ => true,
    }
}

/// The parameters of the functions in a type, with everything else left open.
fn inputs_only(ty: &Type) -> Type {
    match ty {
        Type::Function(parameter, result) => inputs_only(result).taking([(**parameter).clone()]),
        Type::List(item) => inputs_only(item).list(),
        Type::Option(item) => inputs_only(item).option(),
        Type::Error => Type::Error,
        _ => Type::Unknown,
    }
}
