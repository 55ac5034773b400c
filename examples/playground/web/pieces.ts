// Keeps the last pieces of work in local storage. Each has a key of its own, so that tabs do not
// write over each other.

import { BOXES, isSame, type Job, jobOf } from "./job";

/** Every key starts with this. Alone, it is the one key of the first format, which had no time. */
const PREFIX = "hoc-playground";
const MOST_KEPT = 20;
/** So many characters may always be deleted without starting another piece. */
const SHORT_TEXT = 10;

export interface Piece {
  key: string;
  job: Job;
  /** When it was last on screen, in milliseconds. */
  shown: number;
}

/** The piece that this page has last read or written. */
let current: Piece | undefined;

function read(key: string): Piece[] {
  try {
    const fields = JSON.parse(localStorage.getItem(key) ?? "");
    return [{ key, job: jobOf(fields), shown: Number(fields.shown) || 0 }];
  } catch {
    return [];
  }
}

/** The latest comes first. There are none if the browser refuses storage. */
export function list(): Piece[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.flatMap(read).sort((a, b) => b.shown - a.shown);
  } catch {
    return [];
  }
}

function write(key: string, job: Job): boolean {
  const shown = Date.now();
  try {
    localStorage.setItem(key, JSON.stringify({ ...job, shown }));
  } catch {
    return false;
  }
  current = { key, job, shown };
  for (const old of list().slice(MOST_KEPT)) localStorage.removeItem(old.key);
  return true;
}

export function leave(): void {
  current = undefined;
}

/** Notes that a job is on screen, and tells whether it is one of the pieces. */
export function show(job: Job): boolean {
  current = list().find((piece) => isSame(piece.job, job));
  if (current) write(current.key, job);
  return current !== undefined;
}

/**
 * Stores an edited job, and tells whether it could. It replaces the piece that it came from, unless
 * that would lose work: another tab's edits, or most of a text.
 */
export function keep(job: Job): boolean {
  const last = current;
  if (show(job)) return true;
  if (BOXES.every((box) => !job[box].trim())) return true;
  current = last;
  const continues =
    last &&
    read(last.key).some((stored) => isSame(stored.job, last.job)) &&
    BOXES.every((box) => keepsMost(last.job[box], job[box]));
  return write(continues ? last.key : `${PREFIX}:${Date.now()}:${Math.random()}`, job);
}

function keepsMost(before: string, after: string): boolean {
  const most = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < most && before[start] === after[start]) start++;
  while (start + end < most && before.at(-1 - end) === after.at(-1 - end)) end++;
  return before.length - start - end <= Math.max(before.length / 2, SHORT_TEXT);
}
