//! Runs wasm-bindgen on the module, and packs the result.
//!
//! The program `wasm-bindgen` must have the very version of its library. Taking both from one lock
//! file spares the builder an installation.

use std::error::Error;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use lzma_rust2::{CheckType, XzOptions, XzWriter};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [module, folder] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: meno-web-glue MODULE.wasm FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("meno").web(true)?.typescript(true);
    bindgen.omit_default_module_path(true).remove_name_section(true).generate(folder)?;

    // A static host offers gzip at best, which would leave the module over a third larger.
    let mut options = XzOptions::with_preset(6);
    options.set_check_sum_type(CheckType::Crc32);
    // Instructions have no alignment, and long runs of them repeat.
    (options.lzma_options.pb, options.lzma_options.nice_len) = (0, 273);
    options.lzma_options.lc = 4;
    let folder = Path::new(folder);
    let mut packed = XzWriter::new(File::create(folder.join("meno.wasm.xz"))?, options)?;
    packed.write_all(&fs::read(folder.join("meno_bg.wasm"))?)?;
    Ok(packed.finish().map(drop)?)
}
