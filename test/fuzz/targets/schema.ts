import assert from 'node:assert/strict';
import { jsonSchemaDocument } from '#codegen';
import { ANONYMOUS, modelAbilities } from '#query';
import { checkSchema, formatSchema, renderDiagnostic } from '#schema';
import { surely, type Target } from '../engine/target.ts';
import { schemaSource } from '../grammars/schema.ts';

/** The checker and the formatter, and what is built from a schema that they accept. */
export const schema: Target = {
  generate: (random) => schemaSource(random, { withRoutines: true }),
  async run(input) {
    const source = input.toString();
    const { schema: checked, diagnostics } = checkSchema(source);
    assert.equal(
      !checked,
      diagnostics.some(({ severity }) => severity === 'error'),
      'A refusal needs an error',
    );
    for (const diagnostic of diagnostics) renderDiagnostic(diagnostic, source, 'schema.terrace');

    const formatted = await (checked ? surely('Formatting', () => formatSchema(source)) : formatSchema(source));
    // Aligning adds spaces, and may take a text past a limit on its length.
    const again = checkSchema(formatted);
    if (again.diagnostics.some(({ code }) => code === 'limit_exceeded')) return 'refused';
    assert.ok(
      (await surely('Formatting again', () => formatSchema(formatted))) === formatted,
      'The layout must settle',
    );
    assert.equal(!again.schema, !checked, 'Formatting must not change whether a schema is valid');
    if (!checked) return 'refused';

    JSON.stringify(jsonSchemaDocument(checked));
    for (const model of checked.models.values())
      modelAbilities({ schema: checked, principal: ANONYMOUS, namespace: 'n' }, model);
    return 'accepted';
  },
};
