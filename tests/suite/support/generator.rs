//! Random programs that always end. They are built from a list of choices, which proptest shrinks.

use proptest::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    /// What Plan 9's hoc runs without an error, with numbers that it prints correctly.
    Classic,
    /// Everything, mistakes included.
    Whole,
}

pub fn programs(language: Language) -> impl Strategy<Value = String> {
    prop::collection::vec(any::<u8>(), 200..1500).prop_map(move |choices| {
        Generator {
            choices: choices.into_iter(),
            whole: language == Language::Whole,
            routines: vec![],
            within: None,
            loops: 0,
        }
        .program()
    })
}

#[derive(Clone, Copy)]
struct Routine {
    name: usize,
    is_func: bool,
    arity: usize,
    named: bool,
    /// How many of `v[]` and `w[]` it takes after its numbers.
    arrays: usize,
}

struct Generator {
    choices: std::vec::IntoIter<u8>,
    whole: bool,
    routines: Vec<Routine>,
    within: Option<Routine>,
    loops: usize,
}

/// They bind the names that the rest of the program uses, and call back into it.
const HELPERS: &str = "\
func shift(v[], w[], a) { w[abs(int(a)) % 3] = v[0] + 1; return v[len(v[]) - 1] - a }
func scratch(v[], a) { local w[] = v[], t[]; t[2] = w[0] += a; return t[2] + t[0] + sum(w[]) }
func apply(@g, a) { local b = g(a); return b + c }
func relay(@g, v[]) return apply(@g, v[0]) + g(d)
func uses_b(x) return x * b++";

