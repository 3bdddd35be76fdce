// Chooses which part of the network is in sight. While that is not all of it, a small overview shows the whole.

// A scale is the number of pixels to a unit of the drawing.
const LEGIBLE = 0.55; // A line that would fit only at a smaller scale opens zoomed in,
const OPENING = 0.9; // at this scale.
const LARGEST_FIT = 1.4;
const LARGEST_SCALE = 3;
const FAR = 0.2;
const camera = { x: 0, y: 0, scale: 0, whole: true };

function networkSize() {
  const { width, height } = byId("network").getBoundingClientRect();
  return [Math.max(width, 1), Math.max(height, 1)];
}

function fittingScale() {
  const [width, height] = networkSize();
  return Math.min(width / drawing.box[2], height / drawing.box[3], LARGEST_FIT);
}

/** Returns the part of the drawing that is in sight, as a viewBox. */
function sight() {
  const [width, height] = networkSize().map((side) => side / camera.scale);
  return [camera.x - width / 2, camera.y - height / 2, width, height];
}

/** Centres the camera on a point, as nearly as the drawing's edges allow. Scale 0 shows everything. */
function aim(x, y, scale) {
  const fitting = fittingScale();
  camera.scale = clamp(scale, fitting, LARGEST_SCALE);
  camera.whole = camera.scale === fitting;
  [camera.x, camera.y] = [x, y].map((at, axis) => {
    const [start, length] = [drawing.box[axis], drawing.box[axis + 2]];
    const half = Math.min(networkSize()[axis] / camera.scale, length) / 2;
    return clamp(at, start + half, start + length - half);
  });
  const svg = byId("network");
  svg.setAttribute("viewBox", sight().join(" "));
  svg.classList.toggle("far", camera.scale < FAR);
  svg.closest("section").classList.toggle("zoomed", !camera.whole);
  drawOverview();
}

function bringIntoView(cell) {
  const [x, y] = drawing.placeOf(cell);
  const [, , width, height] = sight();
  const outside = Math.abs(x - camera.x) > width / 2 - RADIUS || Math.abs(y - camera.y) > height / 2 - RADIUS;
  if (outside) aim(x, y, camera.scale);
}

/** Converts a point from the drawing's units to the overview's pixels. */
function overviewPlace(x, y) {
  const { clientWidth, clientHeight } = byId("overview");
  const [left, top, width, height] = drawing.box;
  return [((x - left) / width) * clientWidth, ((y - top) / height) * clientHeight];
}

function drawOverview() {
  if (!byId("overview").clientWidth) return;
  const context = blankContext(byId("overview"));
  const [dotWidth, dotHeight] = overviewPlace(drawing.box[0] + GAP, drawing.box[1] + GAP).map((side) => Math.max(side, 4));
  const roleOf = (cell) => entryAt(view.time, cell).role;
  const rarestLast = nodes.map((_, cell) => cell).sort((one, other) => roleOf(other).count - roleOf(one).count);
  for (const cell of rarestLast) {
    const [x, y] = overviewPlace(...drawing.placeOf(cell));
    context.fillStyle = roleOf(cell).colour;
    context.fillRect(x - dotWidth / 2, y - dotHeight / 2, dotWidth, dotHeight);
  }
  const [left, top, width, height] = sight();
  const [[x, y], [right, bottom]] = [overviewPlace(left, top), overviewPlace(left + width, top + height)];
  context.lineWidth = 2;
  context.strokeRect(x, y, right - x, bottom - y);
}

function zoomNetwork(factor, ...pixel) {
  const { x, y, scale } = camera;
  const wanted = clamp(scale * factor, fittingScale(), LARGEST_SCALE);
  const [dx, dy] = networkSize().map((side, axis) => (pixel[axis] - side / 2) * (1 / scale - 1 / wanted));
  aim(x + dx, y + dy, wanted);
  return wanted !== scale;
}

/** Returns the pixel in sight that is nearest to the selected node. The buttons zoom towards it. */
function selectedPixel() {
  const corner = sight();
  return drawing.placeOf(view.cell).map((at, axis) => clamp((at - corner[axis]) * camera.scale, 0, networkSize()[axis]));
}

function buildCamera() {
  const [left, top, width, height] = drawing.box;
  const overview = byId("overview");
  const least = { line: LEGIBLE, ring: LEGIBLE / 2 }[shape.kind] ?? 0; // A grid can be read by its colours alone.
  const tooSmall = fittingScale() < least;
  if (shape.kind === "ring" && tooSmall) {
    byId("stage").className = "arc";
  } else if (shape.kind !== "line") {
    const pixels = 96 / Math.max(width, height);
    Object.assign(overview.style, { width: `${width * pixels}px`, height: `${Math.max(height * pixels, 12)}px` });
  }
  overview.addEventListener("click", ({ offsetX, offsetY }) =>
    aim(left + (width * offsetX) / overview.clientWidth, top + (height * offsetY) / overview.clientHeight, camera.scale),
  );
  allowZoom(byId("network"), {
    zoom: zoomNetwork,
    pan: (dx, dy) => aim(camera.x - dx / camera.scale, camera.y - dy / camera.scale, camera.scale),
    focus: selectedPixel,
  });
  aim(...drawing.placeOf(view.cell), tooSmall ? OPENING : 0);
  new ResizeObserver(() => aim(camera.x, camera.y, camera.whole ? 0 : camera.scale)).observe(byId("network"));
}
