import { invalidSchema, withDocument } from '../compile.ts';
import { layOut, type Line } from './lines.ts';

const INDENT = '  ';
/** No line is padded to match a longer cell, or one long name could make gigabytes of a short source. */
const WIDEST_CELL = 100;

/** The source in the standard layout. It needs to parse, but not to check; a syntax error is an `invalid_schema`. */
export function formatSchema(source: string): string {
  const { result, diagnostics } = withDocument(source, (document, report) => {
    return report.errorCount === 0 ? layOut(document, report) : undefined;
  });
  if (!result) throw invalidSchema(diagnostics);
  return paragraphs(result).flatMap(align).join('');
}

/** Runs of lines whose columns line up. */
function paragraphs(lines: readonly Line[]): Line[][] {
  const runs: Line[][] = [];
  let kind: Line['kind'] | undefined;
  for (const line of lines) {
    const follows = line.kind === 'comment' || line.kind === 'continuation';
    if (runs.length === 0 || line.blankBefore || (!follows && line.kind !== kind)) runs.push([]);
    runs.at(-1)?.push(line);
    if (!follows) kind = line.kind;
  }
  return runs;
}

function align(lines: readonly Line[]): string[] {
  const widths: number[] = [];
  for (const { kind, cells } of lines) {
    if (kind !== 'field' && kind !== 'setting') continue;
    for (const [column, { length }] of cells.entries()) {
      if (length <= WIDEST_CELL) widths[column] = Math.max(widths[column] ?? 0, length);
    }
  }
  return lines.map(({ indent, blankBefore, cells, remark }) => {
    const padded = cells.map((cell, column) => (column === cells.length - 1 ? cell : cell.padEnd(widths[column] ?? 0)));
    return `${blankBefore ? '\n' : ''}${INDENT.repeat(indent)}${padded.join(' ')}${remark}\n`;
  });
}
