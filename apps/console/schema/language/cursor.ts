import type { Token } from './tokens.ts';

/** A bracket that is open at the cursor. */
export interface Frame {
  readonly bracket: string;
  /** The bracket's index among the tokens. */
  readonly at: number;
  /** The token before it: an attribute, a function, or neither. */
  readonly callee: string;
  /** How many commas have passed. */
  argument: number;
  label: string | undefined;
}

export interface Cursor {
  /** Those before the one being typed, without comments. */
  readonly tokens: readonly Token[];
  readonly partial: Token | undefined;
  /** Where a suggestion's text begins. */
  readonly from: number;
}

/** Undefined where nothing is to be suggested: in a comment, in a number or just after a closing quote. */
export function cursorAt(all: readonly Token[], position: number): Cursor | undefined {
  const before = all.filter(({ from }) => from < position);
  const last = before.at(-1);
  const partial = last && last.to >= position && last.kind !== 'symbol' ? last : undefined;
  if (partial?.kind === 'comment' || partial?.kind === 'number') return undefined;
  const tokens = before.filter((token) => token !== partial && token.kind !== 'comment');
  if (partial?.kind !== 'string') return { tokens, partial, from: partial?.from ?? position };
  if (partial.to === position && /^(["']).*\1$/.test(partial.text)) return undefined;
  // "read, upd" is a list of its own.
  const typed = partial.text.slice(0, position - partial.from);
  return { tokens, partial, from: partial.from + typed.search(/[^"', ]*$/) };
}

/** Outermost first. */
export function openFrames(tokens: readonly Token[]): Frame[] {
  let frames: Frame[] = [];
  for (const [at, { text }] of tokens.entries()) {
    const callee = tokens[at - 1]?.text ?? '';
    const top = frames.at(-1);
    // A bracket that an earlier line left open ends here.
    if (text.startsWith('@@')) frames = frames.slice(0, 1);
    else if ('([{'.includes(text)) frames.push({ bracket: text, at, callee, argument: 0, label: undefined });
    else if (')]}'.includes(text)) frames.pop();
    else if (top && text === ',') Object.assign(top, { argument: top.argument + 1, label: undefined });
    else if (top && text === ':') top.label = callee;
  }
  return frames;
}
