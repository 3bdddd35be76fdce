"use strict";

// Unpacks the run that data.py has packed, and defines what all the other scripts use.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const { nodes, shape } = run;
const bytes = Uint8Array.from(atob(run.history), (char) => char.charCodeAt(0));
const entryNumbers = new Uint32Array(bytes.buffer);
const ticks = entryNumbers.length / nodes.length;
const severalWorkers = nodes.at(-1).worker > 0;

const { gap: GAP, radius: RADIUS } = shape; // in the network's own units
const WORKER_SHADES = ["#e3eef8", "#fdf0d9", "#e2f1e8", "#f3e4ef", "#ececec"];
const ALTERED = "#c2185b";

const view = { time: 1, cell: 0 }; // the time and the node that are selected
const generals = new Set(run.generals);

const entries = run.entries.map(([state, role, received, sent, names]) => ({
  state,
  role: run.roles[role],
  received,
  sent,
  names,
  busyPorts: sent.flatMap((word, port) => (isWord(word) ? [port] : [])),
}));
for (const role of run.roles) role.count = 0;
for (const number of entryNumbers) entries[number].role.count++;

const entryAt = (time, cell) => entries[entryNumbers[(time - 1) * nodes.length + cell]];
const clamp = (value, least, most) => Math.max(least, Math.min(value, most));
const roleText = ({ name, meaning }) => (meaning ? `${name}: ${meaning}` : name);

function isWord(word) {
  return word !== null && word !== "0";
}

/** Returns the word that a cell sent on a port, its name, and what arrived in its place. */
function wordAt(time, cell, port) {
  const { sent, names } = entryAt(time, cell);
  const arrived = nodes[cell].altered[`${time} ${port}`] ?? sent[port];
  const altered = arrived !== sent[port];
  return { sent: sent[port], name: names[port] ?? sent[port], arrived, altered, lost: altered && !isWord(arrived) };
}

/** Returns the node's faults that get a mark. A delay gets none, since it changes no word. */
const marksOf = (node) => node.faults.filter(([, kind]) => kind !== "delay");
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
const workerShade = (worker) => WORKER_SHADES[worker % WORKER_SHADES.length];

function isDark(colour) {
  const [red, green, blue] = channels(colour);
  return 0.3 * red + 0.59 * green + 0.11 * blue < 128;
}

/** Appends a new element. Its text is never parsed as HTML, since it may be a user's. */
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

/** Returns the smallest viewBox that holds these points, with a margin. */
function boxAround(points, margin) {
  const [[left, right], [top, bottom]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((pick) => points.reduce((found, point) => pick(found, point[axis]), points[0][axis])),
  );
  return [left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin];
}

/** Sizes a canvas to the screen's pixels, and returns a blank context that measures in CSS pixels. */
function blankContext(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
  const context = Object.assign(canvas, { width, height }).getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
