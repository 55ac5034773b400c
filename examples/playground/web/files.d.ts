// build.js bundles these as text.
declare module "*.hoc" {
  const text: string;
  export default text;
}

declare module "*.lalrpop" {
  const text: string;
  export default text;
}

// Stands in for the engine's bindings until a build has generated them.
declare module "*/engine.js" {
  export default function start(options: { module_or_path: URL }): Promise<unknown>;
  export function play(job: string, seed: number): void;
}
