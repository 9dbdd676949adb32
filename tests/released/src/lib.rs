//! What `build.rs` generated.

/// An SDK alone, as `lshc sdk` writes one.
pub mod library {
    lshc_runtime::include_generated!("library");
}

/// A program's `pub` definitions, with the SDK of its shapes.
pub mod lending {
    lshc_runtime::include_generated!("lending");
}

/// Made with each option of the builder.
pub mod renamed {
    lshc_runtime::include_generated!("renamed");
}
