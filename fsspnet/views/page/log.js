// Shows the selected node's log. Only the rows near the selected time are in the document.

const MOST_NEIGHBOURS_LISTED = 12;
const LOG_ROWS = 200;
const log = { cell: null, full: false, lines: [], first: null, rows: [] };

/** Names a graph's ports after their neighbours, and numbers repeated links. */
function portNames(cells) {
  const seen = new Map();
  return cells.map((cell) => {
    if (cell === null) return null;
    seen.set(cell, (seen.get(cell) ?? 0) + 1);
    const repeated = cells.indexOf(cell) !== cells.lastIndexOf(cell);
    return repeated ? `${nodes[cell].name} #${seen.get(cell)}` : nodes[cell].name;
  });
}

/** Returns the names of a node's input ports and output ports. A grid's are its sides, as in "left". */
function portsOf(node) {
  return shape.reads ? [shape.reads, shape.sends] : [node.sources, node.targets].map(portNames);
}

function linksText(node) {
  const list = (verb, cells, ports) => {
    const names = shape.reads
      ? cells.map((cell, port) => `${cell === null ? "the border" : `node ${nodes[cell].name}`} (${ports[port]})`)
      : ports.filter((name) => name !== null);
    const more = names.length - MOST_NEIGHBOURS_LISTED;
    const listed = names.slice(0, MOST_NEIGHBOURS_LISTED).join(", ") || "no node";
    return more > 0 ? `${verb} ${listed} and ${more} more` : `${verb} ${listed}`;
  };
  const [reads, sends] = portsOf(node);
  if (!shape.oneWay) return list("next to", node.targets, sends);
  return `${list("hears", node.sources, reads)} · ${list("sends to", node.targets, sends)}`;
}

/** Describes the words on a node's ports, naming together the ports that carry the same. */
function phrase(words, preposition, ports) {
  const portsByWord = new Map();
  words.forEach((word, port) => {
    if (word === null) return;
    if (!portsByWord.has(word)) portsByWord.set(word, []);
    portsByWord.get(word).push(ports[port]);
  });
  return [...portsByWord].map(([word, names]) => `${word} ${preposition} ${names.join(", ")}`).join("; ");
}

/** Returns a word's text, or null to leave it out. The full log adds numbers, and a grid's silent ports and borders. */
function wordText(word, name, linked) {
  const everyPort = log.full && shape.reads;
  if (!linked) return everyPort ? "border" : null;
  if (!isWord(word)) return everyPort ? word : null;
  return log.full && name !== word ? `${name} (${word})` : name;
}

function lineAt(time, cell, [reads, sends]) {
  const node = nodes[cell];
  const { state, role, received, sent, names } = entryAt(time, cell);
  const heard = received.map((word, port) => {
    const sender = node.sources[port];
    const sending = sender !== null && time > 1 ? wordAt(time - 1, sender, node.sourcePorts[port]) : null;
    if (sending?.altered) return `${isWord(word) ? word : "nothing"} (by a fault)`;
    return wordText(word, sending?.sent === word ? sending.name : word, sender !== null);
  });
  const said = sent.map((word, port) => wordText(word, names[port] ?? word, node.targets[port] !== null));
  const texts = [phrase(heard, "from", reads), phrase(said, "to", sends), ...(log.full ? [state] : [])];
  return { from: time, to: time, role, texts };
}

/** Returns the lines of a node's log. Ticks in which nothing changes share a line. */
function storyOf(cell) {
  const node = nodes[cell];
  const ports = portsOf(node);
  const notes = new Map();
  const note = (time, text) => notes.set(time, [...(notes.get(time) ?? []), text]);
  for (const [time, kind, detail] of node.faults) note(time, `✖ ${kind}: ${detail}`);
  if (node.stuck) note(ticks, `? stuck: ${node.stuck}`);
  const lines = [];
  for (let time = 1; time <= ticks; time++) {
    const line = { ...lineAt(time, cell, ports), notes: notes.get(time) ?? [] };
    const last = lines.at(-1);
    const same = last?.role === line.role && last.texts.every((text, at) => text === line.texts[at]);
    if (same && !log.full && !last.notes.length && !line.notes.length) last.to = time;
    else lines.push(line);
  }
  return lines;
}

function openLog() {
  const node = nodes[view.cell];
  Object.assign(log, { cell: view.cell, first: null });
  log.lines = storyOf(view.cell);
  const when = (verb, time) => (time ? `${verb} at ${time}` : `never ${verb}`);
  const facts = [when("woke", node.wokeAt), when("fired", node.firedAt), severalWorkers && `worker ${node.worker}`];
  byId("node-title").textContent = `Node ${node.name}${generals.has(view.cell) ? ", the general" : ""}`;
  byId("node-record").textContent = [...facts, node.stuck].filter(Boolean).join(" · ");
  byId("node-links").textContent = linksText(node);
  const header = byId("log").querySelector("thead tr");
  header.replaceChildren();
  for (const name of ["time", "role", "heard", "sent", ...(log.full ? ["state"] : [])]) add(header, "th", {}, name);
}

function listLines(first) {
  const body = byId("log").querySelector("tbody");
  body.replaceChildren();
  log.first = first;
  log.rows = log.lines.slice(first, first + LOG_ROWS).map(({ from, to, role, texts, notes }) => {
    const row = add(body, "tr");
    add(row, "td", {}, from === to ? from : `${from}–${to}`);
    const { name, letter } = role;
    const roleCell = add(row, "td", { title: roleText(role) }, run.isTable && name !== letter ? `${letter} (${name})` : name);
    roleCell.style.setProperty("--colour", role.colour);
    for (const text of texts) add(row, "td", {}, text);
    row.addEventListener("click", () => show(from, view.cell));
    for (const text of notes) add(add(body, "tr", { class: "struck" }), "td", { colspan: 2 + texts.length }, text);
    return row;
  });
}

function drawLog() {
  if (log.cell !== view.cell) openLog();
  const now = log.lines.findIndex((line) => line.to >= view.time);
  const stride = LOG_ROWS / 4;
  const first = clamp(stride * Math.round(now / stride - 2), 0, log.lines.length - LOG_ROWS);
  if (first !== log.first) listLines(first);
  byId("node-role").textContent = `Now ${roleText(entryAt(view.time, view.cell).role)}`;
  log.rows.forEach((row, at) => row.classList.toggle("now", first + at === now));
  byId("log").scrollTop = log.rows[now - first].offsetTop - byId("log").clientHeight / 2;
}

function setFullLog(full) {
  log.full = full;
  byId("full").setAttribute("aria-pressed", full);
  openLog();
  drawLog();
}
