//! The storage of arrays, which grow when they are stored to. There is a global array for each
//! slot, and after those a stack of local arrays. A local array that has been freed leaves its
//! memory to the next one in its place.

use super::KEPT_CAPACITY;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::value::ArrayId;
use crate::util::alloc::{self, OutOfMemory};
use std::fmt;

/// The most elements in all arrays together.
pub const ELEMENT_LIMIT: usize = 100_000_000;

/// Adding 2^52 to an integer leaves that integer in the float's low bits, which is the fastest way
/// to turn it into an index. A fraction is rounded, and so fails to come back when 2^52 is
/// subtracted. A negative or huge number gives an index past the end of any array.
pub const INDEX_BIAS: f64 = (1u64 << 52) as f64;

/// Small allocations are not checked one by one, so free memory is probed after this many arrays.
const ARRAYS_BETWEEN_PROBES: usize = 64;

/// A freed array keeps the memory for this many elements: the first figure anywhere, and the second
/// in the lowest [`KEPT_LOCALS`] places.
const KEPT_ELEMENTS: [usize; 2] = [16, 8192];
const KEPT_LOCALS: usize = 64;

/// One array. Generated machine code reads the public fields, and may raise `len` up to `capacity`.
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
    /// How many of `arrays` are global.
    globals: usize,
    /// How many are in use. The rest have been freed, and are empty.
    pub count: usize,
    /// How many more elements the limit allows.
    pub elements_left: usize,
    limit: usize,
}

/// Why an index cannot be used.
#[derive(Clone, Copy, Debug)]
pub enum IndexError {
    Negative,
    NotInteger,
    PastEnd,
    Capacity(CapacityError),
}

/// Why an array cannot grow.
#[derive(Clone, Copy, Debug)]
pub enum CapacityError {
    PastLimit(usize),
    OutOfMemory,
}

impl CapacityError {
    /// The error for an array that a table or a Rust caller could not fill. `array` is its quoted
    /// name.
    pub fn about(self, array: &str) -> Error {
        let kind = if self.is_over_budget() { ErrorKind::Budget } else { ErrorKind::Runtime };
        Error::new(kind, format!("{array} {self}"))
    }

    /// Whether the limit is a budget that a Rust caller has set, rather than [`ELEMENT_LIMIT`].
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
fn index_error(index: f64) -> IndexError {
    match index {
        ..0.0 => IndexError::Negative,
        _ if index.fract() != 0.0 => IndexError::NotInteger,
        _ => IndexError::PastEnd,
    }
}

impl Arrays {
    pub fn new() -> Self {
        Self {
            arrays: Vec::new(),
            globals: 0,
            count: 0,
            elements_left: ELEMENT_LIMIT,
            limit: ELEMENT_LIMIT,
        }
    }

    /// Sets the most elements in all arrays. This must be called before there are any.
    pub fn set_limit(&mut self, limit: usize) {
        (self.elements_left, self.limit) = (limit, limit);
    }

    /// Makes `count` global arrays. This must be called between statements, when none is local.
    pub fn grow_to_fit(&mut self, count: usize) {
        self.arrays.truncate(self.globals);
        self.arrays.resize_with(count, Array::default);
        (self.globals, self.count) = (count, count);
    }

    pub fn is_global(&self, array: ArrayId) -> bool {
        array.index() < self.globals
    }

    /// Whether a local array has gone. That happens one instruction before its name is unbound.
    pub fn is_freed(&self, array: ArrayId) -> bool {
        array.index() >= self.count
    }

    /// The address of the [`Array`]s, which lie in the order of their ids, for generated machine
    /// code. It changes when an array is added.
    /// The second figure is how many there are, with those that have been freed.
    pub fn expose(&mut self) -> (usize, usize) {
        (self.arrays.as_mut_ptr().expose_provenance(), self.arrays.len())
    }

    #[inline(always)]
    pub fn len(&self, array: ArrayId) -> usize {
        self.arrays[array.index()].len
    }

    pub fn capacity(&self, array: ArrayId) -> usize {
        self.arrays[array.index()].capacity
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
        self.arrays[array.index()].element(index).copied().ok_or_else(|| index_error(index))
    }

    /// The old value for `+=` and the like: 0 past the end, since the store will grow the array.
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
        if position as f64 != index && !matches!(index_error(index), IndexError::PastEnd) {
            return Err(index_error(index));
        }
        let added = self.grow(array, (position - self.len(array)).saturating_add(1));
        Ok(added.map_err(IndexError::Capacity)?.last_mut().expect("at least one was added"))
    }

