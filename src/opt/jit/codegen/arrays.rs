//! Generates code that reads and writes array elements directly.
//!
//! Each access has a bounds check, unless an earlier access or a check before its loop covers it.
//! That is sound because only a callout can shrink or move an array, and nothing that is known about
//! arrays outlives such a callout. Two names may refer to one array, so a length is read from the
//! array itself, and one that is out of date is at most too small.
//!
//! An *index* is the float that the program computes, and a *position* is the same as an integer.

use super::Codegen;
use super::integers::Expression;
use super::numbers::{Integer, Number};
use crate::lang::value::ArrayId;
use crate::lang::vm::array::Array;
use crate::opt::jit::runtime::RuntimeContext;
use crate::opt::jit::speculation::Speculation;
use crate::opt::jit::uses::writes;
use crate::opt::lower::{Op, Register};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use rustc_hash::FxHashMap;
use std::mem::offset_of;

const LEN: usize = offset_of!(Array, len);
const CAPACITY: usize = offset_of!(Array, capacity);
const START: usize = offset_of!(Array, start);

/// What has been checked on every path to the current op, and so need not be checked again.
#[derive(Default)]
pub struct CheckedFacts {
    /// Pairs of an array and a position that is within it.
    elements: Vec<(Register, Value)>,
    /// Pairs of an index that is known to be an integer, and its position.
    indexes: Vec<(Value, Value)>,
    /// The integers that have been computed, with any guards that they needed.
    pub results: FxHashMap<Expression, Integer>,
}

impl CheckedFacts {
    pub fn clear(&mut self) {
        *self = Self::default();
    }
}

impl Codegen<'_, '_> {
    /// Loads the address of the first array, at the start and whenever arrays may have changed. Every
    /// field is found from this value. So Cranelift cannot take a field that it has loaded by way of
    /// an earlier value for one that is still good.
    pub(super) fn find_arrays(&mut self) {
        let address = self.context_word(offset_of!(RuntimeContext, arrays));
        self.builder.def_var(self.arrays, address);
        self.checked.clear();
    }

    /// Puts the next freed array in use again, and gives the reference to it. Exits if there is none.
    pub(super) fn new_array(&mut self) -> Number {
        let field = offset_of!(RuntimeContext, array_count);
        let (id, capacity) = (
            self.context_word(field),
            self.context_word(offset_of!(RuntimeContext, array_capacity)),
        );
        let is_free = self.builder.ins().icmp(IntCC::UnsignedLessThan, id, capacity);
        self.require(is_free);
        let (count, context) = (self.builder.ins().iadd_imm_s(id, 1), self.context_address());
        self.builder.ins().store(MemFlagsData::trusted(), count, context, field as i32);
        let bits = self.builder.ins().bor_imm_u(id, ArrayId(0).value().to_bits() as i64);
        Number::Float(self.builder.ins().bitcast(types::F64, MemFlagsData::new(), bits))
    }

    /// Adds an element at the end of an array. Exits if that needs more memory.
    pub(super) fn append(&mut self, array: Register, value: Register) {
        let position = self.length(array);
        self.grow_to(array, position);
        let address = self.element(array, position);
        let value = self.get(value);
        self.builder.ins().store(MemFlagsData::trusted(), value, address, 0);
    }

    pub(super) fn length(&mut self, array: Register) -> Value {
        self.field(array, LEN)
    }

    /// Generates a `Fetch`, `FetchOrZero` or `Store`.
    pub(super) fn access(&mut self, op: Op, array: Register, index: Register) {
        let position = self.position(index);
        let speculation = Speculation::new(self.scope().pc, array);
        match op {
            _ if self.is_known_element(array, position) => {}
            Op::Fetch(..) | Op::FetchOrZero(..) if self.share_check(index, position) => {}
            // Speculate that the element exists, so that this check serves the store of a `+=` too.
            Op::FetchOrZero(..) if let Some(speculation) = self.allowed(speculation) => {
                let exists = self.is_below(LEN, array, position);
                self.guard(exists, speculation);
                self.checked.elements.push((array, position));
            }
            Op::Store(..) => self.make_element(array, position),
            // The spare capacity past the end holds zeros.
            Op::FetchOrZero(..) => {
                let has_capacity = self.is_below(CAPACITY, array, position);
                self.require(has_capacity);
            }
            _ => self.require_element(array, position),
        }
        let address = self.element(array, position);
        self.access_at(op, address);
    }

