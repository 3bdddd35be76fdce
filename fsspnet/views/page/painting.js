// Paints the space-time diagram's canvas. A frame says which cells are in sight, and where.

const MOST_WIRES_AS_LINES = 60000;
const SMALLEST_LETTER = 8; // pixels
const LETTER_ASPECT = 0.62;
const WAY_COLOURS = { ...run.wireColours, across: "#117733" };
const longestLetter = Math.min(8, run.roles.reduce((most, { letter }) => Math.max(most, letter.length), 1));
const firing = run.roles.find(({ key }) => key === "firing");

const letterSize = ({ width, height }) => Math.min(0.85 * height, width / (LETTER_ASPECT * longestLetter + 0.2), 16);

function forEachInSight({ row, columns, times }, visit) {
  for (let time = times[0]; time <= times[1]; time++) {
    for (let column = columns[0]; column <= columns[1]; column++) visit(time, row.cells[column], column);
  }
}

/** Fills each cell with the colour of `pick(time, cell)`. Where cells share a pixel, the rarest is shown. */
function paintBlocks(context, frame, pick) {
  const { columns, times } = frame;
  const [across, down] = [frame.width, frame.height].map((side) => Math.ceil(1 / (side * devicePixelRatio)));
  const width = Math.ceil((columns[1] - columns[0] + 1) / across);
  const height = Math.ceil((times[1] - times[0] + 1) / down);
  const chosen = new Array(width * height).fill(null);
  forEachInSight(frame, (time, cell, column) => {
    const at = Math.floor((time - times[0]) / down) * width + Math.floor((column - columns[0]) / across);
    const found = pick(time, cell);
    if (found && (!chosen[at] || found.count < chosen[at].count)) chosen[at] = found;
  });
  const image = new ImageData(width, height);
  chosen.forEach((found, at) => found && image.data.set((found.pixel ??= [...channels(found.colour), 255]), 4 * at));
  const blocks = Object.assign(document.createElement("canvas"), { width, height });
  blocks.getContext("2d").putImageData(image, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(blocks, frame.x(columns[0]), frame.y(times[0]), width * across * frame.width, height * down * frame.height);
}

/** Marks each cell's firing, thickly enough to be seen. A cell that did not fire leaves a gap. */
function paintFiring(context, frame, toTheEnd) {
  const marks = new Path2D();
  frame.row.cells.forEach((cell, column) => {
    const { firedAt } = nodes[cell];
    if (!firedAt) return;
    const [top, bottom] = toTheEnd ? [frame.y(firedAt), frame.y(ticks + 1)] : [-3, 3].map((dy) => frame.y(firedAt + 0.5) + dy);
    const height = Math.max(bottom - top, 3);
    marks.rect(frame.x(column), bottom - height, frame.width, height);
  });
  context.fillStyle = firing?.colour;
  context.fill(marks);
}

function paintStates(context, frame) {
  paintBlocks(context, frame, (time, cell) => {
    const { role } = entryAt(time, cell);
    return role === firing ? null : role;
  });
  paintFiring(context, frame, true);
}

function paintLetters(context, frame, onColour) {
  Object.assign(context, { font: `${letterSize(frame)}px monospace`, textAlign: "center", textBaseline: "middle" });
  forEachInSight(frame, (time, cell, column) => {
    const { letter, colour } = entryAt(time, cell).role;
    context.fillStyle = onColour && isDark(colour) ? "white" : "black";
    context.fillText(letter, frame.x(column + 0.5), frame.y(time + 0.5), frame.width);
  });
}

/** Returns the way that a port leads in the diagram, and by how many columns. A wrapping link leaves by the edge. */
function wayOf(cell, port) {
  if (shape.sides) {
    const way = shape.sends[port];
    return way === "right" ? [way, 1] : way === "left" ? [way, -1] : ["across", 0];
  }
  const columns = columnOf[nodes[cell].targets[port]] - columnOf[cell];
  return [columns > 0 ? "right" : columns < 0 ? "left" : "across", columns];
}

function paintWire(context, frame, time, cell, port, colour) {
  const columns = wayOf(cell, port)[1];
  const [x, y] = [frame.x(columnOf[cell] + 0.5), frame.y(time + 0.5)];
  const [dx, dy] = [columns * frame.width, columns ? frame.height : frame.height / 2];
  const reached = columnOf[nodes[cell].targets[port]];
  context.strokeStyle = colour;
  context.beginPath();
  if (reached !== columnOf[cell] + columns) { // It wraps, and comes back in by the other edge.
    context.moveTo(frame.x(reached + 0.5) - dx, y);
    context.lineTo(frame.x(reached + 0.5), y + dy);
  }
  context.moveTo(x, y);
  context.lineTo(x + dx, y + dy);
  if (Math.min(frame.width, frame.height) >= 10) {
    const [tipX, tipY] = [x + 0.7 * dx, y + 0.7 * dy];
    for (const turn of [-0.5, 0.5]) {
      const angle = Math.atan2(dy, dx) + turn;
      context.moveTo(tipX, tipY);
      context.lineTo(tipX - 6 * Math.cos(angle), tipY - 6 * Math.sin(angle));
    }
  }
  context.stroke();
}

/** Paints the words in sight, and returns whether there were few enough to draw as lines. */
function paintWires(context, frame) {
  const intact = (time, cell) => {
    const { busyPorts } = entryAt(time, cell);
    return busyPorts.filter((port) => nodes[cell].targets[port] !== null && !wordAt(time, cell, port).altered);
  };
  // A word may come into sight from any column, and from the tick before.
  const senders = { row: frame.row, columns: [0, frame.row.cells.length - 1], times: [Math.max(frame.times[0] - 1, 1), frame.times[1]] };
  let words = 0;
  forEachInSight(senders, (time, cell) => (words += entryAt(time, cell).busyPorts.length));
  context.lineWidth = clamp(Math.min(frame.width, frame.height) / 3, 0.6, 1.6);
  if (words <= MOST_WIRES_AS_LINES) {
    forEachInSight(senders, (time, cell) => {
      for (const port of intact(time, cell)) paintWire(context, frame, time, cell, port, WAY_COLOURS[wayOf(cell, port)[0]]);
    });
  } else {
    const shades = Object.fromEntries(Object.entries(WAY_COLOURS).map(([way, colour]) => [way, { colour, count: 0 }]));
    paintBlocks(context, frame, (time, cell) => {
      const ways = intact(time, cell).map((port) => wayOf(cell, port)[0]);
      return shades[ways.every((way) => way === ways[0]) ? ways[0] : "several"];
    });
  }
  paintFiring(context, frame, false);
  context.lineWidth = 3;
  for (const cell of frame.row.cells) {
    for (const key of Object.keys(nodes[cell].altered)) {
      const [time, port] = key.split(" ").map(Number);
      const { altered, lost } = wordAt(time, cell, port);
      context.setLineDash(lost ? [3, 3] : []);
      if (altered) paintWire(context, frame, time, cell, port, ALTERED);
    }
  }
  return words <= MOST_WIRES_AS_LINES;
}
