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
        clippy::enum_variant_names,
        clippy::large_enum_variant,
        clippy::len_without_is_empty,
        clippy::misnamed_getters,
        clippy::needless_lifetimes,
        clippy::new_ret_no_self,
        clippy::should_implement_trait,
        clippy::type_complexity,
        clippy::wrong_self_convention,
        clippy::upper_case_acronyms,
        rustdoc::bare_urls
    ))
}

/// What would be said of a program's own logic, such as `x == x`.
pub(super) fn of_the_source() -> TokenStream {
    quote!(allow(
        unconditional_recursion,
        unused_assignments,
        unused_braces,
        clippy::absurd_extreme_comparisons,
        clippy::approx_constant,
        clippy::blocks_in_conditions,
        clippy::bool_comparison,
        clippy::collapsible_if,
        clippy::collapsible_match,
        clippy::double_comparisons,
        clippy::eq_op,
        clippy::if_same_then_else,
        clippy::ifs_same_cond,
        clippy::impossible_comparisons,
        clippy::let_and_return,
        clippy::manual_filter,
        clippy::manual_map,
        clippy::manual_range_contains,
        clippy::manual_unwrap_or,
        clippy::manual_unwrap_or_default,
        clippy::needless_bool,
        clippy::needless_match,
        clippy::neg_cmp_op_on_partial_ord,
        clippy::nonminimal_bool,
        clippy::only_used_in_recursion,
        clippy::overly_complex_bool_expr,
        clippy::redundant_comparisons,
        clippy::self_assignment,
        clippy::too_many_arguments
    ))
}
