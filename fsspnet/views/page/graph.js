// Says where a graph's nodes, links and labels are drawn. The layout comes from Python, as the pictures' does.

function graphDrawing() {
  const LETTER_WIDTH = 9;
  const placeOf = (cell) => shape.places[cell];
  const labelOf = (cell) => shape.labels[cell] ?? ["", ...placeOf(cell), true];

  /** Returns the paths for a port's wire. In a two-way link, that is the half at its sender. */
  function linkShape(cell, port) {
    const track = shape.tracks[cell][port];
    const beside = (index, along, across) => {
      const [[fromX, fromY], [x, y]] = track.slice(index - 1);
      const length = Math.hypot(x - fromX, y - fromY) || 1;
      const [dx, dy] = [(x - fromX) / length, (y - fromY) / length];
      return [x + dx * along - dy * across, y + dy * along + dx * across];
    };
    const tip = shape.oneWay ? 6 : track.length - 1;
    const labelled = shape.oneWay ? 4 : 7;
    return {
      path: `M${track.join("L")}`,
      head: `M${beside(tip, -8, -5)}L${track[tip]}L${beside(tip, -8, 5)}`,
      heading: track[labelled].map((at, axis) => at - track[labelled - 1][axis]),
      label: beside(labelled, 0, 12),
      classes: shape.oneWay ? "link arrow" : "link",
    };
  }

  const labelEnds = Object.values(shape.labels).flatMap(([text, x, y]) =>
    [-0.5, 0.5].map((half) => [x + half * LETTER_WIDTH * text.length, y]),
  );
  const tracks = shape.tracks.flatMap((ports) => Object.values(ports).flat());
  const box = boxAround([...shape.places, ...labelEnds, ...tracks], GAP * 0.6);
  return { box, round: true, placeOf, linkShape, labelOf, addBackground() {} };
}
