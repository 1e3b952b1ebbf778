import { Problem } from '#problem';
import { replaceFile } from '../disk.ts';
import { Refusal } from '../terminal/failure.ts';
import { counted, print, type OutputOptions } from '../terminal/output.ts';
import { renderAll } from './diagnostics.ts';
import { readSchemaFiles, STANDARD_INPUT, type SchemaFile } from './files.ts';

interface FormatOptions extends OutputOptions {
  readonly check?: boolean;
}

export async function fmt(path: string, options: FormatOptions): Promise<void> {
  const { files } = await readSchemaFiles(path);
  // All are formatted before any is written, so that a syntax error leaves the folder as it was.
  const results = await Promise.all(files.map(async (file) => ({ file, text: await format(file) })));
  const changed = results.filter(({ file, text }) => text !== file.text);
  const paths = changed.map(({ file }) => file.path);

  if (path === STANDARD_INPUT && !options.check) {
    const source = results[0]?.text ?? '';
    if (options.json) print(options, { source }, '');
    else process.stdout.write(source);
    return;
  }
  if (!options.check) for (const { file, text } of changed) await replaceFile(file.path, file.encode(text));
  else if (changed.length > 0) process.exitCode = 1;
  const lines = paths.map((file) => (options.check ? `${file} is not formatted.` : `Formatted ${file}.`));
  print(options, { changed: paths }, lines.join('\n') || `${counted(files.length, 'file')} already formatted.`);
}

async function format(file: SchemaFile): Promise<string> {
  const { formatSchema } = await import('#schema');
  try {
    return formatSchema(file.text);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const errors = (error.errors ?? []).map((item) => ({ line: 1, column: 1, ...item, file: file.path }));
    const alone = { files: [file], locate: (line: number) => ({ file: file.path, line }) };
    const detail = `${file.path} does not parse, so nothing was changed.`;
    throw new Refusal({ code: error.code, detail, errors }, await renderAll({ ...alone, source: file.text }, errors));
  }
}
