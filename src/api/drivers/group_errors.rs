//! Reports the errors in groups of rows. One that is the same in every group is a mistake in the
//! code, and is reported once. So errors are held back for as long as that may be the case.

use super::{Job, MAX_ERRORS};
use crate::api::report::Break;
use crate::diagnostic::{Error, ErrorKind};
use crate::util::text::{counted, quoted};

#[derive(Default)]
pub struct GroupErrors {
    /// Each error that has not been reported, with its group's keys.
    held: Vec<(Error, String)>,
    count: usize,
    /// Set once a group has had no error, or another than the first.
    do_differ: bool,
}

impl GroupErrors {
    /// Takes the error of the group that has just run, if it had one.
    pub fn end_group(&mut self, job: &mut Job) -> Result<(), Break> {
        let Some(error) = job.io.group_error.take() else {
            self.do_differ = true;
            return self.report_held(job);
        };
        let is_other = |(first, _): &(Error, String)| {
            first.to_string() != error.to_string() || first.span() != error.span()
        };
        self.do_differ |= self.held.first().is_some_and(is_other);
        self.count += 1;
        if self.count <= MAX_ERRORS {
            let key = job.io.group_key.as_deref().unwrap_or_default();
            self.held.push((error, String::from_utf8_lossy(&key[1..]).replace('\t', ", ")));
        }
        if self.do_differ { self.report_held(job) } else { Ok(()) }
    }

    fn report_held(&mut self, job: &mut Job) -> Result<(), Break> {
        self.held.drain(..).try_for_each(|(error, keys)| {
            job.deliver(error.extend_message(&format!("in the group {}", quoted(&keys))))
        })
    }

    /// Reports what is left, after the last group.
    pub fn finish(mut self, job: &mut Job) -> Result<(), Break> {
        if !self.do_differ && self.count > 1 {
            return job.deliver(self.held.swap_remove(0).0.extend_message("in every group"));
        }
        self.report_held(job)?;
        if self.count > MAX_ERRORS {
            let message = format!(
                "errors in {} are not shown",
                counted(self.count - MAX_ERRORS, "more group")
            );
            job.deliver(Error::new(ErrorKind::Runtime, message))?;
        }
        Ok(())
    }
}
