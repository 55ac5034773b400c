// A job in the address: `#code=TEXT`, and perhaps `&data=TEXT`. Any other fields come first, as in
// `#decimal=.&code=TEXT`, so that a program written into a link by hand may hold a bare `&`.

import { FIELDS, type Job, jobOf } from "./job";

/** Browsers take longer addresses, but most ways of sending one do not. */
export const LONGEST_LINK = 100_000;

/** There is none for a job that is too long. */
export function fragmentOf(job: Job): string | undefined {
  const others = FIELDS.filter((name) => name !== "code" && name !== "data");
  const names = [...others, "code", "data"] as const;
  const given = names.filter((name) => job[name] || name === "code");
  const fragment = `#${given.map((name) => `${name}=${encoded(job[name])}`).join("&")}`;
  return fragment.length <= LONGEST_LINK ? fragment : undefined;
}

export function jobIn(fragment: string): Job | undefined {
  const parts = /^#((?:\w+=[^&]*&)*?)code=(.*?)(?:&data=(.*))?$/s.exec(fragment);
  if (!parts) return undefined;
  const [, others, code = "", data = ""] = parts;
  const fields = Object.fromEntries(new URLSearchParams(others));
  return jobOf({ ...fields, code: decoded(code), data: decoded(data) });
}

/** Mail and chat programs take punctuation at the end of a link for their own. */
function encoded(text: string): string {
  const escaped = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text).replace(/[!'()*]|[-._~]$/g, escaped);
}

/** In a link that was written by hand, a `%` may be hoc's own. */
function decoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}
