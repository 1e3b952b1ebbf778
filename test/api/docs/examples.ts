/** An HTTP message as a page of the docs writes it. */
export interface Message {
  /** The request line or the status line. */
  readonly start: string;
  readonly headers: Record<string, string>;
  readonly body: string | undefined;
}

export interface Example {
  readonly line: number;
  readonly request: Message;
  readonly response: Message;
}

const ANY = '...';

export function blocksOf(page: string, language: string) {
  const pattern = new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, 'gms');
  return [...page.matchAll(pattern)].map((match) => ({
    text: match[1]!,
    line: page.slice(0, match.index).split('\n').length,
  }));
}

/** Each `http` block with a request must be followed by one with its response. */
export function examplesOf(page: string): Example[] {
  const blocks = blocksOf(page, 'http');
  return blocks.flatMap(({ text, line }, index) => {
    if (index % 2 === 1) return [];
    const answer = blocks[index + 1]?.text;
    if (text.startsWith('HTTP/') || !answer?.startsWith('HTTP/1.1 ')) {
      throw new Error(`Line ${line}: expected a request, and then its response.`);
    }
    return { line, request: parseMessage(text), response: parseMessage(answer) };
  });
}

function parseMessage(text: string): Message {
  const [head = '', ...rest] = text.trim().split('\n\n');
  const [start = '', ...lines] = head.split('\n');
  const headers = lines.map((line) => {
    const colon = line.indexOf(':');
    return [line.slice(0, colon).toLowerCase(), line.slice(colon + 1).trim()];
  });
  return { start, headers: Object.fromEntries(headers), body: rest.length > 0 ? rest.join('\n\n') : undefined };
}

/**
 * `actual`, with "..." wherever `shown` has it, so that the two compare exactly. As a value it stands for any value,
 * and as a key for any further members.
 */
export function abridge(actual: unknown, shown: unknown): unknown {
  if (shown === ANY && actual !== undefined) return ANY;
  if (Array.isArray(actual)) return Array.isArray(shown) ? actual.map((item, at) => abridge(item, shown[at])) : actual;
  if (!isObject(actual) || !isObject(shown)) return actual;
  const keys = Object.keys(ANY in shown ? shown : actual);
  return Object.fromEntries(keys.map((key) => [key, key === ANY ? ANY : abridge(actual[key], shown[key])]));
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
