//! An endpoint's URL, and where its parameters go.

use crate::{Error, Result};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use std::net::IpAddr;
use ureq::http::Uri;

pub(super) struct Address {
    /// Without its parameters, which may hold a key.
    pub url: Uri,
    /// As they were given, which is how a form encodes them too.
    dataset: Vec<String>,
    others: Vec<String>,
}

/// Where the parameters go that the Protocol does not define.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Placement {
    /// The Protocol allows none in the URL of a form, and QLever refuses them there.
    InForm,
    /// A gateway before the server may look for its key nowhere else.
    InUrl,
}

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'*');

impl Address {
    pub fn parse(text: &str) -> Result<Self> {
        let not_a_url =
            || Error::endpoint("the endpoint must be a URL that starts with http:// or https://");
        let whole: Uri = text.parse().map_err(|_| not_a_url())?;
        let (Some(scheme @ ("http" | "https")), Some(authority)) =
            (whole.scheme_str(), whole.authority())
        else {
            return Err(not_a_url());
        };
        if authority.as_str().contains('@') {
            return Err(Error::endpoint(
                "keep credentials out of the endpoint's URL: set LSHC_ENDPOINT_USER and \
                 LSHC_ENDPOINT_PASSWORD",
            ));
        }
        let url = format!("{scheme}://{authority}{}", whole.path());
        let url = url.parse().map_err(|_| not_a_url())?;
        let mut address = Self { url, dataset: Vec::new(), others: Vec::new() };
        for parameter in whole.query().unwrap_or_default().split('&') {
            match parameter.split('=').next().unwrap_or_default() {
                "" => {}
                "default-graph-uri" | "named-graph-uri" => address.dataset.push(parameter.into()),
                name @ ("query" | "update") => {
                    return Err(Error::endpoint(format!(
                        "take `{name}=` out of the endpoint's URL: lshc sends queries of its own"
                    )));
                }
                _ => address.others.push(parameter.into()),
            }
        }
        Ok(address)
    }

    /// The URL to post a query to, and the form.
    pub fn request(&self, query: &str, placement: Placement) -> (String, String) {
        // A space takes one byte so, and three if it is escaped.
        let words = query.split(' ').map(|word| utf8_percent_encode(word, ESCAPED).to_string());
        let mut form = vec![format!("query={}", words.collect::<Vec<_>>().join("+"))];
        form.extend_from_slice(&self.dataset);
        let mut url = self.url.to_string();
        match placement {
            Placement::InForm => form.extend_from_slice(&self.others),
            Placement::InUrl => url += &format!("?{}", self.others.join("&")),
        }
        (url, form.join("&"))
    }

    pub fn has_other_parameters(&self) -> bool {
        !self.others.is_empty()
    }

    pub fn is_encrypted(&self) -> bool {
        self.url.scheme_str() == Some("https")
    }

    pub fn is_loopback(&self) -> bool {
        let host = self.url.host().unwrap_or_default();
        host == "localhost"
            || host.trim_matches(['[', ']']).parse().is_ok_and(|it: IpAddr| it.is_loopback())
    }
}
