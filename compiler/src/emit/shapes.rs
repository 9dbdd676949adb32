//! A struct for each shape. Its field is private, so only generated code can say that a node has it.

use super::Emitter;
use super::docs::docs;
use crate::core::{Program, ShapeKey, Type};
use crate::identifiers::identifier;
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub(super) fn name_shapes(program: &Program) -> IndexMap<ShapeKey, Ident> {
    let mut named: Vec<_> =
        program.shapes.iter().filter(|(_, shape)| shape.test.is_some()).collect();
    named.sort_by_key(|(_, shape)| &shape.name);
    named.into_iter().map(|(&key, shape)| (key, identifier(&shape.name))).collect()
}

impl Emitter<'_> {
    pub(super) fn named_shape_items(&mut self) -> TokenStream {
        let mut items = TokenStream::new();
        let views: IndexMap<_, _> = self
            .program
            .sdk
            .iter()
            .flat_map(|sdk| &sdk.views)
            .map(|view| (view.key, view))
            .collect();
        for (key, name) in self.types.named.clone() {
            items.extend(self.shape_struct(key, &name));
            items.extend(views.get(&key).map(|view| self.accessors(view)));
            let test = self.program.shapes[&key].test.map(|test| self.constants.shape(test));
            items.extend(quote! {
                impl<'g> ::core::convert::TryFrom<rt::Node<'g>> for #name<'g> {
                    type Error = rt::Error;
                    fn try_from(node: rt::Node<'g>) -> rt::Result<Self> {
                        node.checked(<schema::Shapes as rt::Shapes>::schema(), #test).map(Self)
                    }
                }
            });
        }
        items
    }

    pub(super) fn inferred_shape_items(&mut self) -> TokenStream {
        let shapes = self.types.inferred.clone();
        shapes.iter().map(|(&key, name)| self.shape_struct(key, name)).collect()
    }

    fn shape_struct(&mut self, key: ShapeKey, name: &Ident) -> TokenStream {
        let about = docs(&self.program.shapes[&key].description);
        let mut items = quote! {
            #about
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub struct #name<'g>(pub(super) rt::Node<'g>);

            impl<'g> #name<'g> {
                #[doc = " The node, of which its type then says nothing."]
                pub fn node(self) -> rt::Node<'g> { self.0 }
            }
            impl rt::AsNode for #name<'_> {
                fn as_node(&self) -> rt::Node<'_> { self.0 }
            }
            impl<'g> ::core::convert::From<#name<'g>> for rt::Node<'g> {
                fn from(shaped: #name<'g>) -> Self { shaped.0 }
            }
        };
        let subtypes = &self.program.subtypes;
        for &(_, wider) in subtypes.iter().filter(|(narrower, _)| *narrower == key) {
            let target = self.types.declared(&Type::Shape(wider));
            items.extend(quote! {
                impl<'g> ::core::convert::From<#name<'g>> for #target {
                    fn from(narrower: #name<'g>) -> Self { Self(narrower.0) }
                }
            });
            if self.types.named.contains_key(&key) && !subtypes.contains(&(wider, key)) {
                items.extend(quote! {
                    impl<'g> ::core::convert::TryFrom<#target> for #name<'g> {
                        type Error = rt::Error;
                        fn try_from(wider: #target) -> rt::Result<Self> {
                            ::core::convert::TryFrom::try_from(wider.0)
                        }
                    }
                });
            }
        }
        items
    }
}
