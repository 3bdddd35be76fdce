"use strict";

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const { n, nodes } = run;
const bytes = Uint8Array.from(atob(run.history), (char) => char.charCodeAt(0));
const entryNumbers = new Uint32Array(bytes.buffer);
const ticks = entryNumbers.length / nodes.length;
const flat = run.wraps.length === 1;
const round = flat && run.wraps[0];
const severalWorkers = nodes.at(-1).worker > 0;

const GAP = 64; // between neighbours, in the network's own units
const RADIUS = 15;
const HEADINGS = { left: [-1, 0], right: [1, 0], up: [0, -1], down: [0, 1] };
const WORKER_SHADES = ["#e3eef8", "#fdf0d9", "#e2f1e8", "#f3e4ef", "#ececec"];
const LOG_ROWS = 400;

const view = { time: 1, cell: 0, player: null, diagramRow: null };

function entryAt(time, cell) {
  const [state, role, received, sent] = run.entries[entryNumbers[(time - 1) * nodes.length + cell]];
  return { state, colour: run.colours[role], received, sent };
}

/** The faults that changed something: delays strike every frame, and get no mark. */
const marksOf = (node) => node.faults.filter(([, kind]) => kind !== "delay");
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
const workerShade = (worker) => WORKER_SHADES[worker % WORKER_SHADES.length];

function isDark(colour) {
  const [red, green, blue] = channels(colour);
  return 0.3 * red + 0.59 * green + 0.11 * blue < 128;
}

/** Every element is made here, and text only ever goes in as text. */
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// The network

function placeOf(cell) {
  if (!round) return [GAP * (cell % n), GAP * Math.floor(cell / n)];
  const radius = GAP / (2 * Math.sin(Math.PI / n));
  const angle = (2 * Math.PI * cell) / n;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
}

/** A link keeps to its own side of the road. One that wraps a grid leaves by the edge. */
function linkShape(cell, port) {
  const [x, y] = placeOf(cell);
  const [toX, toY] = placeOf(nodes[cell].targets[port]);
  const [dx, dy] = round ? [(toX - x) / GAP, (toY - y) / GAP] : HEADINGS[run.sends[port]];
  const wraps = !round && dx * (toX - x) + dy * (toY - y) < 0;
  const twin = round && n === 2; // both of a cell's links lead to the same neighbour
  const side = run.oneWay && !twin ? 0 : twin && port === 1 ? 10 : 4;
  const at = (along, across) => [x + dx * along - dy * across, y + dy * along + dx * across];
  const end = wraps ? GAP * 0.7 : GAP - RADIUS - 1;
  const head = run.oneWay ? `M${at(end - 7, side - 4)}L${at(end, side)}L${at(end - 7, side + 4)}` : "";
  return {
    path: `M${at(RADIUS, side)}L${at(end, side)}${head}`,
    label: at((RADIUS + end) / 2, side + 9),
    classes: `link${wraps ? " wraps" : ""}${run.oneWay ? " arrow" : ""}`,
  };
}

function buildNetwork() {
  const svg = byId("network");
  const places = nodes.map((_, cell) => placeOf(cell));
  const [left, top] = [0, 1].map((axis) => Math.min(...places.map((p) => p[axis])) - GAP * 0.8);
  const [right, bottom] = [0, 1].map((axis) => Math.max(...places.map((p) => p[axis])) + GAP * 0.8);
  svg.setAttribute("viewBox", `${left} ${top} ${right - left} ${bottom - top}`);
  const [shading, wires, bodies, labels] = [0, 1, 2, 3].map(() => add(svg, "g"));
  return nodes.map((node, cell) => {
    const [x, y] = places[cell];
    if (severalWorkers) {
      const tile = { x: x - GAP / 2, y: y - GAP / 2, width: GAP, height: GAP, rx: round ? GAP : 0 };
      add(shading, "rect", { ...tile, class: "worker", fill: workerShade(node.worker) });
    }
    const links = node.targets.map((target, port) => {
      if (target === null) return null;
      const { path, label, classes } = linkShape(cell, port);
      const dashes = classes.includes("wraps") ? { "stroke-dasharray": "4 2" } : {};
      return {
        wire: add(wires, "path", { d: path, class: classes, ...dashes }),
        word: add(labels, "text", { x: label[0], y: label[1], class: "word" }),
      };
    });
    const body = add(bodies, "circle", { cx: x, cy: y, r: RADIUS, class: "node" });
    body.addEventListener("click", () => show(view.time, cell));
    return {
      body,
      links,
      name: add(labels, "text", { x, y, class: "name" }, node.name),
      fault: add(labels, "text", { x: x + RADIUS, y: y - RADIUS, class: "fault" }),
      faultTimes: new Set(marksOf(node).map(([time]) => time)),
    };
  });
}

