//! Array elements, reached directly. Every access is preceded by its bounds check.
//!
//! Two names may refer to one array, so a length is always read from the array itself. Native code
//! never allocates, so where the elements are cannot change while it runs.

use super::Lowering;
use crate::jit::runtime::{Context, Fixed};
use crate::memory::{Array, Cell};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use std::mem::offset_of;

const LEN: usize = offset_of!(Array, len);
const ROOM: usize = offset_of!(Array, room);
const START: usize = offset_of!(Array, start);

impl Lowering<'_, '_> {
    pub(super) fn length(&mut self, array: Cell) -> Value {
        self.field(array, LEN)
    }

    pub(super) fn fetch_element(&mut self, array: Cell, index: Cell) -> Value {
        self.fetch_below(LEN, array, index)
    }

    /// The room past the end holds zeros.
    pub(super) fn fetch_element_or_zero(&mut self, array: Cell, index: Cell) -> Value {
        self.fetch_below(ROOM, array, index)
    }

    fn fetch_below(&mut self, bound: usize, array: Cell, index: Cell) -> Value {
        let position = self.position(index);
        let inside = self.is_below(bound, array, position);
        self.require(inside);
        let element = self.element(array, position);
        self.b.ins().load(types::F64, MemFlagsData::trusted(), element, 0)
    }

    pub(super) fn store_element(&mut self, array: Cell, index: Cell, value: Cell) {
        let (position, value) = (self.position(index), self.get(value));
        let (grow, store) = (self.cold_block(), self.b.create_block());
        let exists = self.is_below(LEN, array, position);
        self.b.ins().brif(exists, store, &[], grow, &[]);

        self.b.switch_to_block(grow);
        self.grow_to(array, position);
        self.b.ins().jump(store, &[]);

        self.b.switch_to_block(store);
        let element = self.element(array, position);
        self.b.ins().store(MemFlagsData::trusted(), value, element, 0);
    }

    /// Within the array's room and the limit on all elements; anything more is the VM's work.
    fn grow_to(&mut self, array: Cell, position: Value) {
        let has_room = self.is_below(ROOM, array, position);
        self.require(has_room);
        let spare_field = offset_of!(Context, spare_elements);
        let (old, len) = (self.length(array), self.b.ins().iadd_imm_s(position, 1));
        let (added, spare) = (self.b.ins().isub(len, old), self.context_word(spare_field));
        let is_allowed = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, added, spare);
        self.require(is_allowed);
        let (spare, context) = (self.b.ins().isub(spare, added), self.context_address());
        self.b.ins().store(MemFlagsData::trusted(), spare, context, spare_field as i32);
        let (base, offset) = self.address_of(array, LEN);
        self.b.ins().store(MemFlagsData::trusted(), len, base, offset);
    }

    fn position(&mut self, index: Cell) -> Value {
        if let Some(whole) = self.integer(index) {
            return whole.value;
        }
        let index = self.get(index);
        let (position, is_whole) = self.unbiased(index);
        self.require(is_whole);
        position
    }

    fn is_below(&mut self, bound: usize, array: Cell, position: Value) -> Value {
        let bound = self.field(array, bound);
        self.b.ins().icmp(IntCC::UnsignedLessThan, position, bound)
    }

    fn element(&mut self, array: Cell, position: Value) -> Value {
        // These flags let Cranelift move the load out of loops.
        let ((base, offset), flags) = (
            self.address_of(array, START),
            MemFlagsData::trusted().with_readonly().with_can_move(),
        );
        let (start, bytes) = (
            self.b.ins().load(types::I64, flags, base, offset),
            self.b.ins().ishl_imm_u(position, 3),
        );
        self.b.ins().iadd(start, bytes)
    }

    fn field(&mut self, array: Cell, field: usize) -> Value {
        let (base, offset) = self.address_of(array, field);
        self.b.ins().load(types::I64, MemFlagsData::trusted(), base, offset)
    }

    fn address_of(&mut self, array: Cell, field: usize) -> (Value, i32) {
        let first = self.fixed(Fixed::Arrays);
        if let Some(name) = array.slot().filter(|_| self.plan.global_arrays.contains(&array)) {
            return (first, (name.index() * size_of::<Array>() + field) as i32);
        }
        let reference = self.get(array);
        let bits = self.b.ins().bitcast(types::I64, MemFlagsData::new(), reference);
        let id = self.b.ins().band_imm_u(bits, i64::from(u32::MAX));
        let bytes = self.b.ins().imul_imm_u(id, size_of::<Array>() as i64);
        (self.b.ins().iadd(first, bytes), field as i32)
    }
}
