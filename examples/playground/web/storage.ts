// Keeps a tab's place. Each entry of its history holds a job, for Back and for a reload. Its session
// holds the job that the page was left with, which may be a moment newer.

import { type Job, jobOf } from "./job";
import { fragmentOf, jobIn } from "./link";

const KEY = "hoc-playground";

export interface Entry {
  job: Job;
  /** Whether it is the user's work, and not an example or a link as it came. */
  isEdited: boolean;
}

const stateOf = ({ job, isEdited }: Entry): object => ({ ...job, isEdited });

function entryOf(state: Record<string, unknown>): Entry {
  return { job: jobOf(state), isEdited: state.isEdited === true };
}

const addressOf = (job: Job): string => fragmentOf(job) ?? location.pathname + location.search;

/** Tells whether the browser allowed it: Safari refuses more than 100 changes in 30 s. */
export function record(
  how: "pushState" | "replaceState",
  entry: Entry,
  address = addressOf(entry.job),
): boolean {
  try {
    history[how](stateOf(entry), "", address);
    return true;
  } catch {
    return false;
  }
}

export function saveOnLeaving(entry: Entry): void {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ...stateOf(entry), hash: location.hash }));
  } catch {
    // The history's entry is then the best that there is.
  }
}

/** There is none for a new visit to the bare address. */
export function currentEntry(): Entry | undefined {
  if (history.state) return entryOf(history.state);
  const job = jobIn(location.hash);
  return job && { job, isEdited: false };
}

export function entryOnLoad(): Entry | undefined {
  try {
    const left = JSON.parse(sessionStorage.getItem(KEY) ?? "null");
    sessionStorage.removeItem(KEY);
    if (left?.hash === location.hash) return entryOf(left);
  } catch {
    // A browser may refuse storage.
  }
  return currentEntry();
}
