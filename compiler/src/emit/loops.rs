//! `map` and its kin, each use monomorphized into a function with a plain loop. A chain of them
//! shares one loop, and builds no list in between.

use super::Emitter;
use super::functions::Parts;
use super::locals::MANY;
use crate::core::{Builtin, Kind, Op, Term};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Statements that use up one item, which they expect under this name.
struct Consumer(Ident, TokenStream);

impl Emitter<'_> {
    /// A call of the loop for a built-in function, if it needs one.
    pub(super) fn loop_over_list(&mut self, term: &Term) -> Option<TokenStream> {
        let Kind::Op(Op::Builtin(builtin, _), operands) = &term.kind else { return None };
        let is_total =
            matches!(builtin, Builtin::Sum | Builtin::Length) && stage(&operands[0]).is_some();
        if builtin.function_arity() == 0 && !is_total {
            return None;
        }
        let callee = self.callee_for(&format!("{builtin:?} in {}", self.owner), term, 0);
        let parts = Parts { itself: None, parameters: Vec::new(), body: term };
        self.function(TokenStream::new(), &callee, &parts, |emitter| {
            emitter.gather(term, *builtin, operands)
        });
        Some(self.call(&callee, Vec::new()))
    }

    fn gather(&mut self, term: &Term, builtin: Builtin, operands: &[Term]) -> TokenStream {
        let (parameters, body) = operands[0].parameters(builtin.function_arity());
        let last = &operands[operands.len() - 1];
        let (list, total, start, consumer) = match builtin {
            Builtin::Fold => {
                let start = self.value(&operands[1]);
                let (total, item) =
                    (self.declare(parameters[0], body), self.declare(parameters[1], body));
                let next = self.value(body);
                (last, total.clone(), start, Consumer(item, quote!(#total = #next;)))
            }
            Builtin::SortBy => {
                let (keyed, item) =
                    (self.temporary("keyed"), self.declare_used(parameters[0], MANY));
                let key = self.value(body);
                (
                    last,
                    keyed.clone(),
                    quote!(Vec::new()),
                    Consumer(item.clone(), quote!(#keyed.push((#key, #item));)),
                )
            }
            Builtin::Sum => {
                let (total, item, ty) =
                    (self.temporary("total"), self.temporary("item"), self.types.local(&term.ty));
                (
                    last,
                    total.clone(),
                    quote!(#ty::default()),
                    Consumer(item.clone(), quote!(#total = #total.plus(#item)?;)),
                )
            }
            Builtin::Length => {
                let (count, item) = (self.temporary("count"), quote::format_ident!("_counted"));
                (last, count.clone(), quote!(0), Consumer(item, quote!(#count += 1;)))
            }
            _ => {
                let (items, item) = (self.temporary("items"), self.temporary("item"));
                (
                    term,
                    items.clone(),
                    quote!(Vec::new()),
                    Consumer(item.clone(), quote!(#items.push(#item);)),
                )
            }
        };
        let looped = self.produce(list, consumer);
        let result = match builtin {
            Builtin::Fold | Builtin::Sum | Builtin::Length => quote!(#total),
            Builtin::SortBy => quote!(rt::sort_by_key(#total)),
            _ => quote!(#total.into()),
        };
        quote!(let mut #total = #start; #looped Ok(#result))
    }

    /// Statements that give each item of a list to the consumer.
    fn produce(&mut self, list: &Term, Consumer(name, rest): Consumer) -> TokenStream {
        let Some((builtin, function, source)) = stage(list) else {
            let items = self.iterator(list);
            return quote!(for #name in #items { #rest });
        };
        let (parameters, body) = function.parameters(1);
        let uses = if builtin == Builtin::Filter { MANY } else { self.uses(parameters[0], body) };
        let item = self.declare_used(parameters[0], uses);
        let step = match builtin {
            Builtin::FlatMap => self.produce(body, Consumer(name, rest)),
            Builtin::Filter => {
                let keep = self.value(body);
                quote!(if #keep { let #name = #item; #rest })
            }
            _ => {
                let mapped = self.value(body);
                quote!(let #name = #mapped; #rest)
            }
        };
        self.produce(source, Consumer(item, step))
    }
}

/// The function and the source of a list that can be made an item at a time.
fn stage(list: &Term) -> Option<(Builtin, &Term, &Term)> {
    let Kind::Op(
        Op::Builtin(builtin @ (Builtin::Map | Builtin::Filter | Builtin::FlatMap), _),
        operands,
    ) = &list.kind
    else {
        return None;
    };
    Some((*builtin, &operands[0], &operands[1]))
}
