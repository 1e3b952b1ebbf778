import { EXPRESSION_LENGTH, INDEX_FIELDS } from '../limits.ts';

/** A column against a constant. `null`, `true` and `false` are names. */
export interface SqlTest {
  readonly column: string;
  readonly negated: boolean;
  readonly kind: 'name' | 'number' | 'string';
  readonly text: string;
}

const NAME = String.raw`"(?:[^"]|"")+"|[a-z_]\w*`;
/** Only the casts that PostgreSQL itself writes when it prints an index. Any other could change the value. */
const CAST = String.raw`::(?:text|character varying|bpchar|uuid|bigint|integer|"[^"]+")`;
const COLUMN = String.raw`\((?<cast>${NAME})\)::text|(?<bare>${NAME})`;
const CONSTANT = String.raw`'(?<string>(?:[^']|'')*)'(?:${CAST})?|(?<number>-?\d+)|(?<truth>true|false)`;
const COMPARISON = String.raw`\s*(?<operator>=|<>|!=)\s*(?:${CONSTANT})|\s+is\s+(?:(?<present>not\s+null)|(?<is>null|true|false))`;
const TEST = new RegExp(
  String.raw`(?<open>[\s(]*?)(?<not>not\s+)?(?:${COLUMN})(?:${COMPARISON})?(?<close>[\s)]*)(?:(?<and>\band\b)|$)`,
  'giy',
);

/** Reads a conjunction of simple tests. With AND alone, parentheses mean nothing, so they only have to balance. */
export function parseSqlTests(sql: string): SqlTest[] | undefined {
  if (sql.length > EXPRESSION_LENGTH.max) return undefined;
  const tests: SqlTest[] = [];
  let depth = 0;
  for (const { groups = {} } of sql.matchAll(TEST)) {
    const test = testOf(groups);
    depth += count(groups.open, '(') - count(groups.close, ')');
    if (!test || depth < 0 || tests.push(test) > INDEX_FIELDS.max) return undefined;
    if (!groups.and) return depth === 0 ? tests : undefined;
  }
  return undefined;
}

function testOf(groups: Partial<Record<string, string>>): SqlTest | undefined {
  const { cast, bare, not, operator, string, number, truth, present, is } = groups;
  const name = cast ?? bare ?? '';
  const column = name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name.toLowerCase();
  if (!operator && !present && !is) return { column, negated: false, kind: 'name', text: String(!not) };
  if (not) return undefined;
  const negated = operator ? operator !== '=' : present !== undefined;
  if (string !== undefined) return { column, negated, kind: 'string', text: string.replaceAll("''", "'") };
  if (number !== undefined) return { column, negated, kind: 'number', text: number };
  return { column, negated, kind: 'name', text: (truth ?? is ?? 'null').toLowerCase() };
}

function count(text: string | undefined, character: string): number {
  return (text ?? '').split(character).length - 1;
}