    /// Adds this many elements, which are 0, and gives them.
    pub fn grow(&mut self, array: ArrayId, count: usize) -> Result<&mut [f64], CapacityError> {
        let array = &mut self.arrays[array.index()];
        let elements_left =
            self.elements_left.checked_sub(count).ok_or(CapacityError::PastLimit(self.limit))?;
        let (old, len) = (array.len, array.len + count);
        if len > array.capacity {
            // Zero only a few elements ahead, so that memory which is not yet needed stays
            // untouched.
            let more = len + (len - 1).min(4096) - array.capacity;
            let reserved = alloc::reserve(&mut array.values, more);
            array.values.resize(array.capacity + if reserved.is_ok() { more } else { 0 }, 0.0);
            // Even a failed attempt may have moved the values.
            *array = Array::new(std::mem::take(&mut array.values), old);
            reserved?;
        }
        array.len = len;
        self.elements_left = elements_left;
        Ok(&mut array.values[old..len])
    }

    /// Replaces an array's elements. If the new ones are past the limit, it keeps the old.
    pub fn replace(&mut self, array: ArrayId, values: Vec<f64>) -> Result<(), CapacityError> {
        let len = values.len();
        self.elements_left = (self.elements_left + self.len(array))
            .checked_sub(len)
            .ok_or(CapacityError::PastLimit(self.limit))?;
        self.arrays[array.index()] = Array::new(values, len);
        Ok(())
    }

    /// Gives an array its old elements again, if only stores to these positions have changed it.
    pub fn undo(&mut self, array: ArrayId, positions: &[usize], old: &[f64]) {
        let array = &mut self.arrays[array.index()];
        for &position in positions {
            array.values[position] = old.get(position).copied().unwrap_or(0.0);
        }
        self.elements_left += std::mem::replace(&mut array.len, old.len()) - old.len();
    }

    /// Replaces the elements of a hidden array, which no program can grow, and so does not count
    /// towards the limit.
    pub fn lend(&mut self, array: ArrayId, values: Vec<f64>) {
        let len = values.len();
        self.arrays[array.index()] = Array::new(values, len);
    }

    pub fn clear(&mut self, array: ArrayId) {
        self.elements_left += std::mem::take(&mut self.arrays[array.index()]).len;
    }

    /// Adds an empty local array.
    #[inline]
    pub fn push(&mut self) -> Result<ArrayId, CapacityError> {
        if self.count == self.arrays.len() {
            self.add_place()?;
        }
        self.count += 1;
        Ok(ArrayId(self.count as u32 - 1))
    }

    #[cold]
    fn add_place(&mut self) -> Result<(), OutOfMemory> {
        alloc::reserve(&mut self.arrays, 1)?;
        if (self.count - self.globals + 1).is_multiple_of(ARRAYS_BETWEEN_PROBES) {
            alloc::probe(0)?;
        }
        self.arrays.push(Array::default());
        Ok(())
    }

    /// Adds a local array that is a copy of another array. After a failure, none has been added.
    pub fn push_copy(&mut self, original: ArrayId) -> Result<ArrayId, CapacityError> {
        let copy = self.push()?;
        if let Err(error) = self.grow(copy, self.len(original)) {
            self.pop(1);
            return Err(error);
        }
        let (older, newer) = self.arrays.split_at_mut(copy.index());
        let Array { values, len, .. } = &older[original.index()];
        newer[0].values[..*len].copy_from_slice(&values[..*len]);
        Ok(copy)
    }

    /// Frees the newest local array, and gives its elements to another.
    #[inline]
    pub fn pop_into(&mut self, array: ArrayId) {
        let Ok([target, newest]) = self.arrays.get_disjoint_mut([array.index(), self.count - 1])
        else {
            unreachable!("the newest array has no name")
        };
        // Moving a whole `Array` would be slower, since it must wait for the last store to `len`.
        std::mem::swap(&mut target.values, &mut newest.values);
        let len = newest.len;
        *newest = Array::new(std::mem::take(&mut newest.values), target.len);
        *target = Array::new(std::mem::take(&mut target.values), len);
        self.pop(1);
    }

    /// Frees the newest local arrays.
    #[inline]
    pub fn pop(&mut self, count: usize) {
        let is_low = self.count - self.globals <= KEPT_LOCALS;
        for array in &mut self.arrays[self.count - count..self.count] {
            self.elements_left += array.len;
            if array.capacity > KEPT_ELEMENTS[usize::from(is_low)] {
                *array = Array::default();
            } else if array.len > 0 {
                array.values[..std::mem::take(&mut array.len)].fill(0.0);
            }
        }
        self.count -= count;
    }

    /// Frees a local array and all the newer ones.
    pub fn pop_from(&mut self, oldest: ArrayId) {
        self.pop(self.count - oldest.index());
    }

    /// Frees the local arrays that an error has left.
    pub fn pop_all(&mut self) {
        self.pop(self.count - self.globals);
        self.arrays.truncate(self.globals);
        self.arrays.shrink_to(2 * self.globals + KEPT_CAPACITY);
    }
}
