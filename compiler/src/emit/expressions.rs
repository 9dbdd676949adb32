//! Variables, literals and calls.

use super::Emitter;
use super::blocks::Exit;
use super::functions::Callee;
use super::locals::Local;
use super::types::is_copy;
use crate::core::{Kind, Literal, Op, Term, Type};
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::{ToTokens, quote};

pub(super) enum Expression {
    Plain(TokenStream),
    /// Gives a `Result`.
    Fallible(TokenStream),
}

impl Expression {
    pub fn value(self) -> TokenStream {
        match self {
            Self::Plain(tokens) => operand(tokens),
            Self::Fallible(tokens) => quote!(#tokens?),
        }
    }

    pub fn result(self) -> TokenStream {
        match self {
            Self::Plain(tokens) => quote!(Ok(#tokens)),
            Self::Fallible(tokens) => tokens,
        }
    }
}

/// An invisible group, which is printed with parentheses just where precedence asks for them.
fn operand(tokens: TokenStream) -> TokenStream {
    Group::new(Delimiter::None, tokens).into_token_stream()
}

impl Emitter<'_> {
    /// The term as an owned value.
    pub(super) fn value(&mut self, term: &Term) -> TokenStream {
        self.expression(term).value()
    }

    /// The term as something to borrow.
    pub(super) fn place(&mut self, term: &Term) -> TokenStream {
        match &term.kind {
            Kind::Variable(variable) if !self.callees.contains_key(variable) => {
                self.local(*variable).name.to_token_stream()
            }
            Kind::Op(Op::Field(position), operands) => {
                let field = self.types.record(&operands[0].ty).fields.remove(*position);
                let record = self.place(&operands[0]);
                quote!(#record.#field)
            }
            Kind::Variable(_)
            | Kind::Literal(_)
            | Kind::Lambda(..)
            | Kind::Apply(..)
            | Kind::Let(..)
            | Kind::Fix(..)
            | Kind::If(..)
            | Kind::Match { .. }
            | Kind::Op(..) => self.value(term),
        }
    }

    pub(super) fn expression(&mut self, term: &Term) -> Expression {
        Expression::Plain(match &term.kind {
            Kind::Variable(variable) if !self.callees.contains_key(variable) => {
                self.local(*variable).owned()
            }
            Kind::Variable(_) | Kind::Lambda(..) | Kind::Fix(..) | Kind::Apply(..) => {
                return self.application(term);
            }
            Kind::Literal(value) => literal(value),
            Kind::Op(op, operands) => return self.operation(term, op, operands),
            Kind::Let(..) => {
                let block = self.block(term, Exit::Value);
                quote!({ #block })
            }
            Kind::If(..) | Kind::Match { .. } => match term.as_short_circuit() {
                Some((decisive, left, right)) => {
                    let left = self.value(left);
                    let right = self.value(right);
                    if decisive { quote!(#left || #right) } else { quote!(#left && #right) }
                }
                None => self.block(term, Exit::Value),
            },
        })
    }

    /// A call with all of its arguments.
    pub(super) fn call(&self, callee: &Callee, arguments: Vec<TokenStream>) -> TokenStream {
        let captures = callee.captures.iter().map(|&capture| self.local(capture).owned());
        call_with(callee, captures.chain(arguments))
    }

    fn application(&mut self, term: &Term) -> Expression {
        let (head, arguments) = term.spine();
        let callee = match &head.kind {
            Kind::Variable(variable) => self.callees.get(variable).cloned(),
            Kind::Fix(itself, _) => Some(self.lift(&self.program[*itself].name, head)),
            Kind::Lambda(..) => Some(self.lift("closure", head)),
            Kind::Literal(_)
            | Kind::Apply(..)
            | Kind::Let(..)
            | Kind::If(..)
            | Kind::Match { .. }
            | Kind::Op(..) => None,
        };
        let (function, rest) = match callee {
            Some(callee) if arguments.len() < callee.arity => {
                return self.closure(&callee, &arguments, &term.ty);
            }
            Some(callee) => {
                let (own, rest) = arguments.split_at(callee.arity);
                let own = own.iter().map(|argument| self.value(argument)).collect();
                (Expression::Fallible(self.call(&callee, own)), rest)
            }
            None => (Expression::Plain(self.place(head)), &arguments[..]),
        };
        rest.iter().fold(function, |function, argument| {
            let function = function.value();
            let argument = self.value(argument);
            Expression::Fallible(quote!(#function.call(#argument)))
        })
    }

    /// A function that escapes with some of its arguments, and so must be boxed.
    fn closure(&mut self, callee: &Callee, arguments: &[&Term], ty: &Type) -> Expression {
        let mut held = Vec::new();
        let mut statements = TokenStream::new();
        let arguments: Vec<_> =
            arguments.iter().map(|&it| ("argument", &it.ty, self.value(it))).collect();
        let program = self.program;
        let captures = callee
            .captures
            .iter()
            .map(|&it| (&*program[it].name, &program[it].ty, self.local(it).owned()));
        for (name, ty, value) in captures.chain(arguments).collect::<Vec<_>>() {
            let name = self.temporary(name);
            statements.extend(quote!(let #name = #value;));
            held.push(Local { name, needs_clone: !is_copy(ty) });
        }
        let boxed = self.boxed(callee, held, ty);
        Expression::Plain(if statements.is_empty() {
            boxed
        } else {
            quote!({ #statements #boxed })
        })
    }

    fn boxed(&mut self, callee: &Callee, mut held: Vec<Local>, ty: &Type) -> TokenStream {
        let Type::Function(parameter, result) = ty else {
            unreachable!("a function has a function's type")
        };
        let parameter_type = self.types.local(parameter);
        if callee.arity == 1 && held.is_empty() && !callee.takes_graph {
            let name = &callee.name;
            return quote!(rt::Func::<#parameter_type, _>::new(#name));
        }
        let name = self.temporary("argument");
        let body = if held.len() + 1 == callee.captures.len() + callee.arity {
            call_with(callee, held.iter().map(Local::owned).chain([quote!(#name)]))
        } else {
            let clones: Vec<_> =
                held.iter().filter(|it| it.needs_clone).map(|it| it.name.clone()).collect();
            held.push(Local { name: name.clone(), needs_clone: !is_copy(parameter) });
            let inner = self.boxed(callee, held, result);
            quote!({ #(let #clones = #clones.clone();)* Ok(#inner) })
        };
        quote!(rt::Func::<#parameter_type, _>::new(move |#name| #body))
    }
}

fn call_with(callee: &Callee, arguments: impl Iterator<Item = TokenStream>) -> TokenStream {
    let name = &callee.name;
    let graph = callee.takes_graph.then(|| quote!(graph,));
    quote!(#name(#graph #(#arguments),*))
}

fn literal(literal: &Literal) -> TokenStream {
    let number = |text: String| text.parse().expect("a number is a Rust literal");
    match literal {
        Literal::Bool(truth) => quote!(#truth),
        Literal::Int(int) => number(format!("{int}_i64")),
        Literal::Float(float) => number(format!("{float:?}_f64")),
        Literal::Decimal(decimal) => {
            let scaled: TokenStream =
                number(i128::from_be_bytes(decimal.to_be_bytes()).to_string());
            quote!(rt::decimal(#scaled))
        }
        Literal::String(text) => quote!(rt::Text::from(#text)),
    }
}