const VARIABLES: [&str; 5] = ["a", "b", "c", "d", "e"];

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % count
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.below(words.len())]
    }

    /// True now and then, in the whole language only.
    fn errs(&mut self) -> bool {
        self.whole && self.below(60) == 59
    }

    fn program(&mut self) -> String {
        let mut lines: Vec<String> =
            VARIABLES.iter().zip(1..).map(|(name, value)| format!("{name} = {value}")).collect();
        if self.whole {
            lines.push("v[7] = 1; w[0] = 2; srand(1)".to_owned());
            lines.push(HELPERS.to_owned());
        }
        while self.choices.len() > 0 {
            if self.below(3) == 0 {
                lines.push(self.definition());
            } else {
                lines.push("fuel = 60".to_owned());
                lines.push(if self.whole && self.below(2) == 0 {
                    self.a_loop(3)
                } else {
                    self.statement(3)
                });
                lines.push("print a, b, c, d, e, fuel, \"\\n\"".to_owned());
            }
        }
        if self.whole {
            lines.push("for (i = 0; i < len(v[]); i++) print v[i]; len(w[]); u; rand()".to_owned());
        }
        lines.join("\n") + "\n"
    }

    fn definition(&mut self) -> String {
        let name = self.below(4);
        let (is_func, arity) = (self.below(4) > 0, self.below(4));
        let named = self.below(3) > 0 || !self.whole;
        let arrays = if named && self.whole { self.below(5).saturating_sub(2) } else { 0 };
        let fresh = Routine { name, is_func, arity, named, arrays };
        let routine = match self.routines.iter().position(|known| known.name == name) {
            Some(known) if !self.errs() => self.routines[known],
            _ => fresh,
        };
        self.routines.retain(|known| known.name != name);
        self.routines.push(routine);
        self.within = Some(routine);

        let first = self.below(5);
        let params: Vec<&str> = (0..routine.arity)
            .filter(|_| routine.named)
            .map(|at| VARIABLES[(first + 2 * at) % 5])
            .chain(["w[]", "v[]"].into_iter().take(routine.arrays))
            .collect();
        let mut body = Vec::new();
        if self.whole && routine.arrays == 0 && self.below(4) == 1 {
            body.push(
                self.pick(&["local w[] = v[]", "local w[] = [a, 3]", "local w[]"]).to_owned(),
            );
        }
        while self.whole && self.below(3) == 1 {
            // A start value must not call, or nothing would stop the recursion.
            let (name, routines) =
                (self.pick(&["a", "b", "c", "u"]), std::mem::take(&mut self.routines));
            body.push(format!("local {name} = {}", self.expr(1)));
            self.routines = routines;
        }
        let give_up = if routine.is_func { "return 1" } else { "{ fuel = 0 }" };
        let mut rest: Vec<String> = (0..=self.below(3)).map(|_| self.statement(2)).collect();
        if routine.is_func && !self.errs() {
            rest.push(format!("return {}", self.bounded(2)));
        }
        body.push(format!("if ((fuel -= 1) < 0) {give_up} else {{\n{}\n}}", rest.join("\n")));
        self.within = None;
        format!(
            "{} f{name}({}) {{\n{}\n}}",
            if routine.is_func { "func" } else { "proc" },
            params.join(", "),
            body.join("\n")
        )
    }

    fn statement(&mut self, depth: usize) -> String {
        let is_func = self.within.map(|routine| routine.is_func);
        match self.below(if depth == 0 { 7 } else { 13 }) {
            0 | 1 => format!("{} = {}", self.place(1), self.bounded(3)),
            2 if self.whole => format!(
                "{} {} {}",
                self.place(1),
                self.pick(&["+=", "-=", "*=", "/=", "%="]),
                self.expr(2)
            ),
            2 => format!(
                "{} {} {}",
                self.pick(&VARIABLES),
                self.pick(&["+=", "-="]),
                self.bounded(2)
            ),
            3 if self.below(3) == 0 => format!("print {}, \"|\"", self.bounded(2)),
            3 if self.whole && self.below(2) == 0 => {
                let forms = ["w[] = [@, 2, b]", "w[] = v[]", "print w[], @", "sort(v[])"];
                self.pick(&forms).replace('@', &self.expr(1))
            }
            4 => self.call(2, false),
            5 if self.whole && self.loops > 0 => self.pick(&["break", "continue"]).to_owned(),
            6 if is_func == Some(true) => format!("return {}", self.bounded(2)),
            6 if is_func == Some(false) && self.whole => "return".to_owned(),
            5 | 6 if self.whole && self.below(4) == 0 => format!(
                "assert({} {} {})",
                self.expr(1),
                self.pick(&["&&", "||", "||"]),
                self.expr(1)
            ),
            5 | 6 if self.whole && self.below(4) == 0 => {
                format!("assert({}{})", self.expr(2), self.pick(&["", " % 2", " % 7"]))
            }
            7 => format!("if ({}) {}", self.expr(3), self.statement(depth - 1)),
            8 => format!(
                "if ({}) {} else {}",
                self.expr(3),
                self.statement(depth - 1),
                self.statement(depth - 1)
            ),
            9 | 10 => self.a_loop(depth),
            11 | 12 => {
                format!("{{\n{}\n{}\n}}", self.statement(depth - 1), self.statement(depth - 1))
            }
            _ => self.bounded(2),
        }
    }

    fn a_loop(&mut self, depth: usize) -> String {
        self.loops += 1;
        let body = format!("{{\n{}\n{}\n}}", self.statement(depth - 1), self.statement(depth - 1));
        self.loops -= 1;
        let counter = self.pick(&VARIABLES);
        match self.below(if self.whole { 4 } else { 2 }) {
            0 => format!(
                "for ({counter} = 0; {counter} < {} && (fuel -= 1) > 0; {counter}++) {body}",
                self.below(9)
            ),
            1 => format!("while ((fuel -= 7) > 0) {body}"),
            2 => format!("for (;;) {{ if (--fuel < 0 || {}) break; {body} }}", self.expr(1)),
            _ => format!("for (fuel = min(fuel, 9); 0 < fuel; fuel--) {body}"),
        }
    }

    fn place(&mut self, depth: usize) -> String {
        match (self.below(8), self.within) {
            _ if self.errs() => self.pick(&["u", "u", "f3"]).to_owned(),
            (1 | 2, Some(Routine { named: false, arity: arity @ 1.., .. })) => {
                format!("${}", 1 + self.below(arity) + usize::from(self.errs()))
            }
            (3, _) if self.whole && depth > 0 => {
                format!("v[int(abs({})) % 8]", self.expr(depth - 1))
            }
            (4, _) if self.whole && self.below(4) == 0 => {
                format!("w[{} % 12]", self.pick(&VARIABLES))
            }
            _ => self.pick(&VARIABLES).to_owned(),
        }
    }

    fn bounded(&mut self, depth: usize) -> String {
        let expr = self.expr(depth);
        if self.whole && self.below(4) > 0 { expr } else { format!("int(8 * ({expr})) % 97 / 4") }
    }

    fn call(&mut self, depth: usize, for_value: bool) -> String {
        let errs = self.errs();
        let fit: Vec<Routine> = self
            .routines
            .iter()
            .copied()
            .filter(|routine| routine.is_func || !for_value || errs)
            .collect();
        if fit.is_empty() {
            return self.place(0);
        }
        let routine = fit[self.below(fit.len())];
        let count = routine.arity + usize::from(self.errs());
        let argument = |this: &mut Self| {
            if this.below(2) == 0 { this.place(0) } else { this.bounded(depth - 1) }
        };
        let mut arguments: Vec<String> = (0..count).map(|_| argument(self)).collect();
        arguments.extend((0..routine.arrays).map(|_| self.array()));
        format!("f{}({})", routine.name, arguments.join(", "))
    }

    fn array(&mut self) -> String {
        if self.errs() { self.pick(&["a", "@sin", "none[]"]) } else { self.pick(&["v[]", "w[]"]) }
            .to_owned()
    }

    /// An expression that only our hoc has: X is a number, A an array and F a routine.
    fn addition(&mut self, depth: usize) -> String {
        let forms = [
            "(X ? X : X)",
            "(X ? X : X ? X : X)",
            "(X and X)",
            "(X or X)",
            "(X and X or X ? X : X)",
            "shift(A, A, X)",
            "scratch(A, X)",
            "apply(F, X)",
            "relay(F, A)",
            "sum(A)",
            "max(A)",
            "median(X, X, X)",
            "quantile(A, 0.3)",
            "bitxor(abs(int(X)), 5)",
            "gcd(int(X), 12)",
            "round(X, 1)",
        ];
        let part = |this: &mut Self, c| match c {
            'X' => this.expr(depth - 1),
            'A' => this.array(),
            'F' => match this.routines.last().map(|routine| routine.name) {
                Some(name) if this.below(4) == 0 => format!("@f{name}"),
                _ => this.pick(&["@uses_b", "@abs", "@floor", "@uses_b"]).to_owned(),
            },
            _ => c.to_string(),
        };
        self.pick(&forms).chars().map(|c| part(self, c)).collect()
    }

    fn expr(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 {
            3
        } else if self.whole {
            19
        } else {
            16
        }) {
            16.. => self.addition(depth),
            0 if self.errs() => {
                self.pick(&["INF", "NAN", "(-0)", "1e300", "5e-324", "2^53", "2^63"]).to_owned()
            }
            0 => self.pick(&["1", "2", "3", "0", "7", "0.5", "4", "10"]).to_owned(),
            1 | 2 => self.place(depth),
            3..=5 => format!(
                "{} {} {}",
                self.expr(depth - 1),
                self.pick(&["+", "-", "*", "+"]),
                self.expr(depth - 1)
            ),
            6 => format!(
                "{} {} {}",
                self.expr(depth - 1),
                self.pick(&["<", "<=", ">", ">=", "==", "!="]),
                self.expr(depth - 1)
            ),
            7 => format!(
                "{} {} {}",
                self.expr(depth - 1),
                self.pick(&["&&", "||"]),
                self.expr(depth - 1)
            ),
            8 => format!("({}({}))", self.pick(&["-", "!", "!", ""]), self.expr(depth - 1)),
            9 if self.whole && self.below(2) == 0 => format!(
                "{} {} {}",
                self.expr(depth - 1),
                self.pick(&["/", "%", "%", "^"]),
                self.expr(depth - 1)
            ),
            9 => format!(
                "({}){}",
                self.expr(depth - 1),
                self.pick(&[" / 2", " % 2", " % 7", " % 8", " / 4"])
            ),
            10 => format!("({} = {})", self.place(depth - 1), self.bounded(depth - 1)),
            11 => {
                let place = if self.whole {
                    self.place(depth - 1)
                } else {
                    self.pick(&VARIABLES).to_owned()
                };
                self.pick(&["(@++)", "(@--)", "(++@)", "(--@)"]).replace('@', &place)
            }
            12 | 13 => self.call(depth, true),
            14 if self.whole => {
                let forms = [
                    "sqrt(@)",
                    "floor(@)",
                    "ceil(@)",
                    "sin(@)",
                    "exp(@)",
                    "min(@, a)",
                    "max(b, @, 0)",
                    "atan2(@, c)",
                    "(@)^2",
                    "rand() * (@)",
                    "len(w[]) + @",
                    "1 / atan2(@, -1)",
                ];
                self.pick(&forms).replace('@', &self.expr(depth - 1))
            }
            _ => format!("{}({})", self.pick(&["abs", "int"]), self.expr(depth - 1)),
        }
    }
}
