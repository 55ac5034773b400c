// Keeps work in the browser, in three places:
// - each entry of the tab's history holds its job, for Back and for a reload;
// - the tab's session holds the job that the page was left with, which may be a moment newer;
// - local storage holds the job that was last edited, for the bare address.

import { type Job, jobOf } from "./job";
import { fragmentOf, jobIn } from "./link";

const KEY = "hoc-playground";

type Store = "localStorage" | "sessionStorage";

/** A browser may refuse storage, or have too little. */
function write(store: Store, job: Job): boolean {
  try {
    window[store].setItem(KEY, JSON.stringify({ ...job, hash: location.hash }));
    return true;
  } catch {
    return false;
  }
}

function read(store: Store): Record<string, unknown> | undefined {
  try {
    return JSON.parse(window[store].getItem(KEY) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

const addressOf = (job: Job): string => fragmentOf(job) ?? location.pathname + location.search;

/** Tells whether the job will outlast the tab. */
export function saveEdit(job: Job): boolean {
  return write("localStorage", job);
}

export function saveOnLeaving(job: Job): void {
  write("sessionStorage", job);
}

export function replaceEntry(job: Job): void {
  history.replaceState(job, "", addressOf(job));
}

export function addEntry(job: Job): void {
  history.pushState(job, "", addressOf(job));
}

export function jobOfEntry(): Job | undefined {
  if (history.state) return jobOf(history.state);
  const edited = read("localStorage");
  return jobIn(location.hash) ?? (edited && jobOf(edited));
}

export function jobOnLoad(): Job | undefined {
  const left = read("sessionStorage");
  try {
    sessionStorage.removeItem(KEY);
  } catch {
    // Then nothing was stored either.
  }
  return left?.hash === location.hash ? jobOf(left) : jobOfEntry();
}
