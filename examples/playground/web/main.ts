// Runs the job whenever it changes, shows what comes back, and keeps the job for next time.

import { byId } from "./dom";
import { FIRST } from "./examples";
import { Form } from "./form";
import type { Job } from "./job";
import { fragmentOf, LONGEST_LINK } from "./link";
import { exampleName, Menu } from "./menu";
import { Output } from "./output";
import * as pieces from "./pieces";
import { Recording } from "./recording";
import { Runner } from "./runner";
import * as storage from "./storage";
import { Views } from "./views";

const MILLISECONDS_AFTER_EDIT = 200;
const MILLISECONDS_TO_SEEM_STUCK = 2000;

const menu = new Menu(choose);
const stop = byId<HTMLButtonElement>("stop");
const runner = new Runner();
const form: Form = new Form(onEdit, (at) => views.pointAt(at));
const views = new Views(form.editors.code);
const output = new Output(form);
/** Waits for a pause in the typing or, in a run, for the time to say that it goes on. */
let timer = 0;
let hasUnsavedEdit = false;
let isEdited = false;

const entry = (): storage.Entry => ({ job: form.job, isEdited });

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

function saveEdit(): void {
  if (!hasUnsavedEdit) return;
  hasUnsavedEdit = false;
  isEdited = true;
  store();
}

/** An example or a link becomes a piece of work only once it is edited. */
function store(): void {
  const { job } = form;
  const isWork = isEdited && !exampleName(job);
  if (!isWork) pieces.show(job);
  const isLost = isWork && !pieces.keep(job);
  byId("notice").textContent = isLost ? "This browser cannot keep this work for another day." : "";
}

function run(): void {
  const { job } = form;
  if (hasUnsavedEdit) storage.record("replaceState", { job, isEdited: true });
  saveEdit();
  menu.update(job);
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

function open(given: storage.Entry | undefined): void {
  saveEdit();
  const opened = given ?? { job: pieces.list()[0]?.job ?? FIRST, isEdited: false };
  form.open(opened.job);
  // Back must find this job here, whatever is stored by then.
  storage.record("replaceState", opened, location.href);
  begin(opened);
}

function choose(job: Job): void {
  saveEdit();
  storage.record("replaceState", entry());
  form.replace(job);
  const chosen = { job, isEdited: false };
  storage.record("pushState", chosen);
  begin(chosen);
}

/** Runs a job that has just been put on screen. Its edits do not go to the last one's piece. */
function begin(opened: storage.Entry): void {
  hasUnsavedEdit = false;
  isEdited = opened.isEdited;
  pieces.leave();
  store();
  run();
}

async function share(): Promise<string> {
  const fragment = fragmentOf(form.job);
  if (!fragment) return `This is too long for a link, which holds ${LONGEST_LINK / 1000} kB.`;
  const isInAddress = storage.record("replaceState", entry());
  try {
    await navigator.clipboard.writeText(new URL(fragment, location.href).href);
    return "The link is copied.";
  } catch {
    return isInAddress ? "The link is in the address bar." : "Try again in half a minute.";
  }
}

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
  output.applyLabelledFix();
});
addEventListener("pagehide", () => {
  saveEdit();
  storage.saveOnLeaving(entry());
});
document.addEventListener("visibilitychange", () => {
  saveEdit();
  store();
});
addEventListener("storage", () => menu.update(form.job));
addEventListener("popstate", () => open(storage.currentEntry()));
open(storage.entryOnLoad());
