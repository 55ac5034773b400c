// Runs the job whenever it changes, shows what comes back, and keeps the job for next time.

import { byId } from "./dom";
import { EXAMPLES, FIRST } from "./examples";
import { Form } from "./form";
import { isSame, type Job } from "./job";
import { fragmentOf, LONGEST_LINK } from "./link";
import { Output } from "./output";
import { Recording } from "./recording";
import { Runner } from "./runner";
import * as storage from "./storage";
import { Views } from "./views";

const MILLISECONDS_AFTER_EDIT = 200;
const MILLISECONDS_TO_SEEM_STUCK = 2000;

const menu = byId<HTMLSelectElement>("examples");
const stop = byId<HTMLButtonElement>("stop");
const runner = new Runner();
const form: Form = new Form(onEdit, (at) => views.pointAt(at));
const views = new Views(form.editors.code);
const output = new Output(form.editors);
/** Waits for a pause in the typing or, in a run, for the time to say that it goes on. */
let timer = 0;
let hasUnsavedEdit = false;

function showStatus(text: string, isRunning = false): void {
  clearTimeout(timer);
  byId("status").textContent = text;
  stop.disabled = !isRunning;
}

/** The last run's spans no longer fit the text, so it ends at once. */
function onEdit(): void {
  runner.stop();
  output.disableFixes();
  hasUnsavedEdit = true;
  showStatus("Editing…");
  timer = window.setTimeout(run, MILLISECONDS_AFTER_EDIT);
}

function exampleName(job: Job): string {
  return [...EXAMPLES].find(([, example]) => isSame(example, job))?.[0] ?? "";
}

function saveEdit(): void {
  if (!hasUnsavedEdit) return;
  hasUnsavedEdit = false;
  // An example does not take the place of the stored work until it is edited.
  if (exampleName(form.job)) return;
  const isKept = storage.saveEdit(form.job);
  byId("notice").textContent = isKept ? "" : "This browser cannot keep this work for another day.";
}

function run(): void {
  const { job } = form;
  if (hasUnsavedEdit) storage.replaceEntry(job);
  saveEdit();
  menu.value = exampleName(job);
  output.clear();
  showStatus("Running…", true);
  timer = window.setTimeout(
    () => showStatus("Still running. If the loop is endless, press Stop.", true),
    MILLISECONDS_TO_SEEM_STUCK,
  );
  const recording = new Recording(job.code);
  runner.run(job, (message) => {
    if ("colours" in message) {
      form.editors.code.colour(message.colours);
    } else if ("viewed" in message) {
      byId("cut").textContent = message.viewed;
      views.show(recording);
    } else if ("output" in message) {
      output.print(message.output);
    } else if ("problem" in message) {
      output.report(message.problem);
    } else if ("ended" in message) {
      showStatus(message.ended);
    } else {
      recording.take(message);
    }
  });
}

function open(job: Job | undefined): void {
  saveEdit();
  form.open(job ?? FIRST);
  byId("notice").textContent = "";
  run();
}

async function share(): Promise<string> {
  if (!fragmentOf(form.job)) {
    return `This is too long for a link, which holds ${LONGEST_LINK / 1000} kB.`;
  }
  storage.replaceEntry(form.job);
  try {
    await navigator.clipboard.writeText(location.href);
    return "The link is copied.";
  } catch {
    return "The link is in the address bar.";
  }
}

menu.append(...[...EXAMPLES.keys()].map((name) => new Option(name)));
menu.addEventListener("change", () => {
  const example = EXAMPLES.get(menu.value);
  if (!example) return;
  saveEdit();
  storage.replaceEntry(form.job);
  form.replace(example);
  storage.addEntry(example);
  run();
});
byId("run").addEventListener("click", run);
stop.addEventListener("click", () => {
  runner.stop();
  showStatus("Stopped");
  byId("run").focus();
});
byId("share").addEventListener("click", async () => {
  byId("notice").textContent = await share();
});
addEventListener("keydown", (event) => {
  if (event.key !== "." || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  output.applyFirstFix();
});
addEventListener("pagehide", () => {
  saveEdit();
  storage.saveOnLeaving(form.job);
});
addEventListener("popstate", () => open(storage.jobOfEntry()));
open(storage.jobOnLoad());
