//! Arrays, which grow when they are stored to: one for each slot, then a stack of the local ones.

use super::KEPT_CAPACITY;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::value::ArrayId;
use crate::util::alloc::{self, OutOfMemory};
use std::fmt;

/// The most elements in all arrays together.
pub const ELEMENT_LIMIT: usize = 100_000_000;

/// Adding 2^52 to a whole number leaves that number in the low bits, which is the fastest way to
/// make an index of it. Any other value changes, or gives an index past every end.
pub const INDEX_BIAS: f64 = (1u64 << 52) as f64;

/// Small arrays take memory without asking, so it is measured after this many.
const ARRAYS_BETWEEN_PROBES: usize = 64;

/// Native code uses the public fields, and may raise `len` as far as `capacity`.
#[derive(Default)]
pub struct Array {
    pub len: usize,
    /// The address and the length of `values`.
    pub start: usize,
    pub capacity: usize,
    /// The elements, then zeros that the array can grow into without allocating.
    values: Vec<f64>,
}

pub struct Arrays {
    arrays: Vec<Array>,
    globals: usize,
    /// How many more elements the limit allows.
    pub spare: usize,
    limit: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum IndexError {
    Negative,
    NotInteger,
    PastEnd,
    Capacity(CapacityError),
}

#[derive(Clone, Copy, Debug)]
pub enum CapacityError {
    PastLimit(usize),
    OutOfMemory,
}

impl CapacityError {
    /// The message for an array, such as `` `a` ``, that could not be filled from outside a program.
    pub fn about(self, array: &str) -> Error {
        let kind = if self.is_over_budget() { ErrorKind::Budget } else { ErrorKind::Runtime };
        Error::new(kind, format!("{array} {self}"))
    }

    /// Whether an embedder set the limit that this is past.
    pub fn is_over_budget(self) -> bool {
        matches!(self, CapacityError::PastLimit(..ELEMENT_LIMIT))
    }
}

impl From<OutOfMemory> for CapacityError {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl fmt::Display for CapacityError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            CapacityError::PastLimit(limit) => {
                write!(f, "is past the limit of {limit} elements in all arrays")
            }
            CapacityError::OutOfMemory => f.write_str("needs more memory than there is"),
        }
    }
}

impl Array {
    fn new(mut values: Vec<f64>, len: usize) -> Self {
        Self { len, start: values.as_mut_ptr().expose_provenance(), capacity: values.len(), values }
    }

    /// The element, if it exists.
    #[inline(always)]
    fn element(&mut self, index: f64) -> Option<&mut f64> {
        let biased = index + INDEX_BIAS;
        let position = biased.to_bits().wrapping_sub(INDEX_BIAS.to_bits());
        let exists = position < self.len as u64 && biased - INDEX_BIAS == index;
        self.values.get_mut(position as usize).filter(|_| exists)
    }
}

/// Why there is no element at an index.
#[cold]
fn missing(index: f64) -> IndexError {
    match index {
        ..0.0 => IndexError::Negative,
        _ if index.fract() != 0.0 => IndexError::NotInteger,
        _ => IndexError::PastEnd,
    }
}

impl Arrays {
    pub fn new() -> Self {
        Self { arrays: Vec::new(), globals: 0, spare: ELEMENT_LIMIT, limit: ELEMENT_LIMIT }
    }

    /// Only before there are any elements.
    pub fn set_limit(&mut self, limit: usize) {
        (self.spare, self.limit) = (limit, limit);
    }

    /// Only between statements, when there are no local arrays.
    pub fn fit(&mut self, count: usize) {
        self.arrays.resize_with(count, Array::default);
        self.globals = count;
    }

    pub fn is_global(&self, array: ArrayId) -> bool {
        array.index() < self.globals
    }

    /// A local array is freed one instruction before its name is restored.
    pub fn is_freed(&self, array: ArrayId) -> bool {
        array.index() >= self.arrays.len()
    }

    /// Where native code finds the [`Array`]s, in the order of their ids.
    pub fn address(&self) -> usize {
        self.arrays.as_ptr().addr()
    }

    /// The same, with leave to write there.
    pub fn expose(&mut self) -> usize {
        self.arrays.as_mut_ptr().expose_provenance()
    }

    #[inline(always)]
    pub fn len(&self, array: ArrayId) -> usize {
        self.arrays[array.index()].len
    }

    pub fn elements(&self, array: ArrayId) -> &[f64] {
        &self.arrays[array.index()].values[..self.len(array)]
    }

    pub fn elements_mut(&mut self, array: ArrayId) -> &mut [f64] {
        let Array { values, len, .. } = &mut self.arrays[array.index()];
        &mut values[..*len]
    }

