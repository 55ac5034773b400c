// What a run prints, with its errors among that, its warnings below, and a button for each fix.

import { byId, element } from "./dom";
import type { Form } from "./form";
import { BOXES } from "./job";
import type { Choice, Fix, Problem } from "./messages";

export class Output {
  private readonly box = byId("output");
  private readonly warnings = byId("warnings");
  private printed = new Text();
  private problems: Problem[] = [];
  /** The first fix to be reported, which has the key. A warning may be the cause of a later error. */
  private labelled: HTMLElement | undefined;

  constructor(private readonly form: Form) {}

  clear(): void {
    this.printed = new Text();
    this.problems = [];
    this.labelled = undefined;
    this.box.replaceChildren(this.printed);
    this.warnings.replaceChildren();
    for (const box of BOXES) this.form.editors[box].underline([]);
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
      this.form.editors[field].underline(marked);
      if (field !== "code" && marked.length === 1) this.form.editors[field].reveal([from, to]);
    }
    const buttons = [
      ...problem.fixes.map((fix) => this.fixButton(fix)),
      ...problem.choices.map((choice) => this.choiceButton(choice)),
    ];
    if (problem.severity === "warning") {
      const summary = element("summary", "", `warning: ${problem.message}`);
      this.warnings.append(element("details", "warning", summary, problem.report), ...buttons);
      return;
    }
    const isFirst = !this.box.querySelector(".error");
    const [headline = "", ...rest] = problem.report.trimEnd().split(/(?<=\n)/);
    const error = element("div", "error", headline, ...buttons, rest.join(""));
    this.printed = new Text();
    this.box.append(error, this.printed);
    if (isFirst) this.box.scrollTop = error.offsetTop;
  }

  applyLabelledFix(): void {
    this.labelled?.click();
  }

  /** After an edit, the places of the fixes no longer fit the text. */
  disableFixes(): void {
    for (const button of document.querySelectorAll<HTMLButtonElement>(".fix")) {
      button.disabled = true;
    }
  }

  private fixButton(fix: Fix): HTMLElement {
    const editor = this.form.editors[fix.place.field];
    const old = editor.view.state.sliceDoc(fix.place.from, fix.place.to);
    const change = fix.insert ? `${old ? "Write" : "Insert"} ${fix.insert}` : `Remove ${old}`;
    const key = this.labelled ? "" : " (Ctrl+.)";
    const purpose = element("small", "purpose", fix.message);
    const button = element("button", "fix", change.replaceAll("\n", "↵") + key, purpose);
    button.addEventListener("click", () => editor.apply(fix));
    this.labelled ??= button;
    return button;
  }

  private choiceButton(choice: Choice): HTMLElement {
    const button = element("button", "fix", choice.label);
    button.addEventListener("click", () => this.form.choose(choice));
    return button;
  }
}
