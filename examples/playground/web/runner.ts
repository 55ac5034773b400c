import type { Job } from "./job";
import { type Message, parserFor } from "./messages";

/** Runs one job at a time in a worker, which is stopped by throwing it away. */
export class Runner {
  private worker: Worker | undefined;
  private isBusy = false;

  run(job: Job, receive: (message: Message) => void): void {
    this.stop();
    this.isBusy = true;
    this.worker ??= new Worker("worker.js", { type: "module" });
    const parse = parserFor(job.code);
    this.worker.onmessage = ({ data }: MessageEvent<string>) => {
      const message = parse(data);
      this.isBusy = !("ended" in message);
      receive(message);
    };
    this.worker.onerror = (event) => {
      this.stop();
      receive({ ended: `hoc could not run here: ${event.message ?? "it did not load"}` });
    };
    this.worker.postMessage(job);
  }

  stop(): void {
    if (this.isBusy && this.worker) {
      this.worker.onmessage = null;
      this.worker.terminate();
      this.worker = undefined;
    }
    this.isBusy = false;
  }
}