    #[inline(always)]
    pub fn fetch(&mut self, array: ArrayId, index: f64) -> Result<f64, IndexError> {
        self.arrays[array.index()].element(index).copied().ok_or_else(|| missing(index))
    }

    /// The element as `+=` sees it, to which the array may be about to grow.
    #[inline(always)]
    pub fn fetch_or_zero(&mut self, array: ArrayId, index: f64) -> Result<f64, IndexError> {
        match self.fetch(array, index) {
            Err(IndexError::PastEnd) => Ok(0.0),
            result => result,
        }
    }

    #[inline(always)]
    pub fn store(&mut self, array: ArrayId, index: f64, value: f64) -> Result<(), IndexError> {
        match self.arrays[array.index()].element(index) {
            Some(element) => *element = value,
            None => *self.grow_to(array, index)? = value,
        }
        Ok(())
    }

    #[inline(never)]
    fn grow_to(&mut self, array: ArrayId, index: f64) -> Result<&mut f64, IndexError> {
        let position = index as usize;
        if position as f64 != index && !matches!(missing(index), IndexError::PastEnd) {
            return Err(missing(index));
        }
        let added = self.grow(array, (position - self.len(array)).saturating_add(1));
        Ok(added.map_err(IndexError::Capacity)?.last_mut().expect("at least one was added"))
    }

    /// Adds this many elements, which are 0, and gives them.
    pub fn grow(&mut self, array: ArrayId, count: usize) -> Result<&mut [f64], CapacityError> {
        let array = &mut self.arrays[array.index()];
        let spare = self.spare.checked_sub(count).ok_or(CapacityError::PastLimit(self.limit))?;
        let (old, len) = (array.len, array.len + count);
        if len > array.capacity {
            // The zeros run only a little ahead, so that capacity not yet needed stays untouched.
            let more = len + (len - 1).min(4096) - array.capacity;
            let reserved = alloc::reserve(&mut array.values, more);
            array.values.resize(array.capacity + if reserved.is_ok() { more } else { 0 }, 0.0);
            // Even a failed attempt may have moved the values.
            *array = Array::new(std::mem::take(&mut array.values), old);
            reserved?;
        }
        (array.len, self.spare) = (len, spare);
        Ok(&mut array.values[old..len])
    }

    /// Gives an array other elements. If there is no room for them, it keeps its own.
    pub fn replace(&mut self, array: ArrayId, values: Vec<f64>) -> Result<(), CapacityError> {
        let len = values.len();
        self.spare = (self.spare + self.len(array))
            .checked_sub(len)
            .ok_or(CapacityError::PastLimit(self.limit))?;
        self.arrays[array.index()] = Array::new(values, len);
        Ok(())
    }

    pub fn clear(&mut self, array: ArrayId) {
        self.spare += std::mem::take(&mut self.arrays[array.index()]).len;
    }

    /// A new local array, empty.
    pub fn push(&mut self) -> Result<ArrayId, CapacityError> {
        let count = self.arrays.len() - self.globals + 1;
        alloc::reserve(&mut self.arrays, 1)?;
        if count.is_multiple_of(ARRAYS_BETWEEN_PROBES) {
            alloc::probe(0)?;
        }
        self.arrays.push(Array::default());
        Ok(ArrayId(self.arrays.len() as u32 - 1))
    }

    /// A new local array with the same elements as another.
    pub fn push_copy(&mut self, original: ArrayId) -> Result<ArrayId, CapacityError> {
        let (copy, mut values) = (self.push()?, Vec::new());
        if self.len(original) > self.spare {
            return Err(CapacityError::PastLimit(self.limit));
        }
        alloc::reserve(&mut values, self.len(original))?;
        values.extend_from_slice(self.elements(original));
        self.replace(copy, values).map(|()| copy)
    }

    /// Frees the newest local array, and gives its elements to another.
    pub fn pop_into(&mut self, array: ArrayId) {
        let newest = self.arrays.len() - 1;
        self.arrays.swap(array.index(), newest);
        self.pop(1);
    }

    /// Frees the newest local arrays.
    pub fn pop(&mut self, count: usize) {
        self.spare +=
            self.arrays.drain(self.arrays.len() - count..).map(|array| array.len).sum::<usize>();
    }

    /// Frees a local array and all the newer ones.
    pub fn pop_from(&mut self, oldest: ArrayId) {
        self.pop(self.arrays.len() - oldest.index());
    }

    /// Frees the local arrays that an error has left.
    pub fn pop_all(&mut self) {
        self.pop(self.arrays.len() - self.globals);
        self.arrays.shrink_to(2 * self.globals + KEPT_CAPACITY);
    }
}
