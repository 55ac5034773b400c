//! Tests that the engines agree on code that the grammar never emits: jumps between any two places,
//! with values on the stack. An experiment with the syntax may hand them such code.

use super::Options;
use super::engine::{Abort, Engine};
use crate::analysis::views::trace::Trace;
use crate::diagnostic::Error;
use crate::lang::builtin::Type;
use crate::lang::code::{
    Address, Call, CallMode, Code, Inst, Param, Place, Routine, RoutineKind, Symbols,
};
use crate::lang::slot::Slot;
use crate::lang::vm::DataSource;
use crate::opt::stats::Stats;
use crate::util::output::Output;
use crate::util::source::{Source, Span};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::sync::Arc;

struct NoData;

impl DataSource for NoData {
    fn number(&mut self, _: &mut Output) -> Result<Option<f64>, Error> {
        Ok(None)
    }
}

const BLOCKS: usize = 6;

/// Makes random code. Each of the `choices` is a random byte.
struct Generator<'a> {
    choices: std::slice::Iter<'a, u8>,
    symbols: &'a mut Symbols,
    insts: Vec<Inst>,
    depth: u32,
}

impl Generator<'_> {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.choices.next().copied().unwrap_or(0)) % count
    }

    fn emit(&mut self, insts: impl IntoIterator<Item = Inst>) {
        for inst in insts {
            self.depth = self.depth - inst.effect().0 + inst.effect().1;
            self.insts.push(inst);
        }
    }

    fn call(&mut self, name: &str, mode: CallMode) -> Inst {
        Inst::Call(Call {
            name: self.symbols.intern(name),
            count: 1,
            first_argument: u32::MAX,
            mode,
        })
    }

    /// Emits random instructions, after which the stack is this deep.
    fn reach(&mut self, depth: u32, may_call: bool) {
        use Inst::*;
        let mut extra = self.below(7);
        while extra > 0 || self.depth != depth {
            let name = ["a", "b", "c", "a", "b", "c", "a", "unset"][self.below(8)];
            let variable = Place::Var(self.symbols.intern(name));
            let grows = if extra > 0 { self.below(2) == 0 } else { self.depth < depth };
            let inst = match (self.below(16), self.depth) {
                (0..=3, 1..) if extra > 0 => {
                    [Not, Negate, Assign(variable), Assign(variable)][self.below(4)]
                }
                (4, 1..) if extra > 0 && may_call => self.call("f", CallMode::Value),
                (choice, now) if grows || now == 0 => match choice % 4 {
                    0 => ConstPush([0.0, 1.0, 3.0, 0.5, 4294967295.0][self.below(5)]),
                    1 => IncDec(variable, crate::lang::code::IncDec::PostInc),
                    _ => Eval(variable),
                },
                (5, _) if self.below(4) == 0 => self.call("assert", CallMode::Effect),
                (6, _) => PrExpr,
                (7.., 2..) => [Add, Add, Sub, Mul, Lt, Le, Eq, And, Or][self.below(9)],
                _ => Pop,
            };
            self.emit([inst]);
            extra = extra.saturating_sub(1);
        }
    }

    /// Makes blocks that jump to one another until the variable `fuel` has counted down to 0.
    fn code(&mut self, is_routine: bool) -> Code {
        use Inst::*;
        let depths: [u32; BLOCKS] =
            std::array::from_fn(|block| self.below(4).min(block * 3) as u32);
        let (fuel, mut starts) = (Place::Var(self.symbols.intern("fuel")), Vec::new());
        self.depth = 0;
        for block in 0..BLOCKS {
            starts.push(Address(self.insts.len() as u32));
            let (to, next) = (self.below(BLOCKS), self.below(BLOCKS));
            self.depth = depths[block];
            // Until the end, a jump holds the number of its block, counted down from the top.
            let spent = self.insts.len() as u32 + 5 + self.depth + u32::from(is_routine);
            self.emit([
                IncDec(fuel, crate::lang::code::IncDec::PreDec),
                ConstPush(0.0),
                Lt,
                JumpZero(Address(spent)),
            ]);
            self.insts.extend((0..self.depth).map(|_| if is_routine { Negate } else { PrExpr }));
            self.insts.extend(if is_routine { &[ConstPush(2.0), FuncRet][..] } else { &[Stop] });

            self.reach(depths[to] + 1, !is_routine);
            self.emit([JumpZero(Address(u32::MAX - 1 - to as u32))]);
            if block + 1 < BLOCKS && self.below(2) == 0 {
                self.reach(depths[block + 1], !is_routine);
            } else {
                self.reach(depths[next], !is_routine);
                self.emit([Jump(Address(u32::MAX - 1 - next as u32))]);
            }
        }
        let mut insts = std::mem::take(&mut self.insts);
        for target in insts.iter_mut().filter_map(Inst::target_mut) {
            *target = starts.get((u32::MAX - 1 - target.0) as usize).copied().unwrap_or(*target);
        }
        let spans = (0..insts.len()).map(|at| Span::new(at..at + 1)).collect();
        Code { insts, spans, ..Code::default() }
    }
}

