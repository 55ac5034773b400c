// The four views and the grammar, lit together.

import grammar from "../../../grammar/hoc.lalrpop";
import { byId, element } from "./dom";
import type { Editor } from "./editor";
import { List } from "./list";
import type { Frame, Span } from "./messages";
import {
  type Focus,
  type Instruction,
  instructionOf,
  type RecordedMove,
  Recording,
  same,
  within,
} from "./recording";
import { Stepper } from "./stepper";

export class Views {
  private recording = new Recording("");
  /** As far as the moves have been stepped. */
  private shown: Instruction[] = [];
  /** Whether the editor scrolls to what is lit. A new run must leave it where its user is. */
  private followsFocus = true;
  /** A line leads to its first use. */
  private readonly grammar = new List("grammar", (row) => {
    const index = this.recording.moves.findIndex(({ line }) => line === row + 1);
    this.light(index < 0 ? undefined : this.recording.focusOfMove(index));
  });
  private readonly tokens = new List(
    "tokens",
    (row) => this.light(this.focusOfToken(row)),
    (row) => this.chooseToken(row),
  );
  private readonly moves = new List(
    "moves",
    (row) => this.light(this.recording.focusOfMove(row)),
    (row) => this.parsing.moveTo(row + 1),
  );
  private readonly code = new List("code", (row) => this.lightInstruction(this.shown[row]));
  private readonly frames = new List("frames", (row) => {
    const frame = this.recording.steps[this.running.count - 1]?.frames[row];
    this.lightInstruction(frame && instructionOf(frame, this.shown));
  });
  private readonly parsing = new Stepper("parse", (count) => this.showMoves(count));
  private readonly running = new Stepper("run", (count) => this.showStep(count));

  constructor(private readonly editor: Editor) {
    const lines = grammar.trimEnd().split("\n");
    this.grammar.fill(
      lines.map((line, index) => row(String(index + 1), line.replace(/(\S) {2,}/g, "$1  "))),
    );
  }

  show(recording: Recording): void {
    const { tokens, moves, steps } = recording;
    const errors = moves.filter(({ kind }) => kind === "error");
    this.recording = recording;
    this.followsFocus = false;
    this.tokens.fill(tokens.map(({ kind, span }) => row(kind, this.quote(span))));
    this.tokens.mark("error", (index) =>
      errors.some(({ span }) => same(span, tokens[index]?.span ?? null)),
    );
    this.moves.fill(moves.map(moveRow));
    this.moves.mark("first", (index) => moves[index]?.first === index);
    this.moves.mark("error", (index) => !!moves[index]?.failed);
    this.parsing.reset(moves.length, moves.length);
    this.running.reset(steps.length, 0);
    if (moves.some(({ failed }) => failed))
      this.selectMove(moves.findIndex(({ failed }) => failed));
    const failed = moves.filter(({ first, compiled }, index) => index === first && !compiled);
    const which = failed.length > 1 ? "statements with errors" : "statement with an error";
    byId("uncompiled").textContent = failed.length ? `none for ${failed.length} ${which}` : "";
    this.followsFocus = true;
  }

  pointAt(at: number): void {
    if (this.recording.source !== this.editor.text) return;
    const row = this.recording.tokens.findIndex(({ span }) => span[0] <= at && at < span[1]);
    this.light(this.focusOfToken(row), false);
  }

  private focusOfToken(row: number): Focus | undefined {
    const token = this.recording.tokens[row];
    return token && this.recording.focusOfToken(token);
  }

  private chooseToken(row: number): void {
    const focus = this.focusOfToken(row);
    this.light(focus);
    if (focus?.move !== undefined && this.recording.moves[focus.move]?.failed) {
      this.selectMove(focus.move);
    }
  }

  private quote(span: Span): string {
    const text = this.recording.source.slice(...span).replace(/\n\s*/g, "↵");
    return text.length > 40 ? `${text.slice(0, 39)}…` : text;
  }

