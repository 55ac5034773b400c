//! The book's hoc: everything that it takes to compile a program and run it.
//!
//! Nothing here uses the faster engines, tables, warnings, advice or the library's interface. It
//! rests only on `diagnostic/` (errors as data) and `util/` (source text, numbers as text).
//!
//! Read it in this order:
//!
//! 1. `grammar/hoc.lalrpop`, at the top of the project: the syntax, with an action for each rule.
//! 2. `run.rs`: the main loop.
//! 3. `compile/token.rs`: the tokens, from which logos generates the lexer.
//! 4. `code/inst.rs`: the instructions that the actions emit.
//! 5. `compile/emitter/`: the actions. Start with `expr.rs` and `stmt.rs`.
//! 6. `code/symbols.rs`: the symbol table.
//! 7. `vm/execute.rs`: the stack machine. Then `vm/call.rs`, `vm/memory.rs` and `value.rs`.
//!
//! | the book's | ours |
//! | --- | --- |
//! | `hoc.y`: the rules | `grammar/hoc.lalrpop` |
//! | `hoc.y`: `yylex` | `compile/token.rs`, `compile/lexer.rs` |
//! | `hoc.y`: `run` | `run.rs` |
//! | `symbol.c` | `code/symbols.rs` |
//! | `init.c` | `builtin.rs`, and the table in `stdlib/table.rs` |
//! | `math.c` | `math.rs` |
//! | `code.c`: `code` | `compile/emitter/`, `compile/assembler.rs` |
//! | `code.c`: `execute` and the instructions | `vm/execute.rs` |
//! | `code.c`: `call`, `ret` and `bltin` | `vm/call.rs` |

pub mod builtin;
pub mod code;
pub mod compile;
pub mod math;
pub mod run;
pub mod slot;
pub mod value;
pub mod vm;
