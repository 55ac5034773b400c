//! What a call does, unless it is to a routine: those the engines enter themselves.

use super::Run;
use super::array::BadIndex;
use super::execute::Flow;
use super::fault::Fault;
use crate::analysis::explain::Stopped;
use crate::lang::code::compute::{Failure, checked};
use crate::lang::code::{Call, Callee, Site, Want};
use crate::lang::math;
use crate::lang::value::{ArrayId, Reference};
use crate::stdlib::statistics::{Outcome, Poll};
use crate::stdlib::{Body, Type, domain};

impl<'r> Run<'r, '_> {
    /// A call through a parameter such as `@f` is a call of what that refers to now.
    pub fn direct(&self, call: Call) -> Call {
        let is_parameter = self.symbols.type_of(call.name) == Type::Routine;
        match is_parameter.then(|| self.memory.get(call.name).and_then(Reference::of)) {
            Some(Some(Reference::Routine(name))) => Call { name, ..call },
            _ => call,
        }
    }

    pub fn call(&mut self, call: Call, site: Site) -> Result<Flow<'r>, Fault> {
        let (call, first) = (self.direct(call), self.stack.len() - call.count as usize);
        let result = match self
            .symbols
            .resolve(call, self.code_at(site).arguments_of(call))
            .map_err(Fault::Call)?
        {
            Callee::Routine(routine) => return Ok(Flow::Call(routine, call)),
            Callee::Host(host) => {
                math::canonical(host.call(&self.stack[first..]).map_err(Fault::Host)?)
            }
            Callee::Builtin(_, body) => self.builtin(body, first)?,
        };
        self.stack.truncate(first);
        self.stack.extend((call.want == Want::Value).then_some(result));
        Ok(Flow::Next)
    }

    /// If a call in progress [catches](crate::lang::code::Routine::catch) the fault, frees the local arrays
    /// from its own on, and gives its level. The engine must then return from that call.
    pub fn catch(&mut self, fault: &Fault, stopped: &dyn Stopped) -> Option<usize> {
        if !matches!(
            fault,
            Fault::Arithmetic(_)
                | Fault::Raised(_)
                | Fault::Assertion
                | Fault::Host(_)
                | Fault::Index(_, BadIndex::Negative | BadIndex::NotWhole | BadIndex::PastEnd)
        ) {
            return None;
        }
        let marker = |level| Some((level, self.routine(stopped.site(level))?.catch?));
        let (level, marker) = (1..=stopped.depth()).rev().find_map(marker)?;
        self.memory.arrays.pop_from(self.memory.array(marker));
        Some(level)
    }

    /// Its arguments are on the stack from `first` on.
    fn builtin(&mut self, body: Body, first: usize) -> Result<f64, Fault> {
        Ok(match (body, &self.stack[first..]) {
            (Body::Unary(f), &[x]) => checked([x], f(x))?,
            (Body::Binary(f) | Body::Fold(f), &[x, ref rest @ ..]) => {
                rest.iter().try_fold(x, |x, &y| checked([x, y], f(x, y)))?
            }
            (Body::Len, &[array]) => self.memory.arrays.len(ArrayId::of(array)) as f64,
            (_, numbers) if let Some(result) = body.of_many(numbers) => {
                match domain::fails(numbers, result) {
                    true => return Err(Failure::Math { arguments: numbers.into(), result }.into()),
                    false => result,
                }
            }
            (Body::OfArray(f), &[a]) => self.statistic([a], |[a], poll| f(a, poll))?,
            (Body::OfArrayAnd(f), &[a, x]) => self.statistic([a], |[a], poll| f(a, x, poll))?,
            (Body::OfTwoArrays(f), &[a, b]) => {
                self.statistic([a, b], |[a, b], poll| f(a, b, poll))?
            }
            (Body::InPlace(f), &[a]) => {
                let array = self.whole_array(a)?;
                f(self.memory.arrays.elements_mut(array), &|| self.interrupter.is_pending())?;
                a
            }
            (Body::Rand, _) => self.memory.random.next(),
            (Body::Srand, &[seed]) => {
                self.memory.random.seed(seed);
                seed
            }
            (Body::Assert, &[0.0]) => return Err(Fault::Assertion),
            (Body::Assert, &[holds]) => holds,
            (Body::Exit, &[]) => return Err(Fault::Exit(None)),
            (Body::Exit, &[status]) if f64::from(status as u8) != status => {
                return Err(Fault::Status(status));
            }
            (Body::Exit, &[status]) => return Err(Fault::Exit(Some(status as u8))),
            _ => return Err(Fault::Usage),
        })
    }

    fn statistic<const N: usize>(
        &mut self,
        references: [f64; N],
        of: impl FnOnce([&[f64]; N], Poll) -> Outcome,
    ) -> Result<f64, Fault> {
        references.iter().try_for_each(|&reference| self.whole_array(reference).map(drop))?;
        let arrays =
            references.map(|reference| self.memory.arrays.elements(ArrayId::of(reference)));
        let result = of(arrays, &|| self.interrupter.is_pending())?;
        match result.is_finite()
            || arrays.iter().copied().flatten().any(|element| element.is_infinite())
        {
            true => Ok(result),
            false => Err(Failure::Math { arguments: Vec::new(), result }.into()),
        }
    }
}
