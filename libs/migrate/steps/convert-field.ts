import { qualify, quoteName } from '#sql';
import type { Fidelity } from '../convert/fidelity.ts';
import type { Column, Original } from '../layout/layout.ts';
import { stagedName } from '../layout/names.ts';
import type { Alteration, ColumnChange } from '../plan/changes.ts';
import type { Site } from '../plan/site.ts';
import { buildColumn } from './add-field.ts';
import { keptColumn, setAside, silence } from './drop-field.ts';
import { missingValues } from './require-field.ts';
import { aboutField, alterColumn, alterTable, joinScripts, type Script, type Step } from './step.ts';

/** A change of type, or any other change that gives a field's rows new values. */
export function convertField(table: Alteration, column: ColumnChange): Step[] {
  const { before, after, conversion, fill } = column;
  if (!before || !conversion) return [];
  const retyped = before.type !== after.type || (before.label !== after.label && !(before.values && after.values));
  if (!retyped && !fill) return [];

  const { fidelity } = conversion;
  const keeps = fidelity === 'respelled' || fidelity === 'lossy';
  const path = `${table.after.key}.${after.key}`;
  const converts = retyped || fidelity !== 'free' || before.originals !== undefined;
  const [from, to] = before.label === after.label ? [before.type, after.type] : [before.label, after.label];
  const what = retyped ? `Convert ${path} from ${from} to ${to}` : `Rewrite the values of ${path}`;
  return [
    {
      ...aboutField(table, after),
      ...verdict(before, after, retyped, fidelity),
      kind: converts ? 'convert_field' : 'require_field',
      summary: converts
        ? what + (keeps ? ', keeping the old values as an artifact' : '')
        : `Make ${path} required, filling in the rows that have no value`,
      scans: fill && [table.before],
      keeps: keeps ? { table: table.before, column: before, became: after } : undefined,
      consumes: spent(before, after).map(({ artifact }) => artifact),
      probes: fill && !after.nullable ? [missingValues(table, after)] : [],
      script: (site) => (fill ? replace(site, table, column, before, keeps) : retype(site, table, before, after)),
    },
  ];
}

function verdict(before: Column, after: Column, retyped: boolean, fidelity: Fidelity): Pick<Step, 'risk' | 'reason'> {
  if (fidelity === 'lossy') return { risk: 'destructive', reason: 'lossy_conversion' };
  if (retyped && before.label !== after.label) return { risk: 'breaking', reason: 'changes_type' };
  if (fidelity === 'narrower' || fidelity === 'respelled') return { risk: 'breaking', reason: 'narrows_type' };
  if (before.nullable && !after.nullable) return { risk: 'breaking', reason: 'requires_value' };
  return { risk: 'safe', reason: retyped ? 'widens_type' : 'rewrites_rows' };
}

/**
 * Old values of any other type may hold more than the new column can, so they stay artifacts. So do those behind a
 * conversion that kept nothing, across which a row that nobody wrote to cannot always be told from one that changed.
 */
function spent(before: Column, after: Column): Original[] {
  const { originals = [] } = before;
  const gap = originals.findIndex(({ became }, place) => became.type !== (originals[place - 1]?.column ?? before).type);
  return originals.slice(0, gap === -1 ? undefined : gap).filter(({ column }) => column.type === after.type);
}

function retype(site: Site, { after: table }: Alteration, before: Column, after: Column): Script {
  if (before.type === after.type) return {};
  // A default keeps the type that it was written for, unless it is written again.
  const actions = [`TYPE ${after.type}`, ...(after.default ? [`SET DEFAULT ${after.default}`] : [])];
  return { alter: actions.map((action) => alterColumn(site, table, after.name, action)) };
}

function replace(site: Site, table: Alteration, column: ColumnChange, before: Column, keeps: boolean): Script {
  const { name } = keptColumn(site, table.before, before);
  const { sequence } = before;
  const issuer = sequence && stagedName('sequence', sequence);
  const drop = (dropped: string): string => alterTable(site, table.after, `DROP COLUMN ${quoteName(dropped)}`);
  const keep = [
    ...(issuer ? [alterColumn(site, table.after, name, 'DROP IDENTITY')] : []),
    ...silence(site, table, before),
  ];
  return joinScripts(
    { release: issuer ? [`ALTER SEQUENCE ${qualify(site.namespace, sequence)} RENAME TO ${quoteName(issuer)}`] : [] },
    setAside(site, table, before),
    buildColumn(site, table, column, issuer),
    {
      finish: [
        ...(keeps ? keep : [drop(name)]),
        ...spent(before, column.after).map((original) => drop(original.column.name)),
      ],
    },
  );
}
