use crate::{Error, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::env;
use ureq::http::HeaderValue;

/// What the environment gives to sign in with. It has no `Debug`, so that it reaches no log.
#[derive(Default)]
pub(super) struct Credentials {
    pub authorization: Option<HeaderValue>,
    secrets: Vec<String>,
}

impl Credentials {
    pub fn from_environment() -> Result<Self> {
        let variable =
            |name| env::var(format!("LSHC_ENDPOINT_{name}")).ok().filter(|value| !value.is_empty());
        let (scheme, secrets) = match (variable("TOKEN"), variable("USER"), variable("PASSWORD")) {
            (None, None, None) => return Ok(Self::default()),
            (Some(token), None, None) => ("Bearer", vec![token]),
            (None, Some(user), password) => {
                let pair = format!("{user}:{}", password.as_deref().unwrap_or_default());
                ("Basic", [BASE64_STANDARD.encode(pair)].into_iter().chain(password).collect())
            }
            _ => {
                return Err(Error::endpoint(
                    "set LSHC_ENDPOINT_TOKEN, or else LSHC_ENDPOINT_USER and LSHC_ENDPOINT_PASSWORD",
                ));
            }
        };
        let mut header =
            HeaderValue::try_from(format!("{scheme} {}", secrets[0])).map_err(|_| {
                Error::endpoint("LSHC_ENDPOINT_TOKEN has a character that HTTP does not allow")
            })?;
        header.set_sensitive(true);
        Ok(Self { authorization: Some(header), secrets })
    }

    /// A server may quote what it was sent.
    pub fn redact(&self, text: &str) -> String {
        self.secrets.iter().fold(text.into(), |text, secret| text.replace(secret, "[hidden]"))
    }
}
