// What passes between the page and the engine.

import type { Box, Job } from "./job";

/** A start and an end in the program: bytes from the engine, but UTF-16 units once parsed. */
export type Span = [number, number];

export interface Token {
  kind: string;
  span: Span;
}

/** An instruction that a reduction wrote, or a jump that it patched. */
export interface Change {
  address: number;
  text: string;
  span: Span;
  patch: boolean;
}

/** What a reduction's action did to the code. */
export interface Reduction {
  /** How many instructions its statement has afterwards. */
  length: number;
  changes: Change[];
}

/** One move of the parser. Its positions count within its statement. */
export interface Move {
  kind: "shift" | "reduce" | "accept" | "error" | "recover" | "drop";
  /** A production, or what was expected. */
  detail: string;
  deeds: string[];
  /** Whether it is a syntax error, or its action found an error. */
  failed: boolean;
  /** The stack and the next token, before the move. */
  stack: string;
  next: string;
  span: Span;
  /** In the grammar, from 1. */
  line: number | null;
  /** The move that pops what this one has pushed. */
  popped_by: number | null;
  reduction: number | null;
}

export interface Site {
  address: number;
  /** A built-in's own code has none. */
  span: Span | null;
}

export interface Frame extends Site {
  routine: string | null;
  arguments: string[];
}

/** The machine after one instruction. */
export interface Step {
  ran: Site;
  frames: Frame[];
  depth: number;
  failed: boolean;
  stack: string[];
  variables: [string, string][];
}

/** A range of UTF-16 units in one of the boxes. */
export interface Place {
  field: Box;
  from: number;
  to: number;
}

export interface Fix {
  message: string;
  place: Place;
  insert: string;
}

/** A value for one of the settings. */
export interface Choice {
  label: string;
  field: keyof Job;
  value: string;
}

export interface Problem {
  severity: "error" | "warning";
  message: string;
  report: string;
  place: Place | null;
  fixes: Fix[];
  choices: Choice[];
}

export type Message =
  | { colours: Token[] }
  | { tokens: Token[] }
  | { moves: Move[]; reductions: Reduction[]; compiled: boolean }
  | Step
  | { printed: string }
  | { viewed: string }
  | { output: string }
  | { problem: Problem }
  | { ended: string };

/** A parser for the messages about this code. */
export function parserFor(code: string): (line: string) => Message {
  const encoder = new TextEncoder();
  const unitAtByte: number[] = [];
  let unit = 0;
  for (const character of code) {
    for (const _ of encoder.encode(character)) unitAtByte.push(unit);
    unit += character.length;
  }
  // Past that is only the newline that hoc adds to a last line.
  unitAtByte.push(unit);
  const inUnits = (key: string, value: unknown): unknown =>
    key === "span" && value ? (value as Span).map((byte) => unitAtByte[byte] ?? unit + 1) : value;
  return (line) => JSON.parse(line, inUnits);
}
