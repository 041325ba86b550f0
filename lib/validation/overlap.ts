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

/** The axis along which the boxes are furthest apart, measured in their own size. */
function bestSplit(boxes: readonly Box[], { low, high }: Box): number {
  const spreads = AXES.map((axis) => {
    let sizes = 0;
    for (const box of boxes) sizes += box.high[axis] - box.low[axis];
    return (high[axis] - low[axis]) / sizes;
  });
  return spreads.indexOf(Math.max(...spreads));
}

function build(boxes: Box[]): Tree {
  if (boxes.length === 1) return { bounds: boxes[0], children: [] };
  const bounds = {
    low: AXES.map((axis) => boxes.reduce((least, box) => Math.min(least, box.low[axis]), Infinity)),
    high: AXES.map((axis) => boxes.reduce((most, box) => Math.max(most, box.high[axis]), -Infinity)),
    index: -1,
  };
  const axis = bestSplit(boxes, bounds);
  boxes.sort((a, b) => a.low[axis] + a.high[axis] - b.low[axis] - b.high[axis]);
  const half = boxes.length >> 1;
  return { bounds, children: [build(boxes.slice(0, half)), build(boxes.slice(half))] };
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
