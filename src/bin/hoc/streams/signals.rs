//! Blocks the signals that end hoc, until its output is safe. They get no handler, so one that was
//! ignored stays ignored, and the others end the process just as they would have.

use std::time::Duration;

cfg_select! {
    unix => {
        use nix::sys::signal::{SigSet, Signal, raise};
        use std::thread;

        #[derive(Clone, Copy)]
        pub struct Signals(SigSet);

        impl Signals {
            /// The signals that end hoc, except for any that its parent has blocked.
            pub fn fatal() -> Self {
                let blocked = SigSet::thread_get_mask().unwrap_or(SigSet::empty());
                let all = [Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM].into_iter();
                Self(all.filter(|&signal| !blocked.contains(signal)).collect())
            }

            /// Blocks them in this thread, and in the threads that it starts.
            pub fn block(self) {
                let _ = self.0.thread_block();
            }

            pub fn unblock(self) {
                let _ = self.0.thread_unblock();
            }

            /// Waits for the signals, once every thread has blocked them. For each it calls
            /// `prepare`, whose argument lets the signal take effect. That happens anyway once
            /// `grace` has passed.
            pub fn watch(mut self, grace: Duration, prepare: impl Fn(&dyn Fn()) + Clone + Send + 'static) {
                while let Ok(signal) = self.0.wait() {
                    // If hoc outlives this signal, it is being ignored, so once is enough.
                    self.0.remove(signal);
                    let deliver = move || {
                        let _ = SigSet::from(signal).thread_unblock();
                        let _ = raise(signal);
                    };
                    // `prepare` can block for ever, and this thread must be free for the next signal.
                    let prepare = prepare.clone();
                    let preparing = thread::Builder::new().spawn(move || prepare(&deliver));
                    let deadline = thread::Builder::new().spawn(move || {
                        thread::sleep(grace);
                        deliver();
                    });
                    if preparing.is_err() || deadline.is_err() {
                        deliver();
                    }
                }
            }
        }
    }
    _ => {
        #[derive(Clone, Copy)]
        pub struct Signals;

        impl Signals {
            pub fn fatal() -> Self {
                Self
            }

            pub fn block(self) {}

            pub fn unblock(self) {}

            pub fn watch(self, _grace: Duration, _prepare: impl Fn(&dyn Fn())) {}
        }
    }
}