  private showMoves(count: number): void {
    this.shown = this.recording.codeAfter(count);
    this.code.fill(this.shown.map(({ address, text }) => row(String(address), text)));
    this.markCode("first", (instruction) => instruction.address === 0);
    this.markCode("waiting", (instruction) => instruction.text.endsWith("?"));
    this.markCode(
      "patched",
      (instruction) => instruction.patch && instruction.touched === count - 1,
    );
    this.moves.mark("later", (index) => index >= count);
    this.light(count ? this.recording.focusOfMove(count - 1) : undefined);
    this.selectMove(count - 1);
    this.code.reveal("patched");
  }

  /** The stack follows the selected move, and not the pointer, which must cross the list to reach it. */
  private selectMove(index: number): void {
    const move = this.recording.moves[index];
    this.moves.select(index);
    byId("parse-stack").textContent = move?.stack ?? "";
    byId("parse-token").textContent = move?.next ?? "";
  }

  private showStep(count: number): void {
    const { steps, moves, printed } = this.recording;
    const step = steps[count - 1];
    if (this.parsing.count < moves.length) this.parsing.moveTo(moves.length);
    const frames = (step?.frames ?? []).map((frame) => this.frameRow(frame));
    const hidden = (step?.depth ?? -1) + 1 - frames.length;
    this.frames.fill(hidden > 0 ? [...frames, row("…", `${hidden} more`)] : frames);
    byId("stack").replaceChildren(...(step?.stack ?? []).map((value) => element("li", "", value)));
    byId("variables").replaceChildren(...(step?.variables ?? []).map((pair) => row(...pair)));
    byId("printed").textContent = printed.slice(0, step?.printed ?? 0).slice(-200);
    byId("failed").hidden = !step?.failed;

    const site = step && [step.ran, ...step.frames].find(({ span }) => span);
    const current = site && instructionOf(site, this.shown);
    this.lightInstruction(current);
    this.markCode("current", (instruction) => instruction === current);
    this.markCode("failed", (instruction) => instruction === current && !!step?.failed);
    this.code.reveal("current");
  }

  private frameRow(frame: Frame): HTMLElement {
    const call = frame.routine ? `${frame.routine}(${frame.arguments.join(", ")})` : "top level";
    const doing = instructionOf(frame, this.shown)?.text ?? "(built in)";
    return row(call, `${frame.address}: ${doing.replace(/ +/, " ")}`);
  }

  private markCode(name: string, holds: (instruction: Instruction) => boolean): void {
    this.code.mark(name, (index) => this.shown.slice(index, index + 1).some(holds));
  }

  private lightInstruction(instruction: Instruction | undefined): void {
    this.light(instruction && this.recording.focusOfInstruction(instruction));
  }

  private light(focus: Focus | undefined, scrollsEditor = true): void {
    const { tokens, source } = this.recording;
    const covers = (span: Span | undefined): boolean =>
      !!span && !!focus && within(span, focus.span);
    const isCurrent = source === this.editor.text;
    this.editor.light(isCurrent ? focus?.span : undefined, focus?.token?.span);
    if (focus && isCurrent && scrollsEditor && this.followsFocus) this.editor.reveal(focus.span);
    this.tokens.mark("lit", (index) => covers(tokens[index]?.span));
    this.tokens.mark("exact", (index) => tokens[index] === focus?.token);
    this.moves.mark("lit", (index) => index === focus?.move);
    const lit = focus?.token
      ? this.recording.codeFor(focus.token, focus.move, this.shown)
      : this.shown.filter(({ origin }) => origin === focus?.move);
    const lines = this.recording.linesOf(focus?.move);
    this.markCode("inside", ({ span }) => covers(span));
    this.markCode("lit", (instruction) => lit.includes(instruction));
    this.markCode("exact", (instruction) => instruction === focus?.instruction);
    this.grammar.mark("lit", (index) => lines.includes(index + 1));
    for (const list of [this.tokens, this.moves, this.code, this.grammar]) {
      if (!list.isPointedAt) list.reveal("lit");
    }
  }
}

function moveRow({ kind, detail, next, deeds }: RecordedMove): HTMLElement {
  const text = { shift: next, drop: next, error: `at ${next}: ${detail}` }[kind as string];
  return row(kind, text ?? detail, " ", element("small", "", deeds.join(", ")));
}

function row(label: string, ...rest: (string | Node)[]): HTMLElement {
  return element("div", "row", element("b", "", label), element("span", "", ...rest));
}
