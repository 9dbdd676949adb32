//! The SDKs that the tests and the benchmark of databases use.

pub mod bank {
    lshc_runtime::include_generated!("bank");
}

pub mod university {
    lshc_runtime::include_generated!("university");
}
