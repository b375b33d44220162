// Serves the demo's own files from a cache. scripts/plugins/service-worker.ts puts `SITE` in front.
declare const SITE: { version: string; files: string[] };

// The DOM's types and a service worker's cannot share a program, so these few are declared here.
interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
const worker = globalThis as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const { scope } = worker.registration;
// Copies of the demo under other paths share the origin's caches.
const cachePrefix = `offshoot-demo ${scope} `;
const cacheName = cachePrefix + SITE.version;
const page = new URL('index.html', scope).href;
const assets = new Set(SITE.files.map((file) => new URL(file, scope).href));

async function store(): Promise<void> {
  const cache = await caches.open(cacheName);
  await cache.addAll([...assets]);
  const response = await fetch(page, { cache: 'no-cache' });
  if (!response.ok) throw new Error(`${page} gave ${response.status}.`);
  // Some hosts redirect index.html to its folder, and a redirected response cannot answer a visit.
  await cache.put(page, new Response(response.body, response));
}

/** There is no `skipWaiting`, so no open tab still needs the older files. */
async function takeOver(): Promise<void> {
  for (const name of await caches.keys()) {
    if (name.startsWith(cachePrefix) && name !== cacheName) await caches.delete(name);
  }
  await worker.clients.claim();
}

function stored(url: string): Promise<Response | undefined> {
  return caches.match(url, { cacheName, ignoreVary: true });
}

worker.addEventListener('install', (event) => event.waitUntil(store()));
worker.addEventListener('activate', (event) => event.waitUntil(takeOver()));
worker.addEventListener('fetch', (event) => {
  const { request } = event;
  if (request.method !== 'GET') return;
  const url = request.url.replace(/[?#].*/, '');
  // The page comes from the network while there is one. An asset's name has its hash.
  if (url === scope || url === page) {
    event.respondWith(fetch(request).catch(async () => (await stored(page)) ?? Response.error()));
  } else if (assets.has(url)) {
    event.respondWith(stored(url).then((response) => response ?? fetch(request)));
  }
});

export type {};
