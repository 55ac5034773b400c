//! Lowers arithmetic, comparisons and logic.

use super::Translator;
use crate::lang::code::{Arith, Inst};
use crate::opt::lower::builder::LowerResult;
use crate::opt::lower::op::{Comparison, Op, Register, Relation, StackValue, exact_reciprocal};

impl Translator<'_> {
    pub(super) fn binary(&mut self, inst: Inst) -> LowerResult<Register> {
        let (b, a) = (self.builder.pop()?, self.builder.pop()?);
        match inst {
            Inst::Add => self.arith(Arith::Add, a, b),
            Inst::Sub => self.arith(Arith::Sub, a, b),
            Inst::Mul => self.arith(Arith::Mul, a, b),
            Inst::Div => self.arith(Arith::Div, a, b),
            Inst::Mod => self.arith(Arith::Mod, a, b),
            _ if self.builder.program.constant(b) == Some(2.0) => {
                self.builder.emit_to_temp(&[a], |to| Op::Square(to, a))
            }
            _ => self.builder.emit_to_temp(&[a, b], |to| Op::Power(to, a, b)),
        }
    }

    pub(super) fn arith(
        &mut self,
        op: Arith,
        a: Register,
        mut b: Register,
    ) -> LowerResult<Register> {
        let op = match op {
            Arith::Add => Op::Add,
            Arith::Sub => Op::Sub,
            Arith::Mul => Op::Mul,
            Arith::Mod => Op::Mod,
            Arith::Div => match self.builder.program.constant(b).and_then(exact_reciprocal) {
                Some(reciprocal) => {
                    b = self.builder.constant(reciprocal)?;
                    Op::Mul
                }
                None => Op::Div,
            },
        };
        self.builder.emit_to_temp(&[a, b], |to| op(to, a, b))
    }

    pub(super) fn negate(&mut self) -> LowerResult<Register> {
        match self.builder.pop()? {
            a if let Some(value) = self.builder.program.constant(a) => {
                self.builder.constant(-value)
            }
            a => self.builder.emit_to_temp(&[a], |to| Op::Negate(to, a)),
        }
    }

    pub(super) fn compare(&mut self, inst: Inst) -> LowerResult {
        let (b, a) = (self.builder.pop()?, self.builder.pop()?);
        let test = match inst {
            Inst::Lt => Comparison::new(a, Relation::Lt, b),
            Inst::Le => Comparison::new(a, Relation::Le, b),
            Inst::Gt => Comparison::new(b, Relation::Lt, a),
            Inst::Ge => Comparison::new(b, Relation::Le, a),
            Inst::Eq => Comparison::new(a, Relation::Eq, b),
            _ => Comparison::new(a, Relation::Eq, b).not(),
        };
        self.builder.push(StackValue::Comparisons { all: true, tests: vec![test] })
    }

    /// Lowers `&&` if `all` is set, and otherwise `||`.
    pub(super) fn combine(&mut self, all: bool) -> LowerResult {
        let right = self.builder.pop_tests_to_join(all)?;
        let left = self.builder.pop_tests_to_join(all)?;
        self.builder.push(StackValue::Comparisons { all, tests: [left, right].concat() })
    }

    pub(super) fn not(&mut self) -> LowerResult {
        let (all, tests) = self.builder.pop_tests()?;
        self.builder.push(StackValue::Comparisons {
            all: !all,
            tests: tests.into_iter().map(Comparison::not).collect(),
        })
    }
}
