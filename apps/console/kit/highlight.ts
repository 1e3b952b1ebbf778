/** Longer texts stay plain, since each token costs an element. */
const HIGHLIGHTED_LENGTH = 100_000;

const QUOTED = String.raw`"(?:[^"\\\n]|\\.)*"`;
const NUMBER = String.raw`(?<number>-?\b\d+(?:\.\d+)?(?:[eE][+-]?\d+)?\b)`;

/** A group's name is the colour of what it matches. */
const PATTERNS = {
  json: String.raw`(?<attribute>${QUOTED}(?=:))|(?<string>${QUOTED})|${NUMBER}|(?<keyword>\b(?:true|false|null)\b)`,
  shell: String.raw`(?<string>${QUOTED}|'[^']*')|(?<comment>^#.*)|(?<keyword>^[a-z]+\b)|(?<attribute>(?<= )--?[A-Za-z][\w-]*)`,
  typescript: String.raw`(?<string>${QUOTED}|'(?:[^'\\\n]|\\.)*')|(?<comment>//.*)|${NUMBER}|(?<keyword>\b(?:import|from|export|const|await|async|new|return|function|true|false|null)\b)`,
  sql: String.raw`(?<string>'[^']*')|(?<type>"[^"]*")|(?<comment>--.*)|${NUMBER}|(?<keyword>\b[A-Z]{2,}\b)`,
};

export type Language = keyof typeof PATTERNS;

export interface Token {
  readonly text: string;
  readonly kind?: string;
}

/** Colours for a sample that is only read. The tokens' texts add up to the code. */
export function highlight(code: string, language?: Language): Token[] {
  if (!language || code.length > HIGHLIGHTED_LENGTH) return [{ text: code }];
  const tokens: Token[] = [];
  let end = 0;
  for (const { 0: text, index, groups = {} } of code.matchAll(new RegExp(PATTERNS[language], 'gm'))) {
    tokens.push({ text: code.slice(end, index) }, { text, kind: Object.keys(groups).find((kind) => groups[kind]) });
    end = index + text.length;
  }
  return [...tokens, { text: code.slice(end) }];
}
