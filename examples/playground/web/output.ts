// What a run prints, with its errors among that, its warnings below, and a button for each fix.

import { byId, element } from "./dom";
import type { Editor } from "./editor";
import { BOXES, type Box } from "./job";
import type { Fix, Problem } from "./messages";

export class Output {
  private readonly box = byId("output");
  private readonly warnings = byId("warnings");
  private printed = new Text();
  private problems: Problem[] = [];

  constructor(private readonly editors: Record<Box, Editor>) {}

  clear(): void {
    this.printed = new Text();
    this.problems = [];
    this.box.replaceChildren(this.printed);
    this.warnings.replaceChildren();
    for (const box of BOXES) this.editors[box].underline([]);
  }

  print(text: string): void {
    // Short nodes keep a flood from taking quadratic time.
    if (this.printed.length > 1000) this.printed = this.box.appendChild(new Text());
    this.printed.appendData(text);
  }

  report(problem: Problem): void {
    this.problems.push(problem);
    if (problem.place) {
      const { field, from, to } = problem.place;
      const marked = this.problems.filter(({ place }) => place?.field === field);
      this.editors[field].underline(marked);
      if (field !== "code" && marked.length === 1) this.editors[field].reveal([from, to]);
    }
    const buttons = problem.fixes.map((fix) => this.button(fix));
    if (problem.severity === "warning") {
      const summary = element("summary", "", `warning: ${problem.message}`);
      this.warnings.append(element("details", "warning", summary, problem.report, ...buttons));
      return;
    }
    const isFirst = !this.box.querySelector(".error");
    const error = element("div", "error", ...buttons, problem.report.trimEnd());
    this.printed = new Text();
    this.box.append(error, this.printed);
    if (isFirst) this.box.scrollTop = error.offsetTop;
  }

  /** Applies the first fix of the first error that has one, or else of a warning. */
  applyFirstFix(): void {
    document.querySelector<HTMLButtonElement>(".fix:enabled")?.click();
  }

  /** After an edit, the places of the fixes no longer fit the text. */
  disableFixes(): void {
    for (const button of document.querySelectorAll<HTMLButtonElement>(".fix")) {
      button.disabled = true;
    }
  }

  private button(fix: Fix): HTMLElement {
    const editor = this.editors[fix.place.field];
    const old = editor.view.state.sliceDoc(fix.place.from, fix.place.to);
    const change = fix.insert ? `${old ? "Write" : "Insert"} ${fix.insert}` : `Remove ${old}`;
    const key = document.querySelector(".fix") ? "" : " (Ctrl+.)";
    const button = element(
      "button",
      "fix",
      change.replaceAll("\n", "↵"),
      element("small", "", key),
    );
    button.title = fix.message;
    button.addEventListener("click", () => editor.apply(fix));
    return button;
  }
}
