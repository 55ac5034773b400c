// CodeMirror, with marks that all come from the engine.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import {
  EditorState,
  type Extension,
  type Range,
  StateEffect,
  StateField,
} from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap } from "@codemirror/view";
import type { Fix, Problem, Span, Token } from "./messages";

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
  private readonly extensions: Extension[];
  readonly view: EditorView;

  constructor(parent: HTMLElement, label: string, onEdit: () => void, more: Extension) {
    this.extensions = [
      more,
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      this.colours.field,
      this.lit.field,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Shows a text from its top, with nothing to undo. */
  open(doc: string): void {
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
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
    const diagnostics = problems.flatMap(({ place, severity, message }) =>
      place ? [{ from: place.from, to: place.to, severity, message }] : [],
    );
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  apply({ place: { from, to }, insert }: Fix): void {
    this.view.dispatch({
      changes: { from, to, insert },
      selection: { anchor: from + insert.length },
      annotations: isolateHistory.of("full"),
      scrollIntoView: true,
    });
    this.view.focus();
  }

  private mark(layer: Layer, tokens: Token[]): void {
    const marks: Range<Decoration>[] = tokens
      .filter(({ span: [from, to] }) => from < to && to <= this.view.state.doc.length)
      .map(({ kind, span }) => Decoration.mark({ class: kind }).range(...span));
    this.view.dispatch({ effects: layer.replace.of(Decoration.set(marks, true)) });
  }
}
