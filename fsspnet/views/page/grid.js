// Says where the nodes, links and labels of a line, a ring, a grid, a box or a map are drawn.

function gridDrawing() {
  const HEADINGS = { left: [-1, 0], right: [1, 0], up: [0, -1], down: [0, 1], front: [-0.7, 0.7], back: [0.7, -0.7] };
  const round = shape.kind === "ring";
  const inOneRow = round || shape.kind === "line";
  const n = nodes.length;

  function placeOf(cell) {
    if (!round) return shape.places[cell];
    const radius = GAP / (2 * Math.sin(Math.PI / n));
    const angle = (2 * Math.PI * cell) / n;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  }

  /** Returns the paths for a port's link. One that wraps leaves by the edge, and one to another layer aslant. */
  function linkShape(cell, port) {
    const [x, y] = placeOf(cell);
    const [toX, toY] = placeOf(nodes[cell].targets[port]);
    const [dx, dy] = round ? [(toX - x) / GAP, (toY - y) / GAP] : HEADINGS[shape.sends[port]];
    const deep = !round && dx !== 0 && dy !== 0;
    const wraps = !round && !deep && dx * (toX - x) + dy * (toY - y) < 0;
    const twin = round && n === 2; // both of a cell's links lead to the same neighbour
    const side = deep || (shape.oneWay && !twin) ? 0 : twin && port === 1 ? 10 : 4;
    const at = (along, across) => [x + dx * along - dy * across, y + dy * along + dx * across];
    const end = deep ? GAP * 0.55 : wraps ? GAP * 0.7 : GAP - RADIUS - 1;
    const head = `M${at(end - 7, side - 4)}L${at(end, side)}L${at(end - 7, side + 4)}`;
    return {
      path: `M${at(RADIUS, side)}L${at(end, side)}`,
      head,
      heading: deep ? [1, 0] : [dx, dy],
      label: deep ? at(end + 3, 0) : at((RADIUS + end) / 2, side + 10),
      classes: ["link", wraps && "wraps", deep && "deep", shape.oneWay && "arrow"].filter(Boolean).join(" "),
    };
  }

  const places = nodes.map((_, cell) => placeOf(cell));
  const box = boxAround(places, ["box", "map"].includes(shape.kind) ? GAP * 1.2 : GAP * 0.8);

  /** Returns a point above a line's cell or outside a ring's. A negative distance gives the other side. */
  function beside(cell, distance) {
    const angle = round ? (2 * Math.PI * cell) / n : 0;
    return [places[cell][0] + distance * Math.sin(angle), places[cell][1] - distance * Math.cos(angle)];
  }

  function addBackground(shading, labels) {
    for (const cell of inOneRow && !(round && n < 6) ? generals : []) {
      const [x, y] = beside(cell, -33);
      add(labels, "text", { x, y, class: "caption" }, "general");
    }
    if (shape.kind === "map") {
      const [x, y, width, height] = box;
      add(shading, "rect", { x, y, width, height, class: "wall" });
      const squares = places.map(([x, y]) => `M${x - GAP / 2},${y - GAP / 2}h${GAP}v${GAP}h${-GAP}z`);
      add(shading, "path", { d: squares.join(""), class: "floor" });
    }
    if (shape.kind === "box") {
      const [layers, rows, columns] = shape.sides;
      for (let layer = 0; layer < layers; layer++) {
        const [x, y] = places[layer * rows * columns];
        const middle = { x: x + (GAP * (columns - 1)) / 2, y: y - GAP * 0.85 };
        add(labels, "text", { ...middle, class: "layer" }, `layer ${layer}`);
      }
    }
  }

  /** Returns a label's text, x, y and whether it is inside its node. A box's label leaves out the layer. */
  function labelOf(cell) {
    const { name } = nodes[cell];
    if (inOneRow) return [name, ...beside(cell, 33), false];
    return [shape.kind === "box" ? name.slice(name.indexOf(",") + 1) : name, ...places[cell], true];
  }

  return { box, round, placeOf, linkShape, labelOf, addBackground };
}
