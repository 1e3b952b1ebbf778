import { ExactNumber, isJsonArray, isJsonObject, keysOf, type Json } from './json.ts';

// `JSON.parse` reads a text in which small integers stand for the numbers that it would change. They cost it no memory,
// and one number in the place of another leaves a text as valid as it was.

/** Stand-ins count down from here. A text's own numbers that are as low get one too, so none is taken for another. */
const FIRST = -1_000_000_000;

/** Pieces that are joined soon are collected cheaply. Kept to the end, each would be copied by the collector first. */
const PIECES_AT_ONCE = 2000;

/** A whole token that is a number. */
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\d.eE+-])/y;

export function isInexact(token: string, value: number): boolean {
  return String(value) !== token;
}

export function looksLikeStandIn(value: number): boolean {
  return value <= FIRST;
}

/** `starts` are where the numbers that need a stand-in begin. Undefined for a text that is not JSON. */
export function parseWithStandIns(text: string, starts: readonly number[]): Json | undefined {
  const ends = starts.map((start) => endOfNumber(text, start));
  if (ends.includes(0)) return undefined;
  let json: Json;
  try {
    json = JSON.parse(withStandIns(text, starts, ends)) as Json;
  } catch {
    return undefined;
  }
  return restored(json, (index) => {
    const token = text.slice(starts[index], ends[index]);
    const value = Number(token);
    return isInexact(token, value) ? new ExactNumber(token) : value;
  });
}

/** 0 for what is no number. */
function endOfNumber(text: string, start: number): number {
  NUMBER.lastIndex = start;
  return NUMBER.test(text) ? NUMBER.lastIndex : 0;
}

function withStandIns(text: string, starts: readonly number[], ends: readonly number[]): string {
  let result = '';
  let pieces: (string | number)[] = [];
  for (let index = 0; index < starts.length; index++) {
    pieces.push(text.slice(index === 0 ? 0 : ends[index - 1], starts[index]), FIRST - index);
    if (pieces.length < PIECES_AT_ONCE) continue;
    result += pieces.join('');
    pieces = [];
  }
  return result + pieces.join('') + text.slice(ends.at(-1));
}

/** Changes `json` in place. */
function restored(json: Json, numberAt: (index: number) => Json): Json {
  if (typeof json === 'number') return looksLikeStandIn(json) ? numberAt(FIRST - json) : json;
  if (isJsonArray(json)) {
    const items = json as Json[];
    for (let at = 0; at < items.length; at++) items[at] = restored(items[at] ?? null, numberAt);
  } else if (isJsonObject(json)) {
    const members = json as Record<string, Json>;
    // Each key is an own property already, so assigning to `__proto__` sets data and not the prototype.
    for (const key of keysOf(json)) {
      const member = members[key] ?? null;
      const own = restored(member, numberAt);
      if (own !== member) members[key] = own;
    }
  }
  return json;
}
