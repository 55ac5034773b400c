import start, { play } from "../generated/engine.js";
import type { Job } from "./job";

const started = start({ module_or_path: new URL("engine_bg.wasm", import.meta.url) });

addEventListener("message", async ({ data: job }: MessageEvent<Job>) => {
  try {
    await started;
    play(JSON.stringify(job), Math.random() * 2 ** 32);
  } catch (error) {
    reportError(error);
  }
});
