// Keeps one whole version of the site for use offline. The build puts `RELEASE` before this text.

/** @type {{ version: string, files: Record<string, string> }} */
// @ts-expect-error The build declares it.
const release = RELEASE; // eslint-disable-line no-undef
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

// Several sites can share an origin on GitHub Pages.
const prefix = `kanen ${worker.registration.scope} `;
const current = prefix + release.version;

// A file from any other version fails its hash, and then nothing is kept.
async function install() {
  const files = Object.entries(release.files);
  const requests = files.map(([path, integrity]) => new Request(path, { integrity, cache: "no-cache" }));
  await (await caches.open(current)).addAll(requests);
}

// A tab that is still open on the version before may yet load one of its files.
async function activate() {
  const older = [];
  for (const name of (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== current)) {
    const isWhole = (await (await caches.open(name)).keys()).length > 0;
    if (isWhole) older.push(name);
    else await caches.delete(name);
  }
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function respond(request) {
  const url = request.url.replace(/[?#].*/, "").replace(/\/$/, "/index.html");
  const kept = await caches.match(url, { cacheName: current });
  // Only files under assets/ carry their version in their path, so only they may come from another cache.
  const isVersioned = url.startsWith(`${worker.registration.scope}assets/`);
  return kept ?? (isVersioned ? await caches.match(url) : undefined) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("message", () => worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(respond(event.request));
});
