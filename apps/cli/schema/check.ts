import type { FunctionDiagnostic } from '#functions';
import type { Schema } from '#schema';
import { withFunctions, type Release } from '../functions/file.ts';
import { counted, print, type OutputOptions } from '../terminal/output.ts';
import { locateAll, renderAll } from './diagnostics.ts';
import { readSchemaFiles, type SchemaFiles } from './files.ts';

interface CheckOptions extends OutputOptions {
  readonly strict?: boolean;
  readonly functions?: string;
}

export async function check(path: string, options: CheckOptions): Promise<void> {
  const release = await withFunctions(await readSchemaFiles(path), path, options.functions);
  const { checkSchema } = await import('#schema');
  const { schema, diagnostics } = checkSchema(release.source);
  const inCode = await checkCode(release, schema);
  const parts: [SchemaFiles, Omit<FunctionDiagnostic, 'file'>[]][] = [
    [release, [...diagnostics, ...inCode.filter(({ file }) => file === 'source')]],
    [release.functions ?? release, inCode.filter(({ file }) => file === 'functions')],
  ];
  const found = parts.flatMap(([files, findings]) => locateAll(files, findings));
  const errors = found.filter(({ severity }) => severity === 'error');
  const warnings = found.filter(({ severity }) => severity === 'warning');
  const ok = errors.length === 0 && !(options.strict && warnings.length > 0);

  const models = [...(schema?.models.keys() ?? [])];
  const outcome =
    errors.length > 0 ? `has ${counted(errors.length, 'error')}` : `is valid: ${counted(models.length, 'model')}`;
  const subject = release.functions ? `${path} with ${release.functions.files[0]?.path}` : path;
  const summary = `${subject} ${outcome}${warnings.length > 0 ? `, ${counted(warnings.length, 'warning')}` : ''}.`;
  const rendered = await Promise.all(parts.map(([files, findings]) => renderAll(files, findings)));
  print(options, { ok, models, errors, warnings }, [...rendered, summary].filter(Boolean).join('\n\n'));
  if (!ok) process.exitCode = 1;
}

/** The module's top level runs, as at a deploy, and in the same sandbox. */
async function checkCode({ source, functions }: Release, schema: Schema | undefined): Promise<FunctionDiagnostic[]> {
  if (!functions) return [];
  const [{ diagnoseFunctions, ThreadPool }, { normalizeSource }] = await Promise.all([
    import('#functions'),
    import('#schema'),
  ]);
  const pool = new ThreadPool(1);
  const texts = { source: normalizeSource(source), functions: functions.source };
  return diagnoseFunctions(schema, texts, (work) => pool.lend('check', work)).finally(() => pool.endIdle());
}
