//! How a server is reached, which the environment decides.

use super::address::Address;
use crate::{Error, Result};
use std::env;
use std::time::Duration;
use ureq::http::HeaderValue;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Proxy};

pub(super) struct Connection {
    pub agent: Agent,
    /// The variable that names the proxy, if one is used. Its value may hold a password.
    pub proxy_variable: Option<&'static str>,
}

const TIMEOUT: Duration = Duration::from_secs(60);
const USER_AGENT: &str = concat!("lshc/", env!("CARGO_PKG_VERSION"));
/// In the order in which ureq tries them.
const PROXY_VARIABLES: [&str; 6] =
    ["ALL_PROXY", "all_proxy", "HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];

impl Connection {
    pub fn to(address: &Address) -> Result<Self> {
        let (proxy_variable, proxy) = proxy(address)?.unzip();
        #[allow(deprecated, reason = "the post-quantum provider would slow every first build")]
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(rustls::crypto::ring::default_provider().into());
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .proxy(proxy)
            .timeout_global(Some(timeout()?))
            .http_status_as_error(false)
            .max_redirects(0)
            .user_agent(user_agent()?);
        Ok(Self { agent: config.build().into(), proxy_variable })
    }
}

/// ureq passes over a proxy that it cannot read, and would then go to the server directly.
fn proxy(address: &Address) -> Result<Option<(&'static str, Proxy)>> {
    if address.is_loopback() {
        return Ok(None);
    }
    let Some((name, value)) = PROXY_VARIABLES.iter().find_map(|&it| Some((it, variable(it)?)))
    else {
        return Ok(None);
    };
    if value.to_str().is_none_or(|value| Proxy::new(value).is_err()) {
        return Err(Error::endpoint(format!(
            "{name} must be the URL of a proxy: http://, https://, socks4://, socks4a://, \
             socks5:// or socks5h://"
        )));
    }
    // Only this constructor reads NO_PROXY.
    let proxy = Proxy::try_from_env().filter(|proxy| !proxy.is_no_proxy(&address.url));
    Ok(proxy.map(|proxy| (name, proxy)))
}

fn timeout() -> Result<Duration> {
    let Ok(text) = env::var("LSHC_ENDPOINT_TIMEOUT") else { return Ok(TIMEOUT) };
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| {
        Error::endpoint("LSHC_ENDPOINT_TIMEOUT must be a number of seconds, up to a million")
    })
}

fn user_agent() -> Result<String> {
    let Some(value) = variable("LSHC_ENDPOINT_USER_AGENT") else { return Ok(USER_AGENT.into()) };
    let text = value.into_string().ok();
    text.filter(|text| text.is_ascii() && HeaderValue::from_str(text).is_ok()).ok_or_else(|| {
        Error::endpoint("LSHC_ENDPOINT_USER_AGENT must be one line of printable ASCII")
    })
}

fn variable(name: &str) -> Option<std::ffi::OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}
