// Lets the user zoom and move a drawing: by the wheel, by dragging, by pinching, and by its section's buttons.

const ZOOM_STEP = 1.6;
const LONGEST_CLICK = 5; // pixels

/**
 * Passes gestures on to `target.zoom(factor, x, y)`, which returns whether anything changed, and `target.pan(dx, dy)`.
 * The buttons zoom towards `target.focus()`. Places are pixels in the element.
 */
function allowZoom(element, target) {
  const pointers = new Map();
  let travelled = 0;

  function placeOf(event) {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function onMove(event) {
    if (!pointers.has(event.pointerId)) return;
    const [[oldX, oldY], [x, y]] = [pointers.get(event.pointerId), placeOf(event)];
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, [x, y]);
    travelled += Math.hypot(x - oldX, y - oldY);
    if (!other) return target.pan(x - oldX, y - oldY);
    const [before, after] = [Math.hypot(oldX - other[0], oldY - other[1]), Math.hypot(x - other[0], y - other[1])];
    if (before && after) target.zoom(after / before, ...other);
  }

  element.addEventListener("wheel", (event) => {
    const factor = Math.exp(clamp(-event.deltaY / 400, -0.4, 0.4));
    if (target.zoom(factor, ...placeOf(event))) event.preventDefault(); // Otherwise the page may scroll.
  });
  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    if (!pointers.size) travelled = 0;
    pointers.set(event.pointerId, placeOf(event));
  });
  addEventListener("pointermove", onMove);
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, (event) => pointers.delete(event.pointerId));
  element.addEventListener("click", (event) => travelled > LONGEST_CLICK && event.stopImmediatePropagation(), true);

  const tools = element.closest("section").querySelector(".tools");
  const buttons = [["−", "Zoom out", 1 / ZOOM_STEP], ["+", "Zoom in", ZOOM_STEP], ["All", "Show all", 0]];
  for (const [text, label, factor] of buttons) {
    const button = add(tools, "button", { type: "button", title: label, "aria-label": label }, text);
    button.addEventListener("click", () => target.zoom(factor, ...target.focus()));
  }
}
