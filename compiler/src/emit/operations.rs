//! The operations of the core language, as calls into the runtime.

use super::Emitter;
use super::expressions::Expression::{self, Fallible, Plain};
use super::types::{Record, has_float, is_copy};
use crate::core::{
    Arithmetic, Builtin, Cardinality, Comparison, Kind, Library, Literal, Op, Primitive, Term, Type,
};
use crate::identifiers::{Case, spell};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

impl Emitter<'_> {
    pub(super) fn operation(&mut self, term: &Term, op: &Op, operands: &[Term]) -> Expression {
        let ty = &term.ty;
        match op {
            Op::Constant(_) | Op::Retype | Op::Project(_, Cardinality::One) => {
                let node = self.node(term);
                let mut tokens: Vec<_> = self.wrapped(ty, node).into_iter().collect();
                let can_fail = tokens.pop_if(|last| last.to_string() == "?").is_some();
                (if can_fail { Fallible } else { Plain })(tokens.into_iter().collect())
            }
            Op::Project(path, Cardinality::AtMostOne) => {
                let node = self.node(&operands[0]);
                let path = self.constants.path(*path);
                let wrap = self.wrapping(ty.item());
                Plain(quote!(#node.optional(#path)? #wrap))
            }
            Op::Project(_, Cardinality::AtLeastOne | Cardinality::Any) => {
                let values = self.iterator(term);
                Plain(quote!(rt::List::from_iter(#values)))
            }
            Op::List | Op::None if operands.is_empty() => {
                let item = self.types.local(ty.item());
                Plain(if *op == Op::List {
                    quote!(rt::List::<#item>::new())
                } else {
                    quote!(None::<#item>)
                })
            }
            Op::List | Op::None => {
                let items = operands.iter().map(|item| self.value(item));
                Plain(quote!(rt::List::from([#(#items),*])))
            }
            Op::Record => {
                let values = operands.iter().map(|field| self.value(field)).collect();
                Plain(self.record(ty, values))
            }
            Op::Field(_) => {
                let field = self.place(term);
                Plain(if is_copy(ty) { field } else { quote!(#field.clone()) })
            }
            Op::Query(query) => self.query(*query, operands, ty),
            Op::Argument(position) => {
                let position = proc_macro2::Literal::usize_unsuffixed(*position);
                Plain(quote!(rt::dataset(graph).argument(#position)))
            }
            Op::ToNode(primitive) => {
                let value = self.place(&operands[0]);
                let datatype = primitive.datatype().as_str();
                Plain(quote!(rt::dataset(graph).literal(&#value.to_text(), #datatype)))
            }
            Op::Builtin(Builtin::Library(function), place) => {
                self.library(*function, place, operands)
            }
            Op::Is(shape) => {
                let node = self.node(&operands[0]);
                let shape = self.constants.shape(*shape);
                Fallible(quote!(#node.is(#shape)))
            }
            Op::Read(primitive) => {
                let node = self.node(&operands[0]);
                let method = reader(*primitive);
                Fallible(quote!(#node.#method()))
            }
            Op::Promote => {
                let number = self.value(&operands[0]);
                Plain(if *ty == Type::Primitive(Primitive::Decimal) {
                    quote!(rt::Decimal::from(#number))
                } else if operands[0].ty == Type::INT {
                    quote!(#number as f64)
                } else {
                    quote!(rt::decimal_to_float(#number))
                })
            }
            Op::Absurd => {
                let never = self.value(&operands[0]);
                let ty = self.types.local(ty);
                Plain(quote!(#never.absurd::<#ty>()))
            }
            Op::Not => {
                let truth = self.value(&operands[0]);
                Plain(quote!(!#truth))
            }
            Op::Compare(comparison) => {
                Plain(self.comparison(*comparison, &operands[0], &operands[1]))
            }
            Op::Concatenate if *ty == Type::STRING => {
                let left = self.borrowed(&operands[0]);
                let right = self.borrowed(&operands[1]);
                Fallible(quote!(rt::concat(#left, #right)))
            }
            Op::Concatenate => {
                let left = self.place(&operands[0]);
                let right = self.value(&operands[1]);
                Fallible(quote!(rt::append(&#left, #right)))
            }
            Op::Arithmetic(operator, place) => {
                let left = self.value(&operands[0]);
                let right = self.right_operand(&operands[1]);
                Fallible(match operator {
                    Arithmetic::Add => quote!(#left.plus(#right)),
                    Arithmetic::Subtract => quote!(#left.minus(#right)),
                    Arithmetic::Multiply => quote!(#left.times(#right)),
                    Arithmetic::Divide => quote!(#left.divided_by(#right).at(#place)),
                    Arithmetic::Remainder => quote!(#left.modulo(#right).at(#place)),
                })
            }
            Op::Builtin(builtin, place) => match self.loop_over_list(term) {
                Some(call) => Fallible(call),
                None => self.builtin(*builtin, place, operands),
            },
        }
    }

    /// The items of a list, which a projection need not gather first.
    pub(super) fn iterator(&mut self, list: &Term) -> TokenStream {
        let Kind::Op(Op::Project(path, cardinality), operands) = &list.kind else {
            let list = self.place(list);
            return quote!(#list.iter());
        };
        let method = if *cardinality == Cardinality::AtLeastOne {
            quote!(at_least_one)
        } else {
            quote!(all)
        };
        let node = self.node(&operands[0]);
        let path = self.constants.path(*path);
        let wrap = self.wrapping(list.ty.item());
        quote!(#node.#method(#path)? #wrap)
    }

    /// A term of some shape, as a bare node.
    fn node(&mut self, term: &Term) -> TokenStream {
        match &term.kind {
            Kind::Op(Op::Retype, operands) => self.node(&operands[0]),
            Kind::Op(Op::Project(path, _), operands) => {
                let node = self.node(&operands[0]);
                let path = self.constants.path(*path);
                quote!(#node.one(#path)?)
            }
            Kind::Op(Op::Constant(constant), _) => {
                let constant = self.constants.term(*constant);
                quote!(rt::dataset(graph).constant(#constant))
            }
            Kind::Variable(_)
            | Kind::Literal(_)
            | Kind::Lambda(..)
            | Kind::Apply(..)
            | Kind::Let(..)
            | Kind::Fix(..)
            | Kind::If(..)
            | Kind::Match { .. }
            | Kind::Op(..) => {
                let shaped = self.value(term);
                if term.ty == Type::ANY { shaped } else { quote!(#shaped.0) }
            }
        }
    }

    fn wrapped(&mut self, ty: &Type, node: TokenStream) -> TokenStream {
        self.types.shape(ty).map_or_else(|| node.clone(), |shape| quote!(#shape(#node)))
    }

    /// What gives each node of an option or an iterator its shape.
    fn wrapping(&mut self, ty: &Type) -> Option<TokenStream> {
        self.types.shape(ty).map(|shape| quote!(.map(#shape)))
    }

    fn record(&mut self, ty: &Type, values: Vec<TokenStream>) -> TokenStream {
        let Record { name, fields } = self.types.record(ty);
        let fields = fields.iter().zip(values).map(|(field, value)| {
            if *field == value.to_string().trim() { quote!(#field) } else { quote!(#field: #value) }
        });
        quote!(records::#name { #(#fields),* })
    }

    fn query(&mut self, query: usize, arguments: &[Term], ty: &Type) -> Expression {
        let arguments: Vec<_> = arguments.iter().map(|argument| self.node(argument)).collect();
        let query = self.constants.query(query, ty);
        let Type::List(row) = ty else {
            return Fallible(quote!(#query.ask(rt::dataset(graph), &[#(#arguments),*])));
        };
        let field = |(position, (_, ty)): (usize, &(_, Type))| {
            let position = proc_macro2::Literal::usize_unsuffixed(position);
            let Type::Option(present) = ty else {
                return self.wrapped(ty, quote!(row.node(#position)?));
            };
            let wrap = self.wrapping(present);
            quote!(row.optional(#position) #wrap)
        };
        let fields = row.fields().iter().enumerate().map(field).collect();
        let record = self.record(row, fields);
        Fallible(quote!(#query.select(rt::dataset(graph), &[#(#arguments),*], |row| Ok(#record))))
    }

    fn comparison(&mut self, comparison: Comparison, left: &Term, right: &Term) -> TokenStream {
        let (operator, test) = match comparison {
            Comparison::Equal => (quote!(==), quote!(is_eq)),
            Comparison::NotEqual => (quote!(!=), quote!(is_ne)),
            Comparison::Less => (quote!(<), quote!(is_lt)),
            Comparison::LessOrEqual => (quote!(<=), quote!(is_le)),
            Comparison::Greater => (quote!(>), quote!(is_gt)),
            Comparison::GreaterOrEqual => (quote!(>=), quote!(is_ge)),
        };
        let has_operators = match left.ty {
            Type::Primitive(primitive) => {
                !matches!(primitive, Primitive::Date | Primitive::DateTime)
            }
            Type::Shape(_) => matches!(comparison, Comparison::Equal | Comparison::NotEqual),
            Type::List(_)
            | Type::Option(_)
            | Type::Record(_)
            | Type::Function(..)
            | Type::Never => false,
        };
        let may_have_nan = has_float(&left.ty);
        let left = self.place(left);
        let right = self.right_operand(right);
        if has_operators {
            quote!(#left #operator #right)
        } else if may_have_nan {
            let is_unequal = comparison == Comparison::NotEqual;
            let method = if is_unequal { quote!(is_none_or) } else { quote!(is_some_and) };
            quote!(rt::Order::partial_order(&#left, &#right).#method(::core::cmp::Ordering::#test))
        } else {
            quote!(rt::Order::order(&#left, &#right).#test())
        }
    }

    /// The left operand has settled the type, so an integer needs no suffix.
    fn right_operand(&mut self, term: &Term) -> TokenStream {
        if let Kind::Literal(Literal::Int(int @ 0..)) = term.kind {
            return proc_macro2::Literal::i64_unsuffixed(int).into_token_stream();
        }
        self.place(term)
    }

    /// A reference to the value, which for a string literal is the literal itself.
    fn borrowed(&mut self, term: &Term) -> TokenStream {
        if let Kind::Literal(Literal::String(text)) = &term.kind {
            return quote!(#text);
        }
        let text = self.place(term);
        quote!(&#text)
    }

    fn library(&mut self, function: Library, place: &str, operands: &[Term]) -> Expression {
        let argument = |it: &Term| if is_copy(&it.ty) { self.value(it) } else { self.borrowed(it) };
        let name = format_ident!("{}", spell(&format!("{function:?}"), Case::Snake));
        let arguments = operands.iter().map(argument);
        let call = quote!(rt::library::#name(#(#arguments),*));
        if !function.can_fail() {
            return Plain(call);
        }
        Fallible(if place.is_empty() { call } else { quote!(#call.at(#place)) })
    }

    fn builtin(&mut self, builtin: Builtin, place: &str, operands: &[Term]) -> Expression {
        // Lists and strings are only read, except by the two that keep them.
        let keeps = matches!(builtin, Builtin::Cons | Builtin::Some | Builtin::Default);
        let operands: Vec<_> =
            operands.iter().map(|it| if keeps { self.value(it) } else { self.place(it) }).collect();
        let first = &operands[0];
        let last = &operands[operands.len() - 1];
        match builtin {
            Builtin::Cons => Plain(quote!(rt::List::cons(#first, #last))),
            Builtin::Null => Plain(quote!(#first.is_empty())),
            Builtin::Head => Fallible(quote!(#first.head().at(#place))),
            Builtin::Tail => Fallible(quote!(#first.tail().at(#place))),
            Builtin::Some => Plain(quote!(Some(#first))),
            Builtin::Default => Plain(quote!(rt::or_default(#first, #last))),
            Builtin::Length => Plain(quote!(rt::length(&#first))),
            Builtin::Sum => Fallible(quote!(rt::sum(&#first))),
            Builtin::Sort => Plain(quote!(rt::sort(&#first))),
            Builtin::Distinct => Plain(quote!(rt::distinct(&#first))),
            Builtin::Take => Plain(quote!(rt::take(#first, &#last))),
            Builtin::Range => Fallible(quote!(rt::range(#first, #last))),
            Builtin::Str => Plain(quote!(#first.to_text())),
            Builtin::Lang => Plain(quote!(#first.language())),
            Builtin::Map
            | Builtin::Filter
            | Builtin::FlatMap
            | Builtin::Fold
            | Builtin::SortBy
            | Builtin::DistinctBy
            | Builtin::Library(_) => {
                unreachable!("{builtin:?} is written elsewhere")
            }
        }
    }
}

fn reader(primitive: Primitive) -> proc_macro2::Ident {
    let name = match primitive {
        Primitive::String => "str",
        Primitive::DateTime => "date_time",
        Primitive::Int
        | Primitive::Decimal
        | Primitive::Float
        | Primitive::Bool
        | Primitive::Date => primitive.name(),
    };
    format_ident!("to_{name}")
}
