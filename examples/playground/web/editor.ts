// CodeMirror, with marks that all come from the engine.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import type { Problem, Span, Token } from "./messages";

/** A set of marks that follows the text as it is edited. */
class Layer {
  readonly replace = StateEffect.define<DecorationSet>();
  readonly field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) =>
      effects.find((effect) => effect.is(this.replace))?.value ?? marks.map(changes),
    // Outer marks are painted first, and so do not cover a squiggle.
    provide: (field) => EditorView.outerDecorations.from(field),
  });
}

export class Editor {
  private readonly colours = new Layer();
  private readonly lit = new Layer();
  private readonly view: EditorView;

  constructor(parent: HTMLElement, onEdit: () => void, onPoint: (at: number) => void) {
    this.view = new EditorView({
      parent,
      extensions: [
        lineNumbers(),
        history(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        this.colours.field,
        this.lit.field,
        EditorView.contentAttributes.of({ "aria-label": "Program" }),
        EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
          if (docChanged) onEdit();
          else if (selectionSet) queueMicrotask(() => onPoint(state.selection.main.head));
        }),
        EditorView.domEventHandlers({
          mousemove: ({ x, y, buttons }, view) => {
            if (!buttons) onPoint(view.posAtCoords({ x: x - 3, y }, false));
          },
        }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  colour(tokens: Token[]): void {
    this.mark(this.colours, tokens);
  }

  /** Lights a span, and singles out one token of it. */
  light(span: Span | undefined, token: Span | undefined): void {
    const marks = span ? [{ kind: "lit", span }] : [];
    this.mark(this.lit, span && token ? [...marks, { kind: "exact", span: token }] : marks);
  }

  /** Scrolls the editor alone. */
  reveal([start]: Span): void {
    const { top, bottom } = this.view.lineBlockAt(Math.min(start, this.view.state.doc.length));
    const { scrollTop, clientHeight } = this.view.scrollDOM;
    if (top < scrollTop || bottom > scrollTop + clientHeight) {
      this.view.scrollDOM.scrollTop = top - clientHeight / 2;
    }
  }

  underline(problems: Problem[]): void {
    const inText = (at: number): number => Math.min(at, this.view.state.doc.length);
    const diagnostics = problems.flatMap(({ span, severity, message }) =>
      span ? [{ from: inText(span[0]), to: inText(span[1]), severity, message }] : [],
    );
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  private mark(layer: Layer, tokens: Token[]): void {
    const marks: Range<Decoration>[] = tokens
      .filter(({ span: [from, to] }) => from < to && to <= this.view.state.doc.length)
      .map(({ kind, span }) => Decoration.mark({ class: kind }).range(...span));
    this.view.dispatch({ effects: layer.replace.of(Decoration.set(marks, true)) });
  }
}
