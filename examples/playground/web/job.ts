// A job is all that the user has entered: the texts of three boxes, and the settings.

export const BOXES = ["code", "data", "steps"] as const;
export type Box = (typeof BOXES)[number];

/** A setting that is empty has its default. `engine/src/job.rs` reads these names. */
export const EMPTY = {
  code: "",
  data: "",
  steps: "",
  separator: "",
  skip: "",
  header: "",
  comments: "",
  decimal: "",
  dates: "",
  missing: "",
  types: "",
  angles: "",
};
export type Job = typeof EMPTY;

export const FIELDS = Object.keys(EMPTY) as (keyof Job)[];

export const isSame = (a: Job, b: Job): boolean => FIELDS.every((name) => a[name] === b[name]);

/** The job whose fields these are. Any that is not text is left empty. */
export function jobOf(fields: Record<string, unknown>): Job {
  const job = { ...EMPTY };
  for (const name of FIELDS) {
    const value = fields[name];
    // Half a surrogate pair can go neither into a link nor into Rust.
    if (typeof value === "string") job[name] = value.replace(/\p{Cs}/gu, "\ufffd");
  }
  return job;
}
