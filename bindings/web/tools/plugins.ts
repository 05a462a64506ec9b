// The two steps of the build that Vite lacks.

import { createHash } from "node:crypto";

import type { Plugin, Rolldown } from "vite";

function contents(bundle: Rolldown.OutputBundle, name: string): Buffer {
  const file = bundle[name];
  if (!file) throw new Error(`the build has no ${name}`);
  return Buffer.from(file.type === "chunk" ? file.code : file.source);
}

/** Tells the service worker which files the site has. A change to any of them renews its cache. */
export function offline(): Plugin {
  return {
    name: "meno-offline",
    enforce: "post",
    generateBundle(_, bundle) {
      const worker = bundle["offline.js"];
      if (worker?.type !== "chunk") throw new Error("the build has no service worker");
      const assets = Object.keys(bundle).filter((name) => name.startsWith("assets/"));
      // The page names each asset by its hash.
      const version = createHash("sha256").update(contents(bundle, "index.html")).digest("hex");
      worker.code = `const SITE = ${JSON.stringify({ assets, version })};\n${worker.code}`;
    },
  };
}

/** Writes `meno.html`, which has the script, the styles and the engine inside it. */
export function singleFile(): Plugin {
  return {
    name: "meno-single-file",
    enforce: "post",
    generateBundle(_, bundle) {
      let page = contents(bundle, "index.html").toString();
      const inline = (tag: RegExp, write: (asset: Buffer) => string) => {
        if (!tag.test(page)) throw new Error(`the page has no ${tag.source}`);
        page = page.replace(tag, (_, name: string) => write(contents(bundle, name)));
      };
      const address = (type: string, asset: Buffer) =>
        `data:${type};base64,${asset.toString("base64")}`;
      inline(/<link[^>]*id="engine"[^>]*href="\.\/([^"]+)"[^>]*>/, (asset) => {
        return `<link id="engine" rel="alternate" href="${address("application/x-xz", asset)}">`;
      });
      inline(/<link rel="stylesheet"[^>]*href="\.\/([^"]+)">/, (asset) => {
        return `<style>${asset.toString()}</style>`;
      });
      inline(/<script type="module"[^>]*src="\.\/([^"]+)"><\/script>/, (asset) => {
        const code = asset.toString().replace(/<(?=\/script|!--)/gi, "\\x3C");
        return `<script type="module">${code}</script>`;
      });
      this.emitFile({ type: "asset", fileName: "meno.html", source: page });
    },
  };
}