    /// The arrays that are read at this index from the current op to the next jump.
    fn arrays_read_at(&mut self, index: Register) -> Vec<Register> {
        let scope = self.scope();
        let (mut arrays, rest) = (Vec::new(), scope.pc.index()..scope.body.ops.end.index());
        for &op in &self.plan.program.ops[rest] {
            if let Op::Fetch(_, array, at) | Op::FetchOrZero(_, array, at) = op
                && at == index
                && !arrays.contains(&array)
            {
                arrays.push(array);
            }
            let may_rebind = matches!(op, Op::Call(..) | Op::Local(..) | Op::Fallback(_));
            if op.target().is_some() || may_rebind || writes(op) == Some(index) {
                break;
            }
        }
        arrays
    }

    /// Makes one check serve all the arrays that are about to be read at an index, as in `x[i] *
    /// y[i]`, and tells whether it did.
    ///
    /// The check is against the least of their lengths, which Cranelift may compute before the
    /// loop. An array may have grown since then, so this is a speculation.
    fn share_check(&mut self, index: Register, position: Value) -> bool {
        let arrays = self.arrays_read_at(index);
        let speculation = Speculation::about_lengths(self.scope().body.ops.start);
        if arrays.len() < 2 || self.allowed(speculation).is_none() {
            return false;
        }
        let mut least = self.fixed_field(arrays[0], LEN);
        for &array in &arrays[1..] {
            let length = self.fixed_field(array, LEN);
            least = self.builder.ins().umin(least, length);
        }
        let exists = self.builder.ins().icmp(IntCC::UnsignedLessThan, position, least);
        self.guard(exists, speculation);
        self.checked.elements.extend(arrays.into_iter().map(|array| (array, position)));
        true
    }

    /// Generates the load or store of an access whose address is known.
    pub(super) fn access_at(&mut self, op: Op, address: Value) {
        if let Op::Store(.., value) = op {
            let value = self.get(value);
            self.builder.ins().store(MemFlagsData::trusted(), value, address, 0);
        } else if let Some(result) = writes(op) {
            let element = self.builder.ins().load(types::F64, MemFlagsData::trusted(), address, 0);
            self.set(result, Number::Float(element));
        }
    }

    pub(super) fn require_element(&mut self, array: Register, position: Value) {
        if !self.is_known_element(array, position) {
            let exists = self.is_below(LEN, array, position);
            self.require(exists);
            self.checked.elements.push((array, position));
        }
    }

    fn is_known_element(&self, array: Register, position: Value) -> bool {
        let same = |value| self.builder.func.dfg.resolve_aliases(value);
        self.checked
            .elements
            .iter()
            .any(|&(checked, at)| checked == array && same(at) == same(position))
    }

    /// Grows the array, if need be, so that it has an element at this position.
    fn make_element(&mut self, array: Register, position: Value) {
        let (grow, store) = (self.cold_block(), self.builder.create_block());
        let exists = self.is_below(LEN, array, position);
        self.leave_unless(exists, grow, store);

        self.builder.switch_to_block(grow);
        self.builder.seal_block(grow);
        self.grow_to(array, position);
        self.builder.ins().jump(store, &[]);
        self.builder.switch_to_block(store);
        self.builder.seal_block(store);
        self.checked.elements.push((array, position));
    }

