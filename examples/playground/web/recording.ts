// What the compiler and the machine did with one program, and how its parts belong together.

import type { Change, Frame, Message, Reduction, Span, Step, Token } from "./messages";

export interface Instruction extends Change {
  /** The reduction that wrote it, and the last to touch it. */
  origin: number;
  touched: number;
}

/** What is lit together. */
export interface Focus {
  span: Span;
  reduction: number | undefined;
  instruction?: Instruction;
}

export const within = (inner: Span, outer: Span): boolean =>
  outer[0] <= inner[0] && inner[1] <= outer[1];

export class Recording {
  readonly tokens: Token[] = [];
  readonly reductions: Reduction[] = [];
  /** Each with how much had been printed by then. */
  readonly steps: (Step & { printed: number })[] = [];
  printed = "";
  /** The first reduction of each statement. */
  private readonly starts = new Set<number>();

  constructor(readonly source: string) {}

  take(message: Message): void {
    if ("tokens" in message) {
      this.tokens.push(...message.tokens);
    } else if ("reductions" in message) {
      this.starts.add(this.reductions.length);
      this.reductions.push(...message.reductions);
    } else if ("frames" in message) {
      this.steps.push({ ...message, printed: this.printed.length });
    } else if ("printed" in message) {
      this.printed += message.printed;
    }
  }

  /** The code of each statement, after so many reductions. */
  codeAfter(count: number): Instruction[] {
    const all: Instruction[] = [];
    let base = 0;
    this.reductions.slice(0, count).forEach(({ length, changes }, index) => {
      if (this.starts.has(index)) base = all.length;
      all.length = base + length;
      for (const change of changes) {
        const old = all[base + change.address];
        const origin = change.patch && old ? old.origin : index;
        all[base + change.address] = { ...change, origin, touched: index };
      }
    });
    return all;
  }

  /** The innermost rule that a token is part of. */
  focusOfToken({ span }: Token): Focus {
    const index = this.reductions.findIndex((reduction) => within(span, reduction.span));
    return index < 0 ? { span, reduction: undefined } : this.focusOfReduction(index);
  }

  focusOfReduction(index: number): Focus {
    return { span: this.reductions[index]?.span ?? [0, 0], reduction: index };
  }

  focusOfInstruction(instruction: Instruction): Focus {
    return { ...this.focusOfReduction(instruction.origin), instruction };
  }
}

export function instructionOf(
  { address, span }: Frame,
  code: Instruction[],
): Instruction | undefined {
  return code.find((it) => it.address === address && String(it.span) === String(span));
}
