//! What the instructions that need nothing but the stack do. `vm/execute.rs` has the others.
//!
//! Every engine can call [`compute`], so a new instruction that is given a case here runs in fused
//! and native code too.

use super::{Address, Arith, Inst};
use crate::lang::math::{self, truth};
use crate::stdlib::domain;

pub enum Computed {
    Next,
    Jump(Address),
    /// It uses variables, calls, input or output, and nothing was done.
    NeedsMachine,
}

/// Why some arithmetic has no result.
pub enum MathError {
    DivisionByZero,
    /// Finite arguments gave a result that is not, or a built-in refused them.
    Math {
        arguments: Vec<f64>,
        result: f64,
    },
}

#[inline(always)]
pub fn compute(inst: Inst, stack: &mut Vec<f64>) -> Result<Computed, MathError> {
    use Inst::*;
    match inst {
        ConstPush(value) => stack.push(value),
        Pop => _ = pop(stack),

        Add => binary(stack, |a, b| arith(Arith::Add, a, b))?,
        Sub => binary(stack, |a, b| arith(Arith::Sub, a, b))?,
        Mul => binary(stack, |a, b| arith(Arith::Mul, a, b))?,
        Div => binary(stack, |a, b| arith(Arith::Div, a, b))?,
        Mod => binary(stack, |a, b| arith(Arith::Mod, a, b))?,
        Power => binary(stack, |a, b| checked([a, b], math::power(a, b)))?,
        Negate => unary(stack, |a| Ok(-a))?,
        Gt => binary(stack, |a, b| Ok(truth(a > b)))?,
        Ge => binary(stack, |a, b| Ok(truth(a >= b)))?,
        Lt => binary(stack, |a, b| Ok(truth(a < b)))?,
        Le => binary(stack, |a, b| Ok(truth(a <= b)))?,
        Eq => binary(stack, |a, b| Ok(truth(a == b)))?,
        Ne => binary(stack, |a, b| Ok(truth(a != b)))?,
        And => binary(stack, |a, b| Ok(truth(a != 0.0 && b != 0.0)))?,
        Or => binary(stack, |a, b| Ok(truth(a != 0.0 || b != 0.0)))?,
        Not => unary(stack, |a| Ok(truth(a == 0.0)))?,

        Jump(to) => return jump_if(true, to),
        JumpZero(to) => return jump_if(pop(stack) == 0.0, to),

        Eval(_) | Assign(_) | Update(..) | IncDec(..) | VarRead(_) | Local(_) | NewArray
        | Append | CopyArray | AssignArray(_) | FreeArrays(_) | RoutinePush(_) | Bltin(_)
        | Call(_) | FuncRet | ProcRet | Print | PrExpr | PrintAll | PrAll | PrStr(_)
        | Printf(..) | Fail(..) | NextRow | Stop => {
            return Ok(Computed::NeedsMachine);
        }
    }
    Ok(Computed::Next)
}

pub fn needs_machine(inst: Inst) -> bool {
    let (takes, _) = inst.effect();
    matches!(compute(inst, &mut vec![1.0; takes as usize]), Ok(Computed::NeedsMachine))
}

pub fn pop(stack: &mut Vec<f64>) -> f64 {
    stack.pop().expect("the emitter balances the stack")
}

fn unary(
    stack: &mut Vec<f64>,
    op: impl FnOnce(f64) -> Result<f64, MathError>,
) -> Result<(), MathError> {
    op(pop(stack)).map(|result| stack.push(result))
}

fn binary(
    stack: &mut Vec<f64>,
    op: impl FnOnce(f64, f64) -> Result<f64, MathError>,
) -> Result<(), MathError> {
    let b = pop(stack);
    unary(stack, |a| op(a, b))
}

fn jump_if(holds: bool, to: Address) -> Result<Computed, MathError> {
    Ok(if holds { Computed::Jump(to) } else { Computed::Next })
}

#[inline(always)]
pub fn arith(op: Arith, a: f64, b: f64) -> Result<f64, MathError> {
    match op {
        Arith::Add => Ok(a + b),
        Arith::Sub => Ok(a - b),
        Arith::Mul => Ok(a * b),
        Arith::Div | Arith::Mod if b == 0.0 => Err(MathError::DivisionByZero),
        Arith::Div => Ok(a / b),
        Arith::Mod => Ok(math::remainder(a, b)),
    }
}

/// The result of a built-in or of `^`, unless it shows a failure.
#[inline(always)]
pub fn checked<const N: usize>(arguments: [f64; N], result: f64) -> Result<f64, MathError> {
    #[cold]
    fn failure<const N: usize>(arguments: [f64; N], result: f64) -> MathError {
        MathError::Math { arguments: arguments.into(), result }
    }
    if domain::fails(&arguments, result) { Err(failure(arguments, result)) } else { Ok(result) }
}
