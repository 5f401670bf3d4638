// Draws that can be freed at once, in the page and its workers alike. Left to the garbage collector, old ones pile up
// by the hundred megabytes. Detaching a buffer that has crossed between threads does not free it in Chromium, but
// shrinking it does. A browser without resizable buffers makes plain ones, and collects them in its own time.
/* exported freeableCopy, free */

/** @param {Float64Array} values */
function freeableCopy(values) {
  const copy = new Float64Array(new ArrayBuffer(values.byteLength, { maxByteLength: values.byteLength }));
  copy.set(values);
  return copy;
}

/** @param {Float64Array<ArrayBuffer>} values Made by `freeableCopy`. */
function free(values) {
  values.buffer.resize?.(0);
}
