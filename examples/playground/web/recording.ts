// What the compiler and the machine did with one program, and how its parts belong together.

import type { Change, Message, Move, Reduction, Site, Span, Step, Token } from "./messages";

export interface RecordedMove extends Move {
  /** The position of its statement's first move. */
  first: number;
  /** Whether its statement has compiled. */
  compiled: boolean;
  action: Reduction | undefined;
}

export interface Instruction extends Change {
  /** The move that wrote it, and the last to touch it. */
  origin: number;
  touched: number;
}

/** What is lit together. */
export interface Focus {
  span: Span;
  move: number | undefined;
  /** The very one that is pointed at. */
  token?: Token;
  instruction?: Instruction;
}

export const within = (inner: Span, outer: Span): boolean =>
  outer[0] <= inner[0] && inner[1] <= outer[1];

export const same = (a: Span, b: Span | null): boolean => String(a) === String(b);

export class Recording {
  readonly tokens: Token[] = [];
  readonly moves: RecordedMove[] = [];
  /** Each with how much had been printed by then. */
  readonly steps: (Step & { printed: number })[] = [];
  printed = "";

  constructor(readonly source: string) {}

  take(message: Message): void {
    if ("tokens" in message) {
      this.tokens.push(...message.tokens);
    } else if ("moves" in message) {
      const [first, { compiled, reductions }] = [this.moves.length, message];
      for (const move of message.moves) {
        this.moves.push({ ...move, first, compiled, action: reductions[move.reduction ?? -1] });
      }
    } else if ("frames" in message) {
      this.steps.push({ ...message, printed: this.printed.length });
    } else if ("printed" in message) {
      this.printed += message.printed;
    }
  }

  /** The code of each statement, after so many moves. */
  codeAfter(count: number): Instruction[] {
    const all: Instruction[] = [];
    // An action may take code out for a later one to put back, as with the third part of a `for`.
    const takenOut = new Map<string, Instruction>();
    const key = ({ span, text }: Change): string => `${span} ${text.split(" ")[0]}`;
    let base = 0;
    this.moves.slice(0, count).forEach(({ first, action }, index) => {
      if (index === first) base = all.length;
      if (!action) return;
      for (const old of all.splice(base + action.length)) takenOut.set(key(old), old);
      for (const change of action.changes) {
        const old = all[base + change.address];
        const earlier = old && same(old.span, change.span) ? old : takenOut.get(key(change));
        all[base + change.address] = {
          ...change,
          origin: earlier?.origin ?? index,
          touched: index,
        };
      }
    });
    return all;
  }

  /** The error at the token, or else the rule in which it is written. */
  focusOfToken(token: Token): Focus {
    const error = this.moves.findIndex(
      ({ kind, span }) => kind === "error" && same(span, token.span),
    );
    if (error >= 0) return { ...this.focusOfMove(error), token };
    const shift = this.moves.find(({ kind, span }) => kind === "shift" && same(span, token.span));
    const move = shift && this.poppedBy(shift);
    return { ...(move === undefined ? { span: token.span, move } : this.focusOfMove(move)), token };
  }

  focusOfMove(index: number): Focus {
    return { span: this.moves[index]?.span ?? [0, 0], move: index };
  }

  focusOfInstruction(instruction: Instruction): Focus {
    return { ...this.focusOfMove(instruction.origin), instruction };
  }

  /**
   * The instructions that a token stands for: those that its rule wrote or patched. A rule that only
   * prepares, as for `x =`, leaves them to an enclosing one, which gives them a span with the token.
   */
  codeFor({ span }: Token, index: number | undefined, code: Instruction[]): Instruction[] {
    const own = code.filter(({ origin, touched }) => origin === index || touched === index);
    let outer = index;
    while (!own.length && outer !== undefined) {
      const move: RecordedMove | undefined = this.moves[outer];
      outer = move && this.poppedBy(move);
      const written = code.filter(({ origin }) => origin === outer);
      if (written.length) return written.filter((instruction) => within(span, instruction.span));
    }
    return own;
  }

  /**
   * The grammar's lines for a move. A shift has two if it wins over a reduction: the rule that
   * could have been reduced, and the one that goes on.
   */
  linesOf(index: number | undefined): (number | null)[] {
    const move = this.moves[index ?? -1];
    if (index === undefined || move?.kind !== "shift") return move ? [move.line] : [];
    const isOnStack = (other: RecordedMove): boolean => (this.poppedBy(other) ?? 0) > index;
    const underTop = this.moves.slice(move.first, index).filter(isOnStack).at(-2);
    const [waiting, winner] = [underTop, move].map(
      (pushed) => this.moves[(pushed && this.poppedBy(pushed)) ?? -1],
    );
    const isComplete = waiting && move.stack.endsWith(waiting.detail.replace(/^\S+ = /, ""));
    return isComplete && winner ? [waiting.line, winner.line] : [];
  }

  private poppedBy({ first, popped_by }: RecordedMove): number | undefined {
    return popped_by === null ? undefined : first + popped_by;
  }
}

export function instructionOf(
  { address, span }: Site,
  code: Instruction[],
): Instruction | undefined {
  return code.find((other) => other.address === address && same(other.span, span));
}
