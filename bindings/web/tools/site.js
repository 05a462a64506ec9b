// Serves the built site and opens it in Chromium, for the tests and the benchmark.
// CHROMIUM names a browser that is not on the path.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import { chromium } from "playwright-core";

export const DIST = fileURLToPath(new URL("../dist", import.meta.url));
/** The site must not count on standing at the root. */
const PATH = "/courses/logic/";
/** @type {Record<string, string | undefined>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** @param {string} program */
export function onPath(program) {
  const places = (process.env.PATH ?? "").split(delimiter);
  return places.map((place) => join(place, program)).find(existsSync);
}

/** Serves the files as a plain static host does: text with gzip, and no other header. */
export async function serve() {
  let sent = 0;
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://localhost");
    const name = pathname.slice(PATH.length) || "index.html";
    const file = pathname.startsWith(PATH) && (await readFile(join(DIST, name)).catch(() => null));
    if (!file) return void response.writeHead(404).end();
    const type = TYPES[extname(name)];
    const body = type ? gzipSync(file) : file;
    sent += body.length;
    response.writeHead(200, type ? { "content-type": type, "content-encoding": "gzip" } : {});
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(null)));
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    address: `http://127.0.0.1:${port}${PATH}`,
    bytesSent: () => sent,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

export function launch() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath("chromium"),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
    ],
  });
}
