import { qualify } from '#sql';
import { fenceName, routineSuffix } from '#system-tables';
import { schemaAt, type Target } from '../apply/target.ts';
import { inTurn } from '../apply/turn.ts';
import { layoutOf } from '../layout/layout-of.ts';
import { differences, readCatalogue, type Difference } from './catalogue.ts';
import { freshCatalogue } from './shadow.ts';

export interface Drift {
  readonly version: number;
  readonly drifted: boolean;
  readonly differences: readonly Difference[];
}

/** Compares the live tables with a fresh build of the deployed schema. */
export function detectDrift(target: Target): Promise<Drift> {
  return inTurn(target, async ({ version, schemaHash }) => {
    const { database, namespace } = target;
    const expected = await freshCatalogue(database, layoutOf(await schemaAt(target, schemaHash)));
    const found = differences(expected, await readCatalogue(database, namespace));
    if (schemaHash !== null) {
      const fence = fenceName(schemaHash) + routineSuffix(namespace);
      const missing = await database.query({
        text: 'SELECT WHERE to_regproc($1) IS NULL',
        values: [qualify(namespace, fence)],
      });
      if (missing.length > 0) found.push({ object: `function ${fence}`, expected: 'function', actual: null });
    }
    return { version, drifted: found.length > 0, differences: found };
  });
}
