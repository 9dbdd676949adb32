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

/// What a loop makes of its items.
#[derive(Clone, Copy)]
enum Total {
    Fold,
    SortBy,
    DistinctBy,
    Sum,
    Length,
    List,
}

/// A step that makes a list an item at a time.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Map,
    Filter,
    FlatMap,
}

impl Emitter<'_> {
    /// A call of the loop for a built-in function, if it needs one.
    pub(super) fn loop_over_list(&mut self, term: &Term) -> Option<TokenStream> {
        let Kind::Op(Op::Builtin(builtin, _), operands) = &term.kind else { return None };
        let total = match builtin {
            Builtin::Fold => Total::Fold,
            Builtin::SortBy => Total::SortBy,
            Builtin::DistinctBy => Total::DistinctBy,
            Builtin::Map | Builtin::Filter | Builtin::FlatMap => Total::List,
            Builtin::Sum if stage(&operands[0]).is_some() => Total::Sum,
            Builtin::Length if stage(&operands[0]).is_some() => Total::Length,
            Builtin::Sum
            | Builtin::Length
            | Builtin::Cons
            | Builtin::Null
            | Builtin::Head
            | Builtin::Tail
            | Builtin::Some
            | Builtin::Default
            | Builtin::Sort
            | Builtin::Distinct
            | Builtin::Take
            | Builtin::Range
            | Builtin::Str
            | Builtin::Lang
            | Builtin::Library(_) => return None,
        };
        let callee = self.callee_for(&format!("{builtin:?} in {}", self.owner), term, 0);
        let parts = Parts { itself: None, parameters: Vec::new(), body: term };
        self.function(TokenStream::new(), &callee, &parts, |emitter| {
            emitter.gather(term, total, operands)
        });
        Some(self.call(&callee, Vec::new()))
    }

    fn gather(&mut self, term: &Term, total: Total, operands: &[Term]) -> TokenStream {
        let list = &operands[operands.len() - 1];
        match total {
            Total::Fold => {
                let (parameters, body) = operands[0].parameters(2);
                let start = self.value(&operands[1]);
                let total = self.declare(parameters[0], body);
                let item = self.declare(parameters[1], body);
                let next = self.value(body);
                let looped = self.produce(list, Consumer(item, quote!(#total = #next;)));
                quote!(let mut #total = #start; #looped Ok(#total))
            }
            Total::SortBy | Total::DistinctBy => {
                let is_sort = matches!(total, Total::SortBy);
                let finish = if is_sort { quote!(sort_by_key) } else { quote!(distinct_by_key) };
                let (parameters, body) = operands[0].parameters(1);
                let keyed = self.temporary("keyed");
                let item = self.declare_used(parameters[0], MANY);
                let key = self.value(body);
                let push = push(&keyed, quote!((#key, #item)), list);
                let looped = self.produce(list, Consumer(item, push));
                quote!(let mut #keyed = Vec::new(); #looped Ok(rt::#finish(#keyed)))
            }
            Total::Sum => {
                let total = self.temporary("total");
                let item = self.temporary("item");
                let ty = self.types.local(&term.ty);
                let add = quote!(#total = #total.plus(#item)?;);
                let looped = self.produce(list, Consumer(item, add));
                quote!(let mut #total = #ty::default(); #looped Ok(#total))
            }
            Total::Length => {
                let count = self.temporary("count");
                let item = quote::format_ident!("_counted");
                let looped = self.produce(list, Consumer(item, quote!(#count += 1;)));
                quote!(let mut #count = 0; #looped Ok(#count))
            }
            Total::List => {
                let items = self.temporary("items");
                let item = self.temporary("item");
                let push = push(&items, quote!(#item), term);
                let looped = self.produce(term, Consumer(item, push));
                quote!(let mut #items = Vec::new(); #looped Ok(#items.into()))
            }
        }
    }

    /// Statements that give each item of a list to the consumer.
    fn produce(&mut self, list: &Term, Consumer(name, rest): Consumer) -> TokenStream {
        let Some((stage, function, source)) = stage(list) else {
            let items = self.iterator(list);
            return quote!(for #name in #items { #rest });
        };
        let (parameters, body) = function.parameters(1);
        let uses = if stage == Stage::Filter { MANY } else { self.uses(parameters[0], body) };
        let item = self.declare_used(parameters[0], uses);
        let step = match stage {
            Stage::FlatMap => self.produce(body, Consumer(name, rest)),
            Stage::Filter => {
                let keep = self.value(body);
                quote!(if #keep { let #name = #item; #rest })
            }
            Stage::Map => {
                let mapped = self.value(body);
                quote!(let #name = #mapped; #rest)
            }
        };
        self.produce(source, Consumer(item, step))
    }
}

/// Adds an item that comes from `list`. Only a `flatMap` can outgrow its source, and so reach a limit.
fn push(items: &Ident, item: TokenStream, list: &Term) -> TokenStream {
    let mut stages = std::iter::successors(stage(list), |(_, _, source)| stage(source));
    if stages.any(|(stage, ..)| matches!(stage, Stage::FlatMap)) {
        quote!(rt::push(&mut #items, #item)?;)
    } else {
        quote!(#items.push(#item);)
    }
}

/// The function and the source of a list that can be made an item at a time.
fn stage(list: &Term) -> Option<(Stage, &Term, &Term)> {
    let Kind::Op(Op::Builtin(builtin, _), operands) = &list.kind else { return None };
    let stages = [
        (Builtin::Map, Stage::Map),
        (Builtin::Filter, Stage::Filter),
        (Builtin::FlatMap, Stage::FlatMap),
    ];
    let (_, stage) = stages.into_iter().find(|(known, _)| known == builtin)?;
    Some((stage, &operands[0], &operands[1]))
}
