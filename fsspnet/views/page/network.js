// Builds the network's SVG once, and repaints it for each time that is selected.

const drawing = shape.kind === "graph" ? graphDrawing() : gridDrawing();
const LONGEST_WORD = 10;

function buildLink(cell, port, wires, labels) {
  const { path, head, heading: [dx, dy], label: [x, y], classes } = drawing.linkShape(cell, port);
  const upright = (Math.atan(dy / dx || 0) * 180) / Math.PI;
  return {
    path,
    head,
    wire: add(wires, "path", { class: classes }),
    word: add(labels, "text", { x, y, class: "word", transform: `rotate(${upright} ${x} ${y})` }),
  };
}

function buildNetwork() {
  const [shading, wires, bodies, labels] = [0, 1, 2, 3].map(() => add(byId("network"), "g"));
  drawing.addBackground(shading, labels);
  return nodes.map((node, cell) => {
    const [x, y] = drawing.placeOf(cell);
    if (severalWorkers) {
      const tile = { x: x - GAP / 2, y: y - GAP / 2, width: GAP, height: GAP, rx: drawing.round ? GAP : 0 };
      add(shading, "rect", { ...tile, class: "worker", fill: workerShade(node.worker) });
    }
    const links = node.targets.map((target, port) => (target === null ? null : buildLink(cell, port, wires, labels)));
    if (generals.has(cell)) add(bodies, "circle", { cx: x, cy: y, r: RADIUS + 6, class: "general" });
    const body = add(bodies, "circle", { cx: x, cy: y, r: RADIUS, class: "node" });
    body.addEventListener("click", () => show(view.time, cell));
    const [text, labelX, labelY, inside] = drawing.labelOf(cell);
    const name = add(labels, "text", { x: labelX, y: labelY, class: inside ? "name" : "name beside" }, text);
    return {
      body,
      links,
      tooltip: add(body, "title"),
      middle: inside && text ? name : add(labels, "text", { x, y, class: "letter" }),
      fault: add(labels, "text", { x: x + RADIUS, y: y - RADIUS, class: "fault" }),
      faultTimes: new Set(marksOf(node).map(([time]) => time)),
      drawn: null,
    };
  });
}

function drawLink({ path, head, wire, word }, { sent, name, arrived, altered, lost }) {
  const busy = isWord(arrived);
  wire.setAttribute("d", busy || shape.oneWay ? path + head : path);
  wire.classList.toggle("busy", busy);
  wire.classList.toggle("altered", altered);
  wire.classList.toggle("lost", lost);
  const text = lost ? name : altered ? `${sent}→${arrived}` : busy ? name : "";
  word.textContent = text.length > LONGEST_WORD ? `${text.slice(0, LONGEST_WORD - 1)}…` : text;
  word.classList.toggle("long", text.length > 6);
  word.classList.toggle("altered", altered);
  word.classList.toggle("lost", lost);
}

function drawNetwork() {
  shapes.forEach((parts, cell) => {
    const { body, links, tooltip, middle, fault, faultTimes } = parts;
    const entry = entryAt(view.time, cell);
    const mark = nodes[cell].stuck && view.time === ticks ? "?" : faultTimes.has(view.time) ? "✖" : "";
    body.classList.toggle("selected", cell === view.cell);
    if (entry === parts.drawn && !mark) return; // In most ticks, most nodes stay as they are.
    parts.drawn = mark ? null : entry;
    const { colour, letter } = entry.role;
    body.setAttribute("fill", colour);
    body.setAttribute("color", colour);
    tooltip.textContent = `Node ${nodes[cell].name}, ${roleText(entry.role)}`;
    middle.setAttribute("fill", isDark(colour) ? "white" : "black");
    if (middle.classList.contains("letter")) {
      middle.textContent = letter;
      middle.setAttribute("font-size", Math.min(15, 44 / letter.length));
    }
    fault.textContent = mark;
    links.forEach((link, port) => link && drawLink(link, wordAt(view.time, cell, port)));
  });
}
