// Shows a chart element's `data-tip` beside the pointer. Each chart's table holds the same numbers for other readers.

const hoverBox = Object.assign(document.createElement("div"), { className: "hover", hidden: true });
hoverBox.setAttribute("aria-hidden", "true");

/** @param {PointerEvent} event */
function showHover({ target, clientX, clientY }) {
  const words = target instanceof Element && target.getAttribute("data-tip");
  hoverBox.hidden = !words;
  if (!words) return;
  if (!hoverBox.isConnected) document.body.append(hoverBox);
  hoverBox.textContent = words;
  const { offsetWidth: width, offsetHeight: height } = hoverBox;
  hoverBox.style.left = `${Math.max(4, clientX + 16 + width > innerWidth ? clientX - 16 - width : clientX + 16)}px`;
  hoverBox.style.top = `${Math.max(4, Math.min(clientY + 12, innerHeight - height - 4))}px`;
}

addEventListener("pointermove", showHover);
addEventListener("pointerdown", showHover);
addEventListener("scroll", () => (hoverBox.hidden = true), { passive: true });