function drawNetwork() {
  shapes.forEach(({ body, links, name, fault, faultTimes }, cell) => {
    const { colour, sent } = entryAt(view.time, cell);
    body.setAttribute("fill", colour);
    body.classList.toggle("selected", cell === view.cell);
    name.setAttribute("fill", isDark(colour) ? "white" : "black");
    fault.textContent = faultTimes.has(view.time) ? "✖" : "";
    links.forEach((link, port) => {
      const word = sent[port] === "0" ? "" : sent[port];
      if (!link) return;
      link.wire.classList.toggle("busy", word !== "");
      link.word.classList.toggle("long", word.length > 3);
      link.word.textContent = word.length > 6 ? `${word.slice(0, 5)}…` : word;
    });
  });
}

function buildLegend() {
  const keys = run.roles.map((role, number) => [role, run.colours[number]]);
  const workers = severalWorkers ? Math.min(nodes.at(-1).worker + 1, WORKER_SHADES.length) : 0;
  for (let worker = 0; worker < workers; worker++) keys.push([`worker ${worker}`, workerShade(worker)]);
  for (const [name, colour] of keys) {
    const item = add(byId("legend"), "li");
    add(item, "i").style.background = colour;
    add(item, "span", {}, name);
  }
  if (nodes.some((node) => marksOf(node).length)) add(byId("legend"), "li", {}, "✖ fault");
}

// The space-time diagram: of the whole network, or of the selected node's row

function drawDiagram() {
  Object.assign(byId("cursor").style, {
    top: `${(100 * (view.time - 1)) / ticks}%`,
    height: `${100 / ticks}%`,
  });
  const row = Math.floor(view.cell / n);
  if (row === view.diagramRow) return;
  view.diagramRow = row;
  byId("diagram-title").textContent = flat ? "Space and time" : `Row ${row} in time`;
  const canvas = Object.assign(byId("space-time"), { width: n, height: Math.min(ticks, 4000) });
  const image = new ImageData(n, canvas.height);
  byId("marks").replaceChildren();
  for (let column = 0; column < n; column++) {
    for (let y = 0; y < canvas.height; y++) {
      const time = 1 + Math.round((y * (ticks - 1)) / Math.max(canvas.height - 1, 1));
      image.data.set([...channels(entryAt(time, row * n + column).colour), 255], 4 * (y * n + column));
    }
    for (const [time] of marksOf(nodes[row * n + column]).slice(0, 50)) {
      const place = { left: `${(100 * (column + 0.5)) / n}%`, top: `${(100 * (time - 0.5)) / ticks}%` };
      Object.assign(add(byId("marks"), "span", {}, "✖").style, place);
    }
  }
  canvas.getContext("2d").putImageData(image, 0, 0);
}

// The selected node's log

