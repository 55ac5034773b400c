//! The number by which compiled code refers to a name.

/// A name's position in the symbol table, and its variable's position in memory. A variable and a
/// routine of one name share a slot. An array of that name has a slot of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub u32);

impl Slot {
    /// `_`, the last value that was printed at top level.
    pub const LAST: Slot = Slot(0);
    /// `PREC`, the number of digits to print.
    pub const PREC: Slot = Slot(1);
    /// The owner of the private names in the built-ins that are written in hoc.
    pub const STDLIB: Slot = Slot(2);
    /// Receives the value of an expression that a Rust caller evaluates.
    pub const RESULT: Slot = Slot(3);
    /// Counts down the steps that a run may still take. It is unset if there is no such budget.
    pub const STEPS: Slot = Slot(4);
    /// How many slots have a fixed meaning.
    pub const FIXED_COUNT: usize = 5;

    pub fn index(self) -> usize {
        self.0 as usize
    }
}
