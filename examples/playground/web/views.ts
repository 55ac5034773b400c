// The four views and the grammar, lit together.

import grammar from "../../../grammar/hoc.lalrpop";
import { byId, element } from "./dom";
import type { Editor } from "./editor";
import { List } from "./list";
import type { Frame, Span } from "./messages";
import { type Focus, type Instruction, instructionOf, Recording, within } from "./recording";
import { Stepper } from "./stepper";

export class Views {
  private recording = new Recording("");
  /** As far as the reductions have been stepped. */
  private shown: Instruction[] = [];
  /** A line leads to its first use. */
  private readonly grammar = new List("grammar", (row) => {
    const index = this.recording.reductions.findIndex(({ line }) => line === row + 1);
    this.light(index < 0 ? undefined : this.recording.focusOfReduction(index));
  });
  private readonly tokens = new List("tokens", (row) => {
    const token = this.recording.tokens[row];
    this.light(token && this.recording.focusOfToken(token));
  });
  private readonly reductions = new List(
    "reductions",
    (row) => this.light(this.recording.focusOfReduction(row)),
    (row) => this.parsing.moveTo(row + 1),
  );
  private readonly code = new List("code", (row) => this.lightInstruction(this.shown[row]));
  private readonly frames = new List("frames", (row) => {
    this.lightFrame(this.recording.steps[this.running.count - 1]?.frames[row]);
  });
  private readonly parsing = new Stepper("parse", (count) => this.showReductions(count));
  private readonly running = new Stepper("run", (count) => this.showStep(count));

  constructor(private readonly editor: Editor) {
    const lines = grammar.trimEnd().split("\n");
    this.grammar.fill(
      lines.map((line, index) => row(String(index + 1), line.replace(/(\S) {2,}/g, "$1  "))),
    );
  }

  show(recording: Recording): void {
    this.recording = recording;
    this.tokens.fill(recording.tokens.map(({ kind, span }) => row(kind, this.quote(span))));
    this.reductions.fill(
      recording.reductions.map(({ rule, span, deeds }) =>
        row(rule, this.quote(span), element("small", "", deeds.join(", "))),
      ),
    );
    this.parsing.reset(recording.reductions.length, recording.reductions.length);
    this.running.reset(recording.steps.length, 0);
    this.reductions.select(-1);
  }

  pointAt(at: number): void {
    if (this.recording.source !== this.editor.text) return;
    const token = this.recording.tokens.find(({ span }) => span[0] <= at && at < span[1]);
    this.light(token && this.recording.focusOfToken(token), false);
  }

  private quote(span: Span): string {
    const text = this.recording.source.slice(...span).replace(/\n\s*/g, "↵");
    return text.length > 40 ? `${text.slice(0, 39)}…` : text;
  }

  private showReductions(count: number): void {
    this.shown = this.recording.codeAfter(count);
    this.code.fill(this.shown.map(({ address, text }) => row(String(address), text)));
    const holds = (test: (it: Instruction) => boolean) => (index: number) =>
      this.shown.slice(index, index + 1).some(test);
    this.code.mark(
      "first",
      holds((it) => it.address === 0),
    );
    this.code.mark(
      "waiting",
      holds((it) => it.text.endsWith("?")),
    );
    this.code.mark(
      "patched",
      holds((it) => it.patch && it.touched === count - 1),
    );
    this.reductions.mark("later", (index) => index >= count);
    this.reductions.select(count - 1);
    this.light(count ? this.recording.focusOfReduction(count - 1) : undefined);
    this.code.reveal("patched");
  }

  private showStep(count: number): void {
    const { steps, reductions, printed } = this.recording;
    const step = steps[count - 1];
    if (this.parsing.count < reductions.length) this.parsing.moveTo(reductions.length);
    const frames = (step?.frames ?? []).map((frame) => {
      const doing = instructionOf(frame, this.shown)?.text ?? "(built in)";
      return row(frame.routine ?? "top level", `${frame.address}: ${doing.replace(/ +/, " ")}`);
    });
    const hidden = (step?.depth ?? -1) + 1 - frames.length;
    this.frames.fill(hidden > 0 ? [...frames, row("…", `${hidden} more`)] : frames);
    byId("stack").replaceChildren(...(step?.stack ?? []).map((value) => element("li", "", value)));
    byId("variables").replaceChildren(...(step?.variables ?? []).map((pair) => row(...pair)));
    byId("printed").textContent = printed.slice(0, step?.printed ?? 0).slice(-200);
    this.lightFrame(step?.frames.find((frame) => frame.span));
  }

  private lightFrame(frame: Frame | undefined): void {
    this.lightInstruction(frame && instructionOf(frame, this.shown));
  }

  private lightInstruction(instruction: Instruction | undefined): void {
    this.light(instruction && this.recording.focusOfInstruction(instruction));
  }

  private light(focus: Focus | undefined, scrollsEditor = true): void {
    const { tokens, reductions, source } = this.recording;
    const covers = (span: Span | undefined): boolean =>
      !!span && !!focus && within(span, focus.span);
    const isCurrent = source === this.editor.text;
    this.editor.light(isCurrent ? focus?.span : undefined);
    if (focus && isCurrent && scrollsEditor) this.editor.reveal(focus.span);
    this.tokens.mark("lit", (index) => covers(tokens[index]?.span));
    this.reductions.mark("lit", (index) => index === focus?.reduction);
    this.code.mark("inside", (index) => covers(this.shown[index]?.span));
    this.code.mark("lit", (index) => !!focus && this.shown[index]?.origin === focus.reduction);
    this.code.mark("exact", (index) => this.shown[index] === focus?.instruction);
    this.grammar.mark("lit", (index) => index + 1 === reductions[focus?.reduction ?? -1]?.line);
    for (const list of [this.tokens, this.reductions, this.code, this.grammar]) list.reveal("lit");
  }
}

function row(label: string, ...rest: (string | Node)[]): HTMLElement {
  return element("div", "row", element("b", "", label), element("span", "", ...rest));
}