function drawLog() {
  const node = nodes[view.cell];
  const when = (verb, time) => (time ? `${verb} at ${time}` : `never ${verb}`);
  const facts = [when("woke", node.wokeAt), when("fired", node.firedAt), `worker ${node.worker}`];
  byId("node-title").textContent = `Node ${node.name}`;
  byId("node-record").textContent = [...facts, node.stuck].filter(Boolean).join(" · ");

  const log = byId("log");
  const body = log.querySelector("tbody");
  const words = (list) => list.map((word) => word ?? "-").join(" ");
  const first = Math.max(1, Math.min(view.time - LOG_ROWS / 2, ticks - LOG_ROWS + 1));
  body.replaceChildren();
  for (let time = first; time < first + LOG_ROWS && time <= ticks; time++) {
    const { state, received, sent } = entryAt(time, view.cell);
    const row = add(body, "tr", { class: time === view.time ? "now" : "" });
    for (const text of [time, words(received), words(sent), state]) add(row, "td", {}, text);
    row.addEventListener("click", () => show(time, view.cell));
    for (const [, kind, detail] of node.faults.filter(([at]) => at === time)) {
      add(add(body, "tr", { class: "struck" }), "td", { colspan: 4 }, `✖ ${kind}: ${detail}`);
    }
  }
  log.scrollTop = body.querySelector(".now").offsetTop - log.clientHeight / 2;
}

// Controls

function show(time, cell) {
  view.time = Math.max(1, Math.min(ticks, time));
  view.cell = Math.max(0, Math.min(nodes.length - 1, cell));
  byId("scrub").value = view.time;
  byId("time").textContent = `time ${view.time} of ${ticks}`;
  drawNetwork();
  drawDiagram();
  drawLog();
}

function setPlaying(playing) {
  clearInterval(view.player);
  view.player = null;
  byId("play").textContent = playing ? "Pause" : "Play";
  if (!playing) return;
  if (view.time === ticks) show(1, view.cell);
  const advance = () => (view.time < ticks ? show(view.time + 1, view.cell) : setPlaying(false));
  view.player = setInterval(advance, Math.max(30, Math.min(400, 15000 / ticks)));
}

function onKey(event) {
  const stride = event.shiftKey ? 10 : 1;
  const actions = {
    " ": () => setPlaying(!view.player),
    ArrowLeft: () => show(view.time - stride, view.cell),
    ArrowRight: () => show(view.time + stride, view.cell),
    ArrowUp: () => show(view.time, view.cell - stride),
    ArrowDown: () => show(view.time, view.cell + stride),
    Home: () => show(1, view.cell),
    End: () => show(ticks, view.cell),
  };
  const pressesAButton = event.key === " " && event.target.tagName === "BUTTON";
  if (!(event.key in actions) || pressesAButton || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  actions[event.key]();
}

function onDiagramClick(event) {
  const box = byId("diagram").getBoundingClientRect();
  const column = Math.min(n - 1, Math.floor((n * (event.clientX - box.left)) / box.width));
  show(1 + Math.floor((ticks * (event.clientY - box.top)) / box.height), view.diagramRow * n + column);
}

document.title = byId("title").textContent = run.title;
byId("outcome").textContent = run.outcome;
byId("scrub").max = ticks;
document.querySelector("main").classList.toggle("strip", flat && !round);
const shapes = buildNetwork();
buildLegend();
const header = add(byId("log").querySelector("thead"), "tr");
for (const name of ["time", `in (${run.reads.join(" ")})`, `out (${run.sends.join(" ")})`, "state"]) {
  add(header, "th", {}, name);
}
run.troubles.forEach(([time, cell, what], index) => {
  const text = `${index ? "Then" : "First went wrong"} at time ${time}, node ${nodes[cell].name}: ${what}`;
  add(byId("troubles"), "button", { type: "button" }, text).addEventListener("click", () => show(time, cell));
});
byId("play").addEventListener("click", () => setPlaying(!view.player));
byId("scrub").addEventListener("input", (event) => show(Number(event.target.value), view.cell));
byId("diagram").addEventListener("click", onDiagramClick);
document.addEventListener("keydown", onKey);
show(...(run.troubles[0] ?? [1, 0]));
