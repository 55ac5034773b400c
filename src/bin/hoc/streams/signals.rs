//! Holding back the signals that end hoc. They get no handler, so one that was ignored stays
//! ignored, and the others end the process just as they would have.

use std::time::Duration;

cfg_select! {
    unix => {
        use nix::sys::signal::{SigSet, Signal, raise};

        #[derive(Clone, Copy)]
        pub struct Signals(SigSet);

        impl Signals {
            /// Any that hoc's parent has blocked are left alone.
            pub fn fatal() -> Self {
                let blocked = SigSet::thread_get_mask().unwrap_or(SigSet::empty());
                let all = [Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM].into_iter();
                Self(all.filter(|&signal| !blocked.contains(signal)).collect())
            }

            /// For this thread, and those that it starts.
            pub fn hold(self) {
                let _ = self.0.thread_block();
            }

            pub fn release(self) {
                let _ = self.0.thread_unblock();
            }

            /// Lets each signal that every thread holds take effect after `prepare`, and while
            /// what that gives is alive; or after `grace`, if preparing takes longer.
            pub fn watch<T>(self, grace: Duration, prepare: impl Fn() -> T) {
                while let Ok(signal) = self.0.wait() {
                    let deliver = move || {
                        self.release();
                        let _ = raise(signal);
                        self.hold();
                    };
                    let deadline = std::thread::Builder::new().spawn(move || {
                        std::thread::sleep(grace);
                        deliver();
                    });
                    let _prepared = deadline.is_ok().then(&prepare);
                    deliver();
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

            pub fn hold(self) {}

            pub fn release(self) {}

            pub fn watch<T>(self, _grace: Duration, _prepare: impl Fn() -> T) {}
        }
    }
}
