/** Half-open ranges on five axes: level, layer, x, y and z. */
export interface Box {
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** The region that it came from. */
  readonly index: number;
}

interface Tree {
  readonly bounds: Box;
  readonly children: readonly Tree[];
}

const AXES = [0, 1, 2, 3, 4];

function intersects(a: Box, b: Box): boolean {
  for (const axis of AXES) if (a.low[axis] >= b.high[axis] || b.low[axis] >= a.high[axis]) return false;
  return true;
}

const isSolid = ({ low, high }: Box): boolean => AXES.every((axis) => low[axis] < high[axis]);

function boundsOf(boxes: readonly Box[]): { bounds: Box; sizes: number[] } {
  const [low, high, sizes] = [[...boxes[0].low], [...boxes[0].high], [0, 0, 0, 0, 0]];
  for (const box of boxes) {
    for (let axis = 0; axis < AXES.length; axis++) {
      low[axis] = Math.min(low[axis], box.low[axis]);
      high[axis] = Math.max(high[axis], box.high[axis]);
      sizes[axis] += box.high[axis] - box.low[axis];
    }
  }
  return { bounds: { low, high, index: -1 }, sizes };
}

function build(boxes: readonly Box[]): Tree {
  if (boxes.length === 1) return { bounds: boxes[0], children: [] };
  const { bounds, sizes } = boundsOf(boxes);
  // The cut goes through the middle of the axis along which the boxes are furthest apart, measured in their own size.
  const spreads = AXES.map((each) => (bounds.high[each] - bounds.low[each]) / sizes[each]);
  const axis = spreads.indexOf(Math.max(...spreads));
  const isFirst = ({ low, high }: Box): boolean => low[axis] + high[axis] < bounds.low[axis] + bounds.high[axis];
  let halves = [boxes.filter(isFirst), boxes.filter((box) => !isFirst(box))];
  // A lopsided cut would make the tree deep, so then it goes through the median, which costs a sort.
  if (Math.min(halves[0].length, halves[1].length) * 4 < boxes.length) {
    const sorted = boxes.toSorted((a, b) => a.low[axis] + a.high[axis] - b.low[axis] - b.high[axis]);
    halves = [sorted.slice(0, boxes.length >> 1), sorted.slice(boxes.length >> 1)];
  }
  return { bounds, children: halves.map(build) };
}

function search({ bounds, children }: Tree, box: Box): Box | undefined {
  if (!intersects(bounds, box)) return undefined;
  return children.length === 0 ? bounds : (search(children[0], box) ?? search(children[1], box));
}

/** Pairs each written box with a read box that it meets. A bounding volume tree keeps this near n log n. */
export function findOverlaps(reads: readonly Box[], writes: readonly Box[]): [read: Box, write: Box][] {
  const solid = reads.filter(isSolid);
  if (solid.length === 0) return [];
  const tree = build(solid);
  const pairs: [Box, Box][] = [];
  for (const write of writes) {
    const read = isSolid(write) && search(tree, write);
    if (read) pairs.push([read, write]);
  }
  return pairs;
}
