//! meno as a WebAssembly module. All that it does is in `meno::web`.

use std::sync::Arc;

use meno::web::{Page, Worker};
use wasm_bindgen::prelude::*;

// The script that loads the module defines `menoPage` first.
#[wasm_bindgen(js_namespace = menoPage)]
extern "C" {
    fn read(name: &str) -> Option<Vec<u8>>;
    fn write(name: &str, contents: Vec<u8>);
    fn names() -> Vec<String>;
    fn show(piece: &str);
    fn keep(start: usize, end: usize);
    fn tick();
    fn memory() -> f64;
}

struct Script;

impl Page for Script {
    fn read(&self, name: &str) -> Option<Vec<u8>> {
        read(name)
    }

    fn write(&self, name: &str, contents: &[u8]) {
        write(name, contents.into());
    }

    fn names(&self) -> Vec<String> {
        names()
    }

    fn show(&self, piece: &str) {
        show(piece);
    }

    fn keep(&self, start: usize, end: usize) {
        keep(start, end);
    }

    fn tick(&self) {
        tick();
    }

    fn memory(&self) -> u64 {
        memory() as u64
    }
}

/// Answers requests, and keeps the knowledge base between them.
#[wasm_bindgen]
pub struct Engine(Worker);

#[wasm_bindgen]
impl Engine {
    pub fn open() -> Self {
        Self(Worker::new(Arc::new(Script)))
    }

    /// Takes a request as JSON, and gives its reply as JSON.
    pub fn handle(&mut self, request: &str) -> String {
        self.0.handle(request)
    }
}
