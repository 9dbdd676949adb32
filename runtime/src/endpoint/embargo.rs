//! `Retry-After`, by RFC 9110. It binds every request to the server, from whichever thread.

use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant, SystemTime};
use ureq::http::HeaderMap;
use ureq::http::header::{DATE, RETRY_AFTER};

const LONGEST_WAIT: Duration = Duration::from_secs(60);

/// When the server asked for a pause, and for how long.
#[derive(Default)]
pub(super) struct Embargo(Mutex<Option<(Instant, Duration)>>);

impl Embargo {
    pub fn note(&self, headers: &HeaderMap) {
        let Some(pause) = asked_pause(headers, SystemTime::now()) else { return };
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if pause > remaining(*known) {
            *known = Some((Instant::now(), pause));
        }
    }

    /// Fails if the pause is too long to wait out, with words that follow the server's name.
    pub fn time_left(&self) -> Result<Duration, String> {
        let left = remaining(*self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if left > LONGEST_WAIT {
            return Err(format!(
                "asks, by Retry-After, for a pause of {:.0} seconds, which is over the limit of {}",
                left.as_secs_f64().ceil(),
                LONGEST_WAIT.as_secs()
            ));
        }
        Ok(left)
    }

    /// Another thread may lengthen the pause meanwhile.
    pub fn wait(&self) -> Result<(), String> {
        loop {
            match self.time_left()? {
                Duration::ZERO => return Ok(()),
                left => thread::sleep(left),
            }
        }
    }
}

fn remaining(embargo: Option<(Instant, Duration)>) -> Duration {
    embargo.map_or(Duration::ZERO, |(start, pause)| pause.saturating_sub(start.elapsed()))
}

fn asked_pause(headers: &HeaderMap, now: SystemTime) -> Option<Duration> {
    let header = |name| Some(headers.get(name)?.to_str().ok()?.trim());
    let value = header(RETRY_AFTER)?;
    if let Ok(seconds) = value.parse::<f64>() {
        return (seconds >= 0.0)
            .then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    }
    // A date is by the server's clock, which ours may differ from.
    let now = header(DATE).and_then(|date| httpdate::parse_http_date(date).ok()).unwrap_or(now);
    httpdate::parse_http_date(value).ok()?.duration_since(now).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pause_is_seconds_or_a_date() {
        let now = httpdate::parse_http_date("Thu, 29 Feb 2024 12:00:00 GMT").unwrap();
        let slow_clock = Some("Thu, 29 Feb 2024 11:00:00 GMT");
        for (value, date, seconds) in [
            ("35", None, Some(35)),
            ("99999999999999999999999", None, Some(u64::MAX)),
            ("Thu, 29 Feb 2024 12:00:07 GMT", None, Some(7)),
            ("Thursday, 29-Feb-24 12:00:07 GMT", None, Some(7)),
            ("Thu Feb 29 12:00:07 2024", None, Some(7)),
            ("Thu, 29 Feb 2024 11:00:07 GMT", slow_clock, Some(7)),
            ("Thu, 29 Feb 2024 11:00:07 GMT", None, None),
            ("-1", None, None),
            ("soon", None, None),
        ] {
            let mut headers = HeaderMap::new();
            headers.insert(RETRY_AFTER, value.parse().unwrap());
            headers.extend(date.map(|date: &str| (DATE, date.parse().unwrap())));
            assert_eq!(asked_pause(&headers, now).map(|it| it.as_secs()), seconds, "{value}");
        }
    }
}