    /// Grows an array within its capacity and the limit on all elements. Exits if it needs more.
    fn grow_to(&mut self, array: Register, position: Value) {
        let has_capacity = self.is_below(CAPACITY, array, position);
        self.require(has_capacity);
        let spare_field = offset_of!(RuntimeContext, elements_left);
        let (old, len) = (self.length(array), self.builder.ins().iadd_imm_s(position, 1));
        let (added, spare) = (self.builder.ins().isub(len, old), self.context_word(spare_field));
        let is_allowed = self.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, added, spare);
        self.require(is_allowed);
        let (spare, context) = (self.builder.ins().isub(spare, added), self.context_address());
        self.builder.ins().store(MemFlagsData::trusted(), spare, context, spare_field as i32);
        let (base, offset) = self.address_of(array, LEN);
        self.builder.ins().store(MemFlagsData::trusted(), len, base, offset);
    }

    /// Converts an index to a position. Exits if it is not an integer.
    pub(super) fn position(&mut self, index: Register) -> Value {
        if let Some(integer) = self.integer(index) {
            return integer.value;
        }
        let index = self.get(index);
        if let Some(&(_, position)) = self.checked.indexes.iter().find(|checked| checked.0 == index)
        {
            return position;
        }
        // A number that is negative or too large for an integer fails the bounds check.
        let position = self.builder.ins().fcvt_to_sint_sat(types::I64, index);
        let back = self.builder.ins().fcvt_from_sint(types::F64, position);
        let is_integer = self.builder.ins().fcmp(FloatCC::Equal, back, index);
        self.require(is_integer);
        self.checked.indexes.push((index, position));
        position
    }

    /// Whether a position is below one of the array's fields: `LEN` or `CAPACITY`.
    fn is_below(&mut self, bound: usize, array: Register, position: Value) -> Value {
        let bound = self.field(array, bound);
        self.builder.ins().icmp(IntCC::UnsignedLessThan, position, bound)
    }

    /// The address of an element.
    pub(super) fn element(&mut self, array: Register, position: Value) -> Value {
        let start = self.fixed_field(array, START);
        self.offset_by(start, position)
    }

    /// The address that lies so many elements past another.
    pub(super) fn offset_by(&mut self, address: Value, elements: Value) -> Value {
        let bytes = self.builder.ins().ishl_imm_u(elements, 3);
        self.builder.ins().iadd(address, bytes)
    }

    /// Exits if two names refer to the same array.
    pub(super) fn require_distinct(&mut self, one: Register, other: Register) {
        let [one, other] = [one, other].map(|array| self.fixed_field(array, START));
        let differ = self.builder.ins().icmp(IntCC::NotEqual, one, other);
        self.require(differ);
    }

    fn field(&mut self, array: Register, field: usize) -> Value {
        let (base, offset) = self.address_of(array, field);
        self.builder.ins().load(types::I64, MemFlagsData::trusted(), base, offset)
    }

    /// Like [`Self::field`], but Cranelift may load it earlier, and so move it out of loops.
    fn fixed_field(&mut self, array: Register, field: usize) -> Value {
        let (base, offset) = self.address_of(array, field);
        let flags = MemFlagsData::trusted().with_readonly().with_can_move();
        self.builder.ins().load(types::I64, flags, base, offset)
    }

    /// The address of a field of an [`Array`], as a base and an offset.
    fn address_of(&mut self, array: Register, field: usize) -> (Value, i32) {
        let first = self.builder.use_var(self.arrays);
        if self.plan.global_arrays.contains(&array)
            && let id = ArrayId::of(self.plan.registers[array.index()])
            && let Ok(offset) = i32::try_from(id.index() * size_of::<Array>() + field)
        {
            return (first, offset);
        }
        let reference = self.get(array);
        let bits = self.builder.ins().bitcast(types::I64, MemFlagsData::new(), reference);
        let id = self.builder.ins().band_imm_u(bits, i64::from(u32::MAX));
        let bytes = self.builder.ins().imul_imm_u(id, size_of::<Array>() as i64);
        (self.builder.ins().iadd(first, bytes), field as i32)
    }
}
