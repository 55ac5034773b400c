//! The verifier: follows every path through some code, to check that the stack stays balanced.

use super::{Address, Code, Inst};
use crate::util::text::counted;

/// What is wrong with an instruction. It is the emitter's fault, never the program's.
#[derive(Debug)]
pub struct InvalidCode {
    pub at: Address,
    pub problem: String,
}

/// How many values are on the stack before each instruction; None if it cannot be reached.
///
/// A routine may return with values left on the stack, but a statement must stop with none.
pub fn depths(code: &Code) -> Result<Vec<Option<u32>>, InvalidCode> {
    let mut depths = vec![None; code.insts.len()];
    let locals: Vec<Address> =
        code.iter().filter(|(_, inst)| matches!(inst, Inst::Local(_))).map(|(at, _)| at).collect();
    let locals_before = |address| locals.partition_point(|&local| local < address);
    let values = |count: u32| counted(count as usize, "value");

    // The edges still to be followed: from an instruction, to one, with a depth of the stack.
    let mut edges = vec![(Address(0), Address(0), 0)];
    while let Some((from, at, depth)) = edges.pop() {
        let invalid = |at, problem| Err(InvalidCode { at, problem });
        match depths.get_mut(at.index()) {
            None if at == Address::UNKNOWN => {
                return invalid(
                    from,
                    "jumps to a label that was never placed; `place_label` does that".into(),
                );
            }
            None => return invalid(from, "goes on past the end of the code".into()),
            Some(Some(known)) if *known == depth => continue,
            Some(Some(known)) => {
                let ours = values(depth);
                return invalid(
                    from,
                    format!("reaches {} with {ours}, but another path has {known}", at.0),
                );
            }
            Some(unknown) => *unknown = Some(depth),
        }
        let inst = code.insts[at.index()];
        let (takes, leaves) = inst.effect();
        if depth < takes || (inst == Inst::Stop && depth > 0) {
            return invalid(at, format!("takes {}, but the stack has {depth}", values(takes)));
        } else if inst
            .target()
            .is_some_and(|to| to < code.end() && locals_before(to) != locals_before(at))
        {
            return invalid(at, "jumps across a `local`, which must run exactly once".into());
        }
        let depth = depth - takes + leaves;
        if let Some(to) = inst.target() {
            edges.push((at, to, depth));
        }
        if inst.falls_through() {
            edges.push((at, at.next(), depth));
        }
    }
    Ok(depths)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::slot::Slot;
    use Inst::*;

    const ONE: Inst = ConstPush(1.0);

    fn verify(insts: &[Inst]) -> Result<Vec<Option<u32>>, InvalidCode> {
        depths(&Code { insts: insts.into(), ..Code::default() })
    }

    #[test]
    fn a_value_may_wait_on_the_stack_across_jumps_and_a_return() {
        let depths = verify(&[ONE, ONE, JumpZero(Address(5)), Jump(Address(1)), Add, ProcRet]);
        assert_eq!(depths.unwrap(), [Some(0), Some(1), Some(2), Some(1), None, Some(1)]);
    }

    #[test]
    fn each_kind_of_unsound_code_is_named() {
        let cases: [(&[Inst], u32, &str); 7] = [
            (&[ONE, Add, Stop], 1, "takes 2 values, but the stack has 1"),
            (&[ONE, Stop], 1, "takes 0 values, but the stack has 1"),
            (&[ONE, Pop], 1, "past the end"),
            (&[Jump(Address(2)), Stop], 0, "past the end"),
            (&[Jump(Address::UNKNOWN), Stop], 0, "never placed"),
            (&[ONE, Jump(Address(0))], 1, "reaches 0 with 1 value, but another path has 0"),
            (&[ONE, Local(Slot::LAST), Jump(Address(0))], 2, "across a `local`"),
        ];
        for (insts, address, problem) in cases {
            let invalid = verify(insts).unwrap_err();
            assert!(invalid.at.0 == address && invalid.problem.contains(problem), "{invalid:?}");
        }
    }
}
