// The three editors and the settings, which together hold the job.

import { indentWithTab, invertedEffects, isolateHistory } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { type Extension, StateEffect } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { byId } from "./dom";
import { Editor } from "./editor";
import { type Box, type Job, jobOf } from "./job";
import type { Choice } from "./messages";

/** Goes with a change of the whole program, so that undoing it brings back the data too. */
const replaceJob = StateEffect.define<Job>();

function characterAt(view: EditorView, x: number, y: number): number {
  const nearest = view.posAtCoords({ x, y }, false);
  const isBefore = x < (view.coordsAtPos(nearest)?.left ?? 0);
  return isBefore && nearest > view.state.doc.lineAt(nearest).from ? nearest - 1 : nearest;
}

export class Form {
  readonly editors: Record<Box, Editor>;
  private readonly settings = byId<HTMLFormElement>("settings");

  /** `onPoint` gets the position in the program that the pointer or the caret is at. */
  constructor(onEdit: () => void, onPoint: (at: number) => void) {
    const program: Extension = [
      lineNumbers(),
      indentUnit.of("    "),
      keymap.of([indentWithTab]),
      // This runs before the other boxes are replaced, so that Redo finds any edits to them.
      invertedEffects.of(({ effects }) =>
        effects.some((effect) => effect.is(replaceJob)) ? [replaceJob.of(this.job)] : [],
      ),
      EditorView.updateListener.of(({ transactions, docChanged, selectionSet, state }) => {
        for (const effect of transactions.flatMap(({ effects }) => effects)) {
          if (!effect.is(replaceJob)) continue;
          this.openAllButCode(effect.value);
          onEdit();
        }
        // A click puts the caret at the nearer side of a character, so it is handled below.
        const isClick = transactions.some((it) => it.isUserEvent("select.pointer"));
        if (selectionSet && !docChanged && !isClick) {
          queueMicrotask(() => onPoint(state.selection.main.head));
        }
      }),
      EditorView.domEventHandlers({
        mousemove: ({ x, y, buttons }, view) => {
          if (!buttons) onPoint(characterAt(view, x, y));
        },
        click: ({ x, y }, view) => onPoint(characterAt(view, x, y)),
      }),
    ];
    const data = placeholder("A table, for mean(price[]).\nOr numbers, for read(x).");
    const steps = placeholder(
      "where EXPR    add NAME = EXPR\nsort KEY      by KEY\neach STATEMENT",
    );
    this.editors = {
      code: new Editor(byId("editor"), "Program", onEdit, program),
      data: new Editor(byId("data"), "Data", onEdit, [lineNumbers(), data]),
      steps: new Editor(byId("steps"), "Steps", onEdit, [lineNumbers(), steps]),
    };
    const panel = byId<HTMLDetailsElement>("panel");
    panel.addEventListener("keydown", ({ key }) => {
      if (key !== "Escape") return;
      panel.open = false;
      panel.querySelector("summary")?.focus();
    });
    this.settings.addEventListener("input", () => {
      this.listChangedSettings();
      onEdit();
    });
  }

  get job(): Job {
    const { code, data, steps } = this.editors;
    const settings = Object.fromEntries(new FormData(this.settings));
    return jobOf({ ...settings, code: code.text, data: data.text, steps: steps.text });
  }

  /** Shows a job, with nothing to undo. */
  open(job: Job): void {
    this.editors.code.open(job.code);
    this.openAllButCode(job);
  }

  /** Shows a job as one change, which can be undone in the program's editor. */
  replace(job: Job): void {
    const { view } = this.editors.code;
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: job.code },
      selection: { anchor: 0 },
      effects: replaceJob.of(job),
      annotations: isolateHistory.of("full"),
    });
    view.scrollDOM.scrollTo(0, 0);
  }

  choose({ field, value }: Choice): void {
    for (const control of this.controls) if (control.name === field) control.value = value;
    this.settings.dispatchEvent(new Event("input"));
  }

  private get controls(): (HTMLInputElement | HTMLSelectElement)[] {
    return [...this.settings.querySelectorAll<HTMLInputElement | HTMLSelectElement>("[name]")];
  }

  private openAllButCode(job: Job): void {
    this.editors.data.open(job.data);
    this.editors.steps.open(job.steps);
    for (const control of this.controls) control.value = job[control.name as keyof Job];
    this.listChangedSettings();
  }

  /** The settings are folded away, and must not act unseen. */
  private listChangedSettings(): void {
    const names = this.controls.filter(({ value }) => value).map(({ name }) => name);
    byId("changed").textContent = names.length ? `: ${names.join(", ")}` : "";
  }
}
