// Hands files and text to the user.
/* exported download, png, copy */

const PRINT_DPI = 300;
const SCREEN_DPI = 96;

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
function download(name, bytes) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * Draws a chart on white at print resolution.
 * @param {string} svg
 */
async function png(svg) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const [width, height] = [image.width, image.height].map((size) => Math.round((size * PRINT_DPI) / SCREEN_DPI));
  const canvas = new OffscreenCanvas(width, height);
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.fillStyle = "#fff";
  context.fillRect(0, 0, width, height);
  context.drawImage(image, 0, 0, width, height);
  const plain = await canvas.convertToBlob();
  // A canvas records no resolution. This is the pHYs chunk for 11,811 pixels a metre, with its checksum.
  const resolution = [0, 0, 0, 9, 112, 72, 89, 115, 0, 0, 46, 35, 0, 0, 46, 35, 1, 120, 165, 63, 118];
  const afterHeader = 33;
  const marked = new Blob([plain.slice(0, afterHeader), new Uint8Array(resolution), plain.slice(afterHeader)]);
  return new Uint8Array(await marked.arrayBuffer());
}

/**
 * A frame may be denied the clipboard, yet still be allowed the older command.
 * @param {string} text
 */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch (cause) {
    /** @param {ClipboardEvent} event */
    const supply = (event) => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", supply);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", supply);
    if (!isCopied) throw cause;
  }
}
