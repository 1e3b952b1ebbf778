import { Graph, layout } from '@dagrejs/dagre';
import type { OutlineField, OutlineModel } from '#codegen';
import { linksOf, type End, type Link } from './links.ts';

export const CARD_WIDTH = 240;
export const HEADER_HEIGHT = 36;
export const ROW_HEIGHT = 24;
/** Keys are listed whatever their number. */
const CARD_ROWS = 16;
const GAP = 56;
/** The straight run of a line beside a card, where its cardinality is drawn. */
const STUB = 22;
/** Of the screen that the whole is to be fitted into. */
const ASPECT = 1.7;

interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Card extends Point {
  readonly model: OutlineModel;
  readonly fields: readonly OutlineField[];
  readonly hidden: number;
  readonly height: number;
}

export interface Line extends Link {
  readonly path: string;
}

export interface Diagram {
  readonly cards: readonly Card[];
  readonly lines: readonly Line[];
}

interface Island {
  readonly width: number;
  readonly height: number;
  readonly cards: readonly Card[];
  readonly bends: ReadonlyMap<Link, readonly Point[]>;
}

/** Parents stand left of their children. Groups that no relation joins are laid out apart, and packed in rows. */
export function layOut(models: readonly OutlineModel[], keysOnly: boolean): Diagram {
  const links = linksOf(models);
  const islands = groupsOf(models, links)
    .map((group) =>
      layOutIsland(
        group.map((model) => cardOf(model, keysOnly)),
        links,
      ),
    )
    .sort((one, other) => other.width * other.height - one.width * one.height);
  const area = islands.reduce((sum, { width, height }) => sum + (width + GAP) * (height + GAP), 0);
  const rowWidth = Math.max(Math.sqrt(area * ASPECT), ...islands.map(({ width }) => width));

  const cards = new Map<string, Card>();
  const lines: Line[] = [];
  let [left, top, bottom] = [0, 0, 0];
  for (const island of islands) {
    if (left + island.width > rowWidth + CARD_WIDTH / 2) [left, top] = [0, bottom + GAP];
    const shift = <Place extends Point>(place: Place): Place => ({ ...place, x: place.x + left, y: place.y + top });
    for (const card of island.cards) cards.set(card.model.name, shift(card));
    for (const [link, bends] of island.bends) lines.push({ ...link, path: pathOf(link, bends.map(shift), cards) });
    left += island.width + GAP;
    bottom = Math.max(bottom, top + island.height);
  }
  return { cards: [...cards.values()], lines };
}

function cardOf(model: OutlineModel, keysOnly: boolean): Card {
  const isKey = ({ key, relation }: OutlineField): boolean => key || relation !== null;
  const room = keysOnly ? 0 : Math.max(0, CARD_ROWS - model.fields.filter(isKey).length);
  const others = new Set(model.fields.filter((field) => !isKey(field)).slice(0, room));
  const fields = model.fields
    .filter((field) => isKey(field) || others.has(field))
    .sort((one, other) => Number(other.key) - Number(one.key));
  const hidden = model.fields.length - fields.length;
  return {
    model,
    fields,
    hidden,
    x: 0,
    y: 0,
    height: HEADER_HEIGHT + (fields.length + Math.sign(hidden)) * ROW_HEIGHT + 4,
  };
}

function groupsOf(models: readonly OutlineModel[], links: readonly Link[]): OutlineModel[][] {
  const groups = new Map(models.map((model) => [model.name, [model]]));
  for (const { parent, child } of links) {
    const [one, other] = [groups.get(parent.model), groups.get(child.model)];
    if (!one || !other || one === other) continue;
    one.push(...other);
    for (const { name } of other) groups.set(name, one);
  }
  return [...new Set(groups.values())];
}

function layOutIsland(cards: readonly Card[], all: readonly Link[]): Island {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ rankdir: 'LR', ranksep: 110, nodesep: 28, edgesep: 12 });
  for (const { model, height } of cards) graph.setNode(model.name, { width: CARD_WIDTH, height });
  const links = all.filter(({ child }) => graph.hasNode(child.model));
  const between = links.filter(({ parent, child }) => parent.model !== child.model);
  for (const { id, parent, child } of between) graph.setEdge(parent.model, child.model, {}, id);
  layout(graph);
  const { width, height } = graph.graph() as { width: number; height: number };
  const bendsOf = (link: Link): Point[] => {
    if (!between.includes(link)) return [];
    const { points } = graph.edge(link.parent.model, link.child.model, link.id) as { points: Point[] };
    // A line passes each column of cards at a point of its own. The points between the columns only add wobble.
    return points.slice(1, -1).filter((_, index) => index % 2 === 1);
  };
  return {
    width,
    height,
    bends: new Map(links.map((link) => [link, bendsOf(link)])),
    cards: cards.map((card) => {
      const { x, y } = graph.node(card.model.name) as Point;
      return { ...card, x: x - CARD_WIDTH / 2, y: y - card.height / 2 };
    }),
  };
}

function pathOf({ parent, child }: Link, bends: readonly Point[], cards: ReadonlyMap<string, Card>): string {
  const anchor = ({ model, field }: End, side: number): Point => {
    const { x = 0, y = 0, fields = [] } = cards.get(model) ?? {};
    const row = fields.findIndex(({ name }) => name === field);
    return {
      x: x + (side > 0 ? CARD_WIDTH : 0),
      y: y + (row === -1 ? HEADER_HEIGHT / 2 : HEADER_HEIGHT + (row + 0.5) * ROW_HEIGHT),
    };
  };
  if (parent.model === child.model) {
    const [from, to] = [anchor(parent, 1), anchor(child, 1)];
    const drop = to.y - from.y || 12;
    return `M${from.x},${from.y} h${STUB} c20,0 20,${drop} 0,${drop} h${-STUB}`;
  }
  // In a cycle one line runs leftwards.
  const way = anchor(child, 1).x > anchor(parent, 1).x ? 1 : -1;
  const [from, to] = [anchor(parent, way), anchor(child, -way)];
  const runs = [
    ...bends.map(({ x, y }) => ({ x: x - (way * CARD_WIDTH) / 2, y, length: way * CARD_WIDTH })),
    { x: to.x - way * STUB, y: to.y, length: way * STUB },
  ];
  let last = { x: from.x + way * STUB, y: from.y };
  let path = `M${from.x},${from.y} H${last.x}`;
  for (const { x, y, length } of runs) {
    const middle = (last.x + x) / 2;
    path += ` C${middle},${last.y} ${middle},${y} ${x},${y} h${length}`;
    last = { x: x + length, y };
  }
  return path;
}
