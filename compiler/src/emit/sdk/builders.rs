//! A builder has a type parameter for each required property, which says whether it is set.

use super::accessors::container;
use super::value_types::{Form, is_exact};
use crate::core::Cardinality;
use crate::core::sdk::{Property, View};
use crate::emit::Emitter;
use crate::identifiers::{Case, Namespace, identifier};
use indexmap::IndexSet;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Index;

impl Emitter<'_> {
    /// `markers` gathers the names of required properties.
    pub(super) fn builder(
        &mut self,
        view: &View,
        names: &mut Namespace,
        markers: &mut IndexSet<Ident>,
    ) -> TokenStream {
        let record = self.types.named[&view.key].clone();
        let builder = names.claim(&format!("{record} builder"), Case::Camel);
        let written = view.properties.iter().filter(|property| property.predicate.is_some());
        let (required, optional): (Vec<_>, Vec<_>) = written
            .partition(|it| matches!(it.cardinality, Cardinality::One | Cardinality::AtLeastOne));
        let states: Vec<_> =
            (0..required.len()).map(|position| format_ident!("State{position}")).collect();
        let mut setters = TokenStream::new();
        for (position, property) in required.iter().enumerate() {
            setters.extend(self.required_setter(property, position, &builder, &states));
        }
        for (position, property) in optional.iter().enumerate() {
            let heading = self.setter_heading(property, &quote!(mut self));
            let value = converted(property);
            let position = Index::from(position);
            setters.extend(match property.cardinality {
                Cardinality::AtMostOne => {
                    quote!(#heading -> Self { self.optional.#position = Some(#value); self })
                }
                Cardinality::One | Cardinality::AtLeastOne | Cardinality::Any => {
                    quote!(#heading -> Self { self.optional.#position.push(#value); self })
                }
            });
        }

        let mut fields = |properties: &[&Property]| -> (Vec<_>, Vec<_>, Vec<_>) {
            let types = properties
                .iter()
                .map(|it| container(it.cardinality, &self.value_type(&it.value, Form::Owned)));
            (
                properties.iter().map(|it| identifier(&it.name)).collect(),
                types.collect(),
                (0..properties.len()).map(Index::from).collect(),
            )
        };
        let (required_names, required_types, required_positions) = fields(&required);
        let (optional_names, optional_types, optional_positions) = fields(&optional);
        markers.extend(required_names.iter().cloned());
        let unset = |count| vec![quote!(::core::default::Default::default()); count];
        let unset_required = unset(required.len());
        let unset_optional = unset(optional.len());
        let classes = &view.classes;
        let generics = (!states.is_empty()).then(|| quote!(<#(#states),*>));
        let defaults = (!states.is_empty())
            .then(|| quote!(<#(#states = rt::Missing<required::#required_names>),*>));
        let bounds =
            (!states.is_empty()).then(|| quote!(where #(#states: rt::Given<#required_types>),*));
        let about = format!(
            " Builds a [`{record}`]. `build` compiles once every required property is set."
        );
        quote! {
            impl #record {
                #[doc = " Starts a record for the node with this IRI, or for a `Resource::blank()`."]
                #[inline]
                pub fn builder(id: impl ::core::convert::Into<rt::Resource>) -> #builder {
                    #builder { id: id.into(), required: (#(#unset_required,)*), optional: (#(#unset_optional,)*) }
                }
            }

            #[doc = #about]
            #[must_use]
            pub struct #builder #defaults {
                id: rt::Resource,
                required: (#(#states,)*),
                optional: (#(#optional_types,)*),
            }

            impl #generics owned::#builder #generics {
                #setters
                #[doc = " The record. It is validated when it is written."]
                #[inline]
                pub fn build(self) -> owned::#record #bounds {
                    owned::#record {
                        id: self.id,
                        types: ::std::vec::Vec::from([#(rt::Resource::from(#classes)),*]),
                        #(#required_names: rt::Given::value(self.required.#required_positions),)*
                        #(#optional_names: self.optional.#optional_positions,)*
                    }
                }
            }
        }
    }

    fn required_setter(
        &mut self,
        property: &Property,
        position: usize,
        builder: &Ident,
        states: &[Ident],
    ) -> TokenStream {
        let item = self.value_type(&property.value, Form::Owned);
        let value = converted(property);
        let mut types: Vec<_> = states.iter().map(|state| quote!(#state)).collect();
        let mut values: Vec<_> =
            (0..states.len()).map(Index::from).map(|it| quote!(self.required.#it)).collect();
        let state = &states[position];
        let old = &values[position];
        let set = container(property.cardinality, &item);
        let (new, bound) = match property.cardinality {
            Cardinality::One => (quote!(rt::Set(#value)), None),
            Cardinality::AtMostOne | Cardinality::AtLeastOne | Cardinality::Any => (
                quote!(rt::Extendable::and(#old, #value)),
                Some(quote!(where #state: rt::Extendable<#item>)),
            ),
        };
        types[position] = quote!(rt::Set<#set>);
        values[position] = new;
        let heading = self.setter_heading(property, &quote!(self));
        quote! {
            #heading -> owned::#builder<#(#types),*> #bound {
                owned::#builder { id: self.id, required: (#(#values,)*), optional: self.optional }
            }
        }
    }

    fn setter_heading(&mut self, property: &Property, receiver: &TokenStream) -> TokenStream {
        let name = identifier(&property.name);
        let item = self.value_type(&property.value, Form::Owned);
        let parameter = if is_exact(&property.value) {
            item
        } else {
            quote!(impl ::core::convert::Into<#item>)
        };
        let about = match property.cardinality {
            Cardinality::One => " Sets the value, which is required.",
            Cardinality::AtMostOne => " Sets the value.",
            Cardinality::AtLeastOne => " Adds a value. One is required.",
            Cardinality::Any => " Adds a value.",
        };
        quote!(#[doc = #about] #[inline] pub fn #name(#receiver, value: #parameter))
    }
}

fn converted(property: &Property) -> TokenStream {
    if is_exact(&property.value) { quote!(value) } else { quote!(value.into()) }
}
