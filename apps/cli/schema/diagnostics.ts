import type { Diagnostic } from '#schema';
import type { SchemaFiles } from './files.ts';

/** A diagnostic from the checker or from a server, which may leave out all but its place and message. */
export type Finding = Pick<Diagnostic, 'line' | 'column' | 'message'> &
  Partial<Pick<Diagnostic, 'severity' | 'length'>>;

/** The findings with the file that each is in, and its line within that file. */
export function locateAll<Found extends Finding>(
  schema: SchemaFiles,
  findings: readonly Found[],
): (Found & { file: string })[] {
  return findings.map((finding) => ({ ...finding, ...schema.locate(finding.line) }));
}

export async function renderAll(schema: SchemaFiles, findings: readonly Finding[]): Promise<string> {
  const { renderDiagnostic } = await import('#schema');
  const rendered = locateAll(schema, findings).map(({ file, ...finding }) => {
    const text = schema.files.find(({ path }) => path === file)?.text ?? '';
    return renderDiagnostic({ severity: 'error', length: 1, ...finding }, text, file);
  });
  return rendered.join('\n\n');
}
