const IGNORES_CASE = /\(\?[a-zA-Z]*i/;
const RANGE_PAST_U07FF = /-(?:\\?[\u0800-\uFFFF]|\\x\{0*(?:[89a-f][\da-f]{2}|[1-9a-f][\da-f]{3,})\})/i;
const RANGE_PAST_ASCII = /-(?:\\?[\u0080-\uFFFF]|\\[x0-7])/g;
const UNICODE_CLASS = /\\p/gi;
/** Quoted text, an escape, a class, a count, or any other character. */
const TOKEN = /\\Q.*?(?:\\E|$)|\\[pPx]\{\w*\}|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\{(\d+)(?:,(\d*))?\}|./gs;

/** About as slow to build as this many instructions. */
const TABLE_WORK = 500;
/** RE2 refuses a higher count by itself, with a better message. */
const HIGHEST_COUNT = 1000;

/** RE2 folds the case of a range one character at a time. */
export function foldsWideRange(pattern: string): boolean {
  return IGNORES_CASE.test(pattern) && RANGE_PAST_U07FF.test(pattern);
}

/** What compiling will cost, in instructions, known before any of it is spent. */
export function compileWork(pattern: string): number {
  const folded = IGNORES_CASE.test(pattern) ? (pattern.match(RANGE_PAST_ASCII)?.length ?? 0) : 0;
  return expandedLength(pattern) + TABLE_WORK * (folded + (pattern.match(UNICODE_CLASS)?.length ?? 0));
}

/** The length with every count written out: `(ab){3}` is as long as `(ab)(ab)(ab)`. */
function expandedLength(pattern: string): number {
  const groupStarts: number[] = [];
  let length = 0;
  let atomStart = 0;
  for (const [token, least, most] of pattern.matchAll(TOKEN)) {
    if (least !== undefined) {
      const count = Math.max(Number(least), Number(most ?? 0), 1);
      if (count <= HIGHEST_COUNT) length += (length - atomStart) * (count - 1);
      continue;
    }
    if (token === '(') groupStarts.push(length);
    atomStart = token === ')' ? (groupStarts.pop() ?? 0) : length;
    length += token.startsWith('\\Q') ? token.length : 1;
  }
  return length;
}
