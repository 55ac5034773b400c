//! The built-ins that native code computes without calling Rust, or without checking the result.

use crate::lang::builtin::Builtin;

/// How native code computes a built-in.
#[derive(Clone, Copy, PartialEq)]
pub enum Intrinsic {
    /// Calls the Rust function, and exits to the VM if the result is not finite.
    Call,
    /// Calls the Rust function, which gives a finite result for every finite argument.
    UncheckedCall,
    // Each of these is a few machine instructions.
    Abs,
    Ceil,
    Floor,
    Int,
    Round,
    Sqrt,
    Min,
    Max,
    BitAnd,
    BitOr,
    BitXor,
}

impl Intrinsic {
    pub fn of(builtin: &Builtin) -> Self {
        match builtin.name {
            "atan" | "cos" | "sin" => Self::UncheckedCall,
            "abs" => Self::Abs,
            "ceil" => Self::Ceil,
            "floor" => Self::Floor,
            "int" => Self::Int,
            "round" => Self::Round,
            "sqrt" => Self::Sqrt,
            "min" => Self::Min,
            "max" => Self::Max,
            "bitand" => Self::BitAnd,
            "bitor" => Self::BitOr,
            "bitxor" => Self::BitXor,
            _ => Self::Call,
        }
    }
}
