import { counted, print, type OutputOptions } from '../terminal/output.ts';
import { locateAll, renderAll } from './diagnostics.ts';
import { readSchemaFiles } from './files.ts';

interface CheckOptions extends OutputOptions {
  readonly strict?: boolean;
}

export async function check(path: string, options: CheckOptions): Promise<void> {
  const files = await readSchemaFiles(path);
  const { checkSchema } = await import('#schema');
  const { schema, diagnostics } = checkSchema(files.source);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  const ok = schema !== undefined && !(options.strict && warnings.length > 0);

  const outcome = schema
    ? `is valid: ${counted(schema.models.size, 'model')}`
    : `has ${counted(errors.length, 'error')}`;
  const summary = `${path} ${outcome}${warnings.length > 0 ? `, ${counted(warnings.length, 'warning')}` : ''}.`;
  const result = {
    ok,
    models: [...(schema?.models.keys() ?? [])],
    errors: locateAll(files, errors),
    warnings: locateAll(files, warnings),
  };
  print(options, result, [await renderAll(files, diagnostics), summary].filter(Boolean).join('\n\n'));
  if (!ok) process.exitCode = 1;
}
