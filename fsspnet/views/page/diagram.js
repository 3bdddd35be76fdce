// Frames the space-time diagram, and draws its axes and marks. For a grid it shows the selected node's row.

const LARGEST_CELL = 48; // pixels
const MOST_MARKS = 2000;
const CELL_ASPECT = Math.max(1, LETTER_ASPECT * longestLetter + 0.2);
const rowOf = [];
const columnOf = [];
for (const row of shape.rows) row.cells.forEach((cell, column) => ([rowOf[cell], columnOf[cell]] = [row, column]));

/** `side` is the least height of a cell in pixels. `left` and `top` count the cells out of sight. */
const diagram = { side: 0, left: 0, top: 0, wires: false, letters: true, frame: null };

/** Returns what is in sight, and where. Cells stretch to fill the canvas, so zooming in first makes them square. */
function currentFrame() {
  const row = rowOf[view.cell];
  const room = [byId("space-time").clientWidth, byId("space-time").clientHeight].map((side) => Math.max(side, 1));
  const fitting = [room[0] / row.cells.length, room[1] / ticks];
  const width = Math.max(fitting[0], diagram.side * CELL_ASPECT);
  const height = Math.max(fitting[1], diagram.side);
  const left = (diagram.left = clamp(diagram.left, 0, row.cells.length - room[0] / width));
  const top = (diagram.top = clamp(diagram.top, 0, ticks - room[1] / height));
  return {
    row,
    room,
    width,
    height,
    leastSide: Math.min(fitting[0] / CELL_ASPECT, fitting[1]),
    columns: [Math.floor(left), Math.min(row.cells.length - 1, Math.floor(left + room[0] / width))],
    times: [1 + Math.floor(top), Math.min(ticks, 1 + Math.floor(top + room[1] / height))],
    x: (column) => (column - left) * width,
    y: (time) => (time - 1 - top) * height,
  };
}

const showsLetters = () => diagram.letters && letterSize(diagram.frame) >= SMALLEST_LETTER;

function paintDiagram() {
  byId("diagram-title").textContent = rowOf[view.cell].title;
  const frame = (diagram.frame = currentFrame());
  const context = blankContext(byId("space-time"));
  if (diagram.wires) drawWireKey(paintWires(context, frame));
  else paintStates(context, frame);
  if (showsLetters()) paintLetters(context, frame, !diagram.wires);
  byId("letters").setAttribute("aria-pressed", showsLetters());
  byId("diagram").closest("section").classList.toggle("zoomed", diagram.side > 0);
  drawAxes(frame);
  drawMarks(frame);
  drawCursor(frame);
}

function drawWireKey(asLines) {
  const ways = { right: "rightward", left: "leftward" };
  if (shape.rows.length > 1) ways.across = "to another row";
  if (!asLines) ways.several = "several ways";
  byId("wire-key").replaceChildren("Words sent:");
  for (const [way, text] of Object.entries(ways)) {
    add(byId("wire-key"), "span", {}, text).style.setProperty("--colour", WAY_COLOURS[way]);
  }
}

/** Returns the multiples, within a range, of the least round number that is no smaller than `apart`. */
function roundNumbers([first, last], apart) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(apart)));
  const stride = power * [1, 2, 5, 10].find((factor) => factor * power >= apart);
  const start = Math.ceil(first / stride);
  return Array.from({ length: Math.floor(last / stride) - start + 1 }, (_, at) => (start + at) * stride);
}

function drawAxes(frame) {
  const LONGEST_NAME = 10;
  const { row, room } = frame;
  const nameOf = (column) => (shape.sides ? String(column) : nodes[row.cells[column]].name);
  const longest = Math.min(LONGEST_NAME, Math.max(...row.cells.map((_, column) => nameOf(column).length)));
  const axes = byId("axes");
  axes.replaceChildren();
  add(axes, "text", { x: room[0] / 2, y: -29, class: "title" }, shape.axis);
  add(axes, "text", { x: -6, y: -12, class: "title time" }, "time ↓");
  for (const column of roundNumbers(frame.columns, (7 * longest + 12) / frame.width)) {
    const x = frame.x(column + 0.5);
    if (x < 0 || x > room[0]) continue;
    const name = nameOf(column);
    add(axes, "text", { x, y: -12, class: "cell" }, name.length > longest ? `${name.slice(0, longest - 1)}…` : name);
    add(axes, "path", { d: `M${x},0v-4` });
  }
  for (const time of roundNumbers(frame.times, 20 / frame.height)) {
    const y = frame.y(time + 0.5);
    if (y < 0 || y > room[1]) continue;
    add(axes, "text", { x: -6, y, class: "time" }, time);
    add(axes, "path", { d: `M0,${y}h-4` });
  }
}

