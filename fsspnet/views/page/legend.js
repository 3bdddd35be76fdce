// Builds the legend, with only the roles, words and marks that this run has.

function addKey(symbol, name, meaning = "") {
  const item = add(byId("legend"), "li");
  const swatch = add(item, "i", {}, symbol);
  const text = add(item, "div");
  add(text, "span", {}, name);
  if (meaning) text.append(` ${meaning}`);
  return swatch;
}

function fill(swatch, colour) {
  swatch.className = "filled";
  Object.assign(swatch.style, { background: colour, color: isDark(colour) ? "white" : "black" });
}

function buildLegend() {
  const rank = ({ key }) => ({ latent: -1, firing: 1 })[key] ?? 0;
  for (const role of [...run.roles].sort((one, other) => rank(one) - rank(other))) {
    const starts = entryAt(1, run.generals[0]).role === role;
    const meaning = role.meaning || (starts ? "is the general's first state" : "");
    fill(addKey(role.letter === role.name ? "" : role.letter, role.name, meaning), role.colour);
  }
  addKey("◎", generals.size > 1 ? "the generals" : "the general", "awake at time 1, when all others sleep");
  const sendsStates = run.isTable && run.entries.some(([, , , , names]) => names.length);
  const travels = sendsStates ? "tells a neighbour the sender's state" : "is read one tick after it is sent";
  for (const [name, meaning] of [["a word", travels], ...run.words]) addKey("→", name, meaning).style.color = run.wireColours.right;
  if (nodes.some((node) => marksOf(node).length)) addKey("✖", "fault", "strikes this node, or a word that it sends");
  if (nodes.some((node) => Object.keys(node.altered).length)) {
    addKey("→", "altered word", "was changed by a fault; dashed if nothing arrived").style.color = ALTERED;
  }
  if (nodes.some((node) => node.stuck)) addKey("?", "stuck", "has no rule for what it read");
  const workers = severalWorkers ? Math.min(nodes.at(-1).worker + 1, WORKER_SHADES.length) : 0;
  for (let worker = 0; worker < workers; worker++) fill(addKey("", `worker ${worker}`), workerShade(worker));
}
