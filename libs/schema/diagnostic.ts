export type DiagnosticCode =
  | 'syntax'
  | 'limit_exceeded'
  | 'duplicate'
  | 'invalid_name'
  | 'unknown_name'
  | 'unknown_type'
  | 'unknown_attribute'
  | 'invalid_attribute'
  | 'invalid_argument'
  | 'invalid_field'
  | 'invalid_value'
  | 'invalid_index'
  | 'invalid_relation'
  | 'invalid_expression'
  | 'type_mismatch'
  | 'cycle'
  | 'left_out'
  | 'substituted'
  | 'anonymous_write';

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly code: DiagnosticCode;
  readonly message: string;
  /** From 1. */
  readonly line: number;
  /** From 1, in UTF-16 code units. */
  readonly column: number;
  readonly length: number;
}

const EXCERPT_WIDTH = 160;

/** The diagnostic as a compiler prints it: place, message, the source line, and a mark under the fault. */
export function renderDiagnostic(diagnostic: Omit<Diagnostic, 'code'>, source: string, file = 'schema'): string {
  const { severity, message, line, column, length } = diagnostic;
  const text = normalizeSource(source).split('\n', line)[line - 1] ?? '';
  const from = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const excerpt = printable(text.slice(from, from + EXCERPT_WIDTH));
  const offset = column - 1 - from;
  const mark = '^'.repeat(Math.max(1, Math.min(length, excerpt.length - offset)));
  const gutter = ' '.repeat(String(line).length);
  return [
    `${file}:${line}:${column}: ${severity}: ${printable(message)}`,
    ` ${line} | ${excerpt}`.trimEnd(),
    ` ${gutter} | ${' '.repeat(offset)}${mark}`,
  ].join('\n');
}

/** Drops a byte-order mark and gives every line the same ending, neither of which moves a line or a column. */
export function normalizeSource(source: string): string {
  return source.replace(/^\uFEFF/, '').replaceAll(/\r\n?/g, '\n');
}

/** Control characters would let a schema write escape sequences to a terminal. */
function printable(text: string): string {
  return text.replaceAll(/\p{Cc}/gu, ' ');
}