function drawMarks(frame) {
  const marks = frame.row.cells.flatMap((cell) => [
    ...(generals.has(cell) ? [[1, cell, "◎"]] : []),
    ...(nodes[cell].stuck ? [[ticks, cell, "?"]] : []),
    ...marksOf(nodes[cell]).map(([time]) => [time, cell, "✖"]),
  ]);
  const within = (value, [first, last]) => first <= value && value <= last;
  const inSight = marks.filter(([time, cell]) => within(time, frame.times) && within(columnOf[cell], frame.columns));
  const beside = showsLetters() ? Math.min(0.4, 14 / frame.width) : 0;
  byId("marks").replaceChildren();
  for (const [time, cell, text] of inSight.sort(([one], [other]) => one - other).slice(0, MOST_MARKS)) {
    add(byId("marks"), "text", { x: frame.x(columnOf[cell] + 0.5 + beside), y: frame.y(time + 0.5) }, text);
  }
}

function drawCursor({ x, y, width, height }) {
  Object.assign(byId("cursor").style, { top: `${y(view.time)}px`, height: `${height}px` });
  Object.assign(byId("picked").style, { left: `${x(columnOf[view.cell])}px`, width: `${width}px` });
}

/** Follows the chosen time and node, and paints only if that moves the picture. */
function drawDiagram() {
  const { row, room, x, y, width, height } = diagram.frame;
  const column = columnOf[view.cell];
  const lostColumn = x(column + 0.5) < 0 || x(column + 0.5) > room[0];
  const lostTime = y(view.time + 0.5) < 0 || y(view.time + 0.5) > room[1];
  if (lostColumn) diagram.left = column + 0.5 - room[0] / width / 2;
  if (lostTime) diagram.top = view.time - 0.5 - room[1] / height / 2;
  if (lostColumn || lostTime || row !== rowOf[view.cell]) paintDiagram();
  else drawCursor(diagram.frame);
}

function zoomDiagram(factor, x, y) {
  const { frame: before, side: oldSide } = diagram;
  const side = Math.min(Math.max(oldSide, before.leastSide) * factor, LARGEST_CELL);
  diagram.side = side > before.leastSide * 1.001 ? side : 0;
  if (diagram.side === oldSide) return false;
  const [column, tick] = [diagram.left + x / before.width, diagram.top + y / before.height];
  const after = currentFrame();
  Object.assign(diagram, { left: column - x / after.width, top: tick - y / after.height });
  paintDiagram();
  return true;
}

function panDiagram(dx, dy) {
  if (!diagram.side) return;
  diagram.left -= dx / diagram.frame.width;
  diagram.top -= dy / diagram.frame.height;
  paintDiagram();
}

function chosenPixel() {
  const { x, y, room } = diagram.frame;
  return [clamp(x(columnOf[view.cell] + 0.5), 0, room[0]), clamp(y(view.time + 0.5), 0, room[1])];
}

function setWires(wires) {
  Object.assign(diagram, { wires, letters: !wires });
  byId("states").setAttribute("aria-pressed", !wires);
  byId("wires").setAttribute("aria-pressed", wires);
  byId("wire-key").replaceChildren();
  paintDiagram();
}

/** Turns the letters on or off. If they would be too small to read, it zooms in. */
function toggleLetters() {
  const READABLE_CELL = 15;
  diagram.letters = !showsLetters();
  if (diagram.letters && !showsLetters()) {
    const [width, height] = diagram.frame.room;
    diagram.side = READABLE_CELL;
    diagram.left = columnOf[view.cell] - width / (READABLE_CELL * CELL_ASPECT) / 2;
    diagram.top = view.time - height / READABLE_CELL / 2;
  }
  paintDiagram();
  drawDiagram();
}

function buildDiagram() {
  const canvas = byId("space-time");
  const pointedAt = ({ offsetX, offsetY }) => {
    const { row, width, height } = diagram.frame;
    const column = clamp(Math.floor(diagram.left + offsetX / width), 0, row.cells.length - 1);
    return [clamp(1 + Math.floor(diagram.top + offsetY / height), 1, ticks), row.cells[column]];
  };
  allowZoom(canvas, { zoom: zoomDiagram, pan: panDiagram, focus: chosenPixel });
  canvas.addEventListener("click", (event) => show(...pointedAt(event)));
  canvas.addEventListener("mousemove", (event) => {
    const [time, cell] = pointedAt(event);
    canvas.title = `Node ${nodes[cell].name} at time ${time}, ${roleText(entryAt(time, cell).role)}`;
  });
  paintDiagram();
  new ResizeObserver(paintDiagram).observe(canvas);
}
