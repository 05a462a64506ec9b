// Keeps a copy of the site, so that it needs no network after the first visit.

/** The build puts this in front of the script. */
declare const SITE: { assets: string[]; version: string };

const worker = self as unknown as ServiceWorkerGlobalScope;
// One origin may have the site under several paths.
const PREFIX = `meno ${worker.registration.scope} `;
const CACHE = PREFIX + SITE.version;
const PAGE = new URL("index.html", worker.registration.scope).href;

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  // The page has just fetched the assets, and their names change whenever they do.
  await cache.addAll(SITE.assets.map((name) => new Request(name, { cache: "force-cache" })));
  const page = await fetch(PAGE, { cache: "reload" });
  if (!page.ok) throw new Error(`${PAGE} gave the status ${page.status}`);
  // Some hosts redirect `index.html` to its folder, and a navigation refuses a redirected response.
  await cache.put(PAGE, new Response(page.body, page));
  await worker.skipWaiting();
}

async function activate(): Promise<void> {
  const stale = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(stale.map((name) => caches.delete(name)));
}

async function respond(request: Request): Promise<Response> {
  const { origin, pathname } = new URL(request.url);
  const address = origin + pathname === worker.registration.scope ? PAGE : origin + pathname;
  return (await caches.match(address, { cacheName: CACHE })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => event.respondWith(respond(event.request)));
