// A job in the address: `#code=TEXT`, and perhaps `&data=TEXT`.

import type { Job } from "./messages";

export function fragmentOf({ code, data }: Job): string {
  // Half a surrogate pair cannot be encoded.
  const encoded = (text: string): string => encodeURIComponent(text.replace(/\p{Cs}/gu, "\ufffd"));
  return `#code=${encoded(code)}${data && `&data=${encoded(data)}`}`;
}

export function jobIn(fragment: string): Job | undefined {
  const [, code, data] = /^#code=(.*?)(?:&data=(.*))?$/s.exec(fragment) ?? [];
  return code === undefined ? undefined : { code: decoded(code), data: decoded(data ?? "") };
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
