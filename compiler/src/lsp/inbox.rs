//! The editor's messages. A thread of their own reads them, so that one can stop a running check.

use super::transport::{self, Message};
use crate::cancellation::Cancellation;
use gen_lsp_types::json_rpc::Id;
use std::collections::HashMap;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

pub struct Inbox {
    messages: Receiver<Message>,
    work: Arc<Mutex<Work>>,
}

#[derive(Default)]
struct Work {
    /// The requests that have no answer yet.
    requests: HashMap<Id, Cancellation>,
    /// For what is done while no message is waiting.
    idle: Cancellation,
}

impl Inbox {
    pub fn open() -> Self {
        let (sender, messages) = channel();
        let inbox = Self { messages, work: Arc::default() };
        let work = Arc::clone(&inbox.work);
        thread::spawn(move || {
            for message in transport::messages() {
                let mut work = lock(&work);
                work.take_note(&message);
                if sender.send(message).is_err() {
                    return;
                }
            }
            // The sender goes first, so that no idle work starts after this.
            drop(sender);
            lock(&work).idle.cancel();
        });
        inbox
    }

    pub fn next(&self, patience: Duration) -> Result<Message, RecvTimeoutError> {
        lock(&self.work).idle = Cancellation::default();
        self.messages.recv_timeout(patience)
    }

    /// `None` if the editor cancels the request first.
    pub fn answer<T>(&self, id: &Id, work: impl FnOnce() -> T) -> Option<T> {
        let cancellation = lock(&self.work).requests.get(id).cloned().unwrap_or_default();
        let answer = cancellation.run(work);
        lock(&self.work).requests.remove(id);
        answer
    }

    /// For when [`Self::next`] has had no message. `None` if one arrives first.
    pub fn while_idle<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let cancellation = lock(&self.work).idle.clone();
        cancellation.run(work)
    }
}

impl Work {
    fn take_note(&mut self, message: &Message) {
        self.idle.cancel();
        match message {
            Message::Request { id, .. } => {
                self.requests.insert(id.clone(), Cancellation::default());
            }
            Message::Cancel(id) => {
                if let Some(request) = self.requests.get(id) {
                    request.cancel();
                }
            }
            Message::Notification { .. } | Message::Exit | Message::Unreadable(_) => {}
        }
    }
}

fn lock(work: &Mutex<Work>) -> MutexGuard<'_, Work> {
    work.lock().unwrap_or_else(PoisonError::into_inner)
}
