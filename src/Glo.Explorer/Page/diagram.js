// A class diagram in columns: what refers stands to the left of what it refers to.

import { classLink, number, svg } from './dom.js';

const width = 176, columnGap = 52, rowGap = 22, head = 34, line = 18, maxMembers = 9, margin = 14;

const ownMembers = type => type.members.filter(member => member.isOwn);

const cut = (text, length) => text.length > length ? `${text.slice(0, length - 1)}…` : text;

function edgesOf(type) {
  return [
    ...type.base ? [{ to: type.base, row: -1, kind: 'derives' }] : [],
    ...ownMembers(type).flatMap((member, row) => member.targets.map(target => ({
      to: target.name,
      row: Math.min(row, maxMembers),
      kind: target.isDependent ? 'owns' : target.isLazy ? 'lazy' : 'refers',
    }))),
  ];
}

/** A class's rank is the length of the longest way from it. A way that leads back in a circle does not count. */
function rank(box, boxes) {
  if (box.rank == null) {
    box.rank = -1;
    box.rank = Math.max(-1, ...box.edges.map(edge => rank(boxes.get(edge.to), boxes))) + 1;
  }
  return box.rank;
}

function layOut(boxes) {
  const all = [...boxes.values()], columns = [];
  all.forEach(box => (columns[rank(box, boxes)] ??= []).push(box));
  columns.reverse().forEach((column, index) => {
    // Each box wants to be level with those that point at it.
    const idealY = box => {
      const sources = all.filter(other => other.y != null && other.edges.some(edge => edge.to === box.type.name));
      return sources.length ? sources.reduce((sum, other) => sum + other.y, 0) / sources.length : 1e6;
    };
    let y = margin;
    for (const { box } of column.map(box => ({ box, idealY: idealY(box) })).sort((left, right) => left.idealY - right.idealY)) {
      Object.assign(box, { x: margin + index * (width + columnGap), y });
      y += box.height + rowGap;
    }
  });
}

function drawEdge(from, edge, to) {
  const [x1, y1] = [from.x + width, from.y + (edge.row < 0 ? head / 2 : head + 4 + (edge.row + 0.5) * line)];
  const isForward = to.x > from.x, x2 = isForward ? to.x : to.x + width, y2 = to.y + head / 2;
  const bend = isForward ? Math.max((x2 - x1) / 2, 30) : 34;
  return svg('path', {
    class: `edge ${edge.kind}`,
    d: `M${x1} ${y1}C${x1 + bend} ${y1} ${isForward ? x2 - bend : x2 + bend} ${y2} ${x2} ${y2}`,
    'marker-start': edge.kind === 'owns' && 'url(#diamond)',
    'marker-end': edge.kind === 'derives' ? 'url(#triangle)' : 'url(#arrow)',
  });
}

function drawBox({ type, x, y, height }) {
  const members = ownMembers(type);
  const row = (index, left, right, kind) => [
    svg('text', { x: 10, y: head + 17 + index * line, class: kind }, left),
    svg('text', { x: width - 10, y: head + 17 + index * line, class: 'type' }, right),
  ];
  return svg('a', { href: classLink(type.name), 'aria-label': `${type.name} in the diagram` },
    svg('g', { class: 'box', transform: `translate(${x} ${y})` },
      svg('rect', { width, height, rx: 9 }),
      svg('line', { x2: width, y1: head, y2: head }),
      svg('text', { x: 10, y: 22, class: type.isAbstract ? 'name abstract' : 'name' }, cut(type.name, 15)),
      svg('text', { x: width - 10, y: 22, class: 'type' }, number(type.count)),
      members.slice(0, maxMembers).map((member, index) =>
        row(index, cut(member.name, 14), cut(member.targets[0]?.name ?? member.type.replace(/^embedded<|>$/g, ''), 10), member.index && 'indexed')),
      members.length > maxMembers && row(maxMembers, `and ${members.length - maxMembers} more`, '')));
}

const marker = (id, d, refX) =>
  svg('marker', { id, viewBox: '0 0 10 10', refX, refY: 5, markerWidth: 8, markerHeight: 8, orient: 'auto' }, svg('path', { d }));

export function diagram(classes) {
  const boxes = new Map(classes.map(type => [type.name, {
    type,
    edges: edgesOf(type),
    height: head + 10 + Math.min(ownMembers(type).length, maxMembers + 1) * line,
  }]));
  layOut(boxes);
  const all = [...boxes.values()];
  const right = Math.max(0, ...all.map(box => box.x + width)) + 2 * margin, bottom = Math.max(0, ...all.map(box => box.y + box.height)) + margin;
  const picture = svg('svg', { viewBox: `0 0 ${right} ${bottom}`, width: right, role: 'group', 'aria-label': 'Class diagram' },
    svg('defs', null, marker('arrow', 'M1 1 9 5 1 9Z', 9), marker('triangle', 'M1 .5 9.5 5 1 9.5Z', 9.5), marker('diamond', 'M0 5 5 2 10 5 5 8Z', 0)),
    all.map(box => box.edges.map(edge => drawEdge(box, edge, boxes.get(edge.to)))),
    all.map(drawBox));
  picture.style.minWidth = `${right * 0.7}px`;
  return picture;
}
