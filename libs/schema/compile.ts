import { createHash } from 'node:crypto';
import { andMore, Problem } from '#problem';
import { checkDocument } from './check/document.ts';
import { normalizeSource, type Diagnostic } from './diagnostic.ts';
import { SCHEMA_SIZE } from './limits.ts';
import { Report } from './report.ts';
import type { Schema } from './schema.ts';
import { parseDocument, type Document } from './syntax/parse.ts';

export interface CheckResult {
  /** Present when no diagnostic is an error. */
  readonly schema?: Schema;
  readonly diagnostics: readonly Diagnostic[];
}

/** `functions` is carried along as it is: #functions checks it. */
export function checkSchema(source: string, functions?: string): CheckResult {
  const { result: checked, diagnostics } = withDocument(source, checkDocument);
  if (!checked) return { diagnostics };
  const digest = createHash('sha256').update(source);
  // No valid source holds a NUL, so no other pair gives the same text.
  if (functions !== undefined) digest.update(`\0${functions}`);
  return { schema: { hash: digest.digest('hex'), functions, ...checked }, diagnostics };
}

export function compileSchema(source: string, functions?: string): Schema {
  const { schema, diagnostics } = checkSchema(source, functions);
  if (!schema) throw invalidSchema(diagnostics);
  return schema;
}

/** For a source that was deployed. It passed its check then, so a fault now is this release's and not the caller's. */
export function compileStored(source: string, functions: string | null): Schema {
  const { schema, diagnostics } = checkSchema(source, functions ?? undefined);
  if (schema) return schema;
  const detail = 'This Terrace cannot read a schema that a newer one has deployed. Upgrade this process.';
  throw new Problem('unavailable', detail, { cause: invalidSchema(diagnostics) });
}

export function invalidSchema(diagnostics: readonly Diagnostic[]): Problem {
  const errors = diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ line, column, code, message }) => ({ line, column, code, message }));
  const [first] = errors;
  const detail = `The schema is not valid at line ${first?.line}, column ${first?.column}: ${first?.message}${andMore(errors)}`;
  return new Problem('invalid_schema', detail, { errors });
}

/** Parses the source and hands it on, faults and all. There is a result only when no stage found an error. */
export function withDocument<Result>(
  source: string,
  use: (document: Document, report: Report) => Result,
): { result?: Result; diagnostics: Diagnostic[] } {
  const oversized = Buffer.byteLength(source) > SCHEMA_SIZE.max;
  const report = new Report(oversized ? '' : normalizeSource(source));
  const result = report.collect(() => {
    if (oversized) return report.exceeded({ start: 0, end: 0 }, SCHEMA_SIZE);
    // The source is stored as text, so this holds in comments too.
    const start = report.source.search(/[\0\p{Surrogate}]/u);
    if (start === -1) return use(parseDocument(report), report);
    return report.error(
      { start, end: start + 1 },
      'syntax',
      'A schema cannot hold NUL or broken Unicode. Save it as UTF-8.',
    );
  });
  return { result: report.errorCount === 0 ? result : undefined, diagnostics: report.diagnostics() };
}

/** What a tenant has before its first deploy. */
export const EMPTY_SCHEMA: Schema = compileSchema('');
