//! Array elements, reached directly. Every access is preceded by its bounds check.

use super::Lowering;
use crate::fuse::ArrayId;
use crate::jit::runtime::{ArrayView, Fixed};
use crate::memory::Cell;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use std::mem::offset_of;

const LEN: usize = offset_of!(ArrayView, len);
const ROOM: usize = offset_of!(ArrayView, room);
const ELEMENTS: usize = offset_of!(ArrayView, elements);

impl Lowering<'_, '_> {
    pub(super) fn length(&mut self, array: ArrayId) -> Value {
        self.field(array, LEN)
    }

    pub(super) fn fetch_element(&mut self, array: ArrayId, index: Cell) -> Value {
        self.fetch_below(LEN, array, index)
    }

    /// The room past the end holds zeros.
    pub(super) fn fetch_element_or_zero(&mut self, array: ArrayId, index: Cell) -> Value {
        self.fetch_below(ROOM, array, index)
    }

    fn fetch_below(&mut self, bound: usize, array: ArrayId, index: Cell) -> Value {
        let position = self.position(index);
        let inside = self.is_below(bound, array, position);
        self.require(inside);
        let element = self.element(array, position);
        self.b.ins().load(types::F64, MemFlagsData::trusted(), element, 0)
    }

    pub(super) fn store_element(&mut self, array: ArrayId, index: Cell, value: Cell) {
        let (position, value) = (self.position(index), self.get(value));
        let (grow, store) = (self.cold_block(), self.b.create_block());
        let exists = self.is_below(LEN, array, position);
        self.b.ins().brif(exists, store, &[], grow, &[]);

        self.b.switch_to_block(grow);
        let has_room = self.is_below(ROOM, array, position);
        self.require(has_room);
        let (len, (views, offset)) = (self.b.ins().iadd_imm_s(position, 1), self.view(array, LEN));
        self.b.ins().store(MemFlagsData::trusted(), len, views, offset);
        self.b.ins().jump(store, &[]);

        self.b.switch_to_block(store);
        let element = self.element(array, position);
        self.b.ins().store(MemFlagsData::trusted(), value, element, 0);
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

    fn is_below(&mut self, bound: usize, array: ArrayId, position: Value) -> Value {
        let bound = self.field(array, bound);
        self.b.ins().icmp(IntCC::UnsignedLessThan, position, bound)
    }

    fn element(&mut self, array: ArrayId, position: Value) -> Value {
        let (elements, offset) = (self.elements_of(array), self.b.ins().ishl_imm_u(position, 3));
        self.b.ins().iadd(elements, offset)
    }

    pub(super) fn elements_of(&mut self, array: ArrayId) -> Value {
        let kept = self.elements.get(self.index_of(array)).copied();
        kept.unwrap_or_else(|| self.field(array, ELEMENTS))
    }

    fn field(&mut self, array: ArrayId, field: usize) -> Value {
        let (views, offset) = self.view(array, field);
        self.b.ins().load(types::I64, MemFlagsData::trusted(), views, offset)
    }

    fn view(&mut self, array: ArrayId, field: usize) -> (Value, i32) {
        (self.fixed(Fixed::Arrays), (self.index_of(array) * size_of::<ArrayView>() + field) as i32)
    }

    fn index_of(&self, array: ArrayId) -> usize {
        self.plan
            .arrays
            .iter()
            .position(|&listed| listed == array)
            .expect("the plan lists every array")
    }
}
