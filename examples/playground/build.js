// Builds the site into dist/. With --serve, then serves it to this machine alone.

import { execFileSync } from "node:child_process";
import { copyFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import * as esbuild from "esbuild";
import { writeManual } from "./manual.js";

/** @param {string[]} words */
function cargo(...words) {
  execFileSync("cargo", words, { stdio: "inherit" });
}

const target = "wasm32-unknown-unknown";
const wasm = join(resolve(process.env.CARGO_TARGET_DIR ?? "target"), target, "release/engine.wasm");
cargo("build", "--locked", "--release", "--package", "engine", "--target", target);
cargo("run", "--locked", "--package", "bind", "--example", "bind", "--", wasm, "generated");

rmSync("dist", { recursive: true, force: true });
const site = await esbuild.context({
  entryPoints: ["web/main.ts", "web/worker.ts", "web/style.css", "web/index.html"],
  loader: { ".html": "copy", ".hoc": "text", ".lalrpop": "text" },
  outdir: "dist",
  format: "esm",
  bundle: true,
  minify: true,
});
await site.rebuild();
copyFileSync("generated/engine_bg.wasm", "dist/engine_bg.wasm");
writeManual("dist/docs");

if (process.argv.includes("--serve")) {
  const { port } = await site.serve({ servedir: "dist", host: "127.0.0.1" });
  console.log(`The playground is at http://127.0.0.1:${port}/`);
} else {
  await site.dispose();
}
