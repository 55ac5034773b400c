//! What a call does, unless it is to a routine: those the engines enter themselves.

use super::Execution;
use super::array::IndexError;
use super::error::RuntimeError;
use super::execute::Flow;
use crate::analysis::explain::CallStack;
use crate::lang::code::compute::{MathError, checked};
use crate::lang::code::{Call, CallMode, Callee, Site};
use crate::lang::math;
use crate::lang::value::{ArrayId, Reference};
use crate::stdlib::statistics::{BuiltinResult, InterruptCheck};
use crate::stdlib::{Implementation, Type, domain};

impl<'r> Execution<'r, '_> {
    /// A call through a parameter such as `@f` is a call of what that refers to now.
    pub fn direct(&self, call: Call) -> Call {
        let is_parameter = self.symbols.type_of(call.name) == Type::Routine;
        match is_parameter.then(|| self.memory.get(call.name).and_then(Reference::of)) {
            Some(Some(Reference::Routine(name))) => Call { name, ..call },
            _ => call,
        }
    }

    pub fn call(&mut self, call: Call, site: Site) -> Result<Flow<'r>, RuntimeError> {
        let (call, first) = (self.direct(call), self.stack.len() - call.count as usize);
        let result = match self
            .symbols
            .resolve(call, self.code_at(site).arguments_of(call))
            .map_err(RuntimeError::Call)?
        {
            Callee::Routine(routine) => return Ok(Flow::Call(routine, call)),
            Callee::Host(host) => {
                math::canonical(host.call(&self.stack[first..]).map_err(RuntimeError::Host)?)
            }
            Callee::Builtin(_, body) => self.builtin(body, first)?,
        };
        self.stack.truncate(first);
        self.stack.extend((call.mode == CallMode::Value).then_some(result));
        Ok(Flow::Next)
    }

    /// If a call in progress [catches](crate::lang::code::Routine::catch) the fault, frees the local arrays
    /// from its own on, and gives its level. The engine must then return from that call.
    pub fn catch(&mut self, error: &RuntimeError, calls: &dyn CallStack) -> Option<usize> {
        if !matches!(
            error,
            RuntimeError::Arithmetic(_)
                | RuntimeError::Raised(_)
                | RuntimeError::Assertion
                | RuntimeError::Host(_)
                | RuntimeError::Index(
                    _,
                    IndexError::Negative | IndexError::NotWhole | IndexError::PastEnd
                )
        ) {
            return None;
        }
        let marker = |level| Some((level, self.routine(calls.site(level))?.catch?));
        let (level, marker) = (1..=calls.depth()).rev().find_map(marker)?;
        self.memory.arrays.pop_from(self.memory.array(marker));
        Some(level)
    }

    /// Its arguments are on the stack from `first` on.
    fn builtin(&mut self, body: Implementation, first: usize) -> Result<f64, RuntimeError> {
        Ok(match (body, &self.stack[first..]) {
            (Implementation::Unary(f), &[x]) => checked([x], f(x))?,
            (Implementation::Binary(f) | Implementation::Fold(f), &[x, ref rest @ ..]) => {
                rest.iter().try_fold(x, |x, &y| checked([x, y], f(x, y)))?
            }
            (Implementation::Len, &[array]) => self.memory.arrays.len(ArrayId::of(array)) as f64,
            (_, numbers) if let Some(result) = body.apply_to_numbers(numbers) => {
                match domain::fails(numbers, result) {
                    true => {
                        return Err(MathError::Math { arguments: numbers.into(), result }.into());
                    }
                    false => result,
                }
            }
            (Implementation::OfArray(f), &[a]) => self.statistic([a], |[a], poll| f(a, poll))?,
            (Implementation::OfArrayAnd(f), &[a, x]) => {
                self.statistic([a], |[a], poll| f(a, x, poll))?
            }
            (Implementation::OfTwoArrays(f), &[a, b]) => {
                self.statistic([a, b], |[a, b], poll| f(a, b, poll))?
            }
            (Implementation::InPlace(f), &[a]) => {
                let array = self.whole_array(a)?;
                f(self.memory.arrays.elements_mut(array), &|| self.interrupter.is_pending())?;
                a
            }
            (Implementation::Rand, _) => self.memory.random.next(),
            (Implementation::Srand, &[seed]) => {
                self.memory.random.seed(seed);
                seed
            }
            (Implementation::Assert, &[0.0]) => return Err(RuntimeError::Assertion),
            (Implementation::Assert, &[holds]) => holds,
            (Implementation::Exit, &[]) => return Err(RuntimeError::Exit(None)),
            (Implementation::Exit, &[status]) if f64::from(status as u8) != status => {
                return Err(RuntimeError::Status(status));
            }
            (Implementation::Exit, &[status]) => {
                return Err(RuntimeError::Exit(Some(status as u8)));
            }
            _ => return Err(RuntimeError::Usage),
        })
    }

    fn statistic<const N: usize>(
        &mut self,
        references: [f64; N],
        of: impl FnOnce([&[f64]; N], InterruptCheck) -> BuiltinResult,
    ) -> Result<f64, RuntimeError> {
        references.iter().try_for_each(|&reference| self.whole_array(reference).map(drop))?;
        let arrays =
            references.map(|reference| self.memory.arrays.elements(ArrayId::of(reference)));
        let result = of(arrays, &|| self.interrupter.is_pending())?;
        match result.is_finite()
            || arrays.iter().copied().flatten().any(|element| element.is_infinite())
        {
            true => Ok(result),
            false => Err(MathError::Math { arguments: Vec::new(), result }.into()),
        }
    }
}