/// Runs the code. Gives its output, error and variables as one text, and the statistics as another.
fn run(choices: &[u8], is_traced: bool, jit_threshold: Option<u32>) -> (String, String) {
    let options = Options { max_depth: 100, jit_threshold, ..Options::default() };
    let (mut source, mut engine) = (Source::new("code".into()), Engine::new(&options));
    let symbols = &mut engine.machine.symbols;
    source.push_line(&"?".repeat(1000), 1, 0);
    let mut generator = Generator { choices: choices.iter(), symbols, insts: vec![], depth: 0 };
    let (source, statement, code) = (Arc::new(source), generator.code(false), generator.code(true));
    let [name, a, b, c, fuel, unset] =
        ["f", "a", "b", "c", "fuel", "unset"].map(|name| symbols.intern(name));

    let (report, stats) = std::io::pipe().unwrap();
    engine.optimizer.stats = Some(Stats::new(Box::new(stats)));
    engine.trace = is_traced.then(|| Trace::Text(Box::new(std::io::sink())));
    let (params, header) = (vec![Param { slot: a, position: 0 }], Span::default());
    let kind = RoutineKind::Func;
    engine.define(Routine {
        name,
        kind,
        params,
        types: vec![Type::Number],
        locals: vec![],
        catch: None,
        code,
        source: source.clone(),
        header,
        body: header,
    });
    for (variable, value) in [(a, 1.0), (b, 2.0), (c, 0.0), (fuel, 60.0), (Slot::PREC, 0.0)] {
        engine.set(variable, Some(value));
    }
    let error = match engine.run(&statement, &source, &mut NoData) {
        Err(Abort::Error(error)) => format!("{error} at {:?}", error.location()),
        _ => String::new(),
    };
    let variables = [a, b, c, fuel, unset].map(|variable| engine.machine.memory.get(variable));
    engine.optimizer.stats.take().unwrap().report().unwrap();
    let engines = std::io::read_to_string(report).unwrap();
    (
        format!("{} {error} {variables:?}", String::from_utf8_lossy(&engine.machine.output.buffer)),
        engines,
    )
}

/// The same cases on every run, unless PROPTEST_CASES or PROPTEST_RNG_SEED asks for others.
fn seeded() -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = 64;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1984);
    }
    config
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_sound_code_runs_alike_on_every_engine(choices in prop::collection::vec(any::<u8>(), 500)) {
        let (expected, _) = run(&choices, true, None);
        for jit_threshold in [None, Some(0), Some(2)] {
            let (got, engines) = run(&choices, false, jit_threshold);
            prop_assert_eq!(&got, &expected, "at {:?}", jit_threshold);
            prop_assert!(engines.starts_with("statements: 1 fused") && !engines.contains("Cranelift"), "{}", engines);
        }
    }
}
