//! The lints that generated code allows. Each is about something that the user wrote.

use proc_macro2::TokenStream;
use quote::quote;

/// Names and docs come from users' files, and not every program uses every part.
pub(super) fn everywhere() -> TokenStream {
    quote!(allow(
        dead_code,
        non_camel_case_types,
        unused_imports,
        unused_variables,
        clippy::doc_lazy_continuation,
        clippy::upper_case_acronyms,
        rustdoc::bare_urls
    ))
}

/// What would be said of a program's own logic, such as `x == x`.
pub(super) fn of_the_source() -> TokenStream {
    quote!(allow(
        unconditional_recursion,
        unused_assignments,
        clippy::eq_op,
        clippy::if_same_then_else,
        clippy::nonminimal_bool,
        clippy::only_used_in_recursion,
        clippy::too_many_arguments,
        clippy::type_complexity
    ))
}
