export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function qualify(namespace: string, name: string): string {
  return `${quoteName(namespace)}.${quoteName(name)}`;
}

/**
 * A string constant, for DDL and for the schema's own literals; a request's values travel as parameters. It reads the
 * same whatever `standard_conforming_strings` is set to.
 */
export function quoteText(text: string): string {
  if (text.includes('\0')) throw new Error('PostgreSQL text cannot hold NUL');
  const body = text.replaceAll("'", "''");
  return body.includes('\\') ? `E'${body.replaceAll('\\', '\\\\')}'` : `'${body}'`;
}
