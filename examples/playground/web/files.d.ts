// build.js bundles these as text.
declare module "*.hoc" {
  const text: string;
  export default text;
}

declare module "*.lalrpop" {
  const text: string;
  export default text;
}
