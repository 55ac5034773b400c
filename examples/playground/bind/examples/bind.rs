//! `bind WASM FOLDER` does what the `wasm-bindgen` command would, at the version in our lock file.

use std::error::Error;
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, wasm, folder] = &Vec::from_iter(std::env::args())[..] else {
        return Err("give the module, and a folder for its bindings".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(wasm).web(true)?.typescript(true).remove_name_section(true);
    Ok(bindgen.generate(folder)?)
}
