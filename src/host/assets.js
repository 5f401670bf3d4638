// Finds the app's files, whether beside the page or packed inside it, and starts workers from them.
/* exported asset, singleFile, spawn, studyText, workerFiles, assetFolder */

const assetFolder = document.querySelector("script[data-assets]")?.getAttribute("data-assets");

// The single file's own text, taken before the app changes the page.
const ownText = assetFolder ? "" : `<!doctype html>\n${document.documentElement.outerHTML}`;

/** @type {Map<string, Promise<ArrayBuffer>>} */
const assets = new Map();

/** @param {string} path */
async function fetched(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response;
}

/** @param {string} name */
async function load(name) {
  if (assetFolder) return (await fetched(assetFolder + name)).arrayBuffer();
  const text = atob(document.getElementById(name)?.textContent ?? "");
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const unpacked = new Response(packed).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(unpacked).arrayBuffer();
}

/** @param {string} name */
function asset(name) {
  const loading = assets.get(name) ?? load(name);
  assets.set(name, loading);
  loading.catch(() => assets.delete(name));
  return loading;
}

async function singleFile() {
  return ownText || (await fetched("kanen.html")).text();
}

/**
 * The single file has the whole engine to hand, and so carries no smaller one for the first visit.
 * @param {string} name
 */
function workerFiles(name) {
  const stem = name === "first" && !assetFolder ? "worker" : name;
  return Promise.all([asset(`${stem}.js`), asset(`${stem}.wasm`)]);
}

/** @param {string} id */
async function studyText(id) {
  return new TextDecoder().decode(await asset(`${id}.toml`));
}

/**
 * A worker made from a Blob starts from file:// and in a sandboxed frame, and inherits the page's security policy.
 * @param {string} name
 * @param {(reply: unknown) => void} receive Gets an array, or a string that says why the worker failed.
 */
function spawn(name, receive) {
  let isStopped = false;
  /** @param {unknown} reply */
  const deliver = (reply) => isStopped || receive(reply);
  const started = workerFiles(name).then(([script, wasm]) => {
    const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    const worker = new Worker(url, { name });
    worker.onmessage = ({ data }) => deliver(data);
    worker.onerror = (event) => {
      event.preventDefault();
      deliver(event.message || "the worker stopped");
    };
    worker.postMessage(wasm);
    return { worker, url };
  });
  started.catch((cause) => deliver(String(cause)));
  /** @param {(running: { worker: Worker, url: string }) => void} act */
  const onceStarted = (act) => void started.then(act, () => {});
  return {
    /** @param {unknown} message */
    post: (message) => onceStarted(({ worker }) => worker.postMessage(message)),
    stop() {
      isStopped = true;
      onceStarted(({ worker, url }) => {
        worker.terminate();
        URL.revokeObjectURL(url);
      });
    },
  };
}
