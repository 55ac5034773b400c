//! Arrays, which grow when they are stored to.

use crate::code::Slot;

/// The most elements in all arrays together.
pub const ELEMENT_LIMIT: usize = 100_000_000;

/// Adding 2^52 to a whole number leaves that number in the low bits, which is the fastest way to
/// make an index of it. Any other value changes, or gives an index past every end.
pub const INDEX_BIAS: f64 = (1u64 << 52) as f64;

#[derive(Default)]
pub struct Array {
    /// The elements, then zeros that the array can grow into without allocating.
    pub room: Vec<f64>,
    len: usize,
}

#[derive(Default)]
pub struct Arrays {
    arrays: Vec<Array>,
    /// The sum of their lengths.
    total: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum BadIndex {
    Negative,
    NotWhole,
    PastEnd,
    PastLimit,
    OutOfMemory,
}

impl Array {
    pub fn len(&self) -> usize {
        self.len
    }

    /// The element, if it exists.
    #[inline(always)]
    fn element(&mut self, index: f64) -> Option<&mut f64> {
        let biased = index + INDEX_BIAS;
        let position = biased.to_bits().wrapping_sub(INDEX_BIAS.to_bits());
        let exists = position < self.len as u64 && biased - INDEX_BIAS == index;
        self.room.get_mut(position as usize).filter(|_| exists)
    }
}

/// Why there is no element at an index.
#[cold]
fn missing(index: f64) -> BadIndex {
    match index {
        ..0.0 => BadIndex::Negative,
        _ if index.fract() != 0.0 => BadIndex::NotWhole,
        _ => BadIndex::PastEnd,
    }
}

impl Arrays {
    pub(super) fn fit(&mut self, count: usize) {
        self.arrays.resize_with(count, Array::default);
    }

    pub fn len(&self, array: Slot) -> usize {
        self.arrays.get(array.index()).map_or(0, Array::len)
    }

    pub fn elements(&self, array: Slot) -> &[f64] {
        self.arrays.get(array.index()).map_or(&[], |array| &array.room[..array.len])
    }

    /// How many more elements the limit allows.
    pub fn spare(&self) -> usize {
        ELEMENT_LIMIT - self.total
    }

    pub fn get_mut(&mut self, array: Slot) -> &mut Array {
        &mut self.arrays[array.index()]
    }

    #[inline(always)]
    pub fn fetch(&mut self, array: Slot, index: f64) -> Result<f64, BadIndex> {
        self.get_mut(array).element(index).copied().ok_or_else(|| missing(index))
    }

    /// The element as `+=` sees it, to which the array may be about to grow.
    #[inline(always)]
    pub fn fetch_or_zero(&mut self, array: Slot, index: f64) -> Result<f64, BadIndex> {
        match self.fetch(array, index) {
            Err(BadIndex::PastEnd) => Ok(0.0),
            result => result,
        }
    }

    #[inline(always)]
    pub fn store(&mut self, array: Slot, index: f64, value: f64) -> Result<(), BadIndex> {
        match self.get_mut(array).element(index) {
            Some(element) => *element = value,
            None => *self.grow(array, index)? = value,
        }
        Ok(())
    }

    #[inline(never)]
    fn grow(&mut self, slot: Slot, index: f64) -> Result<&mut f64, BadIndex> {
        let position = index as usize;
        if position as f64 != index && !matches!(missing(index), BadIndex::PastEnd) {
            return Err(missing(index));
        } else if position - self.len(slot) >= self.spare() {
            return Err(BadIndex::PastLimit);
        }
        let room = &mut self.get_mut(slot).room;
        if position >= room.len() {
            // The zeros run only a little ahead, so that capacity not yet needed stays untouched.
            let more = position + 1 + position.min(4096) - room.len();
            if !crate::room::reserve(room, more) {
                return Err(BadIndex::OutOfMemory);
            }
            room.resize(room.len() + more, 0.0);
        }
        self.lengthen(slot, position + 1);
        Ok(&mut self.get_mut(slot).room[position])
    }

    /// Takes more of the array's room into use.
    pub fn lengthen(&mut self, array: Slot, len: usize) {
        self.total += len - std::mem::replace(&mut self.arrays[array.index()].len, len);
    }
}
