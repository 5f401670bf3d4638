// Starts a worker, and sends it requests. src/service/binding.rs is the other side.
/* exported spawn */
/* global freeableCopy, bestWorker, workerFiles */

/** @typedef {Float64Array<ArrayBuffer>} Share */

/** Remembers the model and the draws that one worker holds, so that each is sent once. */
function supplier() {
  /** @type {{ model?: string, shares: Share[] }} */
  const held = { shares: [] };
  return {
    /** @param {string} [model] */
    model: (model) => (model === undefined || model === held.model ? undefined : (held.model = model)),
    /**
     * @param {Share[]} shares
     * @param {number} room
     */
    draws(shares, room) {
      let [count, kept] = [0, 0];
      while (count < shares.length && shares[count] === held.shares[count]) kept += shares[count++].length;
      held.shares = shares;
      return { kept, room, shares: shares.slice(count).map(freeableCopy) };
    },
  };
}

/** What a worker says when it gets the result in src/service/known_answer.rs wrong. */
const MISCALCULATED = "miscalculated";

/** Takes the whole app away, so that nothing that it has computed can be read, printed or exported. */
function refuseToShowNumbers() {
  const sentences = {
    en: "This browser got a known test calculation wrong, so Kanen shows no results. Update it, or open this address or file in another browser.",
    ja: "このブラウザは検算を誤ったため、Kanen は結果を表示しません。ブラウザを更新するか、同じアドレスまたはファイルを別のブラウザで開いてください。",
  };
  const notice = Object.assign(document.createElement("main"), { className: "refusal" });
  for (const [lang, textContent] of Object.entries(sentences)) {
    const sentence = Object.assign(document.createElement("p"), { lang, textContent });
    sentence.setAttribute("role", "alert");
    notice.append(sentence);
  }
  document.body.replaceChildren(notice);
}

/**
 * A worker made from a Blob starts from file:// and in a sandboxed frame, and inherits the page's security policy.
 * @param {string} name
 * @param {(reply: unknown) => void} receive Gets an array, or a string that says why the worker failed. Before
 *   either, it may get numbers that say how far the work has come.
 */
function startWorker(name, receive) {
  let isStopped = false;
  /** @param {unknown} reply */
  const deliver = (reply) => isStopped || receive(reply);
  const started = workerFiles(name).then(([script, wasm]) => {
    const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    const worker = new Worker(url, { name });
    worker.onmessage = ({ data }) => (data === MISCALCULATED ? refuseToShowNumbers() : deliver(data));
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
  const lacking = supplier();
  return {
    name,
    /**
     * @param {unknown} request
     * @param {string | undefined} model
     * @param {Share[]} shares Empty for a request that needs no draws.
     * @param {number} room
     */
    post(request, model, shares, room) {
      const draws = shares.length ? lacking.draws(shares, room) : undefined;
      const message = { request, model: lacking.model(model), draws };
      onceStarted(({ worker }) => worker.postMessage(message, draws?.shares.map((share) => share.buffer) ?? []));
    },
    stop() {
      isStopped = true;
      onceStarted(({ worker, url }) => {
        worker.terminate();
        URL.revokeObjectURL(url);
      });
    },
  };
}

/**
 * A worker is sent one request at a time, so a better one can take its place before any of them.
 * @param {string} name
 * @param {(reply: unknown) => void} receive
 */
function spawn(name, receive) {
  let worker = startWorker(bestWorker(name), receive);
  return {
    /** @param {Parameters<typeof worker.post>} message */
    post(...message) {
      if (worker.name !== bestWorker(name)) {
        worker.stop();
        worker = startWorker(bestWorker(name), receive);
      }
      worker.post(...message);
    },
    stop: () => worker.stop(),
  };
}
